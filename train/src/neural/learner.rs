//! One round of training: AdamW's steps over a part of the corpus.
//!
//! A round gives the mean of the weights over its steps. The labels are noisy, and that mean is
//! steadier than the weights after any one step.

use super::adamw::{AdamW, Total, add_scaled};
use super::batch::{Batch, Example, bucket, groups};
use super::corpus::{COPIES, Corpus};
use super::device::{gpu, tensor_error};
use super::encoder::{PIECES_AT_ONCE, Trainable, Tuning};
use super::graph::Graph;
use crate::checkpoint::Checkpoints;
use candle_core::Device;
use morphcut_models::neural::cell::FORGET;
use morphcut_models::neural::{INPUT_WIDTH, Parameters, Part, Sizes};
use morphcut_runtime::random::Random;
use morphcut_runtime::{Budget, Error, Result};
use rayon::prelude::*;

/// A step's sentences go to the threads in batches of this size, whatever their number.
const SENTENCES_PER_THREAD: usize = 12;
/// A round is one pass, or an equal part of one with at most so many shards.
const SHARDS_PER_ROUND: usize = 64;
/// With an encoder a step is far slower, and learns more.
const SHARDS_PER_ENCODED_ROUND: usize = 16;
/// The memory that a shard's examples take.
const SHARD_BYTES: u64 = 6 << 20;
/// The memory that the program takes besides, with its batches and the dev set's buffers.
const OTHER_BYTES: u64 = 48 << 20;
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
    /// A pretrained encoder to put beneath the BiLSTM.
    pub encoder: Option<&'a dyn Trainable>,
    /// The memory for the BiLSTM and its sentences.
    pub budget: &'a Budget,
    /// Told how many of a round's sentences are done, and how many it has.
    pub progress: &'a dyn Fn(u64, u64),
    /// Where to save the state.
    pub checkpoints: Option<&'a Checkpoints>,
}

/// All that is trained.
#[derive(Clone)]
pub(super) struct Weights {
    pub network: Parameters,
    /// Empty if there is no encoder.
    pub encoder: Vec<f32>,
}

/// What a round gives.
pub(super) struct Round {
    pub mean: Weights,
    pub loss: f64,
    /// The mean length of its gradients.
    pub gradient_norm: f64,
}

pub(super) struct Learner<'a> {
    corpus: &'a Corpus,
    options: &'a Options<'a>,
    graph: Graph<'a>,
    /// How many rounds make a pass.
    pub parts: usize,
    /// Never advanced: each use takes a branch, so that a resumed run draws the same numbers.
    random: Random,
    parameters: Parameters,
    pub optimiser: AdamW,
    tuning: Tuning,
}

impl<'a> Learner<'a> {
    pub fn new(corpus: &'a Corpus, options: &'a Options<'a>) -> Result<Self> {
        let sizes = Sizes {
            rows: corpus.vocabulary.rows(),
            embedding: INPUT_WIDTH,
            hidden: options.hidden,
            direct: corpus.direct.as_ref().map_or(0, |direct| direct.rows),
            labels: corpus.labels.len(),
        };
        let most_shards = options
            .encoder
            .map_or(SHARDS_PER_ROUND, |_| SHARDS_PER_ENCODED_ROUND);
        let shards = most_shards.min(room_for_shards(sizes, corpus, options.budget)?);
        let gpu = gpu()?;
        Ok(Self {
            corpus,
            options,
            graph: Graph {
                vocabulary: &corpus.vocabulary,
                stem_label: corpus.stem_label(),
                dropout: options.dropout,
                is_fused: gpu.is_none(),
                device: gpu.unwrap_or(Device::Cpu),
            },
            parts: corpus.shard_count().div_ceil(shards),
            random: Random::new(options.seed),
            parameters: first_parameters(sizes, Random::new(options.seed)),
            optimiser: AdamW::new(sizes.total(), options.learning_rate),
            tuning: options
                .encoder
                .map(Tuning::new)
                .transpose()?
                .unwrap_or_default(),
        })
    }

