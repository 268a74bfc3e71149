//! From attributes to shards, as CRFsuite defines its features (Okazaki, 2007).
//!
//! A *state feature* is a pair of an attribute and a label, and a *transition feature* a pair of
//! labels. A feature's *frequency* is the sum of its values in training. Only pairs that were seen
//! have weights, so an attribute's row is sparse.

mod collector;
mod dataset;
mod shard;

pub use collector::AttributeCollector;
pub use dataset::{AttributeDataset, Selection};
pub use shard::{AttributeShard, SPARSE_ROW};
