//! Confidence intervals and paired significance, by resampling a test set's sentences.
//!
//! Sentences are drawn whole, since the errors within one go together.

use crate::ratio;
use morphcut_runtime::random::Random;

const SAMPLES: usize = 2000;
/// The share of samples outside each end of an interval.
const TAIL: f64 = 0.025;

/// Several systems' accuracies on the same resampled test sets.
pub struct Bootstrap {
    /// By system and sample.
    accuracies: Vec<Vec<f64>>,
}

impl Bootstrap {
    /// `sizes` has each sentence's decisions, and `right` how many of them each system got right.
    pub fn new(sizes: &[u64], right: &[Vec<u64>], seed: u64) -> Self {
        let (mut random, mut accuracies) = (Random::new(seed), vec![Vec::new(); right.len()]);
        for _ in 0..SAMPLES {
            let drawn: Vec<usize> = sizes.iter().map(|_| random.below(sizes.len())).collect();
            let sum = |counts: &[u64]| drawn.iter().map(|&sentence| counts[sentence]).sum();
            let size = sum(sizes);
            for (accuracies, right) in accuracies.iter_mut().zip(right) {
                accuracies.push(ratio(sum(right), size));
            }
        }
        Self { accuracies }
    }

    /// The 95% interval of a system's accuracy.
    pub fn interval(&self, system: usize) -> [f64; 2] {
        let mut sorted = self.accuracies[system].clone();
        sorted.sort_by(f64::total_cmp);
        let outside = (TAIL * SAMPLES as f64) as usize;
        [sorted[outside], sorted[SAMPLES - 1 - outside]]
    }

    /// The two-sided p-value of the difference between two systems: twice the share of samples
    /// in which the one that is mostly ahead is not.
    pub fn p_value(&self, first: usize, second: usize) -> f64 {
        let pairs = || self.accuracies[first].iter().zip(&self.accuracies[second]);
        let not_ahead = pairs().filter(|(a, b)| a <= b).count();
        let not_behind = pairs().filter(|(a, b)| a >= b).count();
        (2.0 * (not_ahead.min(not_behind) + 1) as f64 / (SAMPLES + 1) as f64).min(1.0)
    }
}
