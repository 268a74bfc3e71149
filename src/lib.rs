//! Prepares Arabic and Persian text for machine translation.
//!
//! One such word holds several *morphemes*: a *stem*, and the *affixes* before and after it. Many
//! affixes have no English counterpart. morphcut splits words into morphemes, finds the *links*
//! between those and the words of an English translation, and labels each affix Deleted or Retained
//! by whether it has a link. A *tagger* learns the labels, and then *reduces* any text: it leaves
//! out the affixes that English would not express.
//!
//! [`run`] does the whole job on files. Four objects do its steps on values:
//!
//! | Object | In | Out |
//! |---|---|---|
//! | [`Segmenter`] | raw text | a [`Sentence`] of [`Word`]s of [`Morpheme`]s |
//! | [`Aligner`] | two sequences of tokens | [`Links`] |
//! | [`Tagger`] | raw text, a [`Sentence`], or rows of features | a [`Reduction`], or labels |
//! | [`Reorderer`] | a [`Sentence`] | a permutation |
//!
//! Each is trained from an iterator or from files, goes to and from bytes, is cheap to clone, and
//! can be shared between threads. `examples/in_memory.rs` uses all four. An [`AttributeTagger`] is the
//! same CRF over attributes with real values, as in CRFsuite.
//!
//! ```
//! use morphcut::{Language, Segmenter};
//!
//! let line = "وَبِالْمَدْرَسَةِ";
//! let sentence = Segmenter::new(Language::Arabic)?.segment(line)?;
//! let forms: Vec<&str> = sentence.morphemes().map(|morpheme| morpheme.form).collect();
//! assert_eq!(forms, ["و", "ب", "ال", "مدرس", "ة"]);
//! assert_eq!(&line[sentence.morpheme(3).span()], "مَدْرَسَ");
//! # Ok::<(), morphcut::Error>(())
//! ```
//!
//! [`segment`], [`align`], [`label`], [`train`] and [`Tagger::reduce`] stream the same steps from a
//! [`Source`] to a writer, in the file formats of the field's other tools.
//!
//! Work runs on the current [rayon](https://docs.rs/rayon) pool, and gives the same bytes on any
//! number of threads. Nothing here prints: a [`Context`] hears of progress, and can cancel a job.
//!
//! | Cargo feature | Adds |
//! |---|---|
//! | `cli`, on by default | The `morphcut` program. A library needs none of it. |
//! | `neural` | Transformers, and training a BiLSTM. Every build can apply a BiLSTM. |
//!
//! What these pages show stays in later releases. Option structs may gain fields, so start from
//! `default()` and set the ones that you need. Hidden items and the `morphcut-*` crates are
//! internal, and the wording of messages may change.

// Some parts of the steps serve only their commands.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod align;
mod attributes;
mod context;
mod corpus;
mod discover;
mod label;
mod reduce;
mod reorder;
mod run;
mod segment;
mod tagger;
mod train;

#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod compare;
#[cfg(feature = "cli")]
mod filter;
#[cfg(feature = "cli")]
mod internal;
#[cfg(feature = "cli")]
mod model_kind;
#[cfg(feature = "cli")]
mod phrases;
#[cfg(feature = "cli")]
mod schemes;
#[cfg(feature = "cli")]
mod score;
#[cfg(feature = "cli")]
mod subsample;

pub use align::{AlignOptions, Aligner, align};
pub use attributes::{AttributeOptions, AttributeTagger};
pub use context::{Context, Event};
pub use corpus::{Corpus, LinkedPair};
pub use label::{LabelOptions, label};
pub use morphcut_align::symmetrise::Symmetrisation;
pub use morphcut_corpus::analysed::{Format, StemRules};
pub use morphcut_corpus::{Attributes, Label, Link, Links, Morpheme, Role, Sentence, Word};
pub use morphcut_eval::Rates;
pub use morphcut_eval::tagging::Scores;
pub use morphcut_features::Task;
pub use morphcut_models::{Kind, Stop, Training};
pub use morphcut_morph::Language;
pub use morphcut_runtime::input::Encoding;
pub use morphcut_runtime::{Budget, Error, ErrorKind, Result, Source};
pub use reduce::{Layout, ReduceOptions, Reduction, join_factors};
pub use reorder::Reorderer;
pub use run::{RunOptions, RunReport, run};
pub use segment::{AnalyserOptions, SegmentOptions, Segmenter, segment};
pub use tagger::{TagOptions, Tagger};
pub use train::{NeuralOptions, TrainOptions, train};

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{Job, Keywords, main as command_line, run as run_command_line};

#[doc(hidden)]
pub use morphcut_eval::tagging::Tally;
#[doc(hidden)]
pub use morphcut_runtime::huge_pages::HugePages;
#[doc(hidden)]
pub use morphcut_runtime::store::{ScratchText, compress_scratch};

/// What the Python package needs to stand in for CRFsuite. It may change in any release.
#[doc(hidden)]
pub mod crfsuite {
    pub use crate::train::{Algorithm, CrfsuiteJob, Instance, Instances};
    pub use morphcut_models::crfsuite::push_name;
    pub use morphcut_models::lattice::ExactLattice;
}