    pub fn weights(&self) -> Weights {
        Weights {
            network: self.parameters.clone(),
            encoder: self.tuning.weights.clone(),
        }
    }

    /// All that a checkpoint holds.
    pub fn vectors<'v>(&'v mut self, best: &'v mut Weights) -> Vec<&'v mut [f32]> {
        let [means, squares] = &mut self.optimiser.moments;
        let mut vectors: Vec<&mut [f32]> = vec![
            &mut self.parameters.values,
            means,
            squares,
            &mut best.network.values,
        ];
        if self.options.encoder.is_some() {
            let [means, squares] = &mut self.tuning.moments;
            vectors.extend([
                &mut self.tuning.weights[..],
                means,
                squares,
                &mut best.encoder,
            ]);
        }
        vectors
    }

    /// The examples of a round.
    fn examples(&self, round: u32) -> Result<Vec<Example>> {
        let (corpus, encoder, parts) = (self.corpus, self.options.encoder, self.parts);
        let round = round as usize;
        let mut random = self.random.branch(0).branch((round / parts) as u64);
        let order = random.order(corpus.shard_count()).into_iter();
        let chosen: Vec<usize> = order.skip(round % parts).step_by(parts).collect();
        let examples = chosen
            .par_iter()
            .map(|&shard| corpus.examples(shard, encoder));
        Ok(examples
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .flatten()
            .collect())
    }

    pub fn round(&mut self, number: u32) -> Result<Round> {
        let examples = self.examples(number)?;
        let batch_size = self.options.batch_size;
        let mut random = self.random.branch(1).branch(number.into());
        let passes = FEWEST_STEPS.div_ceil(examples.len().div_ceil(batch_size).max(1));
        let steps: Vec<_> = (0..passes)
            .flat_map(|_| bucket(&examples, batch_size, &mut random))
            .collect();
        let mut round = Round {
            mean: self.weights(),
            loss: 0.0,
            gradient_norm: 0.0,
        };
        if steps.is_empty() {
            return Ok(round);
        }
        let Weights { network, encoder } = &mut round.mean;
        network.values.fill(0.0);
        encoder.fill(0.0);
        let spans = steps.chunks(steps.len().div_ceil(SNAPSHOTS));
        let count = spans.len();
        let mut total = Total::default();
        let mut done = 0;
        for (index, span) in spans.enumerate() {
            for sentences in span {
                self.options.budget.proceed()?;
                round.gradient_norm += f64::from(self.step(sentences, &mut total)?);
                round.loss += total.loss;
                done += sentences.len() as u64;
                (self.options.progress)(done, (passes * examples.len()) as u64);
            }
            // An encoder is trained for few rounds, and improves much within one, so late steps count more.
            let share = match self.options.encoder {
                Some(_) => (2 * index + 1) as f32 / (count * count) as f32,
                None => 1.0 / count as f32,
            };
            add_scaled(&mut network.values, share, &self.parameters.values);
            add_scaled(encoder, share, &self.tuning.weights);
        }
        let is_sound = |weights: &[f32]| {
            weights
                .iter()
                .all(|weight| weight.abs() < Parameters::LARGEST)
        };
        if !(round.loss.is_finite() && is_sound(&network.values) && is_sound(encoder)) {
            return Err(Error::options(
                "the network's weights have blown up",
                "lower the option `learning_rate`",
            ));
        }
        round.loss /= passes as f64;
        round.gradient_norm /= steps.len() as f64;
        Ok(round)
    }

