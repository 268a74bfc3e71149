//! The chains that a perceptron holds out, and the factor that turns its scores into probabilities.
//!
//! The factor changes no best path. The log-likelihood is concave in it, so a golden-section search
//! finds the one peak.

use crate::data::{Chain, TrainingData};
use morphcut_models::lattice::Lattice;
use morphcut_runtime::Result;
use morphcut_runtime::random::Random;

/// One chain in `SHORTEST_STRIDE` is held out, or fewer if that gives over `ENOUGH_NODES` nodes.
const SHORTEST_STRIDE: u64 = 20;
const ENOUGH_NODES: u64 = 10_000;
/// A corpus with fewer nodes can spare none, and is calibrated on what it is trained on.
const FEWEST_NODES: u64 = 1000;
/// The natural logarithms of the least and the greatest factor.
const BRACKET: [f64; 2] = [-8.0, 1.0];
const NARROWINGS: usize = 13;
const GOLDEN: f64 = 0.618_033_988_749_895;

pub(super) struct HeldOut<'a> {
    data: &'a dyn TrainingData,
    /// One chain in so many of each shard is held out. With none, `chains` is the whole corpus.
    stride: Option<usize>,
    chains: Vec<Chain>,
}

impl<'a> HeldOut<'a> {
    pub fn choose(data: &'a dyn TrainingData) -> Result<Self> {
        let nodes = data.outline().nodes;
        let stride = (nodes / ENOUGH_NODES).max(SHORTEST_STRIDE) as usize;
        let held_out = Self::with_stride(data, (nodes >= FEWEST_NODES).then_some(stride))?;
        if held_out.chains.is_empty() {
            return Self::with_stride(data, None);
        }
        Ok(held_out)
    }

    fn with_stride(data: &'a dyn TrainingData, stride: Option<usize>) -> Result<Self> {
        let mut chains = Vec::new();
        for shard in 0..data.outline().shards {
            let step = stride.unwrap_or(1);
            let mut choose = |count| (first_chain(shard, step)..count).step_by(step).collect();
            data.for_each_chain(shard, &mut choose, &mut |chain| chains.push(chain.clone()))?;
        }
        Ok(Self {
            data,
            stride,
            chains,
        })
    }

    /// Whether training must leave out this chain of this shard.
    pub fn has(&self, shard: usize, chain: usize) -> bool {
        (self.stride).is_some_and(|stride| chain % stride == first_chain(shard, stride))
    }

    /// Multiplies `weights` by the best factor, and returns the negative log-likelihood under it.
    pub fn calibrate(&self, weights: &mut [f32]) -> f64 {
        let mut lattice = Lattice::default();
        let mut probe = |logarithm: f64| {
            let loss = self.chains.iter().map(|chain| {
                (self.data).score(chain, weights, logarithm.exp() as f32, &mut lattice);
                lattice.sum_paths() - lattice.score_of(&chain.gold)
            });
            (logarithm, loss.sum::<f64>())
        };
        // The best point so far stays between the two ends, nearer to the first.
        let [mut near, mut far] = BRACKET;
        let mut best = probe(far + GOLDEN * (near - far));
        for _ in 0..NARROWINGS {
            let other = probe(near + GOLDEN * (far - near));
            if other.1 < best.1 {
                near = best.0;
                best = other;
            } else {
                far = near;
                near = other.0;
            }
        }
        let (logarithm, loss) = best;
        let factor = logarithm.exp() as f32;
        weights.iter_mut().for_each(|weight| *weight *= factor);
        loss
    }
}

/// The first chain of a shard that is held out.
fn first_chain(shard: usize, stride: usize) -> usize {
    Random::new(shard as u64).below(stride)
}
