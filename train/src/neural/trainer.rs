//! The training loop: rounds of AdamW steps, each scored on a dev set, with checkpoints between.

use super::corpus::{Corpus, view};
use super::learner::{Learner, Options, Weights};
use crate::checkpoint::Checkpointer;
use crate::data::Iteration;
use morphcut_models::neural::Network;
use morphcut_models::{Kind, Model, Preparation, Settings, Stop, Training};
use morphcut_runtime::Result;
use serde::{Deserialize, Serialize};
use std::ops::ControlFlow;

#[derive(Clone, Default, Serialize, Deserialize)]
struct Status {
    rounds: u32,
    steps: u64,
    /// The best round's number, score and loss.
    best: Option<(u32, f64, f64)>,
}

/// Trains a network, and returns the one with the highest `dev_score`.
/// `observe` sees each round with that score, and can end training early.
pub fn train(
    corpus: &Corpus,
    options: &Options<'_>,
    mut dev_score: impl FnMut(Model) -> Result<f64>,
    mut observe: impl FnMut(Iteration, f64) -> Result<ControlFlow<()>>,
) -> Result<Model> {
    let mut learner = Learner::new(corpus, options)?;
    let mut status = Status::default();
    let mut best = learner.weights();
    let numbers = 4 * (best.network.values.len() + best.encoder.len());
    let mut identity = identity(corpus, options);
    identity.push((
        "size of a round that the memory allows",
        learner.parts.to_string(),
    ));
    let mut checkpointer = Checkpointer::new(options.checkpoints, identity, numbers);
    if let Some(saved) = checkpointer.begin::<Status>()? {
        saved.read_into(learner.vectors(&mut best))?;
        status = saved.status;
        learner.optimiser.steps = status.steps;
    }
    let stop = loop {
        if status
            .best
            .is_some_and(|(round, ..)| status.rounds.saturating_sub(round) >= options.patience)
        {
            break Stop::Early;
        } else if status.rounds >= options.max_iterations {
            break Stop::IterationLimit;
        }
        let round = learner.round(status.rounds)?;
        let score = dev_score(model(corpus, options, &round.mean, None)?)?;
        status.rounds += 1;
        status.steps = learner.optimiser.steps;
        if status.best.is_none_or(|(_, highest, _)| score > highest) {
            status.best = Some((status.rounds, score, round.loss));
            best = round.mean;
        }
        let iteration = Iteration {
            number: status.rounds,
            objective: round.loss,
            gradient_norm: Some(round.gradient_norm),
        };
        let flow = observe(iteration, score)?;
        checkpointer.save_if_due(flow, &status, learner.vectors(&mut best))?;
        if flow.is_break() {
            break Stop::Interrupted;
        }
    };
    let mut training = Training::new(corpus.sentences, corpus.tokens, None, 0.0, corpus.min_count);
    training.objective = status.best.map_or(0.0, |(.., loss)| loss);
    training.iterations = status.rounds;
    training.stop = stop;
    drop(learner);
    model(corpus, options, &best, Some(training))
}

fn kind(options: &Options<'_>) -> Kind {
    options.encoder.map_or(Kind::Bilstm, |_| Kind::Transformer)
}

fn model(
    corpus: &Corpus,
    options: &Options<'_>,
    weights: &Weights,
    training: Option<Training>,
) -> Result<Model> {
    let columns = corpus.shape.columns();
    let settings = Settings {
        kind: kind(options),
        task: corpus.shape.task,
        labels: corpus.labels.clone(),
        columns,
        templates: templates(corpus),
        features: corpus.vocabulary.rows() as u64,
        preparation: Preparation::default(),
        training,
    };
    let encoder = options
        .encoder
        .map(|encoder| encoder.apply(&weights.encoder));
    let network = Network::new(
        corpus.vocabulary.clone(),
        weights.network.clone(),
        view(corpus.shape),
        corpus.direct.clone(),
    );
    Ok(Model::neural(
        settings,
        network.with_encoder(encoder.transpose()?),
    ))
}

fn templates(corpus: &Corpus) -> String {
    corpus
        .direct
        .as_ref()
        .map_or("", |direct| direct.templates.text())
        .to_owned()
}

fn identity(corpus: &Corpus, options: &Options<'_>) -> Vec<(&'static str, String)> {
    vec![
        ("--kind", kind(options).to_string()),
        (
            "encoder",
            options
                .encoder
                .map(|encoder| encoder.identity())
                .unwrap_or_default(),
        ),
        (
            "input",
            format!("{} {:x}", corpus.tokens, corpus.fingerprint),
        ),
        ("task", corpus.shape.task.to_string()),
        (
            "dev file",
            format!("{:x} {:?}", options.dev_fingerprint, corpus.held_out_stride),
        ),
        (
            "min-count that the memory allows",
            corpus.min_count.to_string(),
        ),
        ("direct features", templates(corpus)),
        ("--hidden", options.hidden.to_string()),
        ("--dropout", options.dropout.to_string()),
        ("--learning-rate", options.learning_rate.to_string()),
        ("--batch-size", options.batch_size.to_string()),
        ("--seed", options.seed.to_string()),
    ]
}
