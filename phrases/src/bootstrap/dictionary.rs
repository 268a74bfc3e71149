//! A user's bilingual word list, and the words of a sentence pair that it links.

use crate::extract::MAX_PHRASE_WORDS;
use crate::pair::Pair;
use crate::text::LinkedText;
use crate::vocabulary::Word;
use morphcut_corpus::normalise::clean;
use morphcut_runtime::{Error, Result, Source, quote};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A translation is matched at no more places of a sentence, which keeps a long one linear.
const MAX_MATCHES: usize = 16;
const LAYOUT: &str = "write each entry as a source, a tab and a target, of at most 16 words each, \
                      and if you like another tab and a count above 0";

/// Word pairs with their probabilities, in which case does not matter.
pub struct Dictionary {
    /// For each word of the corpus, its number in the dictionary if it is listed.
    numbers: [Vec<Option<Word>>; 2],
    spellings: [FxHashMap<String, Word>; 2],
    /// For each source word, its translations and their log probabilities.
    translations: Vec<Vec<(Word, f32)>>,
}

impl Dictionary {
    /// Reads a list, spelling its words as `text` does. It matches nothing until [`Self::bind`].
    pub fn read(source: &Source, text: &LinkedText) -> Result<Self> {
        let mut spellings = <[FxHashMap<String, Word>; 2]>::default();
        let mut counts = BTreeMap::<[Word; 2], f64>::new();
        let mut reader = source.lines()?;
        while let Some(lines) = reader.next_lines()? {
            for (index, line) in lines.iter().enumerate() {
                let line = &clean(line);
                if line.trim().is_empty() {
                    continue;
                }
                let (phrases, count) = parse(line).map_err(|error| lines.locate(index, error))?;
                let [sources, targets] = [0, 1].map(|side| {
                    let words = phrases[side].split_whitespace().map(|word| {
                        let spelt = text.escaping.spell(word);
                        let next = spellings[side].len();
                        *spellings[side].entry(fold(&spelt)).or_insert(next as Word)
                    });
                    words.collect::<Vec<_>>()
                });
                let share = count / (sources.len() * targets.len()) as f64;
                for &source in &sources {
                    for &target in &targets {
                        *counts.entry([source, target]).or_default() += share;
                    }
                }
            }
        }
        Ok(Self {
            numbers: Default::default(),
            translations: probabilities(&counts, spellings.each_ref().map(|side| side.len())),
            spellings,
        })
    }

    /// Looks up the corpus's words, and returns how many entries have both words in the corpus.
    pub fn bind(&mut self, text: &LinkedText) -> usize {
        self.numbers = [0, 1].map(|side| {
            let find = |word: &str| self.spellings[side].get(&fold(word)).copied();
            let words = text.vocabularies[side].spellings.iter();
            words.map(|word| find(word)).collect()
        });
        let [sources, targets] = self.numbers.each_ref().map(|numbers| {
            let found = numbers.iter().flatten().copied();
            found.collect::<rustc_hash::FxHashSet<Word>>()
        });
        let pairs = sources.iter().flat_map(|&s| &self.translations[s as usize]);
        pairs.filter(|(target, _)| targets.contains(target)).count()
    }

    /// Visits the positions and log probability of each match, in order of source.
    pub(super) fn matches(&self, pair: &Pair<'_>, mut visit: impl FnMut([usize; 2], f32)) {
        let listed = |side: usize| {
            let words = pair.words[side].iter().enumerate();
            words.filter_map(move |(at, &word)| Some((self.numbers[side][word as usize]?, at)))
        };
        let mut targets: Vec<(Word, usize)> = listed(1).collect();
        targets.sort_unstable();
        for (word, source) in listed(0) {
            for &(translation, score) in &self.translations[word as usize] {
                let start = targets.partition_point(|&(word, _)| word < translation);
                let near = targets[start..].iter().take(MAX_MATCHES);
                near.take_while(|&&(word, _)| word == translation)
                    .for_each(|&(_, target)| visit([source, target], score));
            }
        }
    }
}

fn fold(word: &str) -> String {
    clean(word).to_lowercase()
}

fn parse(line: &str) -> Result<([&str; 2], f64)> {
    let cells: Vec<&str> = match ["\t", " ||| "].into_iter().find(|by| line.contains(by)) {
        Some(separator) => line.trim().split(separator).map(str::trim).collect(),
        None => line.split_whitespace().collect(),
    };
    let count = |cell: &str| cell.parse().ok().filter(|n| (1e-30..1e30).contains(n));
    let fits = |phrase: &str| (1..=MAX_PHRASE_WORDS).contains(&phrase.split_whitespace().count());
    let entry = match cells[..] {
        [source, target] => Some(([source, target], 1.0)),
        [source, target, last] => count(last).map(|count| ([source, target], count)),
        _ => None,
    };
    entry
        .filter(|(phrases, _)| phrases.iter().all(|phrase| fits(phrase)))
        .ok_or_else(|| Error::input(format!("{} is no dictionary entry", quote(line)), LAYOUT))
}

/// Both directions multiplied, and renormalised over each source word's translations.
fn probabilities(counts: &BTreeMap<[Word; 2], f64>, sizes: [usize; 2]) -> Vec<Vec<(Word, f32)>> {
    let mut totals = sizes.map(|size| vec![0.0; size]);
    for (words, count) in counts {
        (0..2).for_each(|side| totals[side][words[side] as usize] += count + 1.0);
    }
    let product = |[source, target]: [Word; 2], count: f64| {
        (count + 1.0).powi(2) / (totals[0][source as usize] * totals[1][target as usize])
    };
    let mut sums = vec![0.0; sizes[0]];
    for (&words, &count) in counts {
        sums[words[0] as usize] += product(words, count);
    }
    let mut translations = vec![Vec::new(); sizes[0]];
    for (&words, &count) in counts {
        let probability = product(words, count) / sums[words[0] as usize];
        translations[words[0] as usize].push((words[1], probability.ln() as f32));
    }
    translations
}
