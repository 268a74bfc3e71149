//! The training loop: rounds of AdamW steps, each scored on a dev set, with checkpoints between.
//!
//! What is scored and kept is the mean of the weights over a round. The labels are noisy, and
//! that mean is steadier than the weights after any one step.

use super::Corpus;
use super::adamw::{AdamW, Total, add_scaled};
use super::batch::{Batch, Example, bucket};
use super::corpus::{EMBEDDING, view};
use super::graph::{Graph, device};
use crate::checkpoint::{Checkpointer, Checkpoints};
use crate::data::Iteration;
use morphcut_models::neural::cell::FORGET;
use morphcut_models::neural::{Network, Parameters, Part, Sizes};
use morphcut_models::{Kind, Model, Preparation, Settings, Stop, Training};
use morphcut_runtime::random::Random;
use morphcut_runtime::{Error, ErrorKind, Result};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::ops::ControlFlow;

/// A step's sentences go to the threads in batches of this size, whatever their number.
const SENTENCES_PER_THREAD: usize = 12;
/// A round is one pass, or an equal part of one with at most so many shards.
const SHARDS_PER_ROUND: usize = 64;
/// A small corpus is gone through until a round has so many steps.
const FEWEST_STEPS: usize = 50;
/// The weights are added to their mean about so many times a round.
const SNAPSHOTS: usize = 32;

/// How to train.
pub struct Options<'a> {
    /// The units in each direction.
    pub hidden: usize,
    /// The share of inputs and states that each step ignores.
    pub dropout: f32,
    /// AdamW's rate.
    pub learning_rate: f32,
    /// The sentences in a step.
    pub batch_size: usize,
    /// Training ends after so many rounds with no better dev score.
    pub patience: u32,
    /// The most rounds.
    pub max_iterations: u32,
    /// Decides the first weights, the order of the sentences and the dropout.
    pub seed: u64,
    /// Tells one dev set from another, for a checkpoint.
    pub dev_fingerprint: u64,
    /// Where to save the state.
    pub checkpoints: Option<&'a Checkpoints>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Status {
    rounds: u32,
    steps: u64,
    /// The best round's number, score and loss.
    best: Option<(u32, f64, f64)>,
}

/// Trains a BiLSTM-CRF, and returns the one with the highest `dev_score`.
/// `observe` sees each round with that score, and can end training early.
pub fn train(
    corpus: &Corpus,
    options: &Options<'_>,
    mut dev_score: impl FnMut(Model) -> Result<f64>,
    mut observe: impl FnMut(Iteration, f64) -> Result<ControlFlow<()>>,
) -> Result<Model> {
    let mut learner = Learner::new(corpus, options)?;
    let mut status = Status::default();
    let mut best = learner.parameters.clone();
    let numbers = 4 * best.values.len();
    let mut checkpointer =
        Checkpointer::new(options.checkpoints, identity(corpus, options), numbers);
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
        let (mean, loss, gradient_norm) = learner.round(status.rounds)?;
        let score = dev_score(model(corpus, mean.clone(), None))?;
        status.rounds += 1;
        status.steps = learner.optimiser.steps;
        if status.best.is_none_or(|(_, highest, _)| score > highest) {
            status.best = Some((status.rounds, score, loss));
            best = mean;
        }
        let iteration = Iteration {
            number: status.rounds,
            objective: loss,
            gradient_norm: Some(gradient_norm),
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
    Ok(model(corpus, best, Some(training)))
}

struct Learner<'a> {
    corpus: &'a Corpus,
    graph: Graph<'a>,
    batch_size: usize,
    /// Never advanced: each use takes a branch, so that a resumed run draws the same numbers.
    random: Random,
    parameters: Parameters,
    optimiser: AdamW,
}

impl<'a> Learner<'a> {
    fn new(corpus: &'a Corpus, options: &Options<'_>) -> Result<Self> {
        let sizes = Sizes {
            rows: corpus.vocabulary.rows(),
            embedding: EMBEDDING,
            hidden: options.hidden,
            direct: corpus.direct.as_ref().map_or(0, |direct| direct.rows),
            labels: corpus.labels.len(),
        };
        let device = device().map_err(tensor_error)?;
        Ok(Self {
            corpus,
            graph: Graph {
                vocabulary: &corpus.vocabulary,
                stem_label: corpus.stem_label(),
                dropout: options.dropout,
                is_fused: device.is_cpu(),
                device,
            },
            batch_size: options.batch_size,
            random: Random::new(options.seed),
            parameters: first_parameters(sizes, Random::new(options.seed)),
            optimiser: AdamW::new(sizes.total(), options.learning_rate),
        })
    }

    fn vectors<'v>(&'v mut self, best: &'v mut Parameters) -> Vec<&'v mut [f32]> {
        let [means, squares] = &mut self.optimiser.moments;
        vec![
            &mut self.parameters.values,
            means,
            squares,
            &mut best.values,
        ]
    }

