//! Training a tagger over attributes, from values or from one of CRFsuite's files.

use super::job::Job;
use super::reporter::Reporter;
use crate::attributes::{AttributeOptions, AttributeTagger, attribute_names, collect_file};
use crate::{
    Attributes, Context, Error, ErrorKind, Event, Kind, Result, Source, Stop, Task, TrainOptions,
};
use morphcut_features::attributes::{AttributeCollector, AttributeDataset, Selection};
use morphcut_models::attributes::AttributeModel;
use morphcut_runtime::wording::with_commas;
use morphcut_train::attributes::{Descent, assemble};
use morphcut_train::lbfgs::Goal;
use morphcut_train::lbfgs::vectors::sum_of_squares;
use morphcut_train::perceptron::{self, Rule, Variant};
use morphcut_train::{Checkpoints, Step, crf};
use serde::Deserialize;
use std::borrow::Borrow;
use std::ops::ControlFlow;

/// CRFsuite's default for `ap`.
const PERCEPTRON_PASSES: u32 = 100;

impl AttributeTagger {
    /// Trains on sentences with their labels, which are read once. See the [example](Self#examples).
    ///
    /// # Errors
    ///
    /// If an option is out of range; if there is no token, a sentence has another number of labels,
    /// or a value is not a number; or if scratch cannot be written.
    pub fn train<L: AsRef<str>>(
        sentences: impl IntoIterator<Item = (impl Borrow<Attributes>, impl AsRef<[L]>)>,
        options: &AttributeOptions,
        context: &Context,
    ) -> Result<Self> {
        let plan = Plan {
            algorithm: Algorithm::of(options.kind),
            init: None,
            checkpoints: None,
            score: &|_, _| Ok(None),
        };
        let sentences = sentences.into_iter().map(Ok);
        let model = context.job(|context| {
            train(options, &plan, context, |collector| {
                collect(sentences, collector, context)
            })
        })?;
        Ok(Self(model.into()))
    }
}

/// Gives each sentence to `collector`.
pub(super) fn collect<L: AsRef<str>>(
    sentences: impl Iterator<Item = Result<(impl Borrow<Attributes>, impl AsRef<[L]>)>>,
    collector: &mut AttributeCollector,
    context: &Context,
) -> Result<()> {
    for (instance, number) in sentences.zip(1..) {
        let (sentence, labels) = instance?;
        if number % 1000 == 0 {
            context.progress("counting features", number, None);
        }
        let pushed = collector.push(sentence.borrow(), labels.as_ref());
        pushed.map_err(|error| match error.kind() {
            ErrorKind::Input => error.at("sentences", number),
            _ => error,
        })?;
    }
    Ok(())
}

/// Trains on a file, with those of a tagger's options that attributes have a use for.
pub(super) fn train_on_file(
    file: &Source,
    given: &TrainOptions,
    max_iterations: Option<u32>,
    context: &Context,
) -> Result<AttributeTagger> {
    given.check()?;
    let unused = [
        ("template", given.template.is_some()),
        ("task", given.task == Some(Task::Deletion)),
    ];
    if let Some((name, _)) = unused.into_iter().find(|&(_, is_given)| is_given) {
        let cause = format!("the option `{name}` does not apply to CRFsuite's attributes");
        let remedy = "leave it out; or, if the label is in the last column, give the option `format=columns`";
        return Err(Error::options(cause, remedy).in_file(file.name()));
    }
    let job = Job::new(given, context)?;
    let init = given.init.as_ref().map(AttributeModel::open).transpose()?;
    let checkpoints = job.checkpoints()?;
    let earlier = init.as_ref().map(|init| &init.settings.training);
    let earlier = earlier.filter(|training| training.tokens > 0);
    let inherited = earlier.map(|training| training.variance.unwrap_or(f64::INFINITY));
    let usual = AttributeOptions::default();
    let options = AttributeOptions {
        kind: given.kind,
        c1: given.l1,
        c2: (given.variance.or(inherited)).map_or(usual.c2, |variance| 0.5 / variance),
        min_freq: if given.min_count > 1 {
            given.min_count.into()
        } else {
            usual.min_freq
        },
        max_iterations,
        tolerance: given.tolerance.unwrap_or(usual.tolerance),
        seed: given.seed,
        ..usual
    };
    let dev_names = job.dev.as_ref().map(attribute_names).transpose()?;
    let dev_accuracy = |dataset: &AttributeDataset, weights: &[f32]| {
        let Some(dev) = &job.dev else { return Ok(None) };
        let model = assemble(dataset, weights, init.as_ref(), dev_names.as_ref())?;
        Ok(Some(
            AttributeTagger(model.into()).evaluate(dev, None)?.accuracy,
        ))
    };
    let plan = Plan {
        algorithm: Algorithm::of(options.kind),
        init: init.as_ref(),
        checkpoints: checkpoints.as_ref(),
        score: &dev_accuracy,
    };
    let model = train(&options, &plan, context, |collector| {
        collect_file(file, collector, context)
    })?;
    Ok(AttributeTagger(model.into()))
}

