//! The emissions between the commonest words, remembered as they are first worked out.
//!
//! Many pairs of tokens are pairs of common words. All threads share one table, and since an entry
//! depends on the model alone, it does not matter which of them writes it.

use super::distortion::COMMONEST;
use super::parameters::Side;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The table is for this many words of each side, so that it stays in the cache.
const COMMON_WORDS: usize = 512;

pub struct CommonEmissions {
    entries: Vec<Entry>,
    /// How many source words and target words it is for.
    words: [usize; 2],
}

/// The emission when the target chooses, and when the source does. Neither is ever 0.
#[derive(Default)]
pub struct Entry(AtomicU64);

impl CommonEmissions {
    pub fn new(sides: &[Side; 2]) -> Self {
        let rows = |side: &Side| side.distortion.len() - COMMONEST as usize;
        let words = sides.each_ref().map(|side| rows(side).min(COMMON_WORDS));
        Self {
            entries: (0..words[0] * words[1]).map(|_| Entry::default()).collect(),
            words,
        }
    }

    /// Empties the table, for a model that has changed.
    pub fn forget(&mut self) {
        self.entries.fill_with(Entry::default);
    }

    /// A common word's place among those of its side, given its row in the distortion table.
    #[inline(always)]
    pub fn rank(&self, side: usize, row: u32) -> Option<u32> {
        Some(row.wrapping_sub(COMMONEST)).filter(|&rank| (rank as usize) < self.words[side])
    }

    /// The entries of one source word, by the ranks of the target words.
    #[inline(always)]
    pub fn row(&self, rank: u32) -> &[Entry] {
        &self.entries[rank as usize * self.words[1]..][..self.words[1]]
    }
}

impl Entry {
    #[inline(always)]
    pub fn get(&self) -> Option<[f32; 2]> {
        let bits = self.0.load(Relaxed);
        (bits != 0).then(|| bytemuck::must_cast(bits))
    }

    #[inline(always)]
    pub fn set(&self, emissions: [f32; 2]) {
        self.0.store(bytemuck::must_cast(emissions), Relaxed);
    }
}
