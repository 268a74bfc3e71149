//! The training loop: from a dataset to a model, with checkpoints on the way.

use super::assemble::assemble;
use super::pruning::{PRUNING_ITERATION, prune};
use super::start::Start;
use super::{CrfObjective, Layout};
use crate::Checkpoints;
use crate::checkpoint::Checkpointer;
use crate::lbfgs::{Goal, Lbfgs, Status, VECTORS};
use morphcut_features::Dataset;
use morphcut_models::crf::Crf;
use morphcut_models::{Kind, Model, Stop, Training};
use morphcut_runtime::{Budget, Result};
use std::ops::ControlFlow;

/// The optimiser's vectors, the objective's sums and a group's size.
pub const BYTES_PER_WEIGHT: u64 = (VECTORS * size_of::<f32>() + size_of::<f64>() + 1) as u64;

/// What a model to start from adds to that.
pub const INIT_BYTES_PER_WEIGHT: u64 = 3 * size_of::<f32>() as u64;

/// A checkpoint of the first release lacks this setting.
const PRUNING: &str = "--no-prune";

/// Whether the run that is to be resumed had the first release's defaults for a large corpus.
pub fn predates_pruning(checkpoints: &Checkpoints) -> bool {
    checkpoints.lacks(PRUNING)
}

/// How to train.
pub struct Options<'a> {
    /// The Gaussian prior's variance, which may be infinite.
    pub variance: f64,
    /// The L1 penalty and the tolerance.
    pub goal: Goal,
    /// The most iterations.
    pub max_iterations: u32,
    /// The most node features to keep, if the rest are to be pruned.
    pub most_features: Option<usize>,
    /// A model to start from.
    pub init: Option<&'a Model>,
    /// Where to save the state.
    pub checkpoints: Option<&'a Checkpoints>,
    /// The budget.
    pub budget: &'a Budget,
}

/// Where training stands: at its start, and after each iteration.
pub struct Step<'a> {
    /// The dataset.
    pub dataset: &'a Dataset,
    /// The optimiser's state.
    pub status: &'a Status,
    /// The weights.
    pub weights: &'a [f32],
}

/// Trains a CRF. `observe` can end training early, and the model so far is then returned.
pub fn train(
    mut dataset: Dataset,
    options: &Options<'_>,
    mut observe: impl FnMut(Step<'_>) -> Result<ControlFlow<()>>,
) -> Result<Model> {
    let size = Layout::of(&dataset).size();
    let mut objective = CrfObjective::new(&dataset, options.variance, options.budget);
    // On the corpus that it was trained on, a model only gives a start.
    let sizes = |training: &Training| (training.sentences, training.tokens);
    if let Some(earlier) = options.init.filter(|model| {
        model.settings().training.as_ref().map(sizes) != Some((dataset.sentences, dataset.tokens))
    }) {
        let tokens = earlier
            .settings()
            .training
            .as_ref()
            .map_or(dataset.tokens, |training| training.tokens);
        objective.centre_on(Start::new(earlier, &dataset)?.vector, tokens)?;
    }
    let mut checkpointer = options
        .checkpoints
        .map(|settings| Checkpointer::new(settings, identity(&dataset, options), size * VECTORS));
    let resumed = checkpointer.as_ref().map(Checkpointer::begin::<Status>);
    let mut optimiser = match (resumed.transpose()?.flatten(), options.init) {
        (Some(saved), _) => {
            let mut optimiser = Lbfgs::blank(vec![0.0; size], options.goal, saved.status.clone());
            saved.read_into(optimiser.vectors())?;
            // Such numbers would go on into a model that looks sound.
            if !optimiser.point().iter().all(|weight| weight.is_finite()) {
                return Err(saved.malformed());
            }
            // The first release had another prior for a model to start from.
            if options.init.is_some() {
                optimiser.refresh(&mut objective)?;
            }
            optimiser
        }
        (None, Some(earlier)) => Lbfgs::start(
            &mut objective,
            Start::new(earlier, &dataset)?.vector,
            options.goal,
        )?,
        (None, None) => Lbfgs::start(&mut objective, vec![0.0; size], options.goal)?,
    };
    let mut most_features = (options.most_features)
        .filter(|&most| dataset.node_features() > most && !optimiser.status().is_restricted);
    let mut pruning_iteration = PRUNING_ITERATION.min(options.max_iterations.max(1));
    let stop = loop {
        let is_due = optimiser.status().iterations >= pruning_iteration;
        if let Some(most) = most_features.take_if(|_| is_due) {
            optimiser.restrict(&mut objective, |objective, weights| {
                let curvature = objective.curvature(weights)?;
                prune(&Layout::of(&dataset), &curvature, most, weights);
                Ok(())
            })?;
        }
        let flow = observe(Step {
            dataset: &dataset,
            status: optimiser.status(),
            weights: optimiser.point(),
        })?;
        if let Some(checkpointer) = &mut checkpointer
            && (flow.is_break() || checkpointer.is_due())
        {
            checkpointer.save(optimiser.status().clone(), optimiser.vectors())?;
        }
        if flow.is_break() {
            break Stop::Interrupted;
        } else if optimiser.status().iterations >= options.max_iterations {
            break Stop::IterationLimit;
        } else if let Some(stop) = optimiser.step(&mut objective)? {
            if most_features.is_none() {
                break stop;
            }
            pruning_iteration = 0;
        }
    };
    let variance = Some(options.variance).filter(|variance| variance.is_finite());
    let l1 = f64::from(options.goal.l1);
    let mut training = Training::new(
        dataset.sentences,
        dataset.tokens,
        variance,
        l1,
        dataset.min_count,
    );
    training.iterations = optimiser.status().iterations;
    training.objective = optimiser.status().value;
    training.stop = stop;
    let is_pruned = optimiser.status().is_restricted;
    let weights = optimiser.into_point();
    drop(objective);
    dataset.drop_shards(options.budget);
    let model = assemble(&dataset, &weights, (Kind::Crf, training), options.init)?;
    let packed = model.crf().ok().filter(|_| is_pruned).and_then(Crf::packed);
    Ok(match packed {
        Some(crf) => Model::new(model.settings().clone(), crf),
        None => model,
    })
}

fn identity(dataset: &Dataset, options: &Options<'_>) -> Vec<(&'static str, String)> {
    let init = options.init.map(|model| {
        (
            model.settings().features,
            model.settings().training.as_ref().map(|t| t.objective),
        )
    });
    let mut identity = vec![
        ("--kind", Kind::Crf.to_string()),
        (
            "input",
            format!("{} {:x}", dataset.tokens, dataset.fingerprint),
        ),
        ("task", dataset.shape.task.to_string()),
        ("template", dataset.templates.text().to_owned()),
        (
            "min-count that the memory allows",
            dataset.min_count.to_string(),
        ),
        ("prior", format!("{} {}", options.variance, options.goal.l1)),
        ("model given to --init", format!("{init:?}")),
    ];
    let pruning = options.most_features;
    identity.extend(pruning.map(|most| (PRUNING, (most == usize::MAX).to_string())));
    identity
}
