//! The averaged, structured perceptron (Collins, 2002), and two [rules](Rule) that vary its step.
//!
//! After a wrong best path the right path's features gain and the wrong one's lose. The model is
//! the mean of the weights over all chains seen.

mod calibration;
mod learner;
mod rule;

pub(crate) use learner::pass;
pub use rule::Rule;

use crate::data::{Fit, Iteration, Step, ToModel};
use calibration::HeldOut;
use learner::Learner;
use morphcut_models::{Kind, Stop};
use morphcut_runtime::random::Random;
use morphcut_runtime::{Budget, Result};
use std::ops::ControlFlow;

/// A right label must win by this much for each template. With noisy labels and no margin,
/// each mistake swings the weights too far: on the Bible's dev set that costs a point.
const MARGIN: f32 = 3.0;
/// Training ends after `PATIENCE` passes that do not lower the held-out loss by `LEAST_GAIN` of it.
const PATIENCE: u32 = 2;
const LEAST_GAIN: f64 = 0.002;

/// The margin, and the rule for stopping.
#[derive(Clone, Copy)]
pub enum Variant {
    /// With a margin, and a few chains held out. Their likelihood says when to stop, and how to
    /// scale the scores so that marginals and thresholds mean something.
    Calibrated {
        /// How many features a node has.
        templates: usize,
    },
    /// As in CRFsuite: no margin, nothing held out, and the first weights count in the mean.
    Crfsuite {
        /// The size of a step.
        rule: Rule,
        /// Training ends once a sentence's loss is below this on average. A perceptron's loss is
        /// its share of wrong labels.
        epsilon: f64,
    },
}

/// How to train.
pub struct Options<'a> {
    /// The margin, and the rule for stopping.
    pub variant: Variant,
    /// The most passes.
    pub max_iterations: u32,
    /// Decides the order of the chains.
    pub seed: u64,
    /// The budget.
    pub budget: &'a Budget,
}

/// Trains a perceptron. `observe` sees each pass, and can end training early.
pub fn train<Data: ToModel>(
    data: Data,
    options: &Options<'_>,
    mut observe: impl FnMut(Step<'_, Data>) -> Result<ControlFlow<()>>,
) -> Result<Data::Model> {
    let rule = match options.variant {
        Variant::Calibrated { .. } => Rule::Perceptron,
        Variant::Crfsuite { rule, .. } => rule,
    };
    let mut learner = Learner::new(&data, rule);
    let mut held_out = None;
    let mut enough = f64::MIN_POSITIVE;
    match options.variant {
        Variant::Calibrated { templates } => {
            learner.margin = MARGIN * templates as f32;
            held_out = Some(HeldOut::choose(&data)?);
        }
        Variant::Crfsuite { epsilon, .. } => {
            learner.steps = 1.0;
            enough = epsilon * data.outline().sentences as f64;
        }
    }
    let is_held_out = |shard, chain| held_out.as_ref().is_some_and(|set| set.has(shard, chain));
    let mut random = Random::new(options.seed);
    let mut training = data.outline().training(None, 0.0);
    let mut best = learner.result();
    let mut lowest = f64::MAX;
    let mut idle_passes = 0;
    while training.iterations < options.max_iterations && training.stop == Stop::IterationLimit {
        let errors = pass(&data, &mut random, &is_held_out, |chain| {
            learner.learn(chain)
        })?;
        let mut weights = learner.result();
        let loss = (held_out.as_ref()).map_or(errors, |set| set.calibrate(&mut weights));
        training.iterations += 1;
        let flow = observe(Step {
            iteration: Iteration {
                number: training.iterations,
                objective: loss,
                gradient_norm: None,
            },
            data: &data,
            weights: &weights,
        })?;
        // With nothing held out, the latest weights count as the best.
        let gains = |share: f64| held_out.is_none() || loss < lowest * (1.0 - share);
        idle_passes = if gains(LEAST_GAIN) {
            0
        } else {
            idle_passes + 1
        };
        if gains(0.0) {
            best = weights;
            lowest = loss;
            training.objective = loss;
        }
        if flow.is_break() {
            training.stop = Stop::Interrupted;
        } else if idle_passes >= PATIENCE {
            training.stop = Stop::Early;
        } else if errors < enough {
            training.stop = Stop::Converged;
        }
    }
    drop(learner);
    let fit = Fit {
        kind: Kind::Perceptron,
        weights: best,
        training,
        is_pruned: false,
    };
    data.into_model(fit, None, options.budget)
}
