//! The options of training.

use crate::{Error, ErrorKind, Kind, Result, Source, StemRules, Stop, Tagger, Task};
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
    /// A column file to score after each iteration. A BiLSTM stops by it; other models do not change.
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
    /// Decides a BiLSTM's first weights and dropout, and its and a perceptron's order of sentences.
    pub seed: u64,
    /// The options of a BiLSTM.
    pub neural: NeuralOptions,
}

/// How to train a BiLSTM.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NeuralOptions {
    /// The units in each direction, at most 1,024.
    pub hidden: usize,
    /// The share of inputs and states that each step ignores.
    pub dropout: f32,
    /// AdamW's rate.
    pub learning_rate: f32,
    /// The sentences in a step, at most 4,096. Each 12 can keep one thread busy.
    pub batch_size: usize,
    /// Stop after so many iterations with no better dev score.
    pub patience: u32,
    /// In the deletion task, whether the built-in features also go straight to the labels' scores.
    pub direct_features: bool,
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
        }
    }
}

impl NeuralOptions {
    fn check(&self) -> Result<()> {
        let ranges = [
            (
                (1..=Sizes::MAX_WIDTH).contains(&self.hidden),
                "the option `hidden`",
                "1 to 1024 units",
            ),
            (
                (0.0..=0.95).contains(&self.dropout),
                "the option `dropout`",
                "a share from 0 to 0.95",
            ),
            (
                (1e-9..=1.0).contains(&self.learning_rate),
                "the option `learning_rate`",
                "a rate above 0, up to 1",
            ),
            (
                (1..=4096).contains(&self.batch_size),
                "the option `batch_size`",
                "1 to 4096 sentences",
            ),
            (
                self.patience > 0,
                "the option `patience`",
                "at least 1 iteration",
            ),
        ];
        match ranges.into_iter().find(|&(fits, ..)| !fits) {
            Some((_, flag, range)) => Err(Error::options(
                format!("{flag} is out of range"),
                format!("give {range}"),
            )),
            None => Ok(()),
        }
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
    /// Refuses options that are out of range, or that the kind has no use for.
    pub(crate) fn check(&self) -> Result<()> {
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
        if self.kind == Kind::Bilstm && !cfg!(feature = "neural") {
            return Err(without_neural());
        }
        let fit = self.for_kind(self.kind);
        let flags = [
            (
                self.template.is_some() != fit.template.is_some(),
                "the option `template`",
            ),
            (self.variance != fit.variance, "the option `variance`"),
            (self.l1 != fit.l1, "the option `l1`"),
            (self.tolerance != fit.tolerance, "the option `tolerance`"),
            (
                self.init.is_some() != fit.init.is_some(),
                "the option `init`",
            ),
            (self.resume != fit.resume, "the option `resume`"),
            (self.neural != fit.neural, "an option of the BiLSTM"),
        ];
        if let Some((_, flag)) = flags.into_iter().find(|&(is_useless, _)| is_useless) {
            let cause = format!("{flag} does not apply to the kind {}", self.kind);
            return Err(Error::options(
                cause,
                "leave it out, or choose another kind",
            ));
        }
        self.neural.check()
    }

    /// Those of the options that apply to `kind`.
    pub(crate) fn for_kind(&self, kind: Kind) -> Self {
        let mut own = Self {
            kind,
            ..self.clone()
        };
        if kind != Kind::Crf {
            (own.variance, own.l1, own.tolerance, own.init) = (None, 0.0, None, None);
        }
        if !matches!(kind, Kind::Crf | Kind::Perceptron) {
            own.template = None;
        }
        if !matches!(kind, Kind::Crf | Kind::Bilstm) {
            (own.checkpoint, own.resume) = (None, false);
        }
        if kind != Kind::Bilstm {
            own.neural = NeuralOptions::default();
        }
        own
    }

    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Source> + Clone {
        [&self.template, &self.dev, &self.init]
            .into_iter()
            .flatten()
    }

    /// Removes the checkpoint of a finished run.
    pub(crate) fn discard_checkpoint(&self, tagger: &Tagger) {
        if let (Some(path), Some(training)) =
            (&self.for_kind(self.kind).checkpoint, tagger.training())
            && training.stop != Stop::Interrupted
        {
            // The model is safe, and a checkpoint left behind does no harm.
            let _ = std::fs::remove_file(path);
        }
    }
}

pub(super) fn without_neural() -> Error {
    let remedy =
        "run `cargo install` again with `--features neural`; any build can apply the model";
    Error::new(
        ErrorKind::Io,
        "this morphcut was built without the means to train a BiLSTM",
        remedy,
    )
}
