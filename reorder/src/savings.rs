//! Asking the classifier what swapping two words of a stretch would save.
//!
//! When two spans change places, every word of one passes every word of the other. So two words
//! swap only if the pairs just inside them do too, and where those are unlikely, the wider pair need
//! not be asked about.

use crate::features::{Features, PairFeatures};
use crate::syntax::Syntax;
use morphcut_train::logistic::Classifier;
use std::ops::Range;

/// Words further apart are not asked about.
pub const WINDOW: usize = 24;
/// What a swap saves if the words are further apart, or unlikely for the pairs inside them.
const FAR_SAVING: f64 = 2.0 * 0.1 - 1.0;
/// Neighbours are always asked about, and a wider pair if one of the two just inside it is likelier
/// than this to swap.
const LEAST_PROMISE: f64 = 0.15;

/// A classifier, and what it is to know of one sentence.
pub struct Judge<'a> {
    pub classifier: &'a Classifier,
    pub features: Features<'a>,
    pub syntax: Option<&'a Syntax>,
    /// Whether every pair within the window is asked about.
    pub is_exhaustive: bool,
}

/// For each two words of a stretch, the crossings that swapping them is expected to remove if both
/// have links.
#[derive(Default)]
pub struct Savings {
    start: usize,
    /// For each word, those with the next [`WINDOW`] words.
    rows: Vec<[f64; WINDOW]>,
    /// For each word, the last one that it would gain by passing, or else itself.
    reaches: Vec<usize>,
    /// The left words of the pairs that are asked about at the current distance, and their features.
    asked: Vec<usize>,
    found: Vec<PairFeatures>,
}

impl Savings {
    pub fn fill(&mut self, judge: &Judge<'_>, stretch: Range<usize>) {
        self.start = stretch.start;
        self.rows.clear();
        self.rows.resize(stretch.len(), [FAR_SAVING; WINDOW]);
        self.reaches.clear();
        self.reaches.extend(stretch.clone());
        let mut promising = Vec::new();
        for distance in 1..=WINDOW.min(stretch.len() - 1) {
            let lefts = stretch.start..stretch.end - distance;
            self.asked.clear();
            if judge.is_exhaustive || distance == 1 {
                self.asked.extend(lefts);
            } else {
                let around = promising
                    .iter()
                    .flat_map(|&left: &usize| [left.wrapping_sub(1), left]);
                self.asked
                    .extend(around.filter(|left| lefts.contains(left)));
                self.asked.dedup();
            }
            if self.asked.is_empty() {
                break;
            }
            if self.found.len() < self.asked.len() {
                self.found
                    .resize_with(self.asked.len(), PairFeatures::default);
            }
            // All are prefetched before any is scored, so that their cache misses overlap.
            for (&left, found) in self.asked.iter().zip(&mut self.found) {
                (judge.features).of_pair([left, left + distance], judge.syntax, found);
                judge.classifier.warm(found);
            }
            promising.clear();
            for (&left, found) in self.asked.iter().zip(&self.found) {
                let probability = judge.classifier.probability(found);
                self.rows[left - self.start][distance - 1] = 2.0 * probability - 1.0;
                if probability > 0.5 {
                    self.reaches[left - self.start] = left + distance;
                }
                promising.extend((probability > LEAST_PROMISE).then_some(left));
            }
        }
    }

    /// The saving for two words, the `left` one before the `right`.
    #[inline]
    pub fn of(&self, left: usize, right: usize) -> f64 {
        let row = &self.rows[left - self.start];
        row.get(right - left - 1).copied().unwrap_or(FAR_SAVING)
    }

    /// The last word that `word` would gain by passing, or else `word` itself.
    pub fn reach(&self, word: usize) -> usize {
        self.reaches[word - self.start]
    }
}
