//! Putting source tokens into the order of their translation. `docs/reordering.md` gives the methods.
//!
//! An *order* lists the positions of a sentence's tokens, from 0, as they are to be written. Two
//! links *cross* if their source tokens stand in one order and their target tokens in the other, and
//! a good order leaves few crossings. A long line is ordered in *stretches*, out of which no token
//! moves. The caller may give each token a *bond* with the one before: a wall ends a stretch, and
//! joined tokens move as one *block*.
//!
//! Internal to morphcut: depend on the `morphcut` crate, whose API is stable.

mod articles;
mod bonds;
mod chunks;
mod features;
mod file;
mod learned;
mod line;
mod model;
mod places;
mod rules;
mod sampler;
mod savings;
mod search;
mod siblings;
mod syntax;
mod tag;
mod train;
mod word;

pub use line::TaggedLine;
pub use model::{Method, OrderModel};
pub use train::{Trainer, TrainingExamples};
