//! Confidence intervals and paired significance, by resampling a test set (Koehn, 2004).
//!
//! Sentences are drawn whole, since the errors within one go together.

use crate::ratio;
use morphcut_runtime::random::Random;

const SAMPLES: usize = 2000;
/// The share of samples outside each end of an interval.
const TAIL: f64 = 0.025;

/// For each sentence, the numerator and the denominator that it adds to a score. For accuracy they
/// are its right and all its labels; for F1, twice its right chunks, and its gold and found ones.
pub type Run = Vec<[u64; 2]>;

/// The score over all the sentences of a run.
pub fn score(run: &Run) -> f64 {
    let [hits, trials] = [0, 1].map(|part| run.iter().map(|counts| counts[part]).sum());
    ratio(hits, trials)
}

/// Several systems' accuracies on the same resampled test sets.
pub struct Bootstrap {
    /// Each system's accuracy on each sample.
    accuracies: Vec<Vec<f64>>,
}

impl Bootstrap {
    /// `sizes` has each sentence's decisions, and `right` how many of them each system got right.
    pub fn new(sizes: &[u64], right: &[Vec<u64>], seed: u64) -> Self {
        let with_sizes = |right: &Vec<u64>| {
            right
                .iter()
                .zip(sizes)
                .map(|(&hits, &size)| [hits, size])
                .collect()
        };
        let runs: Vec<Run> = right.iter().map(with_sizes).collect();
        Self::over_runs(&Vec::from_iter(runs.iter().map(std::slice::from_ref)), seed)
    }

    /// Resamples for systems that were trained with several seeds, drawing among their runs too.
    ///
    /// Of n runs, n − 1 are drawn: n would understate the variance of their mean (Rao and Wu, 1988).
    pub fn over_runs(systems: &[&[Run]], seed: u64) -> Self {
        let sentences = systems.first().map_or(0, |runs| runs[0].len());
        let mut random = Random::new(seed);
        let mut accuracies = vec![Vec::new(); systems.len()];
        let mut of_runs = random.branch(1);
        for _ in 0..SAMPLES {
            let drawn: Vec<usize> = (0..sentences).map(|_| random.below(sentences)).collect();
            for (accuracies, runs) in accuracies.iter_mut().zip(systems) {
                let mut hits = 0;
                let mut trials = 0;
                for _ in 0..(runs.len() - 1).max(1) {
                    let run = &runs[of_runs.below(runs.len())];
                    for &sentence in &drawn {
                        hits += run[sentence][0];
                        trials += run[sentence][1];
                    }
                }
                accuracies.push(ratio(hits, trials));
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
        let steady = [vec![[6, 10]; 50]];
        let runs = [8, 4, 7].map(|right| vec![[right, 10]; 50]);
        assert!(Bootstrap::over_runs(&[&steady, &runs[..1]], 1).p_value(0, 1) < 0.01);
        let all = Bootstrap::over_runs(&[&steady, &runs], 1);
        assert!(all.p_value(0, 1) > 0.3 && all.interval(1) == [0.4, 0.8]);
    }
}
