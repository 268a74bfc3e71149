//! A two-class maximum-entropy classifier (Berger, Della Pietra and Della Pietra, 1996) over binary
//! features, trained by L-BFGS or in [one pass](online).
//!
//! An example with score z, seen y times as yes and n times as no, costs
//! (y + n) ln(1 + eᶻ) − yz, and each of its features gets the gradient (y + n) σ(z) − y.
//! Sums are in fixed point, so they depend neither on the threads nor on the blocks.

pub mod online;

use crate::lbfgs::{self, Goal, Lbfgs, Objective};
use morphcut_runtime::parallel::for_each_index;
use morphcut_runtime::prefetch::prefetch;
use morphcut_runtime::store::{ReadBuffer, Store, pack, unpack};
use morphcut_runtime::{Budget, Result};
use std::hash::BuildHasher;

const FIXED_ONE: f64 = (1u64 << 24) as f64;
const TOLERANCE: f64 = 1e-4;

/// A feature's number or hash. Its low bits choose its weight.
pub type Feature = u32;

/// Examples that one thread gathered.
#[derive(Default)]
pub struct Block {
    features: Vec<Feature>,
    ends: Vec<u32>,
    votes: Vec<[f32; 2]>,
}

impl Block {
    /// Adds an example, with how often it was seen as yes and as no.
    pub fn push(&mut self, features: &[Feature], votes: [f32; 2]) {
        self.features.extend_from_slice(features);
        self.ends.push(self.features.len() as u32);
        self.votes.push(votes);
    }

    /// The size of its features.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.features[..])
    }
}

/// A training set, in memory or on disk.
pub struct Examples {
    store: Store,
    /// A hash of each block.
    hashes: Vec<u64>,
    /// How many examples there are.
    pub count: u64,
}

impl Examples {
    /// A set that keeps at most `percent` of the budget in memory.
    pub fn new(budget: &Budget, percent: u64) -> Self {
        Self {
            store: Store::new(budget, percent),
            hashes: Vec::new(),
            count: 0,
        }
    }

    /// Adds the examples of a block.
    pub fn push(&mut self, block: &Block) -> Result<()> {
        let mut record = Vec::new();
        pack(&block.features, &mut record);
        pack(&block.ends, &mut record);
        pack(&block.votes, &mut record);
        self.count += block.votes.len() as u64;
        self.hashes
            .push(rustc_hash::FxBuildHasher.hash_one(&record));
        self.store.push(&record)
    }
}

/// The features and votes of each example in a stored block, and the features that follow them.
fn examples_in(mut record: &[u8]) -> impl Iterator<Item = ([&[Feature]; 2], [f32; 2])> {
    let all: &[Feature] = unpack(&mut record);
    let (ends, votes): (&[u32], &[[f32; 2]]) = (unpack(&mut record), unpack(&mut record));
    let mut start = 0;
    ends.iter().zip(votes).map(move |(&end, &votes)| {
        let features = &all[std::mem::replace(&mut start, end) as usize..end as usize];
        let next = &all[end as usize..all.len().min(end as usize + features.len())];
        ([features, next], votes)
    })
}

/// How to train.
#[derive(Clone, Copy)]
pub struct Training {
    /// How many weights there are: a power of two.
    pub weights: usize,
    /// The variance of the Gaussian prior.
    pub variance: f32,
    /// The most iterations.
    pub max_iterations: u32,
}

impl Training {
    /// The memory that training needs on one thread, beside the examples.
    pub fn bytes(&self) -> usize {
        self.weights * (lbfgs::VECTORS * size_of::<f32>() + size_of::<i64>())
    }
}

/// A trained classifier.
pub struct Classifier {
    /// The weights, whose number is a power of two.
    pub weights: Vec<f32>,
}

impl Classifier {
    /// Trains a classifier, and tells `progress` of each iteration.
    pub fn train(
        examples: &Examples,
        training: Training,
        budget: &Budget,
        mut progress: impl FnMut(u32),
    ) -> Result<Self> {
        let mut objective = Likelihood::new(examples, training, budget);
        let goal = Goal {
            l1: 0.0,
            tolerance: TOLERANCE,
        };
        let mut optimiser = Lbfgs::start(&mut objective, vec![0.0; training.weights], goal)?;
        while optimiser.status().iterations < training.max_iterations
            && optimiser.step(&mut objective)?.is_none()
        {
            progress(optimiser.status().iterations);
        }
        Ok(Self {
            weights: optimiser.into_point(),
        })
    }

    /// Asks for the weights of an example that is soon to be scored.
    #[inline]
    pub fn warm(&self, features: &[Feature]) {
        warm(&self.weights, features);
    }

    /// The probability of yes.
    pub fn probability(&self, features: &[Feature]) -> f64 {
        1.0 / (1.0 + (-score(&self.weights, features)).exp())
    }
}

#[inline]
fn warm<T>(table: &[T], features: &[Feature]) {
    for &feature in features {
        prefetch(table, feature as usize & (table.len() - 1));
    }
}

#[inline]
fn score(weights: &[f32], features: &[Feature]) -> f64 {
    let mask = weights.len() - 1;
    let weight = |&feature: &Feature| f64::from(weights[feature as usize & mask]);
    features.iter().map(weight).sum()
}

struct Likelihood<'a> {
    examples: &'a Examples,
    variance: f32,
    workers: Vec<Worker>,
}