    /// The examples of a round.
    fn examples(&self, round: u32) -> Result<Vec<Example>> {
        let shards = self.corpus.shard_count();
        let round = round as usize;
        let parts = shards.div_ceil(SHARDS_PER_ROUND);
        let order = self
            .random
            .branch(0)
            .branch((round / parts) as u64)
            .order(shards);
        let chosen: Vec<usize> = order
            .into_iter()
            .skip(round % parts)
            .step_by(parts)
            .collect();
        let examples = chosen.par_iter().map(|&shard| self.corpus.examples(shard));
        Ok(examples
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .flatten()
            .collect())
    }

    /// Gives the round's mean weights, its loss, and the mean length of its gradients.
    fn round(&mut self, round: u32) -> Result<(Parameters, f64, f64)> {
        let examples = self.examples(round)?;
        let mut random = self.random.branch(1).branch(round.into());
        let passes = FEWEST_STEPS.div_ceil(examples.len().div_ceil(self.batch_size).max(1));
        let steps: Vec<_> = (0..passes)
            .flat_map(|_| bucket(&examples, self.batch_size, &mut random))
            .collect();
        if steps.is_empty() {
            return Ok((self.parameters.clone(), 0.0, 0.0));
        }
        let spans = steps.chunks(steps.len().div_ceil(SNAPSHOTS));
        let share = 1.0 / spans.len() as f32;
        let mut mean = vec![0.0; self.parameters.values.len()];
        let mut total = Total::default();
        let mut loss = 0.0;
        let mut lengths = 0.0;
        for span in spans {
            for sentences in span {
                self.add_gradients(sentences, &mut total)?;
                loss += total.loss;
                lengths += f64::from(self.optimiser.step(&mut self.parameters, &total));
            }
            add_scaled(&mut mean, share, &self.parameters.values);
        }
        if !(loss.is_finite() && mean.iter().all(|weight| weight.abs() < Parameters::LARGEST)) {
            return Err(Error::options(
                "the network's weights have blown up",
                "lower the option `learning_rate`",
            ));
        }
        let mean = Parameters {
            sizes: self.parameters.sizes,
            values: mean,
        };
        Ok((mean, loss / passes as f64, lengths / steps.len() as f64))
    }

    fn add_gradients(&self, sentences: &[&Example], total: &mut Total) -> Result<()> {
        // Each batch takes every nth sentence, so that all are about equally long.
        let count = sentences.len().div_ceil(SENTENCES_PER_THREAD);
        let random = self.random.branch(2).branch(self.optimiser.steps);
        let gradients = (0..count).into_par_iter().map(|first| {
            let batch = Batch::new(sentences[first..].iter().step_by(count).copied().collect());
            let random = random.branch(first as u64);
            let gradient = self.graph.gradient(&self.parameters, &batch, random);
            Ok((batch, gradient.map_err(tensor_error)?))
        });
        total.clear();
        for (batch, gradient) in gradients.collect::<Result<Vec<_>>>()? {
            total.add(&batch, &gradient, self.graph.vocabulary, EMBEDDING);
        }
        Ok(())
    }
}

pub(super) fn first_parameters(sizes: Sizes, mut random: Random) -> Parameters {
    let mut values = Vec::with_capacity(sizes.total());
    for part in Part::ALL {
        let bound = match part {
            Part::Lstm(_) | Part::Output => 1.0 / (sizes.hidden as f32).sqrt(),
            Part::Transitions | Part::Direct => 0.0,
            Part::Embeddings => 0.03,
        };
        values.extend(sizes.range(part).map(|_| random.within(bound)));
        if let Part::Lstm(_) = part {
            // Open forget gates let the first gradients travel far.
            let bias = values.len() - sizes.shape(part)[1];
            values[bias + FORGET * sizes.hidden..][..sizes.hidden].fill(1.0);
        }
    }
    Parameters { sizes, values }
}

fn model(corpus: &Corpus, parameters: Parameters, training: Option<Training>) -> Model {
    let columns = corpus.shape.columns();
    let settings = Settings {
        kind: Kind::Bilstm,
        task: corpus.shape.task,
        labels: corpus.labels.clone(),
        columns,
        templates: templates(corpus),
        features: corpus.vocabulary.rows() as u64,
        preparation: Preparation::default(),
        training,
    };
    Model::neural(
        settings,
        Network::new(
            corpus.vocabulary.clone(),
            parameters,
            view(corpus.shape),
            corpus.direct.clone(),
        ),
    )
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
        ("--kind", Kind::Bilstm.to_string()),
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

fn tensor_error(error: candle_core::Error) -> Error {
    let remedy = "with the cuda or metal feature, check the GPU, or build with only `neural`";
    Error::new(ErrorKind::Io, format!("candle failed: {error}"), remedy)
}
