//! Training the taggers that have templates: the CRF, the perceptron and the context-free one.

use super::built_in::{PRUNED_TOLERANCE, built_in_templates, deletion_variance, most_features};
use super::job::Job;
use super::reporter::{DevAccuracy, Reporter, accuracy};
use crate::tagger::require_label_column;
use crate::{Result, Tagger, Task};
use morphcut_corpus::columns::{Rows, map_sentences};
use morphcut_features::{Dataset, Limits, Order, Templates, TrainingRows};
use morphcut_models::Model;
use morphcut_runtime::parallel::lock;
use morphcut_runtime::wording::with_commas;
use morphcut_train::lbfgs::Goal;
use morphcut_train::perceptron::{self, Variant};
use morphcut_train::templates::Probe;
use morphcut_train::{Checkpoints, TrainingData, context_free, crf};
use std::sync::Mutex;

pub(super) fn crf(job: &Job<'_>, examples: TrainingRows<'_>) -> Result<Model> {
    let Job {
        options, context, ..
    } = *job;
    let checkpoints = job.checkpoints()?;
    let templates = templates(job, &examples, checkpoints.as_ref())?;
    // Pruning and discounting have been measured only with the built-in deletion features.
    let is_built_in = job.templates.is_none()
        && examples.shape.task == Task::Deletion
        && !checkpoints.as_ref().is_some_and(crf::predates_pruning);
    let discounts_repeats = is_built_in && options.variance.is_none();
    let dataset = read(
        job,
        examples,
        templates,
        discounts_repeats && !options.no_prune,
    )?;
    let repetition = if discounts_repeats {
        dataset.repetition
    } else {
        1
    };
    if repetition > 2 {
        context.note(format!(
            "the corpus repeats itself about {repetition} times, so the prior is made stronger"
        ));
    }
    let variance = match (
        options.variance,
        (job.init.as_ref().filter(|_| options.init.is_some())).and_then(Tagger::training),
    ) {
        (Some(given), _) => given,
        (None, Some(earlier)) => earlier.variance.unwrap_or(f64::INFINITY),
        (None, None) if dataset.shape.task == Task::Plain => 1.0,
        (None, None) => deletion_variance(dataset.tokens, repetition, job.templates.is_none()),
    };
    describe(job, &dataset, &format!(", variance {variance}"));
    let features = dataset.node_features();
    let most_features = is_built_in.then(|| {
        if options.no_prune {
            usize::MAX
        } else {
            most_features(features, dataset.tokens)
        }
    });
    let mut tolerance = dataset.outline().regime.tolerance(options.l1 > 0.0);
    if let Some(most) = most_features.filter(|&most| features > most) {
        let [most, all] = [most, features].map(|count| with_commas(count as u64));
        context.note(format!("keeping the {most} most useful of {all} features"));
        tolerance = PRUNED_TOLERANCE;
    }
    let settings = crf::Options {
        variance,
        goal: Goal {
            l1: options.l1 as f32,
            tolerance: options.tolerance.unwrap_or(tolerance),
        },
        max_iterations: options.max_iterations,
        most_features,
        init: job.init.as_ref().map(|init| &*init.model),
        checkpoints: checkpoints.as_ref(),
        budget: &context.budget,
    };
    let dev_accuracy = dev_accuracy(job, &dataset)?;
    crf::train(
        dataset,
        &settings,
        Reporter::new(context).observer(dev_accuracy),
    )
}

pub(super) fn perceptron(job: &Job<'_>, examples: TrainingRows<'_>) -> Result<Model> {
    let templates = templates(job, &examples, None)?;
    let dataset = read(job, examples, templates, false)?;
    describe(job, &dataset, "");
    let settings = perceptron::Options {
        variant: Variant::Calibrated {
            templates: dataset.templates.count(Order::Node),
        },
        max_iterations: job.options.max_iterations,
        seed: job.options.seed,
        budget: &job.context.budget,
    };
    let dev_accuracy = dev_accuracy(job, &dataset)?;
    perceptron::train(
        dataset,
        &settings,
        Reporter::new(job.context).observer(dev_accuracy),
    )
}

pub(super) fn context_free(job: &Job<'_>, examples: TrainingRows<'_>) -> Result<Model> {
    let templates = context_free::templates(examples.shape)?;
    let dataset = read(job, examples, templates, false)?;
    describe(job, &dataset, "");
    let model = context_free::train(&dataset)?;
    if let Some(dev) = &job.dev {
        let percent = 100.0 * accuracy(&Tagger::new(model.clone()), dev)?;
        job.context.note(format!("dev accuracy {percent:.2}%"));
    }
    Ok(model)
}

fn templates(
    job: &Job<'_>,
    examples: &TrainingRows<'_>,
    checkpoints: Option<&Checkpoints>,
) -> Result<Templates> {
    let is_wanted = |templates: &Templates| {
        !checkpoints.is_some_and(|saved| saved.has_other("template", templates.text()))
    };
    (job.templates.clone()).map_or_else(|| built_in_templates(examples, is_wanted), Ok)
}

fn read(
    job: &Job<'_>,
    examples: TrainingRows<'_>,
    templates: Templates,
    discounts_repeats: bool,
) -> Result<Dataset> {
    let limits = Limits {
        min_count: job.options.min_count,
        discounts_repeats,
        // The other kinds need less, but with one cut-off all have the same features.
        bytes_per_weight: crf::BYTES_PER_WEIGHT
            + job.init.as_ref().map_or(0, |_| crf::INIT_BYTES_PER_WEIGHT),
        labels: job.init.as_ref().map_or(&[], Tagger::labels),
        budget: &job.context.budget,
    };
    let progress = |done, total: Option<u64>| {
        let step = total.map_or("counting features", |_| "writing shards");
        job.context.progress(step, done, total);
    };
    let dataset = Dataset::build(examples, templates, &limits, &progress)?;
    if dataset.is_cut_by_budget {
        job.warn_of_cut_off(dataset.min_count);
    }
    Ok(dataset)
}

fn describe(job: &Job<'_>, dataset: &Dataset, prior: &str) {
    let scratch = match dataset.disk_bytes.div_ceil(1 << 20) {
        0 => String::new(),
        size => format!(", {} MiB of scratch files", with_commas(size)),
    };
    job.context.note(format!(
        "{} sentences, {} tokens, {} labels, {} free weights{prior}{scratch}",
        with_commas(dataset.sentences),
        with_commas(dataset.tokens),
        dataset.labels.len(),
        with_commas(dataset.outline().layout.size() as u64),
    ));
}

/// A function that scores a vector of weights on the dev file, if there is one.
fn dev_accuracy<'a>(
    job: &'a Job<'a>,
    dataset: &Dataset,
) -> Result<Option<DevAccuracy<'a, Dataset>>> {
    let Some(dev) = &job.dev else {
        return Ok(None);
    };
    let probe = Mutex::new(Probe::default());
    let watch = |(): &mut (), (): &mut (), rows: Rows<'_>, _| {
        require_label_column(rows, dataset.shape.columns())?;
        let is_deletion = dataset.shape.task == Task::Deletion;
        rows.cleaned(is_deletion, |rows| lock(&probe).watch(dataset, rows))
    };
    map_sentences(dev, watch, Ok)?;
    let mut probe = std::mem::take(&mut *lock(&probe));
    probe.locate(dataset, job.init.as_ref().map(|init| &*init.model))?;
    Ok(Some(Box::new(move |dataset, weights| {
        accuracy(&Tagger::new(probe.model(dataset, weights)), dev)
    })))
}
