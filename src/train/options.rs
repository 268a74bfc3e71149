//! The options of training.

use crate::{Error, Kind, Result, Source, StemRules, Task};
use morphcut_models::neural::Sizes;
use std::path::PathBuf;
use std::time::Duration;

/// How to train.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TrainOptions {
    /// The kind of tagger. An option that does not apply to it must be left as it is.
    pub kind: Kind,
    /// The task. With none it is deletion for the output of [`label`](crate::label), else plain.
    pub task: Option<Task>,
    /// A CRF++ template file, instead of the built-in features.
    pub template: Option<Source>,
    /// The Gaussian prior's variance: CRF++'s `-c`. Infinity turns the prior off.
    /// The default is 1, but for the deletion task it falls as the corpus grows.
    pub variance: Option<f64>,
    /// The weight of an L1 penalty, which makes the model smaller.
    pub l1: f64,
    /// The fewest occurrences of a kept feature: CRF++'s `-f`. It is raised to fit the budget.
    pub min_count: u32,
    /// Keep every feature of a CRF. Of over 400,000 built-in deletion features, only the most
    /// useful are kept otherwise.
    pub no_prune: bool,
    /// The most iterations.
    pub max_iterations: u32,
    /// Stop after three iterations that each change the objective by less than this share of it.
    /// The default is 0.0001: finer for a small corpus or many labels, and 0.002 with pruning.
    pub tolerance: Option<f64>,
    /// A column file to score after each iteration. A network stops by it; other models do not change.
    pub dev: Option<Source>,
    /// A model to continue from, with its task and templates. On new data the prior is centred on it.
    pub init: Option<Source>,
    /// A file in which to keep the state of training. The caller removes it once the model is safe.
    pub checkpoint: Option<PathBuf>,
    /// The time between checkpoints. The default keeps them to about 2% of the time.
    pub(crate) checkpoint_every: Option<Duration>,
    /// Whether to go on from the checkpoint, if there is one.
    pub resume: bool,
    /// The tags with which the columns were labelled, for the model to reduce text by.
    pub rules: StemRules,
    /// Decides a network's first weights and dropout, and its and a perceptron's order of sentences.
    pub seed: u64,
    /// The options of a BiLSTM or a transformer.
    pub neural: NeuralOptions,
}

/// How to train a BiLSTM, alone or as the top of a transformer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NeuralOptions {
    /// The units in each direction, at most 1,024.
    pub hidden: usize,
    /// The share of inputs and states that each step ignores.
    pub dropout: f32,
    /// AdamW's rate. A transformer's pretrained layers get a fiftieth of it.
    pub learning_rate: f32,
    /// The sentences in a step, at most 4,096. Each 12 can keep one thread busy.
    pub batch_size: usize,
    /// Stop after so many iterations with no better dev score.
    pub patience: u32,
    /// In the deletion task, whether the built-in features also go straight to the labels' scores.
    pub direct_features: bool,
    /// A transformer's BERT or XLM-R encoder: a folder, or a name on the Hugging Face hub, from
    /// which it is then downloaded.
    pub encoder: Option<String>,
    /// How many of the encoder's top layers to train. The default is 4.
    pub encoder_layers: Option<usize>,
}

impl Default for NeuralOptions {
    fn default() -> Self {
        Self {
            hidden: 64,
            dropout: 0.1,
            learning_rate: 0.005,
            batch_size: 24,
            patience: 3,
            direct_features: true,
            encoder: None,
            encoder_layers: None,
        }
    }
}

impl NeuralOptions {
    pub(super) fn check(&self) -> Result<()> {
        let require = |fits: bool, name: &str, range: &str| {
            let cause = format!("the option `{name}` is out of range");
            fits.then_some(())
                .ok_or_else(|| Error::options(cause, format!("give {range}")))
        };
        let Self {
            hidden,
            dropout,
            learning_rate,
            batch_size,
            patience,
            ..
        } = self;
        require(
            (1..=Sizes::MAX_WIDTH).contains(hidden),
            "hidden",
            "1 to 1024 units",
        )?;
        require(
            (0.0..=0.95).contains(dropout),
            "dropout",
            "a share from 0 to 0.95",
        )?;
        require(
            (1e-9..=1.0).contains(learning_rate),
            "learning_rate",
            "a rate above 0, up to 1",
        )?;
        require(
            (1..=4096).contains(batch_size),
            "batch_size",
            "1 to 4096 sentences",
        )?;
        require(*patience > 0, "patience", "at least 1 iteration")
    }
}

impl Default for TrainOptions {
    fn default() -> Self {
        Self {
            kind: Kind::Crf,
            task: None,
            template: None,
            variance: None,
            l1: 0.0,
            min_count: 1,
            no_prune: false,
            max_iterations: 1000,
            tolerance: None,
            dev: None,
            init: None,
            checkpoint: None,
            checkpoint_every: None,
            resume: false,
            rules: StemRules::default(),
            seed: 1,
            neural: NeuralOptions::default(),
        }
    }
}

impl TrainOptions {
    /// Refuses a prior or a tolerance that is out of range.
    pub(super) fn check_prior(&self) -> Result<()> {
        let is_size = |value: f64| value >= 0.0 && value.is_finite();
        if self
            .variance
            .is_some_and(|variance| !(1e-30..).contains(&variance))
            || !is_size(self.l1)
            || !self.tolerance.is_none_or(is_size)
        {
            let remedy = "give a variance above 0, and an L1 weight and a tolerance of at least 0";
            return Err(Error::options(
                "a prior or the tolerance is out of range",
                remedy,
            ));
        }
        Ok(())
    }

    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Source> + Clone {
        [&self.template, &self.dev, &self.init]
            .into_iter()
            .flatten()
    }
}
