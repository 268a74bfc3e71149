//! Training the BiLSTM-CRF, and the transformer, which is one on top of a pretrained encoder.

use super::built_in::built_in_templates;
use super::job::Job;
use super::reporter::{Reporter, stopping_score};
use crate::tagger::require_label_column;
use crate::{Budget, Result, Source, Tagger, Task};
use morphcut_corpus::columns::{Rows, map_sentences};
use morphcut_encoder::{Found, Trainee};
use morphcut_features::TrainingRows;
use morphcut_models::Model;
use morphcut_models::neural::inputs::key;
use morphcut_runtime::wording::{size, with_commas};
use morphcut_train::neural::{self, Corpus, Trainable};

pub(super) fn bilstm(job: &Job<'_>, examples: TrainingRows<'_>) -> Result<Model> {
    network(job, examples, None, &job.context.budget)
}

/// Finds the encoder that the options name, and refuses one that cannot be trained in the budget.
pub(super) fn find_encoder(job: &Job<'_>) -> Result<Option<Found>> {
    let (options, context) = (&job.options.neural, job.context);
    let progress = |file: &str, done: u64, total: Option<u64>| {
        if done == 0 {
            let size = total.map(|bytes| format!(", {}", size(bytes)));
            context.note(format!(
                "downloading the encoder's {file}{}",
                size.unwrap_or_default()
            ));
        }
        context.budget.proceed()
    };
    let find = |name| Found::new(name, options.encoder_layers, &context.budget, &progress);
    options.encoder.as_deref().map(find).transpose()
}

pub(super) fn transformer(job: &Job<'_>, examples: TrainingRows<'_>) -> Result<Model> {
    let found = job.encoder.as_ref().expect("the options have been checked");
    let mut left = job.context.budget.clone();
    left.memory -= found.memory;
    let encoder = Trainee::open(found, &job.context.budget)?;
    network(job, examples, Some(&encoder), &left)
}

fn network(
    job: &Job<'_>,
    examples: TrainingRows<'_>,
    encoder: Option<&dyn Trainable>,
    budget: &Budget,
) -> Result<Model> {
    let options = job.options;
    let context = job.context;
    let checked = job
        .dev
        .as_ref()
        .map(|dev| check_dev(dev, examples.shape.columns()));
    let dev_fingerprint = checked.transpose()?.unwrap_or(0);
    let progress = |done| context.progress("counting tokens", done, None);
    let has_direct = options.neural.direct_features && examples.shape.task == Task::Deletion;
    let templates = has_direct
        .then(|| built_in_templates(&examples, |_| true))
        .transpose()?;
    let mut corpus = Corpus::read(examples, templates, options.min_count, budget, &progress)?;
    if corpus.was_cut(options.min_count) {
        job.warn_of_cut_off(corpus.min_count);
    }
    let dev = job.dev.clone().map_or_else(|| corpus.hold_back(), Ok)?;
    context.note(format!(
        "{} sentences, {} tokens, {} labels; stopping by the score on {}",
        with_commas(corpus.sentences),
        with_commas(corpus.tokens),
        corpus.labels.len(),
        dev.name(),
    ));
    let checkpoints = job.checkpoints()?;
    let settings = neural::Options {
        hidden: options.neural.hidden,
        dropout: options.neural.dropout,
        learning_rate: options.neural.learning_rate,
        batch_size: options.neural.batch_size,
        patience: options.neural.patience,
        max_iterations: options.max_iterations,
        seed: options.seed,
        dev_fingerprint,
        encoder,
        budget,
        progress: &|done, total| {
            if encoder.is_some() {
                context.progress("training the encoder", done, Some(total));
            }
        },
        checkpoints: checkpoints.as_ref(),
    };
    let mut reporter = Reporter::new(context);
    let dev_score = |model| stopping_score(&Tagger::new(model), &dev);
    let observe = |iteration, score| reporter.report(iteration, || Ok(Some(score)));
    neural::train(&corpus, &settings, dev_score, observe)
}

/// Refuses a dev file with too few columns before the long work. Gives a checksum of its cells.
fn check_dev(dev: &Source, columns: usize) -> Result<u64> {
    let mut total = 0u64;
    let visit = |(): &mut (), sum: &mut u64, rows: Rows<'_>, _| {
        let keys = (0..rows.len()).map(|row| key(row, rows.row(row)));
        *sum = keys.fold(*sum, u64::wrapping_add);
        require_label_column(rows, columns)
    };
    map_sentences(dev, visit, |sum| {
        total = total.wrapping_add(sum);
        Ok(())
    })?;
    Ok(total)
}