    /// Learns from some sentences. Gives the length of the gradient, and leaves the loss in `total`.
    fn step(&mut self, sentences: &[&Example], total: &mut Total) -> Result<f32> {
        total.clear();
        let random = self.random.branch(2).branch(self.optimiser.steps);
        let upper = Upper {
            graph: &self.graph,
            parameters: &self.parameters,
        };
        if let Some(encoder) = self.options.encoder {
            let Tuning {
                weights, gradient, ..
            } = &mut self.tuning;
            for (group, number) in groups(sentences, PIECES_AT_ONCE).zip(0..) {
                let texts: Vec<_> = group.iter().map(|example| &example.pieces).collect();
                let mut above = |encoded: &[f32]| {
                    upper.add_gradients(group, encoded, random.branch(number), total)
                };
                encoder.learn(weights, &texts, gradient, &mut above)?;
            }
        } else {
            upper.add_gradients(sentences, &[], random, total)?;
        }
        let (length, adam) = self.optimiser.step(&mut self.parameters, total);
        self.tuning.step(adam);
        Ok(length)
    }
}

/// The BiLSTM-CRF, with its weights of the moment.
#[derive(Clone, Copy)]
pub(super) struct Upper<'a> {
    pub graph: &'a Graph<'a>,
    pub parameters: &'a Parameters,
}

impl Upper<'_> {
    /// Adds the gradients of some sentences, the longest first, to `total`. `encoded` is what an
    /// encoder adds to their tokens' inputs, or is empty. Gives the derivative for that.
    pub fn add_gradients(
        self,
        sentences: &[&Example],
        encoded: &[f32],
        random: Random,
        total: &mut Total,
    ) -> Result<Vec<f32>> {
        let width = self.parameters.sizes.embedding;
        let mut first_tokens = vec![0];
        sentences.iter().for_each(|example| {
            first_tokens.push(first_tokens[first_tokens.len() - 1] + example.len())
        });
        // Each batch takes every nth sentence, so that all are about equally long.
        let count = sentences.len().div_ceil(SENTENCES_PER_THREAD);
        let gradients = (0..count).into_par_iter().map(|first| {
            let batch = Batch::new(sentences[first..].iter().step_by(count).copied().collect());
            // Where each row of the batch is in `encoded`.
            let starts: Vec<usize> = (batch
                .steps
                .iter()
                .enumerate()
                .filter(|_| !encoded.is_empty()))
            .flat_map(|(position, step)| (0..step.len()).map(move |sentence| (sentence, position)))
            .map(|(sentence, position)| (first_tokens[first + sentence * count] + position) * width)
            .collect();
            let own = starts
                .iter()
                .flat_map(|&start| &encoded[start..][..width])
                .copied()
                .collect();
            let gradient =
                self.graph
                    .gradient(self.parameters, &batch, own, random.branch(first as u64));
            Ok((batch, starts, gradient.map_err(tensor_error)?))
        });
        let mut by_encoded = vec![0.0; encoded.len()];
        for (batch, starts, gradient) in gradients.collect::<Result<Vec<_>>>()? {
            total.add(&batch, &gradient, self.graph.vocabulary, width);
            for (start, terms) in starts.into_iter().zip(gradient.inputs.chunks(width)) {
                by_encoded[start..][..width].copy_from_slice(terms);
            }
        }
        Ok(by_encoded)
    }
}

/// How many shards' examples the budget can hold beside a network of these sizes.
fn room_for_shards(sizes: Sizes, corpus: &Corpus, budget: &Budget) -> Result<usize> {
    let taken =
        OTHER_BYTES + (COPIES * size_of::<f32>() * sizes.total()) as u64 + corpus.bytes_in_memory();
    let shards = budget.memory.saturating_sub(taken) / SHARD_BYTES;
    if shards > 0 {
        return Ok(shards.try_into().unwrap_or(usize::MAX));
    }
    let lacking = (taken + SHARD_BYTES - budget.memory).div_ceil(1 << 20);
    let cause = format!("the network needs at least {lacking} MiB more than the memory budget has");
    Err(Error::options(
        cause,
        "raise the option `memory` or the option `min_count`, or train a crf",
    ))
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
