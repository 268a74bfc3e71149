//! The flags of training.

use super::global::Global;
use crate::train::{KINDS, checkpoint_of};
use crate::{Kind, NeuralOptions, Task, TrainOptions};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Parses the name of a kind of tagger.
pub fn kind_name() -> impl TypedValueParser<Value = Kind> {
    let kinds = || KINDS.iter().map(|learner| learner.kind);
    PossibleValuesParser::new(kinds().map(Kind::name))
        .map(move |name| kinds().find(|kind| kind.name() == name).unwrap_or_default())
}

#[derive(Clone, Copy, ValueEnum)]
enum TaskName {
    Deletion,
    Plain,
}

/// The flags for training one model.
#[derive(Args)]
#[command(next_help_heading = "Training")]
pub struct Learning {
    /// The kind of tagger; training a bilstm or transformer needs a build with the feature `neural`
    #[arg(long, default_value = "crf", value_parser = kind_name())]
    kind: Kind,
    /// Columns or attributes to score after each iteration; a network stops by them
    #[arg(long, value_name = "FILE")]
    dev: Option<PathBuf>,
    /// Continue from this model, with its task and templates
    #[arg(long, value_name = "MODEL")]
    init: Option<PathBuf>,
    /// Go on where a killed or interrupted run stopped
    #[arg(long)]
    resume: bool,
    /// Seconds between checkpoints [default: what costs about 2% of the time]
    #[arg(long, value_name = "SECONDS")]
    checkpoint_every: Option<u64>,
    #[command(flatten)]
    tuning: Tuning,
}

impl Learning {
    /// The limit on iterations, if the flag is given.
    pub fn max_iterations(&self) -> Option<u32> {
        self.tuning.max_iterations
    }

    /// The options for a model that will be written to `model`, if that is a file.
    pub fn options(&self, global: &Global, model: Option<&Path>) -> TrainOptions {
        let source = |path: &Option<PathBuf>| path.as_ref().map(|path| global.source(path));
        TrainOptions {
            kind: self.kind,
            dev: source(&self.dev),
            init: source(&self.init),
            checkpoint: model.map(checkpoint_of),
            checkpoint_every: self.checkpoint_every.map(Duration::from_secs),
            resume: self.resume,
            ..self.tuning.options(global)
        }
    }
}

/// The flags that say what is learnt, and how.
#[derive(Args)]
#[command(next_help_heading = "Training")]
pub struct Tuning {
    /// deletion keeps every stem; plain is CRF++'s model [default: by the columns]
    #[arg(long)]
    task: Option<TaskName>,
    /// CRF++ templates [default: the built-in features]
    #[arg(long, value_name = "FILE")]
    template: Option<PathBuf>,
    /// Variance of the Gaussian prior, CRF++'s -c; inf turns it off [default: 1, or by the corpus's
    /// size for the deletion task]
    #[arg(long, value_name = "C")]
    variance: Option<f64>,
    /// Weight of an L1 penalty, which makes the model smaller
    #[arg(long, value_name = "W", default_value_t = TrainOptions::default().l1)]
    l1: f64,
    /// Keep features seen at least this often, CRF++'s -f; raised to fit --memory
    #[arg(long, value_name = "N", default_value_t = TrainOptions::default().min_count)]
    min_count: u32,
    /// Keep all the built-in deletion features, and not only the most useful
    #[arg(long)]
    no_prune: bool,
    /// Stop after so many iterations [default: 1000; on attributes no limit, or 100 for a perceptron]
    #[arg(long, value_name = "N")]
    max_iterations: Option<u32>,
    /// Stop after three iterations that each change the objective by less than this share of it
    /// [default: 0.00001 to 0.002, by the corpus]
    #[arg(long, value_name = "E")]
    tolerance: Option<f64>,
    /// For a network: the units in each direction
    #[arg(long, value_name = "N", default_value_t = NeuralOptions::default().hidden)]
    hidden: usize,
    /// For a network: the share of inputs and states that each step ignores
    #[arg(long, value_name = "P", default_value_t = NeuralOptions::default().dropout)]
    dropout: f32,
    /// For a network: AdamW's rate; an encoder's layers get a fiftieth of it
    #[arg(long, value_name = "R", default_value_t = NeuralOptions::default().learning_rate)]
    learning_rate: f32,
    /// For a network: the sentences in a step; each 12 can keep one thread busy
    #[arg(long, value_name = "N", default_value_t = NeuralOptions::default().batch_size)]
    batch_size: usize,
    /// For a network: stop after so many iterations with no better dev accuracy
    #[arg(long, value_name = "N", default_value_t = NeuralOptions::default().patience)]
    patience: u32,
    /// For a network: use the network alone, without the CRF's built-in deletion features beside it
    #[arg(long)]
    no_direct_features: bool,
    /// For a transformer: a BERT or XLM-R encoder, as a folder or a name on the Hugging Face hub
    #[arg(long, value_name = "NAME")]
    encoder: Option<String>,
    /// For a transformer: how many of the encoder's top layers to train [default: 4]
    #[arg(long, value_name = "N", requires = "encoder")]
    encoder_layers: Option<usize>,
}

impl Tuning {
    pub fn options(&self, global: &Global) -> TrainOptions {
        let usual = TrainOptions::default();
        TrainOptions {
            task: self.task.map(|name| match name {
                TaskName::Deletion => Task::Deletion,
                TaskName::Plain => Task::Plain,
            }),
            template: self.template.as_ref().map(|path| global.source(path)),
            variance: self.variance,
            l1: self.l1,
            min_count: self.min_count,
            no_prune: self.no_prune,
            max_iterations: self.max_iterations.unwrap_or(usual.max_iterations),
            tolerance: self.tolerance,
            seed: global.seed,
            neural: NeuralOptions {
                hidden: self.hidden,
                dropout: self.dropout,
                learning_rate: self.learning_rate,
                batch_size: self.batch_size,
                patience: self.patience,
                direct_features: !self.no_direct_features,
                encoder: self.encoder.clone(),
                encoder_layers: self.encoder_layers,
            },
            ..usual
        }
    }
}
