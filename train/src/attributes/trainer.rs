//! The training loop: from a dataset of attributes to a model.

use super::objective::{AttributeObjective, matrix};
use super::perceptron::Perceptron;
use crate::lbfgs::{Goal, Lbfgs};
use morphcut_features::attributes::AttributeDataset;
use morphcut_models::attributes::{AttributeModel, AttributeSettings, StateWeights};
use morphcut_models::{Kind, Stop, Training};
use morphcut_runtime::random::Random;
use morphcut_runtime::{Budget, Result};
use std::ops::ControlFlow;

/// How to train.
pub struct Options<'a> {
    /// A CRF or a perceptron.
    pub kind: Kind,
    /// The weight of Σw².
    pub c2: f64,
    /// The L1 penalty and the tolerance. A perceptron stops once its mean loss is below that.
    pub goal: Goal,
    /// The most iterations.
    pub max_iterations: u32,
    /// Decides a perceptron's order of sentences.
    pub seed: u64,
    /// The budget.
    pub budget: &'a Budget,
}

/// An iteration's number, its objective, and the length of any gradient.
pub type Iteration = (u32, f64, Option<f64>);

/// Trains a model. `observe` can end training early, and the model so far is then returned.
pub fn train(
    mut dataset: AttributeDataset,
    options: &Options<'_>,
    mut observe: impl FnMut(Iteration) -> ControlFlow<()>,
) -> Result<AttributeModel> {
    let variance = (options.c2 > 0.0).then(|| 0.5 / options.c2);
    let mut training = Training::new(
        dataset.sentences,
        dataset.tokens,
        variance,
        options.goal.l1.into(),
        1,
    );
    let mut goes_on = |training: &mut Training, gradient_norm| {
        if observe((training.iterations, training.objective, gradient_norm)).is_break() {
            training.stop = Stop::Interrupted;
        }
        training.stop == Stop::IterationLimit && training.iterations < options.max_iterations
    };
    let weights = if options.kind == Kind::Perceptron {
        let mut perceptron = Perceptron::new(&dataset);
        let mut random = Random::new(options.seed);
        loop {
            training.objective = perceptron.pass(&mut random)?;
            training.iterations += 1;
            if training.objective < options.goal.tolerance * dataset.sentences as f64 {
                training.stop = Stop::Converged;
            }
            if !goes_on(&mut training, None) {
                break perceptron.mean();
            }
        }
    } else {
        let mut objective = AttributeObjective::new(&dataset, options.c2);
        let mut optimiser = Lbfgs::start(
            &mut objective,
            vec![0.0; dataset.weight_labels.len()],
            options.goal,
        )?;
        loop {
            let status = optimiser.status();
            (training.iterations, training.objective) = (status.iterations, status.value);
            if !goes_on(&mut training, Some(status.gradient_norm)) {
                break optimiser.into_point();
            }
            if let Some(stop) = optimiser.step(&mut objective)? {
                training.stop = stop;
                break optimiser.into_point();
            }
        }
    };
    dataset.drop_shards(options.budget);
    let mut states = StateWeights::default();
    dataset.for_each_attribute(|attribute, name| {
        states.push(
            name,
            dataset
                .row(attribute)
                .map(|at| (dataset.weight_labels[at].into(), weights[at])),
        );
    })?;
    let transitions = matrix(&dataset, &weights);
    let settings = AttributeSettings {
        kind: options.kind,
        labels: dataset.labels,
        training,
    };
    Ok(AttributeModel::new(settings, transitions, states))
}
