//! Comparing a file of links, of word orders or of segmented text with a gold one.

use crate::{Context, Error, Format, Result, Source, StemRules};
use morphcut_corpus::analysed::{AnalysedReader, universal_tag};
use morphcut_corpus::links::{self, Numbering};
use morphcut_corpus::naacl;
use morphcut_corpus::{Link, Links, NO_POS, Sentence, Upos};
use morphcut_eval::links::{LinkScores, LinkTally};
use morphcut_eval::order::{OrderScores, OrderTally};
use morphcut_eval::segments::{SegmentScores, SegmentTally};
use morphcut_morph::affixes;
use morphcut_runtime::input::match_lengths;
use morphcut_runtime::{LineReader, quote};

pub(crate) fn links(
    gold: &Source,
    found: &Source,
    mut numbering: Numbering,
    context: &Context,
) -> Result<LinkScores> {
    let gold = &gold.rereadable(&context.budget)?;
    let found = &found.rereadable(&context.budget)?;
    let converted = naacl::to_pharaoh(gold, found.count_lines()?)?;
    numbering.from_one &= converted.is_none();
    let gold = converted.as_ref().unwrap_or(gold);
    let [mut gold_reader, mut found_reader] = open_in_step(gold, found, context)?;
    let mut tally = LinkTally::default();
    let mut has_zero = [false; 2];
    while let Some(gold) = gold_reader.next_lines()? {
        let found = found_reader.take(gold.len())?;
        for (index, (gold_line, found_line)) in gold.iter().zip(found.iter()).enumerate() {
            let possible =
                Links::parse(gold_line, numbering).map_err(|error| gold.locate(index, error))?;
            let links = Links::parse(found_line, Numbering::default())
                .map_err(|error| found.locate(index, error))?;
            for (seen, links) in has_zero.iter_mut().zip([&possible, &links]) {
                *seen |= links
                    .iter()
                    .any(|link| link.source == 0 || link.target == 0);
            }
            tally.add(&Links::parse_sure(gold_line, numbering)?, &possible, &links);
        }
    }
    let scores = tally.scores();
    if scores.possible == 0 {
        return Err(nothing_to_score(gold));
    }
    if has_zero == [false, true] && converted.is_none() {
        context.warn(format!(
            "no link in {} has a 0; if they count from 1, give the option `links_from_one`",
            gold.name()
        ));
    }
    Ok(scores)
}

/// Scores permutations against links, or against the right permutations.
pub(crate) fn order(
    gold: &Source,
    found: &Source,
    numbering: Numbering,
    context: &Context,
) -> Result<OrderScores> {
    let [mut gold_reader, mut found_reader] = open_in_step(gold, found, context)?;
    let mut tally = OrderTally::default();
    while let Some(gold) = gold_reader.next_lines()? {
        let found = found_reader.take(gold.len())?;
        for (index, (gold_line, found_line)) in gold.iter().zip(found.iter()).enumerate() {
            let order = permutation(found_line).map_err(|error| found.locate(index, error))?;
            let links = gold_order(gold_line, numbering, order.len())
                .map_err(|error| gold.locate(index, error))?;
            tally.add(&links, &order);
        }
    }
    let scores = Some(tally.scores()).filter(|scores| scores.sentences > 0);
    scores.ok_or_else(|| nothing_to_score(gold))
}

fn permutation(line: &str) -> Result<Vec<usize>> {
    let mut unseen = vec![true; links::tokens(line).count()];
    let last = unseen.len().saturating_sub(1);
    let position = |token: &str| {
        let is_new = |&at: &usize| unseen.get_mut(at).is_some_and(std::mem::take);
        token.parse().ok().filter(is_new).ok_or_else(|| {
            let cause = format!(
                "expected each of 0 to {last} once, and found {}",
                quote(token)
            );
            Error::input(
                cause,
                "give the output of `reorder` with the option `permutation`",
            )
        })
    };
    links::tokens(line).map(position).collect()
}

/// The links of a gold line for a sentence of `length` tokens.
fn gold_order(line: &str, numbering: Numbering, length: usize) -> Result<Links> {
    let is_permutation =
        links::tokens(line).all(|token| token.bytes().all(|byte| byte.is_ascii_digit()));
    let links = if is_permutation {
        let places = (0..).zip(permutation(line)?);
        let link = |(target, source)| Link {
            source: source as u32,
            target,
        };
        places.map(link).collect()
    } else {
        Links::parse(line, numbering)?
    };
    let needed = links.last().map_or(0, |link| link.source as usize + 1);
    if needed > length || is_permutation && (1..length).contains(&needed) {
        let cause = format!(
            "this line goes up to token {}, but the order has {length}",
            needed - 1
        );
        let remedy = "both must count the same source tokens; for other links, try the option `swap_links` \
                      or the option `links_from_one`";
        return Err(Error::input(cause, remedy));
    }
    Ok(links)
}

