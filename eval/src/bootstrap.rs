//! Confidence intervals and paired significance, by resampling a test set (Koehn, 2004).
//!
//! Sentences are drawn whole, since the errors within one go together.

use crate::ratio;
use morphcut_runtime::random::Random;

const SAMPLES: usize = 2000;
/// The share of samples outside each end of an interval.
const TAIL: f64 = 0.025;

/// Several systems' accuracies on the same resampled test sets.
pub struct Bootstrap {
    /// Each system's accuracy on each sample.
    accuracies: Vec<Vec<f64>>,
}

impl Bootstrap {
    /// `sizes` has each sentence's decisions, and `right` how many of them each system got right.
    pub fn new(sizes: &[u64], right: &[Vec<u64>], seed: u64) -> Self {
        let runs: Vec<_> = right.iter().map(std::slice::from_ref).collect();
        Self::over_runs(sizes, &runs, seed)
    }

    /// Resamples for systems that were trained with several seeds, drawing among their runs too.
    ///
    /// Of n runs, n − 1 are drawn: n would understate the variance of their mean (Rao and Wu, 1988).
    pub fn over_runs(sizes: &[u64], right: &[&[Vec<u64>]], seed: u64) -> Self {
        let mut random = Random::new(seed);
        let mut accuracies = vec![Vec::new(); right.len()];
        let mut of_runs = random.branch(1);
        for _ in 0..SAMPLES {
            let drawn: Vec<usize> = sizes.iter().map(|_| random.below(sizes.len())).collect();
            let sum = |counts: &[u64]| drawn.iter().map(|&sentence| counts[sentence]).sum::<u64>();
            let size = sum(sizes);
            for (accuracies, runs) in accuracies.iter_mut().zip(right) {
                let count = (runs.len() as u64 - 1).max(1);
                let hits = (0..count)
                    .map(|_| sum(&runs[of_runs.below(runs.len())]))
                    .sum();
                accuracies.push(ratio(hits, count * size));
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lead_that_depends_on_the_seed_is_not_significant() {
        let sizes = [10; 50];
        let steady = [vec![6; 50]];
        let runs = [vec![8; 50], vec![4; 50], vec![7; 50]];
        assert!(Bootstrap::over_runs(&sizes, &[&steady, &runs[..1]], 1).p_value(0, 1) < 0.01);
        let all = Bootstrap::over_runs(&sizes, &[&steady, &runs], 1);
        assert!(all.p_value(0, 1) > 0.3 && all.interval(1) == [0.4, 0.8]);
    }
}
