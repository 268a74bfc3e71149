//! A parallel corpus: a source, a target and perhaps their links, read in step.

mod batch;
pub mod giza;
mod giza_matching;
mod misfit;
mod reader;
mod store;

pub use batch::{Pair, Sides};
pub use reader::{LinkFiles, PairBatch, PairFiles, PairReader, PairText, Pairs};
pub use store::{PairRecord, PairStore};