/// Opens two files that must have as many lines as each other.
fn open_in_step(gold: &Source, found: &Source, context: &Context) -> Result<[LineReader; 2]> {
    let mut gold = gold.rereadable(&context.budget)?;
    let mut found = found.rereadable(&context.budget)?;
    let count = gold.count_lines()?;
    match_lengths(&mut [&mut gold, &mut found], count)?;
    Ok([gold.lines()?, found.lines()?])
}

/// Compares word by word, however the words are dealt into lines.
pub(crate) fn segments(
    gold: &Source,
    found: &Source,
    format: Option<Format>,
) -> Result<SegmentScores> {
    let mut gold_words = Words::open(gold, format)?;
    let mut found_words = Words::open(found, None)?;
    let mut tally = SegmentTally::default();
    let is_treebank = gold_words.reader.format() == Some(Format::Conllu);
    loop {
        match (gold_words.next()?, found_words.next()?) {
            (Some((gold, gold_place)), Some((found, found_place)))
                if !share_letters(&gold, &found) =>
            {
                let spell =
                    |word: &Sentence| quote(&word.morphemes().map(|m| m.form).collect::<String>());
                let cause = format!(
                    "{found_place} has {} where {gold_place} has {}",
                    spell(&found),
                    spell(&gold)
                );
                return Err(Error::input(cause, SAME_WORDS));
            }
            (Some((gold, _)), Some((found, _))) => {
                tally.add(&gold, &in_terms_of(&gold, &found, is_treebank))
            }
            (Some((_, place)), None) | (None, Some((_, place))) => {
                return Err(Error::input(
                    format!("{place} goes on after the other file ends"),
                    SAME_WORDS,
                ));
            }
            (None, None) if tally.scores().words == 0 => return Err(nothing_to_score(gold)),
            (None, None) => return Ok(tally.scores()),
        }
    }
}

/// The word that was `found`, with Universal tags if it is compared with a treebank's.
fn in_terms_of(gold: &Sentence, found: &Sentence, is_treebank: bool) -> Sentence {
    let is_universal = |word: &Sentence| word.morphemes().all(|m| Upos::from_name(m.pos).is_some());
    if !is_treebank || !is_universal(gold) || is_universal(found) {
        return found.clone();
    }
    let mut word = Sentence::default();
    for morpheme in found.morphemes() {
        let tag = match morpheme.pos {
            NO_POS => NO_POS,
            _ => universal_tag(morpheme).name(),
        };
        word.push(morpheme.form, tag, morpheme.role);
    }
    word.end_word();
    word
}

const SAME_WORDS: &str = "both files must have the same words in the same order: \
    segment the gold words with the option `pretokenised`";

/// Analysers respell a little, but two words with no letter in common are out of step.
fn share_letters(gold: &Sentence, found: &Sentence) -> bool {
    let letters = |word: &Sentence| -> std::collections::BTreeSet<char> {
        word.morphemes()
            .flat_map(|morpheme| morpheme.form.chars())
            .filter(|c| c.is_alphabetic())
            .collect()
    };
    let gold = letters(gold);
    let found = letters(found);
    gold.len().max(found.len()) < 3 || !gold.is_disjoint(&found)
}

fn nothing_to_score(gold: &Source) -> Error {
    Error::input(
        "there is nothing to score",
        "check the path of the option `gold`",
    )
    .in_file(gold.name())
}

/// A file's words, each as a sentence of its own, with its file and line.
struct Words {
    reader: AnalysedReader,
    pending: std::collections::VecDeque<(Sentence, String)>,
}

impl Words {
    fn open(source: &Source, format: Option<Format>) -> Result<Self> {
        Ok(Self {
            reader: AnalysedReader::open(source, format)?,
            pending: Default::default(),
        })
    }

    fn next(&mut self) -> Result<Option<(Sentence, String)>> {
        let mut sentence = Sentence::default();
        while self.pending.is_empty()
            && let Some(batch) = self.reader.next_batch()?
        {
            for (index, line) in batch.lines().iter().enumerate() {
                batch.parse(line, &affixes::parser(StemRules::default()), &mut sentence);
                for morphemes in sentence.word_ranges() {
                    let mut word = Sentence::default();
                    morphemes
                        .map(|i| sentence.morpheme(i))
                        .for_each(|m| word.push(m.form, m.pos, m.role));
                    word.end_word();
                    self.pending.push_back((word, batch.place(index)));
                }
            }
        }
        Ok(self.pending.pop_front())
    }
}
