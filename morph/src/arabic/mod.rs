//! The rules of Arabic: normalising, its affixes, and the way back from morphemes to words.
//!
//! The words themselves are cut by the [`trainable`](crate::trainable) analyser.

pub(crate) mod affixes;
pub(crate) mod agreement;
pub mod buckwalter;
mod join;
mod normalise;
pub(crate) mod signs;

pub use join::join;
pub(crate) use join::spell;
pub use normalise::{fold, normalise};
pub(crate) use normalise::{key_of, normalise_into, push_key};
