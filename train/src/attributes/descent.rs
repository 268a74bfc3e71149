//! Stochastic gradient descent on the likelihood with the penalty c₂Σw², as CRFsuite's `l2sgd`.
//!
//! The rate falls as η₀ / (1 + λη₀t), and η₀ is chosen by trials on a sample (Bottou, 2012). The
//! penalty shrinks every weight at every step, so the weights are kept as a vector and a factor.

use crate::data::{Chain, Fit, Iteration, Step, ToModel, TrainingData};
use crate::lbfgs::vectors::sum_of_squares;
use crate::perceptron::pass;
use morphcut_features::attributes::AttributeDataset;
use morphcut_models::attributes::AttributeModel;
use morphcut_models::lattice::{Lattice, stride};
use morphcut_models::{Kind, Stop};
use morphcut_runtime::random::Random;
use morphcut_runtime::{Budget, Error, Result};
use serde::Deserialize;
use std::ops::ControlFlow;

/// Below this the factor is multiplied into the vector, before that overflows.
const LEAST_FACTOR: f64 = 1e-4;

/// How to descend, with the names of CRFsuite's parameters.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct Descent {
    c2: f64,
    max_iterations: u32,
    /// Training ends once so many passes lower the objective by less than `delta` of it.
    period: usize,
    delta: f64,
    /// The first rate to try, and the ratio from one trial to the next.
    #[serde(rename = "calibration.eta")]
    first_rate: f64,
    #[serde(rename = "calibration.rate")]
    ratio: f64,
    /// The sentences of a trial.
    #[serde(rename = "calibration.samples")]
    samples: f64,
    /// How many rates that lower the loss to try, above the first and then below it.
    #[serde(rename = "calibration.candidates")]
    candidates: u32,
    #[serde(rename = "calibration.max_trials")]
    max_trials: u32,
}

struct Learner<'a> {
    data: &'a AttributeDataset,
    /// The penalty's gradient for one sentence is this times the weights.
    lambda: f64,
    first_rate: f64,
    steps: f64,
    vector: Vec<f32>,
    factor: f64,
    lattice: Lattice,
    pairs: Vec<f32>,
}

impl<'a> Learner<'a> {
    fn new(data: &'a AttributeDataset, c2: f64, first_rate: f64) -> Self {
        Self {
            data,
            lambda: 2.0 * c2 / data.sentences as f64,
            first_rate,
            steps: 0.0,
            vector: vec![0.0; data.weight_labels.len()],
            factor: 1.0,
            lattice: Lattice::default(),
            pairs: Vec::new(),
        }
    }

    /// Takes one step, and returns the chain's negative log-likelihood.
    fn learn(&mut self, chain: &Chain) -> f64 {
        let rate = self.first_rate / (1.0 + self.lambda * self.first_rate * self.steps);
        self.steps += 1.0;
        self.factor *= (1.0 - rate * self.lambda).max(0.0);
        if self.factor < LEAST_FACTOR {
            self.weights();
        }
        let (data, lattice) = (self.data, &mut self.lattice);
        data.score(chain, &self.vector, self.factor as f32, lattice);
        let loss = lattice.sum_paths_and_pairs(&mut self.pairs) - lattice.score_of(&chain.gold);
        let weight = f64::from(chain.weight.unwrap_or(1.0));
        let gain = (weight * rate / self.factor) as f32;
        for features in chain.features.chunk_by(|a, b| a.node == b.node) {
            let (marginals, gold) = (
                lattice.marginals(features[0].node),
                chain.gold[features[0].node],
            );
            for feature in features {
                let row = data.row(feature.row);
                let labels = data.weight_labels[row.clone()]
                    .iter()
                    .map(|&label| usize::from(label));
                for (label, weight) in labels.zip(&mut self.vector[row]) {
                    *weight -= gain * feature.value * (marginals[label] - f32::from(label == gold));
                }
            }
        }
        let stride = stride(data.labels.len());
        let pairs = &mut self.pairs[lattice.transitions.class_size()..];
        for pair in chain.gold.windows(2) {
            pairs[pair[0] * stride + pair[1]] -= 1.0;
        }
        for (&[before, after], weight) in data.transitions.iter().zip(&mut self.vector) {
            *weight -= gain * pairs[before as usize * stride + after as usize];
        }
        weight * loss
    }

