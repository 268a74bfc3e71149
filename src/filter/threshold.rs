//! Finding the score that parts true pairs from wrong ones, with no labelled pair.
//!
//! The corpus is a mixture of the two, and pairs that were mismatched on purpose show how the wrong
//! ones score. Hardly a true pair scores below their median, so the corpus's share there is half its
//! share of wrong pairs (Storey, 2002). The threshold is the one that then does the least harm.

use crate::{Error, Result};

const LOWEST: f32 = -10.0;
const STEP: f32 = 0.005;
const BINS: usize = 4000;
/// Keeping a wrong pair is taken to do as much harm as dropping this many true ones.
const HARM: f64 = 2.0;
/// Fewer mismatched pairs say too little of how they score.
const FEWEST_MISMATCHES: u64 = 50;
/// Beyond this share of wrong pairs, the likelier cause is an aligner that has learnt too little.
const MOST_WRONG: f64 = 0.7;

/// How many scores fell in each narrow range.
pub(super) struct Histogram(Vec<u64>);

impl Default for Histogram {
    fn default() -> Self {
        Self(vec![0; BINS])
    }
}

impl Histogram {
    pub fn add(&mut self, score: f32) {
        self.0[(((score - LOWEST) / STEP) as usize).min(BINS - 1)] += 1;
    }

    fn total(&self) -> u64 {
        self.0.iter().sum()
    }

    /// For each bin, the share of scores below it.
    fn shares_below(&self) -> Vec<f64> {
        let total = self.total().max(1) as f64;
        let counts = self.0.iter().scan(0, |below, count| {
            Some(std::mem::replace(below, *below + count))
        });
        counts.map(|below| below as f64 / total).collect()
    }
}

/// The least score to keep, given the scores of the `real` pairs and of `mismatched` ones.
pub(super) fn find(real: &Histogram, mismatched: &Histogram) -> Result<f32> {
    let of_real = real.shares_below();
    let of_wrong = mismatched.shares_below();
    let median = of_wrong.partition_point(|&share| share < 0.5).min(BINS - 1);
    let wrong = of_real[median] / of_wrong[median].max(0.5);
    if mismatched.total() < FEWEST_MISMATCHES || wrong > MOST_WRONG {
        return Err(Error::input(
            "these pairs score no better than mismatched ones: they are too few to learn from, or most do not line up",
            "check that the sides match line by line, or give an aligner of a larger corpus as the option `model`",
        ));
    }
    let gain = |bin: usize| {
        let wrong_dropped = wrong * of_wrong[bin];
        HARM * wrong_dropped - (of_real[bin] - wrong_dropped)
    };
    let best = (0..BINS).rev().max_by(|&a, &b| gain(a).total_cmp(&gain(b)));
    Ok(LOWEST + STEP * best.unwrap_or(0) as f32)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// So many scores for each range, spread evenly over it.
    fn spread(parts: &[(u32, [f32; 2])]) -> Histogram {
        let mut histogram = Histogram::default();
        for &(count, [low, high]) in parts {
            (0..count)
                .for_each(|index| histogram.add(low + (high - low) * index as f32 / count as f32));
        }
        histogram
    }

    #[test]
    fn the_threshold_lies_between_the_two_kinds_whatever_their_shares() {
        let mismatched = spread(&[(1000, [-2.0, 0.0])]);
        for wrong in [100, 1000, 5000] {
            let real = spread(&[(wrong, [-2.0, 0.0]), (10_000 - wrong, [0.2, 3.0])]);
            let threshold = find(&real, &mismatched).unwrap();
            assert!((-0.05..=0.2).contains(&threshold), "{wrong}: {threshold}");
        }
    }

    #[test]
    fn a_clean_corpus_loses_nothing_and_a_shuffled_one_is_refused() {
        let mismatched = spread(&[(1000, [-2.0, 0.0])]);
        assert!(find(&spread(&[(1000, [-0.5, 3.0])]), &mismatched).unwrap() <= -0.5);
        assert!(find(&spread(&[(1000, [-2.0, 0.1])]), &mismatched).is_err());
    }
}
