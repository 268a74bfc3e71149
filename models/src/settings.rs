//! All that a model file says about its tagger, apart from the weights.

use morphcut_corpus::analysed::StemRules;
use morphcut_features::Task;
use serde::{Deserialize, Serialize};
use std::fmt;

/// A kind of tagger.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// A linear-chain CRF.
    #[default]
    Crf,
    /// An averaged, structured perceptron on the CRF's features.
    Perceptron,
    /// A bidirectional LSTM under a CRF layer. Training it needs the cargo feature `neural`.
    Bilstm,
    /// The commonest label of each form and part of speech.
    ContextFree,
    /// A pretrained encoder under a BiLSTM-CRF. It needs the cargo feature `neural`.
    Transformer,
}

impl Kind {
    /// Its name in options and reports.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Crf => "crf",
            Self::Perceptron => "perceptron",
            Self::Bilstm => "bilstm",
            Self::ContextFree => "context-free",
            Self::Transformer => "transformer",
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

/// What a tagger is, apart from its weights. Model files hold it, so a new field needs a default.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings<P = Preparation> {
    /// The kind of tagger.
    pub kind: Kind,
    /// What it decides.
    pub task: Task,
    /// Its labels, in the order of its weights.
    pub labels: Vec<String>,
    /// How many columns it reads.
    pub columns: usize,
    /// Its templates, one a line. A BiLSTM may have none.
    pub templates: String,
    /// How many features it has, or embeddings.
    pub features: u64,
    /// How text is prepared for it.
    pub preparation: P,
    /// How it was trained, unless it came from elsewhere.
    pub training: Option<Training>,
}

impl<P> Settings<P> {
    pub(crate) fn with_preparation<Q>(self, preparation: Q) -> Settings<Q> {
        Settings {
            kind: self.kind,
            task: self.task,
            labels: self.labels,
            columns: self.columns,
            templates: self.templates,
            features: self.features,
            preparation,
            training: self.training,
        }
    }
}

/// How text is prepared and reduced, so that test text is treated as training text was.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Preparation {
    /// How stems and case endings are found.
    pub rules: StemRules,
    /// The probability above which an affix is deleted. With none, the best path decides.
    pub threshold: Option<f32>,
    /// Forms and tags of affixes that are never deleted.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub keep: Vec<String>,
    /// Whether an affix is deleted only where it is redundant. From format version 3.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub safeguards: bool,
}

/// How deep a model's analyser cuts.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Segmentation {
    /// The name and text of its scheme.
    pub scheme: Option<(String, String)>,
    /// Whether it cuts the person prefixes of Arabic verbs.
    pub verb_agreement: bool,
    /// Whether it unifies Arabic spelling variants.
    pub fold: bool,
    /// The stem and case tags that apply to its morphemes. From format version 2.
    #[serde(default, skip_serializing_if = "StemRules::is_empty")]
    pub rules: StemRules,
    /// The user's patterns for tokens that stay whole. With no list, not even addresses do, as in
    /// format version 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub protect: Option<Vec<String>>,
    /// The user's own words and names. From format version 2.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lexicon: Vec<String>,
    /// Whether placeholders and tags stay whole. From format version 3, as are the next two.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub markup: bool,
    /// Whether an Arabic scheme writes a word before a pronoun as it is spelt alone.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub base_forms: bool,
    /// Whether the words of a text are what white space parts.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub pretokenised: bool,
}

impl Segmentation {
    /// Whether it has a choice that a tagger's file holds only from format version 3, and a
    /// segmenter's from version 2.
    pub fn has_newest_choices(&self) -> bool {
        self.markup || self.base_forms || self.pretokenised
    }
}

/// An analyser's choices, and its own file.
pub type CarriedAnalyser = (Segmentation, Vec<u8>);

/// How a model was trained.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Training {
    /// The sentences that it was trained on.
    pub sentences: u64,
    /// Their tokens.
    pub tokens: u64,
    /// The Gaussian prior's variance, if there was one.
    pub variance: Option<f64>,
    /// The weight of the L1 penalty.
    pub l1: f64,
    /// The feature cut-off that was used.
    pub min_count: u32,
    /// The iterations done.
    pub iterations: u32,
    /// The last value of the objective.
    pub objective: f64,
    /// Why training stopped.
    pub stop: Stop,
}

impl Training {
    /// The record of a run that has not begun.
    #[doc(hidden)]
    pub fn new(
        sentences: u64,
        tokens: u64,
        variance: Option<f64>,
        l1: f64,
        min_count: u32,
    ) -> Self {
        Self {
            sentences,
            tokens,
            variance,
            l1,
            min_count,
            iterations: 0,
            objective: 0.0,
            stop: Stop::IterationLimit,
        }
    }
}

/// Why training stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stop {
    /// The objective no longer changes by more than the tolerance.
    Converged,
    /// No step lowers the objective, at the precision of the weights.
    NoProgress,
    /// The iterations ran out.
    IterationLimit,
    /// The caller asked it to.
    Interrupted,
    /// The score on sentences that it did not train on no longer improves.
    Early,
    /// The weights were counted, in one pass.
    Counted,
}

impl fmt::Display for Stop {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Converged => "converged: the objective has stopped falling",
            Self::NoProgress => "converged: no step lowers the objective any further",
            Self::IterationLimit => "the iteration limit was reached before convergence",
            Self::Interrupted => "interrupted before convergence",
            Self::Early => "the held-out score has stopped improving; the best weights were kept",
            Self::Counted => "counting needs only one pass",
        })
    }
}
