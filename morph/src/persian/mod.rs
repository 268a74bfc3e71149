//! Persian: normalisation, analysis in context, compound verbs, and joining.
//!
//! Rules list a word's readings ([`verbs`], [`nominals`]), the [`lexicon`] gives each a cost,
//! and a CRF chooses among them as it tags. A second CRF pairs up [`compounds`].

mod analyser;
mod compounds;
mod corrections;
mod gold;
mod grammar;
mod induce;
mod join;
mod labels;
mod lexicon;
mod nominals;
mod normalise;
mod profile;
mod reading;
mod seams;
pub(crate) mod signs;
mod spoken;
mod train;
mod verbs;
mod words;

pub use analyser::Persian;
pub(crate) use grammar::spell;
pub use lexicon::{ADJECTIVE, ADVERB, Lexicons, NOUN};
pub use normalise::normalise;
