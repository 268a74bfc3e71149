//! The rules of Arabic: normalising, its affixes, and the way back from morphemes to words.
//!
//! The words themselves are cut by the [`trainable`](crate::trainable) analyser.

pub(crate) mod affixes;
pub(crate) mod agreement;
pub mod buckwalter;
pub mod clitics;
mod join;
mod normalise;
mod quranic;
pub(crate) mod signs;
pub mod stems;

pub use join::join;
pub(crate) use join::spell;
pub use normalise::{fold, normalise};
pub(crate) use normalise::{key_of, normalise_into, push_key};
