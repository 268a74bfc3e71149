//! A user's segmented words, and how well an analyser agrees with them.

use super::analyser::Discovered;
use super::chart::Chart;
use super::letters::{HALF_SPACE, Spelt, is_word};
use morphcut_corpus::normalise::clean;
use morphcut_runtime::{Error, Result, Source, quote};

/// Tuning splits all the examples again for each setting, so their number is limited.
const MAX_EXAMPLES: usize = 1_000_000;
const FORMS: &str = "write `walk+ed`, or the word and then its morphs, as in `walked walk ed`";

/// Words with their right cuts.
pub struct Examples(Vec<Example>);

struct Example {
    word: String,
    /// Bit `i` is set if there is a cut before letter `i`.
    cuts: u64,
}

impl Examples {
    /// Reads lines of words with `+` between morphs, or of one word followed by its morphs.
    /// In the first form, whatever follows a tab is ignored.
    pub fn read(source: &Source) -> Result<Self> {
        let mut reader = source.lines()?;
        let mut examples = Vec::new();
        let mut spelt = Spelt::default();
        while let Some(lines) = reader.next_lines()? {
            for (index, line) in lines.iter().enumerate() {
                let line = clean(line);
                let words = parse(&line).map_err(|error| lines.locate(index, error))?;
                for (word, morphs) in words {
                    examples.extend(Example::new(word, &morphs, &mut spelt));
                }
                if examples.len() > MAX_EXAMPLES {
                    let cause = format!("there are more than the limit of {MAX_EXAMPLES} words");
                    let error = Error::input(cause, "a few hundred are enough");
                    return Err(lines.locate(index, error));
                }
            }
        }
        if examples.iter().all(|example| example.cuts == 0) {
            return Err(Error::input("no word here is segmented", FORMS).in_file(source.name()));
        }
        Ok(Self(examples))
    }

    /// How many words there are.
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The F1 of the analyser's cuts.
    pub(super) fn f1(&self, analyser: &Discovered) -> f64 {
        let mut spelt = Spelt::default();
        let mut chart = Chart::default();
        let mut right = 0;
        let mut made_and_wanted = 0;
        for example in &self.0 {
            spelt.read(&example.word, |letter| analyser.alphabet.number(letter));
            let cuts = analyser.split(spelt.word(), &mut chart).cuts();
            right += (cuts & example.cuts).count_ones();
            made_and_wanted += cuts.count_ones() + example.cuts.count_ones();
        }
        2.0 * f64::from(right) / f64::from(made_and_wanted)
    }
}

impl Example {
    /// A cut inside a letter is one that no analyser can make, and is left out.
    fn new(word: String, morphs: &[&str], spelt: &mut Spelt) -> Option<Self> {
        (is_word(&word) && spelt.read(&word, |_| 0)).then_some(())?;
        let length = |text: &str| bare(text).count();
        let ends = morphs.iter().scan(0, |end, morph| {
            *end += length(morph);
            Some(*end)
        });
        let ends: Vec<usize> = ends.collect();
        let is_cut = |&at: &usize| ends.contains(&length(&word[spelt.bytes(0..at)]));
        let cuts = (1..spelt.word().len()).filter(is_cut).map(|at| 1 << at);
        Some(Self {
            cuts: cuts.sum(),
            word,
        })
    }
}

fn bare(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|&c| c != HALF_SPACE)
}

/// The words of a line, each with its morphs.
fn parse(line: &str) -> Result<Vec<(String, Vec<&str>)>> {
    let mut cells = line.split_whitespace();
    let first = cells.next().unwrap_or_default();
    let morphs: Vec<&str> = cells.flat_map(|cell| cell.split('+')).collect();
    if bare(first).eq(morphs.iter().flat_map(|morph| bare(morph))) {
        return Ok(vec![(first.to_owned(), morphs)]);
    }
    let (text, tags) = line.split_once('\t').unwrap_or((line, ""));
    if !text.contains('+') && tags.trim().contains(' ') {
        let cause = format!("the morphs do not spell {}", quote(first));
        return Err(Error::input(cause, FORMS));
    }
    let words = text.split_whitespace();
    let split = words.map(|word| (word.replace('+', ""), word.split('+').collect()));
    Ok(split.collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn each_form_of_a_segmented_word_gives_its_cuts(morphs in prop::collection::vec("[کتابه]{1,4}", 2..5)) {
            let mut cuts = 0;
            let mut end = 0;
            for morph in &morphs[..morphs.len() - 1] {
                end += morph.chars().count();
                cuts |= 1 << end;
            }
            let [whole, spaced, plus, seamed] = ["", " ", "+", "\u{200c}"].map(|mark| morphs.join(mark));
            let text = format!("{plus}\n{plus}\tNOUN\n\n{whole} {spaced}\n{seamed}\t{spaced}\n{whole}\t{plus}\n12 {plus} .");
            let examples = Examples::read(&Source::memory("words", text))?;
            prop_assert_eq!(examples.0.iter().map(|example| example.cuts).collect::<Vec<_>>(), [cuts; 6]);
        }
    }
}
