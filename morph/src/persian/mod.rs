//! Persian: normalisation, analysis in context, compound verbs, and joining.
//!
//! Rules list a word's readings ([`verbs`], [`nominals`]), the [`lexicon`] gives each a cost,
//! and a CRF chooses among them as it tags. A second CRF pairs up [`compounds`].
//! Words are looked up by their [`key`]s, and written as they were typed ([`spelling`]).

mod analyser;
mod attach;
mod compounds;
mod corrections;
mod fusing;
mod gold;
mod grammar;
mod induce;
mod join;
mod labels;
mod lexicon;
mod marks;
mod nominals;
mod normalise;
mod parting;
mod profile;
mod reading;
pub(crate) mod redundancy;
pub(crate) mod signs;
mod spelling;
mod spoken;
mod train;
mod verbs;
mod version2;
mod weeding;
mod words;

pub use analyser::Persian;
pub(crate) use attach::spell;
pub use lexicon::{ADJECTIVE, ADVERB, Lexicons, NOUN, spelling_entry};
pub use normalise::{key, normalise};

/// Whether a half-space follows the morpheme with this form and tag.
pub(crate) fn is_written_apart(form: &str, tag: &str) -> bool {
    form == "می" && crate::analysis::Affix::from_tag(tag).is_some()
}
