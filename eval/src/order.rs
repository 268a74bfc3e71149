//! Scoring an order of source words against their links.
//!
//! A *move* is a pair of words that change places. Only pairs that the links put in an order
//! count: both words have links, and the means of their target positions differ.

use crate::{Matches, ratio};
use morphcut_corpus::Links;
use serde::Serialize;

/// Counts over sentences. Each array is for the original order, and then the new one.
#[derive(Clone, Copy, Debug, Default)]
pub struct OrderTally {
    moves: Matches,
    crossings: [u64; 2],
    taus: [f64; 2],
    /// The sentences with at least one pair that counts.
    sentences: u64,
}

/// How near an order comes to the target's.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct OrderScores {
    /// Right moves over moves made.
    pub precision: f64,
    /// Right moves over moves needed.
    pub recall: f64,
    /// Their harmonic mean.
    pub f1: f64,
    /// The mean over sentences of Kendall's tau, from −1 to 1.
    pub kendall_tau: f64,
    /// Kendall's tau of the original order.
    pub kendall_tau_before: f64,
    /// The pairs of links that cross.
    pub crossing_links: u64,
    /// The pairs of links that cross in the original order.
    pub crossing_links_before: u64,
    /// The share of those that is gone, which is negative if there are more.
    pub crossings_removed: f64,
    /// The sentences whose links put any two words in an order.
    pub sentences: u64,
}

impl OrderTally {
    /// Adds a sentence. `order` is a permutation of its positions, which the links must fit.
    pub fn add(&mut self, links: &Links, order: &[usize]) {
        let original: Vec<usize> = (0..order.len()).collect();
        let place = |word: usize| {
            let links = links.of_source(word);
            let sum: f64 = links.iter().map(|link| f64::from(link.target)).sum();
            // The bits of numbers from 0 up sort as the numbers do.
            (!links.is_empty()).then(|| (sum / links.len() as f64).to_bits())
        };
        let mut wrong = [0; 2];
        for (which, order) in [&original[..], order].into_iter().enumerate() {
            let links = order.iter().flat_map(|&word| links.of_source(word));
            self.crossings[which] += inversions(links.map(|link| link.target));
            wrong[which] = inversions(order.iter().filter_map(|&word| place(word)));
        }
        let placed = order.iter().filter_map(|&word| Some((place(word)?, word)));
        let mut placed: Vec<(u64, usize)> = placed.collect();
        let swaps = |words: &[(u64, usize)]| inversions(words.iter().map(|&(_, word)| word));
        let mut made = swaps(&placed);
        let mut pairs = pairs_among(placed.len());
        placed.sort_by_key(|&(place, _)| place);
        for tied in placed.chunk_by(|a, b| a.0 == b.0) {
            made -= swaps(tied);
            pairs -= pairs_among(tied.len());
        }
        // A right move mends one wrong pair and any other makes one, which gives their number.
        self.moves += Matches {
            gold: wrong[0],
            found: made,
            right: (made + wrong[0] - wrong[1]) / 2,
        };
        if pairs > 0 {
            self.sentences += 1;
            (0..2).for_each(|which| self.taus[which] += 1.0 - 2.0 * ratio(wrong[which], pairs));
        }
    }

    /// The scores of all the sentences added.
    pub fn scores(self) -> OrderScores {
        let rates = self.moves.rates();
        let [before, after] = self.crossings;
        let taus = self.taus.map(|sum| sum / self.sentences.max(1) as f64);
        OrderScores {
            precision: rates.precision,
            recall: rates.recall,
            f1: rates.f1,
            kendall_tau: taus[1],
            kendall_tau_before: taus[0],
            crossing_links: after,
            crossing_links_before: before,
            crossings_removed: (before as f64 - after as f64) / before.max(1) as f64,
            sentences: self.sentences,
        }
    }
}

fn pairs_among(count: usize) -> u64 {
    count as u64 * count.saturating_sub(1) as u64 / 2
}

/// How many pairs stand with the greater first, counted in a Fenwick tree.
fn inversions<T: Ord + Copy>(values: impl Iterator<Item = T>) -> u64 {
    let values: Vec<T> = values.collect();
    let mut falling = values.clone();
    falling.sort_unstable_by(|a, b| b.cmp(a));
    let mut seen = vec![0; values.len() + 1];
    let mut count = 0;
    for value in values {
        let greater = falling.partition_point(|&other| other > value);
        let mut node = greater;
        while node > 0 {
            count += seen[node];
            node &= node - 1;
        }
        node = greater + 1;
        while node < seen.len() {
            seen[node] += 1;
            node += node & node.wrapping_neg();
        }
    }
    count
}
