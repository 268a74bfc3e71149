//! The averaged, structured perceptron, on the CRF's features and shards.
//!
//! After a wrong best path the right path's features gain and the wrong one's lose. The model is
//! the mean of the weights over all chains seen. A few chains are held back: they say when to
//! stop, and how to scale the scores so that marginals and thresholds mean something.

mod calibration;
mod chain;

use crate::crf::assemble;
use calibration::calibrate;
use chain::{Chain, Space, chains};
use morphcut_features::{Dataset, Order};
use morphcut_models::lattice::Lattice;
use morphcut_models::{Kind, Model, Stop, Training};
use morphcut_runtime::Result;
use morphcut_runtime::random::Random;
use morphcut_runtime::store::ReadBuffer;
use std::ops::ControlFlow;

/// A right label must win by this much for each template. With noisy labels and no margin,
/// each mistake swings the weights too far: on the Bible's dev set that costs a point.
const MARGIN: f32 = 3.0;
/// One chain in so many is held back, up to about so many nodes.
const SMALLEST_STRETCH: u64 = 20;
const ENOUGH_NODES: u64 = 10_000;
/// A corpus with fewer nodes can spare none, and is judged on itself.
const FEWEST_NODES: u64 = 1000;
/// Training ends after so many passes that do not lower the loss by this share.
const PATIENCE: u32 = 2;
const LEAST_GAIN: f64 = 0.002;

/// How to train.
pub struct Options {
    /// The most passes.
    pub max_iterations: u32,
    /// Decides the order of the chains.
    pub seed: u64,
}

/// Where training stands after a pass.
pub struct Pass<'a> {
    /// The passes done.
    pub number: u32,
    /// The negative log-likelihood of the chains held back.
    pub loss: f64,
    /// The mean weights.
    pub weights: &'a [f32],
}

struct Perceptron<'a> {
    dataset: &'a Dataset,
    /// Every so many chains of a shard, one is held back.
    stretch: Option<usize>,
    weights: Vec<f32>,
    /// The sum of each weight's changes, each multiplied by the chains seen before it.
    timed: Vec<f64>,
    seen: f64,
}

/// Trains a perceptron. `observe` can end training early.
pub fn train(
    dataset: &Dataset,
    options: &Options,
    mut observe: impl FnMut(Pass<'_>) -> Result<ControlFlow<()>>,
) -> Result<Model> {
    let space = Space::of(dataset);
    let mut random = Random::new(options.seed);
    let stretch = (dataset.nodes / ENOUGH_NODES).max(SMALLEST_STRETCH) as usize;
    let mut perceptron = Perceptron {
        dataset,
        stretch: (dataset.nodes >= FEWEST_NODES).then_some(stretch),
        weights: vec![0.0; space.layout.size()],
        timed: vec![0.0; space.layout.size()],
        seen: 0.0,
    };
    let mut judges = perceptron.held_back()?;
    if judges.is_empty() {
        perceptron.stretch = None;
        judges = perceptron.held_back()?;
    }
    let mut training = Training::new(
        dataset.sentences,
        dataset.tokens,
        None,
        0.0,
        dataset.min_count,
    );
    let mut best = perceptron.weights.clone();
    let mut idle = 0;
    while training.iterations < options.max_iterations && training.stop == Stop::IterationLimit {
        let mistakes = perceptron.pass(&mut random)?;
        let mut mean = perceptron.mean();
        let (scale, loss) = calibrate(&mean, &judges, space);
        mean.iter_mut().for_each(|weight| *weight *= scale);
        training.iterations += 1;
        let flow = observe(Pass {
            number: training.iterations,
            loss,
            weights: &mean,
        })?;
        let lowest = if training.iterations == 1 {
            f64::MAX
        } else {
            training.objective
        };
        idle = if loss < lowest * (1.0 - LEAST_GAIN) {
            0
        } else {
            idle + 1
        };
        if loss < lowest {
            (best, training.objective) = (mean, loss);
        }
        if flow.is_break() {
            training.stop = Stop::Interrupted;
        } else if idle >= PATIENCE {
            training.stop = Stop::Early;
        } else if mistakes == 0 {
            training.stop = Stop::Converged;
        }
    }
    drop(perceptron);
    assemble(dataset, &best, (Kind::Perceptron, training), None)
}

impl Perceptron<'_> {
    /// Whether chain `index` of a shard is held back, if any are.
    fn holds_back(&self, shard: usize, index: usize) -> Option<bool> {
        let offset = |stretch| Random::new(shard as u64).below(stretch);
        self.stretch
            .map(|stretch| index % stretch == offset(stretch))
    }

    fn held_back(&self) -> Result<Vec<Chain>> {
        let mut held = Vec::new();
        let mut buffer = ReadBuffer::default();
        for number in 0..self.dataset.shard_count() {
            let shard = self.dataset.shard(number, &mut buffer)?;
            for (index, nodes) in chains(&shard).into_iter().enumerate() {
                if self.holds_back(number, index).unwrap_or(true) {
                    let mut chain = Chain::default();
                    chain.load(&shard, nodes, Space::of(self.dataset));
                    held.push(chain);
                }
            }
        }
        Ok(held)
    }

    /// Goes once through the corpus, and returns how many chains it got wrong.
    fn pass(&mut self, random: &mut Random) -> Result<u64> {
        let space = Space::of(self.dataset);
        let mut mistakes = 0;
        let mut chain = Chain::default();
        let mut lattice = Lattice::default();
        let mut buffer = ReadBuffer::default();
        let margin = MARGIN * self.dataset.templates.count(Order::Node) as f32;
        for number in random.order(self.dataset.shard_count()) {
            let shard = self.dataset.shard(number, &mut buffer)?;
            let chains = chains(&shard);
            for index in random.order(chains.len()) {
                if self.holds_back(number, index) == Some(true) {
                    continue;
                }
                chain.load(&shard, chains[index].clone(), space);
                chain.score(&self.weights, 1.0, space, &mut lattice);
                for (node, &label) in chain.gold.iter().enumerate() {
                    lattice.node_mut(node)[label] -= margin;
                }
                let found = lattice.best_labels();
                if found != chain.gold {
                    mistakes += 1;
                    chain.correct(&found, space, |place, amount| {
                        self.weights[place] += amount;
                        self.timed[place] += self.seen * f64::from(amount);
                    });
                }
                self.seen += 1.0;
            }
        }
        Ok(mistakes)
    }

    fn mean(&self) -> Vec<f32> {
        let mean = |(&weight, timed): (&f32, &f64)| weight - (timed / self.seen.max(1.0)) as f32;
        self.weights.iter().zip(&self.timed).map(mean).collect()
    }
}