struct Worker {
    buffer: ReadBuffer,
    total: i128,
    sums: Vec<i64>,
}

impl<'a> Likelihood<'a> {
    fn new(examples: &'a Examples, training: Training, budget: &Budget) -> Self {
        let affordable = budget.share(15) / (training.weights * size_of::<i64>());
        let workers = (0..affordable.clamp(1, rayon::current_num_threads())).map(|_| Worker {
            buffer: ReadBuffer::default(),
            total: 0,
            sums: vec![0; training.weights],
        });
        Self {
            examples,
            variance: training.variance,
            workers: workers.collect(),
        }
    }

    /// `terms` turns a score and votes into a term of the total, and one for each feature's sum.
    fn sum(
        &mut self,
        point: &[f32],
        sums: &mut [f32],
        terms: impl Fn(f64, [f64; 2]) -> [f64; 2] + Sync,
    ) -> Result<f64> {
        let store = &self.examples.store;
        for_each_index(store.len(), &mut self.workers, |worker, index| {
            let mask = worker.sums.len() - 1;
            for ([features, next], votes) in examples_in(store.get(index, &mut worker.buffer)?) {
                warm(point, next);
                warm(&worker.sums, next);
                let [total, each] = terms(score(point, features), votes.map(f64::from))
                    .map(|term| (term * FIXED_ONE) as i64);
                worker.total += i128::from(total);
                for &feature in features {
                    worker.sums[feature as usize & mask] += each;
                }
            }
            Ok(())
        })?;
        for (index, sum) in sums.iter_mut().enumerate() {
            let parts = self.workers.iter_mut();
            let fixed: i64 = parts.map(|w| std::mem::take(&mut w.sums[index])).sum();
            *sum = (fixed as f64 / FIXED_ONE) as f32;
        }
        let parts = self.workers.iter_mut();
        Ok(parts.map(|w| std::mem::take(&mut w.total)).sum::<i128>() as f64 / FIXED_ONE)
    }
}

impl Objective for Likelihood<'_> {
    fn evaluate(&mut self, point: &[f32], gradient: &mut [f32]) -> Result<f64> {
        let mut value = self.sum(point, gradient, |score, [yes, no]| {
            let tail = (-score.abs()).exp();
            let probability = if score > 0.0 { 1.0 } else { tail } / (1.0 + tail);
            let cost = (yes + no) * (score.max(0.0) + tail.ln_1p()) - yes * score;
            [cost, (yes + no) * probability - yes]
        })?;
        for (slope, &weight) in gradient.iter_mut().zip(point) {
            *slope += weight / self.variance;
            value += f64::from(weight).powi(2) / f64::from(2.0 * self.variance);
        }
        Ok(value)
    }

    fn inverse_curvature(&mut self, point: &[f32], inverse: &mut [f32], _: bool) -> Result<()> {
        self.sum(point, inverse, |score, [yes, no]| {
            let tail = (-score.abs()).exp();
            [0.0, (yes + no) * tail / (1.0 + tail).powi(2)]
        })?;
        for curvature in inverse {
            *curvature = 1.0 / (*curvature + 1.0 / self.variance);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TRAINING: Training = Training {
        weights: 8,
        variance: 2.0,
        max_iterations: 100,
    };

    pub(super) fn examples(rows: &[(&[Feature], [f32; 2])]) -> Examples {
        let mut examples = Examples::new(&Budget::default(), 1);
        for (features, votes) in rows {
            let mut block = Block::default();
            block.push(features, *votes);
            examples.push(&block).unwrap();
        }
        examples
    }

    #[test]
    fn gradient_and_curvature_match_finite_differences() {
        // Feature 11 shares the weight of feature 3.
        let examples = examples(&[
            (&[0, 1, 2], [1.0, 0.0]),
            (&[0, 3, 7], [0.5, 4.0]),
            (&[11, 2, 5, 6], [0.0, 2.0]),
            (&[], [1.0, 1.0]),
        ]);
        let mut objective = Likelihood::new(&examples, TRAINING, &Budget::default());
        let point = [0.3, -1.2, 0.8, 2.0, -0.4, 0.0, -3.0, 0.1];
        let mut gradient = [0.0; 8];
        let mut inverse = [0.0; 8];
        objective.evaluate(&point, &mut gradient).unwrap();
        objective
            .inverse_curvature(&point, &mut inverse, false)
            .unwrap();
        for index in 0..point.len() {
            let [above, below] = [0.01, -0.01].map(|step| {
                let mut moved = point;
                let mut slopes = [0.0; 8];
                moved[index] += step;
                let value = objective.evaluate(&moved, &mut slopes).unwrap();
                (value as f32, slopes[index])
            });
            assert!(((above.0 - below.0) / 0.02 - gradient[index]).abs() < 1e-3);
            assert!(((above.1 - below.1) / 0.02 - 1.0 / inverse[index]).abs() < 1e-3);
        }
    }

    #[test]
    fn many_votes_are_learnt_as_their_shares() {
        let examples = examples(&[(&[0, 1], [900.0, 100.0]), (&[0, 2], [250.0, 750.0])]);
        let model = Classifier::train(&examples, TRAINING, &Budget::default(), |_| {}).unwrap();
        assert!((model.probability(&[0, 1]) - 0.9).abs() < 0.01);
        assert!((model.probability(&[0, 2]) - 0.25).abs() < 0.01);
    }
}
