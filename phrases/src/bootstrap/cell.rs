//! A candidate's features, each cut into bins.
//!
//! The classifier has a weight for each bin, so a feature need not act in a straight line.

use super::candidates::{Candidate, Matches};
use super::options::FeatureGroup;
use crate::extract::MAX_PHRASE_WORDS;
use morphcut_train::logistic::Feature;
use std::cmp::Reverse;

const FEATURES: usize = 9;
const BIN_BITS: usize = 4;
const BINS: usize = 1 << BIN_BITS;
/// The classifier's size: a weight for each bin and one for the bias, rounded up to a power of two.
pub const WEIGHTS: usize = (FEATURES * BINS + 1).next_power_of_two();

/// The upper ends of each feature's bins.
const LOG_PROBABILITIES: [f32; 8] = [-4.5, -3.3, -2.4, -1.7, -1.2, -0.8, -0.5, -0.25];
const OUTSIDE_LINKS: [f32; 7] = [0.03, 0.15, 0.35, 0.7, 1.1, 1.6, 2.5];
const CONFIDENCES: [f32; 3] = [0.6, 0.8, 0.95];
const RANKS: [usize; 11] = [1, 2, 3, 4, 5, 7, 9, 12, 16, 22, 30];

/// A number for each pair of a source length and a target length.
pub type ByLengths<T> = [[T; MAX_PHRASE_WORDS + 1]; MAX_PHRASE_WORDS + 1];

/// The group of each feature, in the order of a cell's bins.
const GROUPS: [FeatureGroup; FEATURES] = {
    use FeatureGroup::*;
    [
        Table, Words, Dictionary, Lengths, Links, Links, Links, Links, Links,
    ]
};

/// The bin of every feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell(u64);

impl Cell {
    pub fn features(self) -> [Feature; FEATURES + 1] {
        // The bits above the last feature are 0, which makes the bias.
        std::array::from_fn(|index| {
            let bin = (self.0 >> (index * BIN_BITS)) as usize % BINS;
            (index * BINS + bin) as Feature
        })
    }
}

pub struct Binning {
    length_bins: ByLengths<u8>,
    /// The bits of the features in use.
    mask: u64,
    logs: [f32; 2 * MAX_PHRASE_WORDS + 1],
}

impl Binning {
    pub fn new(length_counts: ByLengths<u64>, without: &[FeatureGroup]) -> Self {
        let mut counts = length_counts.as_flattened().to_vec();
        counts.sort_unstable_by_key(|&count| Reverse(count));
        let length_bin = |count: u64| match count {
            0 => RANKS.len() as u8,
            _ => bin(&RANKS, counts.partition_point(|&more| more > count) + 1),
        };
        let used = (0..FEATURES).filter(|&index| !without.contains(&GROUPS[index]));
        Self {
            length_bins: length_counts.map(|row| row.map(length_bin)),
            mask: used.map(|i| (BINS as u64 - 1) << (i * BIN_BITS)).sum(),
            logs: std::array::from_fn(|number| (number as f32).ln()),
        }
    }

    #[inline]
    pub fn cell(&self, candidate: &Candidate) -> Cell {
        let [sources, targets] = candidate.spans.each_ref().map(|span| span.len());
        let both_ends = |[first, last]: [u8; 2]| 3 * first + last;
        let outside_links = bin(&OUTSIDE_LINKS, candidate.outside_links);
        // Most candidates have whole links that leave them, and finer bins would only add cells.
        let is_near = u8::from(usize::from(outside_links) + 1 < OUTSIDE_LINKS.len());
        let here = u32::from(candidate.consistent);
        let elsewhere = candidate.extractions.saturating_sub(here);
        let bins: [u8; FEATURES] = [
            table_bin(candidate),
            self.matches_bin(candidate.links, sources + targets),
            self.matches_bin(candidate.listed, sources + targets),
            self.length_bins[sources][targets],
            outside_links,
            is_near * (1 + both_ends(candidate.unlinked_edges)),
            is_near * (1 + both_ends(candidate.unlinked_neighbours)),
            is_near * (1 + bin(&CONFIDENCES, candidate.weakest)),
            4 * u8::from(candidate.consistent) + bin(&[0, 1, 4], elsewhere),
        ];
        let packed = bins.iter().rev();
        Cell(packed.fold(0, |cell, &bin| cell << BIN_BITS | u64::from(bin)) & self.mask)
    }

    /// The geometric mean of the matches' probabilities, times the share of words in a match.
    #[inline]
    fn matches_bin(&self, matches: Matches, words: usize) -> u8 {
        if matches.count == 0 {
            return 0;
        }
        let matched = matches.sources.count_ones() as usize + usize::from(matches.targets);
        let share = self.logs[matched] - self.logs[words];
        let score = matches.score / f32::from(matches.count) + share;
        1 + bin(&LOG_PROBABILITIES, score)
    }
}

/// Laplace's estimate for a pair is 2 in 2n + 1 if it is among its source phrase's n entries, 1 in
/// 2n + 1 if it is not, and uniform if there are none. Each case has its own bins, by n.
#[inline]
fn table_bin(candidate: &Candidate) -> u8 {
    match (candidate.entries, candidate.extractions) {
        (0, _) => 0,
        (entries, 0) => 1 + bin(&[2, 16], entries),
        (entries, _) => 4 + bin(&[1, 2, 4, 8, 32], entries),
    }
}

#[inline]
fn bin<T: PartialOrd, const N: usize>(ends: &[T; N], value: T) -> u8 {
    ends.iter().map(|end| u8::from(value > *end)).sum()
}
