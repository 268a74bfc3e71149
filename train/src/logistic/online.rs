//! Training the classifier in one pass, by a Kalman filter with a diagonal covariance
//! (Spiegelhalter and Lauritzen, 1990).
//!
//! Each weight has a mean w and a variance s, which starts as the prior's. An example whose
//! weights sum to z and whose variances sum to v is expected to be yes with p = σ(z / √(1 + πv/8)).
//! With y of its n votes for yes, and h = np(1 − p), each of its features then moves by
//!
//! ```text
//! w += s (y − np) / (1 + hv)      s −= s² h / (1 + hv)
//! ```
//!
//! So a rare feature learns much from each example, and a common one little.

use super::{Classifier, Examples, Feature, Training, examples_in, warm};
use morphcut_runtime::Result;
use morphcut_runtime::store::ReadBuffer;

/// The memory that each weight takes in training, with its place in the finished classifier.
pub const BYTES_PER_WEIGHT: usize = size_of::<Belief>() + size_of::<f32>();

#[derive(Clone, Copy)]
struct Belief {
    mean: f32,
    variance: f32,
}

/// Trains a classifier. `progress` hears the share of the examples that is done.
pub fn train(
    examples: &Examples,
    Training {
        weights, variance, ..
    }: Training,
    mut progress: impl FnMut(f64),
) -> Result<Classifier> {
    let mut beliefs = vec![
        Belief {
            mean: 0.0,
            variance
        };
        weights
    ];
    // Going by the hashes shuffles the blocks, and undoes the order in which the threads gave them.
    let mut blocks: Vec<usize> = (0..examples.hashes.len()).collect();
    blocks.sort_unstable_by_key(|&block| examples.hashes[block]);
    let mut buffer = ReadBuffer::default();
    for (done, &block) in blocks.iter().enumerate() {
        for ([features, next], votes) in examples_in(examples.store.get(block, &mut buffer)?) {
            warm(&beliefs, next);
            observe(&mut beliefs, features, votes);
        }
        progress((done + 1) as f64 / blocks.len() as f64);
    }
    Ok(Classifier {
        weights: beliefs.iter().map(|belief| belief.mean).collect(),
    })
}

#[inline]
fn observe(beliefs: &mut [Belief], features: &[Feature], [yes, no]: [f32; 2]) {
    let mask = beliefs.len() - 1;
    let mut score = 0.0;
    let mut spread = 0.0;
    for &feature in features {
        let belief = beliefs[feature as usize & mask];
        score += belief.mean;
        spread += belief.variance;
    }
    let moderated = score / (1.0 + std::f32::consts::FRAC_PI_8 * spread).sqrt();
    let probability = (1.0 / (1.0 + f64::from(-moderated).exp())) as f32;
    let curvature = (yes + no) * probability * (1.0 - probability);
    let damping = 1.0 / (1.0 + curvature * spread);
    let step = (yes - (yes + no) * probability) * damping;
    let certainty = curvature * damping;
    for &feature in features {
        let belief = &mut beliefs[feature as usize & mask];
        belief.mean += belief.variance * step;
        belief.variance -= belief.variance * belief.variance * certainty;
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::examples;
    use super::*;
    use morphcut_runtime::Budget;
    use morphcut_runtime::hash::scramble;

    /// Each example has one of ten features that count, and one of fifty that do not.
    fn rows() -> Vec<([Feature; 2], [f32; 2])> {
        let row = |index: u64| {
            let [kind, noise, draw] =
                [1, 2, 3].map(|salt| (scramble(scramble(3 * index + salt)) >> 32) as Feature);
            let is_yes = draw % 11 <= kind % 10;
            let votes = if is_yes { [1.0, 0.0] } else { [0.0, 1.0] };
            ([kind % 10, 10 + noise % 50], votes)
        };
        (0..20_000).map(row).collect()
    }

    fn stored(rows: &[([Feature; 2], [f32; 2])]) -> Examples {
        examples(&Vec::from_iter(
            rows.iter().map(|(features, votes)| (&features[..], *votes)),
        ))
    }

    #[test]
    fn one_pass_comes_close_to_the_optimum_in_any_order_of_blocks() {
        let mut rows = rows();
        let training = Training {
            weights: 64,
            variance: 0.5,
            max_iterations: 100,
        };
        let in_blocks = |rows: &[([Feature; 2], [f32; 2])], is_reversed: bool| {
            let mut examples = Examples::new(&Budget::default(), 1);
            let mut blocks = Vec::from_iter(rows.chunks(100));
            if is_reversed {
                blocks.reverse();
            }
            for rows in blocks {
                let mut block = super::super::Block::default();
                rows.iter()
                    .for_each(|(features, votes)| block.push(features, *votes));
                examples.push(&block).unwrap();
            }
            train(&examples, training, |_| {}).unwrap()
        };
        let online = in_blocks(&rows, false);
        assert_eq!(online.weights, in_blocks(&rows, true).weights);

        let best = Classifier::train(&stored(&rows), training, &Budget::default(), |_| {}).unwrap();
        rows.truncate(500);
        for (features, _) in rows {
            assert!((online.probability(&features) - best.probability(&features)).abs() < 0.03);
        }
    }
}
