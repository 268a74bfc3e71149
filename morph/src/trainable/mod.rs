//! The analyser that learns its affixes from segmented words. It names no language: what it must
//! know of one, it asks of an [`Orthography`].
//!
//! A *run* is all the affixes on one side of a stem, and a *cut* is a run from each side. A word is
//! cut in every way that the runs seen in training allow (`affixes`). One CRF weighs those readings
//! from the word alone (`readings`), and another chooses among them in the sentence (`context`).
//! The models see a word's *key*: its spelling without the differences that writers make at will.
//!
//! The counts of a word that training has shown outweigh the first CRF. The second is trained on
//! readings from models that have not seen the sentence, so that it meets the first one's mistakes.

mod affixes;
mod analyser;
mod cells;
mod conllu;
mod context;
mod counts;
mod evidence;
mod file;
mod gold;
mod gold_files;
mod grammar;
mod lexicon;
mod names;
mod orthography;
mod readings;
mod train;
mod typed;

pub use crate::Options;
pub use analyser::{Analyser, Workspace};
pub(crate) use orthography::{Candidate, Mark, Rules, StemInContext, Typed, WordCount, marked};
pub use orthography::{DERIVED, NAME, Orthography, ROOTED};
pub use train::Trainer;
