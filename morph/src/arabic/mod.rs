//! The rules of Arabic: normalising, its affixes, and the way back from morphemes to words.
//!
//! The words themselves are cut by the [`trainable`](crate::trainable) analyser, which is given
//! these rules as its orthography.

mod adverbs;
pub(crate) mod affixes;
pub(crate) mod agreement;
mod analyser;
mod base_forms;
pub mod buckwalter;
pub(crate) mod clitics;
pub(crate) mod detokenise;
mod join;
mod normalise;
mod orthography;
mod quranic;
pub(crate) mod redundancy;
pub(crate) mod signs;
pub mod stems;
mod typed;

pub use join::join;
pub(crate) use join::spell;
pub use normalise::{fold, normalise};
