//! Training a CRF (Lafferty, McCallum and Pereira, 2001) by L-BFGS, with checkpoints on the way.

mod objective;
mod pruning;

pub use objective::CrfObjective;

use crate::checkpoint::{Checkpointer, Checkpoints};
use crate::data::{Fit, Iteration, Start, Step, ToModel};
use crate::lbfgs::{Goal, Lbfgs, Status, VECTORS};
use morphcut_models::{Kind, Model, Stop};
use morphcut_runtime::{Budget, Result};
use pruning::{PRUNING_ITERATION, prune};
use std::ops::ControlFlow;

/// The memory for each weight: the optimiser's vectors, the objective's sums and a group's size.
pub const BYTES_PER_WEIGHT: u64 = (VECTORS * size_of::<f32>() + size_of::<f64>() + 1) as u64;

/// The further memory for each weight when training starts from an earlier model.
pub const INIT_BYTES_PER_WEIGHT: u64 = 3 * size_of::<f32>() as u64;

/// A checkpoint of the first release lacks this setting.
const PRUNING: &str = "--no-prune";

/// Whether the run that is to be resumed had the first release's defaults for a large corpus.
pub fn predates_pruning(checkpoints: &Checkpoints) -> bool {
    checkpoints.lacks(PRUNING)
}

/// How to train a model of the type `M`.
pub struct Options<'a, M = Model> {
    /// The Gaussian prior's variance, which may be infinite.
    pub variance: f64,
    /// The L1 penalty and the tolerance.
    pub goal: Goal,
    /// The most iterations.
    pub max_iterations: u32,
    /// The most node features to keep, if the rest are to be pruned.
    pub most_features: Option<usize>,
    /// A model to start from.
    pub init: Option<&'a M>,
    /// Where to save the state.
    pub checkpoints: Option<&'a Checkpoints>,
    /// The budget.
    pub budget: &'a Budget,
}

/// Trains a CRF. `observe` sees the start and each iteration. It can end training early, and the
/// model so far is then returned.
pub fn train<Data: ToModel>(
    data: Data,
    options: &Options<'_, Data::Model>,
    mut observe: impl FnMut(Step<'_, Data>) -> Result<ControlFlow<()>>,
) -> Result<Data::Model> {
    let outline = data.outline();
    let size = outline.layout.size();
    let start = options.init.map(|model| data.start(model)).transpose()?;
    let mut objective = CrfObjective::new(&data, options.variance, options.budget);
    if let Some(start) = &start {
        objective.centre_on(start)?;
    }
    let identity = [data.identity(), options.identity(start.as_ref())].concat();
    let mut checkpointer = Checkpointer::new(options.checkpoints, identity, size * VECTORS);
    let point = start.map_or_else(|| vec![0.0; size], |start| start.weights);
    let mut optimiser = match checkpointer.begin::<Status>()? {
        Some(saved) => {
            let mut optimiser = Lbfgs::blank(point, options.goal, saved.status.clone());
            saved.read_into(optimiser.vectors())?;
            // The first release had another prior for a model to start from.
            if options.init.is_some() {
                optimiser.refresh(&mut objective)?;
            }
            optimiser
        }
        None => Lbfgs::start(&mut objective, point, options.goal)?,
    };
    let mut most_features = (options.most_features)
        .filter(|&most| outline.node_features > most && !optimiser.status().is_restricted);
    let mut pruning_iteration = PRUNING_ITERATION.min(options.max_iterations.max(1));
    let stop = loop {
        let is_due = optimiser.status().iterations >= pruning_iteration;
        if let Some(most) = most_features.take_if(|_| is_due) {
            optimiser.restrict(&mut objective, |objective, weights| {
                let curvature = objective.curvature(weights)?;
                prune(&outline.layout, &curvature, most, weights);
                Ok(())
            })?;
        }
        let status = optimiser.status().clone();
        let flow = observe(Step {
            iteration: Iteration {
                number: status.iterations,
                objective: status.value,
                gradient_norm: Some(status.gradient_norm),
            },
            data: &data,
            weights: optimiser.point(),
        })?;
        checkpointer.save_if_due(flow, &status, optimiser.vectors())?;
        if flow.is_break() {
            break Stop::Interrupted;
        } else if status.iterations >= options.max_iterations {
            break Stop::IterationLimit;
        } else if let Some(stop) = optimiser.step(&mut objective)? {
            if most_features.is_none() {
                break stop;
            }
            pruning_iteration = 0;
        }
    };
    drop(objective);
    let variance = Some(options.variance).filter(|variance| variance.is_finite());
    let mut training = outline.training(variance, options.goal.l1.into());
    training.iterations = optimiser.status().iterations;
    training.objective = optimiser.status().value;
    training.stop = stop;
    let fit = Fit {
        kind: Kind::Crf,
        training,
        is_pruned: optimiser.status().is_restricted,
        weights: optimiser.into_point(),
    };
    data.into_model(fit, options.init, options.budget)
}

impl<M> Options<'_, M> {
    /// The options that a resumed run must share with its checkpoint.
    fn identity(&self, start: Option<&Start>) -> Vec<(&'static str, String)> {
        let init = start.map(|start| {
            let objective = start.training.as_ref().map(|training| training.objective);
            (start.features, objective)
        });
        let mut identity = vec![
            ("--kind", Kind::Crf.to_string()),
            ("prior", format!("{} {}", self.variance, self.goal.l1)),
            ("model given to --init", format!("{init:?}")),
        ];
        let pruning = self.most_features;
        identity.extend(pruning.map(|most| (PRUNING, (most == usize::MAX).to_string())));
        identity
    }
}
