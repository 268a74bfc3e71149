//! How often each word occurs in raw text, in bounded memory.

use super::orthography::{Orthography, marked};
use super::typed::MarkedLine;
use crate::tokenise::is_arabic_letter;
use morphcut_runtime::hash::Fnv;
use morphcut_runtime::parallel::map_in_order;
use morphcut_runtime::{Result, Source};
use rustc_hash::FxHashMap;

/// The most words held. Beyond it, the rarer half is forgotten.
const CAPACITY: usize = 800_000;
/// Counts are scaled down to a text of about this many words. In a far larger one every
/// misspelling occurs, and that a form occurs would no longer mean what it did in training.
const SCALE: u64 = 4_000_000;

const FILTER_WORDS: usize = 1 << 15;

/// Where a word is in the filter, and the bits that it sets there.
#[inline]
fn place(word: u32) -> (usize, u64) {
    let bits = 1 << (word % 64) | 1 << ((word >> 21) % 64) | 1 << (word >> 26);
    ((word >> 6) as usize % FILTER_WORDS, bits)
}

/// The counts of words.
#[derive(Clone, Default)]
pub(super) struct Counts {
    /// A blocked Bloom filter, which turns most absent words away without a cache miss.
    filter: Vec<u64>,
    words: FxHashMap<u32, u32>,
    total: u64,
}

impl Counts {
    /// The scaled count of a word.
    #[inline]
    pub fn of(&self, word: Fnv) -> u32 {
        let (index, bits) = place(word.short());
        if self.filter.get(index).is_none_or(|set| set & bits != bits) {
            return 0;
        }
        let scaled = |&count: &u32| count / (1 + self.total / SCALE).min(u32::MAX.into()) as u32;
        self.words.get(&word.short()).map_or(0, scaled)
    }

    /// The counts of many words at once, so that their cache misses overlap. That of `skipped` is 0.
    #[inline]
    pub fn of_all<const N: usize>(&self, words: &[Fnv; N], skipped: Fnv) -> [u32; N] {
        let mut likely = [0; N];
        let mut found = 0;
        let mut counts = [0; N];
        for (number, word) in words.iter().enumerate() {
            let (index, bits) = place(word.short());
            likely[found] = number;
            let is_marked = self.filter.get(index).is_some_and(|set| set & bits == bits);
            found += usize::from(is_marked & (word.short() != skipped.short()));
        }
        for &number in &likely[..found] {
            counts[number] = self.of(words[number]);
        }
        counts
    }

    /// Counts one word, given its [`Fnv::short`].
    pub fn add(&mut self, word: u32) {
        self.mark(word);
        let count = self.words.entry(word).or_default();
        *count = count.saturating_add(1);
        self.total = self.total.saturating_add(1);
        if self.words.len() > CAPACITY {
            let mut ranks: Vec<(u32, u32)> = self.words.iter().map(|(&w, &n)| (n, w)).collect();
            let median = *ranks.select_nth_unstable(CAPACITY / 2).1;
            self.words.retain(|&word, count| (*count, word) > median);
        }
    }

    fn mark(&mut self, word: u32) {
        self.filter.resize(FILTER_WORDS, 0);
        let (index, bits) = place(word);
        self.filter[index] |= bits;
    }

    /// Counts the words of a text, reading it once, and perhaps their [`marked`] forms as well.
    pub fn add_text(
        &mut self,
        source: &Source,
        rules: Orthography,
        with_marked: bool,
    ) -> Result<()> {
        let mut reader = source.lines()?;
        map_in_order(
            || reader.next_lines(),
            |(text, key): &mut (MarkedLine, String), lines| {
                text.read(lines.text(), rules);
                let mut hashes = Vec::new();
                for word in text.tokens(rules).filter(|word| {
                    word.token
                        .starts_with(|c| is_arabic_letter(c) || c.is_alphabetic())
                }) {
                    key.clear();
                    rules.push_key(word.token, key);
                    let hash = Fnv::of(key);
                    hashes.push(hash.short());
                    if with_marked && rules.has_marked_end(word) {
                        hashes.push(marked(hash).short());
                    }
                }
                Ok(hashes)
            },
            |words| {
                words.into_iter().for_each(|word| self.add(word));
                Ok(())
            },
        )
    }

    /// The total, the gaps between the sorted hashes, and their counts.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut words: Vec<(u32, u32)> = self.words.iter().map(|(&w, &n)| (w, n)).collect();
        words.sort_unstable();
        let mut last = 0;
        let gaps = (words.iter()).map(|&(word, _)| word - std::mem::replace(&mut last, word));
        let numbers = gaps.chain(words.iter().map(|&(_, count)| count));
        let total = self.total.to_le_bytes().into_iter();
        total.chain(numbers.flat_map(u32::to_le_bytes)).collect()
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (total, rest) = bytes.split_first_chunk()?;
        if rest.len() % 8 != 0 || rest.len() / 8 > CAPACITY {
            return None;
        }
        let (gaps, counts) = rest.as_chunks().0.split_at(rest.len() / 8);
        let mut word = 0u32;
        let mut read = Self {
            total: u64::from_le_bytes(*total),
            ..Self::default()
        };
        let words = gaps.iter().zip(counts).map(|(&gap, &count)| {
            word = word.wrapping_add(u32::from_le_bytes(gap));
            read.mark(word);
            (word, u32::from_le_bytes(count))
        });
        read.words = words.collect();
        Some(read)
    }
}
