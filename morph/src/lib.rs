//! Analysers, which split raw words into morphemes with parts of speech.
//!
//! - An [`Analyser`] knows one language, and fills an [`Analysis`](analysis::Analysis) from a line.
//!   [`arabic`], [`persian`] and [`english`] each hold all the
//!   rules of theirs. The [`trainable`] analyser learns any language from segmented words, and is
//!   the one that ships for Arabic. [`discovery`] learns one from raw text alone.
//! - A *reading* is one way to cut and tag a word. Analysers list a word's readings, and a CRF
//!   chooses among them in the sentence.
//! - A *scheme* says which affixes become tokens of their own: see [`schemes`].
//! - A [`splitter`] is an analyser together with such choices.
//!
//! Internal to morphcut: depend on the `morphcut` crate, whose API is stable.

pub mod affixes;
mod analyser;
pub mod analysis;
pub mod arabic;
pub mod blocks;
pub mod detection;
pub mod dictionary;
pub mod discovery;
pub mod english;
pub mod join_table;
mod language;
mod packed;
pub mod persian;
pub mod registry;
pub mod schemes;
mod sequence_model;
mod spans;
pub mod splitter;
mod stretch;
mod tags;
pub mod target;
pub mod tokenise;
pub mod trainable;
mod trainable_analyser;
pub mod treebank;
mod word_cache;

pub use analyser::{Analyser, Options, Workspace};
pub use language::Language;
