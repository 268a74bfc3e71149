//! A parallel corpus as the user gives it, and as the steps read it.

mod files;
mod memory;
mod prepare;
pub(crate) mod sample;
pub(crate) mod target;

pub use files::Corpus;
pub(crate) use files::{Prepared, announce_format, warn_if_unsplit};
pub use memory::LinkedPair;
pub(crate) use memory::PairCollector;
