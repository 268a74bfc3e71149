//! How often words are linked with each other, and the lexical weights that follow.

use crate::pair::{Pair, Strength};
use crate::vocabulary::Word;
use rustc_hash::FxHashMap;

/// What a word pair costs in a map that has just doubled.
const PAIR_BYTES: usize = 40;

#[derive(Default)]
pub struct Lexicon {
    pub pairs: FxHashMap<[Word; 2], u64>,
    pub words: [Vec<WordCounts>; 2],
    /// How many tokens of each side have no link.
    unlinked: [u64; 2],
}

#[derive(Clone, Copy, Default)]
pub struct WordCounts {
    /// The word's links. Each unlinked occurrence counts as one link with the null word.
    pub links: u64,
    unlinked: u64,
}

impl Lexicon {
    /// Counts a pair whose words are numbered below `sizes`.
    pub fn count(&mut self, pair: &Pair<'_>, sizes: [usize; 2]) {
        let mut links = pair.words.map(|words| vec![0; words.len()]);
        for link in pair.links_of(Strength::Proposed) {
            *self.pairs.entry(pair.ends(link)).or_default() += 1;
            links[0][link.source as usize] += 1;
            links[1][link.target as usize] += 1;
        }
        for side in 0..2 {
            self.words[side].resize(sizes[side], WordCounts::default());
            for (&word, &links) in pair.words[side].iter().zip(&links[side]) {
                let counts = &mut self.words[side][word as usize];
                counts.links += links.max(1);
                counts.unlinked += u64::from(links == 0);
                self.unlinked[side] += u64::from(links == 0);
            }
        }
    }

    pub fn bytes(&self) -> usize {
        self.pairs.len() * PAIR_BYTES
    }

    /// The probability of each of two linked words, given the other.
    pub fn probabilities(&self, words: [Word; 2]) -> [f64; 2] {
        let count = self.pairs.get(&words).copied().unwrap_or(0) as f64;
        [1, 0].map(|other| count / self.words[other][words[other] as usize].links as f64)
    }

    /// The probability of a word, given the null word. A bootstrapped phrase may cut off a word
    /// that is linked everywhere, and a decoder takes logarithms, so it counts at least once.
    pub fn null_probability(&self, side: usize, word: Word) -> f64 {
        let count = self.words[side][word as usize].unlinked;
        count.max(1) as f64 / self.unlinked[side].max(1) as f64
    }
}