/// How the weights are found, with the names of CRFsuite's algorithms and parameters.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Algorithm {
    /// L-BFGS.
    Lbfgs {
        /// It also stops once the gradient's length is below this share of the weights'.
        epsilon: f64,
    },
    /// Stochastic gradient descent.
    L2sgd(Descent),
    /// Steps after wrong paths.
    Online(Rule),
}

impl Algorithm {
    fn of(kind: Kind) -> Self {
        match kind {
            Kind::Perceptron => Self::Online(Rule::Perceptron),
            _ => Self::Lbfgs { epsilon: 0.0 },
        }
    }
}

/// Gives the accuracy of some weights on a dev set, if there is one.
type Score<'a> = &'a dyn Fn(&AttributeDataset, &[f32]) -> Result<Option<f64>>;

/// A run, apart from its options and its training data.
pub(super) struct Plan<'a> {
    pub algorithm: Algorithm,
    /// Only L-BFGS starts from a model, or keeps checkpoints.
    pub init: Option<&'a AttributeModel>,
    pub checkpoints: Option<&'a Checkpoints>,
    pub score: Score<'a>,
}

/// Trains on the sentences that `fill` gives.
pub(super) fn train(
    options: &AttributeOptions,
    plan: &Plan<'_>,
    context: &Context,
    fill: impl FnOnce(&mut AttributeCollector) -> Result<()>,
) -> Result<AttributeModel> {
    options.check()?;
    let dataset = read(options, plan.init, context, fill)?;
    let mut reporter = Reporter::new(context);
    let mut observe = |step: Step<'_, AttributeDataset>| {
        reporter.report(step.iteration, || (plan.score)(step.data, step.weights))
    };
    let model = match plan.algorithm {
        Algorithm::Online(rule) => {
            let epsilon = options.tolerance;
            let settings = perceptron::Options {
                variant: Variant::Crfsuite { rule, epsilon },
                max_iterations: options.max_iterations.unwrap_or(PERCEPTRON_PASSES).max(1),
                seed: options.seed,
                budget: &context.budget,
            };
            let mut model = perceptron::train(dataset, &settings, observe)?;
            // The file records the penalties whatever the kind, although a perceptron has none.
            model.settings.training.variance = (options.c2 > 0.0).then(|| 0.5 / options.c2);
            model.settings.training.l1 = f64::from(options.c1 as f32);
            model
        }
        Algorithm::L2sgd(descent) => {
            descent.train(dataset, options.seed, &context.budget, observe)?
        }
        Algorithm::Lbfgs { epsilon } => {
            let settings = crf::Options {
                variance: 0.5 / options.c2,
                goal: Goal {
                    l1: options.c1 as f32,
                    tolerance: options.tolerance,
                },
                max_iterations: options.max_iterations.unwrap_or(u32::MAX),
                most_features: None,
                init: plan.init,
                checkpoints: plan.checkpoints,
                budget: &context.budget,
            };
            let mut is_flat = false;
            let mut model = crf::train(dataset, &settings, |step| {
                let slope = step.iteration.gradient_norm.filter(|_| epsilon > 0.0);
                is_flat = slope.is_some_and(|slope| {
                    slope <= epsilon * sum_of_squares(step.weights).sqrt().max(1.0)
                });
                let flow = observe(step)?;
                Ok(if is_flat {
                    ControlFlow::Break(())
                } else {
                    flow
                })
            })?;
            if is_flat {
                model.settings.training.stop = Stop::Converged;
            }
            model
        }
    };
    context.send(Event::Stopped(model.settings.training.stop));
    Ok(model)
}

fn read(
    options: &AttributeOptions,
    init: Option<&AttributeModel>,
    context: &Context,
    fill: impl FnOnce(&mut AttributeCollector) -> Result<()>,
) -> Result<AttributeDataset> {
    let mut collector = AttributeCollector::new(&context.budget);
    for label in init.iter().flat_map(|init| &init.settings.labels) {
        collector.label(label)?;
    }
    fill(&mut collector)?;
    if let Some(init) = init {
        let states = init.states.iter();
        let states =
            states.flat_map(|(name, row)| row.iter().map(move |&(label, _)| (name, label)));
        collector.keep(states, init.transition_weights().map(|(pair, _)| pair));
    }
    let dataset = collector.finish(Selection {
        min_freq: options.min_freq,
        all_states: options.all_possible_states,
        all_transitions: options.all_possible_transitions,
        bytes_per_weight: crf::BYTES_PER_WEIGHT + init.map_or(0, |_| crf::INIT_BYTES_PER_WEIGHT),
    })?;
    context.note(format!(
        "{} sentences, {} tokens, {} labels, {} free weights",
        with_commas(dataset.sentences),
        with_commas(dataset.tokens),
        dataset.labels.len(),
        with_commas(dataset.weight_labels.len() as u64),
    ));
    if dataset.was_pruned {
        context.warn("the rarest features were left out to fit the budget; raising the option `memory` keeps them");
    }
    Ok(dataset)
}
