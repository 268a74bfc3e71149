//! Training a tagger over attributes, from values or from one of CRFsuite's files.

use super::job::Job;
use super::reporter::{DevAccuracy, Reporter};
use crate::attributes::{AttributeOptions, AttributeTagger, attribute_names, collect_file};
use crate::{
    Attributes, Context, Error, ErrorKind, Event, Kind, Result, Source, Task, TrainOptions,
};
use morphcut_features::attributes::{AttributeCollector, AttributeDataset, Selection};
use morphcut_models::attributes::AttributeModel;
use morphcut_runtime::wording::with_commas;
use morphcut_train::attributes::assemble;
use morphcut_train::lbfgs::Goal;
use morphcut_train::perceptron::{self, Variant};
use morphcut_train::{Checkpoints, crf};
use std::borrow::Borrow;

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
        context.job(|context| {
            let fill = |collector: &mut AttributeCollector| {
                for ((sentence, labels), number) in sentences.into_iter().zip(1..) {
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
            };
            train(options, &Files::default(), context, fill)
        })
    }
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
    let files = Files {
        init: given.init.as_ref().map(AttributeModel::open).transpose()?,
        checkpoints: job.checkpoints()?,
        dev: job.dev,
    };
    let earlier = files.init.as_ref().map(|init| &init.settings.training);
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
    train(&options, &files, context, |collector| {
        collect_file(file, collector, context)
    })
}

/// The files of a run, apart from its training data.
#[derive(Default)]
struct Files {
    init: Option<AttributeModel>,
    dev: Option<Source>,
    checkpoints: Option<Checkpoints>,
}

fn train(
    options: &AttributeOptions,
    files: &Files,
    context: &Context,
    fill: impl FnOnce(&mut AttributeCollector) -> Result<()>,
) -> Result<AttributeTagger> {
    options.check()?;
    let init = files.init.as_ref();
    let dev_names = files.dev.as_ref().map(attribute_names).transpose()?;
    let dataset = read(options, init, context, fill)?;
    let dev_accuracy = files.dev.as_ref().zip(dev_names).map(|(dev, names)| {
        Box::new(move |dataset: &AttributeDataset, weights: &[f32]| {
            let tagger = AttributeTagger(assemble(dataset, weights, init, Some(&names))?.into());
            Ok(tagger.evaluate(dev, None)?.accuracy)
        }) as DevAccuracy<'_, _>
    });
    let observe = Reporter::new(context).observer(dev_accuracy);
    let model = if options.kind == Kind::Perceptron {
        let settings = perceptron::Options {
            variant: Variant::Crfsuite {
                epsilon: options.tolerance,
            },
            max_iterations: options.max_iterations.unwrap_or(PERCEPTRON_PASSES).max(1),
            seed: options.seed,
            budget: &context.budget,
        };
        let mut model = perceptron::train(dataset, &settings, observe)?;
        // The file records the penalties whatever the kind, although a perceptron has none.
        model.settings.training.variance = (options.c2 > 0.0).then(|| 0.5 / options.c2);
        model.settings.training.l1 = f64::from(options.c1 as f32);
        model
    } else {
        let settings = crf::Options {
            variance: 0.5 / options.c2,
            goal: Goal {
                l1: options.c1 as f32,
                tolerance: options.tolerance,
            },
            max_iterations: options.max_iterations.unwrap_or(u32::MAX),
            most_features: None,
            init,
            checkpoints: files.checkpoints.as_ref(),
            budget: &context.budget,
        };
        crf::train(dataset, &settings, observe)?
    };
    context.send(Event::Stopped(model.settings.training.stop));
    Ok(AttributeTagger(model.into()))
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