    /// Multiplies the factor into the vector, which is then the weights.
    fn weights(&mut self) -> &[f32] {
        let factor = std::mem::replace(&mut self.factor, 1.0) as f32;
        self.vector.iter_mut().for_each(|weight| *weight *= factor);
        &self.vector
    }

    /// So many sentences' share of the penalty.
    fn penalty(&mut self, sentences: f64) -> f64 {
        0.5 * self.lambda * sentences * sum_of_squares(self.weights())
    }
}

impl Descent {
    /// The first rate that gives a sample the lowest objective after one pass.
    fn calibrate(
        &self,
        data: &AttributeDataset,
        random: &mut Random,
        budget: &Budget,
    ) -> Result<f64> {
        let mut sample = Vec::new();
        let share = (self.samples / data.sentences as f64).min(1.0);
        for shard in 0..data.shard_count() {
            let mut choose = |count: usize| {
                let mut order = random.order(count);
                order.truncate((share * count as f64).ceil() as usize);
                order
            };
            data.for_each_chain(shard, &mut choose, &mut |chain| sample.push(chain.clone()))?;
        }
        random.shuffle(&mut sample);
        sample.truncate(self.samples.ceil() as usize);
        let objective = |rate: f64| {
            let mut learner = Learner::new(data, self.c2, rate);
            let loss: f64 = sample.iter().map(|chain| learner.learn(chain)).sum();
            loss + learner.penalty(sample.len() as f64)
        };
        let untrained = objective(0.0);
        let mut best = (f64::INFINITY, self.first_rate);
        let (mut rate, mut ratio, mut wanted) = (self.first_rate, self.ratio, self.candidates);
        for _ in 1..self.max_trials {
            budget.proceed()?;
            let found = objective(rate);
            if found < best.0 {
                best = (found, rate);
            }
            let helps = found < untrained;
            wanted = wanted.saturating_sub(helps.into());
            if ratio > 1.0 && (!helps || wanted == 0) {
                (rate, ratio, wanted) = (self.first_rate, 1.0 / ratio, self.candidates);
            } else if wanted == 0 {
                break;
            }
            rate *= ratio;
        }
        Ok(best.1)
    }

    /// Trains a CRF. `observe` sees each pass, and can end training early.
    pub fn train(
        &self,
        data: AttributeDataset,
        seed: u64,
        budget: &Budget,
        mut observe: impl FnMut(Step<'_, AttributeDataset>) -> Result<ControlFlow<()>>,
    ) -> Result<AttributeModel> {
        let mut random = Random::new(seed);
        let mut learner = Learner::new(&data, self.c2, self.calibrate(&data, &mut random, budget)?);
        let mut training = (data.outline()).training((self.c2 > 0.0).then(|| 0.5 / self.c2), 0.0);
        let mut best = learner.weights().to_vec();
        let mut objectives = Vec::new();
        while training.iterations < self.max_iterations && training.stop == Stop::IterationLimit {
            let loss = pass(&data, &mut random, &|_, _| false, |chain| {
                learner.learn(chain)
            })?;
            let objective = loss + learner.penalty(data.sentences as f64);
            if !objective.is_finite() {
                let remedy =
                    "scale the values of the features down, or choose the algorithm `lbfgs`";
                return Err(Error::input("the gradient descent has overflowed", remedy));
            }
            if objectives.is_empty() || objective < training.objective {
                best.copy_from_slice(learner.weights());
                training.objective = objective;
            }
            objectives.push(objective);
            training.iterations += 1;
            let flow = observe(Step {
                iteration: Iteration {
                    number: training.iterations,
                    objective,
                    gradient_norm: None,
                },
                data: &data,
                weights: learner.weights(),
            })?;
            let earlier = objectives
                .iter()
                .nth_back(self.period)
                .filter(|_| self.period > 0);
            if flow.is_break() {
                training.stop = Stop::Interrupted;
            } else if earlier.is_some_and(|earlier| earlier - objective < self.delta * objective) {
                training.stop = Stop::Converged;
            }
        }
        let fit = Fit {
            kind: Kind::Crf,
            weights: best,
            training,
            is_pruned: false,
        };
        data.into_model(fit, None, budget)
    }
}
