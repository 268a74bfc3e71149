//! The distinct words to learn from, packed end to end.

use super::counting::WordCounts;
use super::letters::{Alphabet, Letter, Spelt, UNKNOWN, Word};
use morphcut_runtime::Budget;
use morphcut_runtime::hash::scramble;
use std::cmp::Reverse;
use std::ops::Range;

/// What learning needs at its peak, for each letter of the list.
const BYTES_PER_LETTER: u64 = 80;
/// Keeps the number of every substring within 32 bits.
const MAX_TOTAL_LETTERS: u64 = 150_000_000;

/// Distinct words with their counts, in an order that does not depend on the text's.
#[derive(Default)]
pub struct WordList {
    pub(super) alphabet: Alphabet,
    pub(super) letters: Vec<Letter>,
    entries: Vec<Entry>,
    /// How many words were left out for having more than
    /// [`MAX_LETTERS`](super::letters::MAX_LETTERS) letters.
    pub too_long: usize,
    /// How many of the rarest words were left out to stay within the memory budget.
    pub beyond_budget: usize,
}

#[derive(Clone)]
struct Entry {
    place: Range<u32>,
    seams: u64,
    count: u64,
}

impl WordList {
    /// The words that occur at least `min_count` times.
    pub fn new(counts: WordCounts, min_count: u64, budget: &Budget) -> Self {
        let frequent = counts.counts.into_iter().filter(|&(_, n)| n >= min_count);
        let mut tokens: Vec<_> = frequent.map(|(token, n)| (Reverse(n), token)).collect();
        tokens.sort_unstable();
        let room = MAX_TOTAL_LETTERS.min(budget.memory / BYTES_PER_LETTER) as usize;
        let mut list = Self::default();
        let mut spelt = Spelt::default();
        for (Reverse(count), token) in tokens {
            if list.letters.len() >= room {
                list.beyond_budget += 1;
            } else if !spelt.read(&token, |letter| list.alphabet.number(letter)) {
                list.too_long += 1;
            } else {
                if spelt.word().letters.contains(&UNKNOWN) {
                    spelt.read(&token, |letter| list.alphabet.add(letter));
                }
                list.push(spelt.word(), count);
            }
        }
        list.merge_variants();
        list
    }

    /// How many words there are.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub(super) fn word(&self, index: usize) -> Word<'_> {
        self.entries[index].word(&self.letters)
    }

    pub(super) fn count(&self, index: usize) -> u64 {
        self.entries[index].count
    }

    /// Where a word's first letter stands among all letters.
    pub(super) fn offset(&self, index: usize) -> usize {
        self.entries[index].place.start as usize
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Word<'_>> {
        self.entries.iter().map(|entry| entry.word(&self.letters))
    }

    /// The words in a random order, packed anew so that a pass reads memory from start to end.
    pub(super) fn shuffled(&self, seed: u64) -> Self {
        let mut order: Vec<usize> = (0..self.len()).collect();
        let start = scramble(seed);
        let key = |index: usize| scramble(scramble(scramble(start.wrapping_add(index as u64))));
        order.sort_by_cached_key(|&index| key(index));
        let mut list = Self {
            alphabet: self.alphabet.clone(),
            letters: Vec::with_capacity(self.letters.len()),
            entries: Vec::with_capacity(self.len()),
            ..*self
        };
        for index in order {
            list.push(self.word(index), self.count(index));
        }
        list
    }

    fn push(&mut self, word: Word<'_>, count: u64) {
        let start = self.letters.len() as u32;
        self.letters.extend(word.letters);
        self.entries.push(Entry {
            place: start..self.letters.len() as u32,
            seams: word.seams,
            count,
        });
    }

    /// Merges spellings of one word, or each would count as evidence that the other is a stem.
    fn merge_variants(&mut self) {
        let letters = &self.letters;
        self.entries
            .sort_unstable_by_key(|entry| entry.word(letters));
        self.entries.dedup_by(|variant, kept| {
            let same = variant.word(letters) == kept.word(letters);
            kept.count += if same { variant.count } else { 0 };
            same
        });
    }

    #[cfg(test)]
    pub(super) fn of(text: &str) -> Self {
        let mut counts = WordCounts::default();
        let budget = Budget::default();
        let source = morphcut_runtime::Source::memory("words", text);
        let read = counts.read(&source, super::counting::Layout::Text, &budget, |_| {});
        read.unwrap();
        Self::new(counts, 1, &budget).shuffled(1)
    }
}

impl Entry {
    fn word<'a>(&self, letters: &'a [Letter]) -> Word<'a> {
        Word {
            letters: &letters[self.place.start as usize..self.place.end as usize],
            seams: self.seams,
        }
    }
}
