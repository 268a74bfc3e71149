//! The two sides of a batch of pairs, which a thread parses or unpacks.

use super::store::{self, PairStore};
use crate::analysed::{Batch, Parser};
use crate::{Links, Sentence, limits};
use morphcut_runtime::values::Values;
use morphcut_runtime::{Error, Lines, Result};

/// One sentence and its translation.
pub struct Pair<'a> {
    /// Its place in the corpus, from 0.
    pub number: u64,
    /// The source.
    pub sentence: &'a Sentence,
    /// The target's tokens.
    pub target: &'a [&'a str],
}

/// The sources and targets of some pairs.
pub enum Sides<'a> {
    /// The source's and the target's lines from their files, and the source's parser.
    Text(Batch, Lines, &'a Parser),
    /// A record that an earlier step stored, and its number of pairs.
    Stored(&'a PairStore, Vec<u8>, usize),
}

impl Sides<'_> {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Text(_, target, _) => target.len(),
            Self::Stored(_, _, pairs) => *pairs,
        }
    }

    /// Calls `visit` with each pair, numbered from `first`, and any links that were stored with it.
    pub(super) fn for_each(
        &self,
        first: u64,
        mut visit: impl FnMut(&Pair<'_>, Option<Links>) -> Result<()>,
    ) -> Result<()> {
        let mut sentence = Sentence::default();
        match self {
            Self::Text(source, target, parser) => {
                let lines = source.lines().iter().zip(target.iter());
                for (number, (line, target)) in (first..).zip(lines) {
                    source.parse(line, parser, &mut sentence);
                    let target = parser.spacing.clean(target);
                    let target: Vec<&str> = parser.spacing.tokens(&target).collect();
                    visit(&Pair::new(number, &sentence, &target), None)?;
                }
            }
            Self::Stored(store, record, pairs) => {
                let values = Values::decompressed(record)
                    .map_err(|error| store.budget.scratch_error(&error))?;
                let mut values = values.reader();
                let mut target = Vec::new();
                for number in first..first + *pairs as u64 {
                    let links = store::load(&mut values, &mut sentence, &mut target);
                    visit(&Pair::new(number, &sentence, &target), links)?;
                }
            }
        }
        Ok(())
    }
}

impl<'a> Pair<'a> {
    fn new(number: u64, sentence: &'a Sentence, target: &'a [&'a str]) -> Self {
        Self {
            number,
            sentence,
            target,
        }
    }

    /// Refuses a pair past the limits, with the side at fault.
    pub(super) fn check(&self) -> std::result::Result<(), (usize, Error)> {
        check_source(self.sentence).map_err(|error| (0, error))?;
        limits::check_sentence(self.target.len()).map_err(|error| (1, error))
    }
}

fn check_source(sentence: &Sentence) -> Result<()> {
    // A sentence this small holds nothing that is too long.
    if sentence.bytes() <= limits::MAX_WORD_MORPHEMES {
        return Ok(());
    }
    limits::check_sentence(sentence.positions())?;
    sentence.words().try_for_each(|word| {
        let bytes = word.morphemes().map(|m| m.form.len() + m.pos.len()).sum();
        limits::check_word(word.morphemes().len(), bytes)
    })
}
