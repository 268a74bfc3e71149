//! From columns to numbers: templates, the feature dictionary, and shards to train on.
//!
//! - A *template* (Kudo's CRF++) names cells around a token. Expanded at one token it gives a
//!   *feature*, which is known by a hash: its [`FeatureKey`].
//! - A *node* feature has a weight for each label, and an *edge* feature for each pair of labels.
//! - The *dictionary* numbers the features that occur often enough. A [`Dataset`] holds it and the
//!   *shards*: blocks of sentences as feature numbers, which training reads once an iteration.
//!
//! Internal to morphcut: depend on the `morphcut` crate, whose API is stable.

pub mod attributes;
mod block;
mod counts;
mod dataset;
mod dictionary;
mod encode;
mod expand;
mod feature_list;
mod key;
pub mod key_table;
mod letters;
mod numbering;
mod scan;
mod shape;
pub mod shard;
mod task;
mod template;
mod training_rows;

pub use block::too_many_labels;
pub use dataset::{Dataset, Limits};
pub use expand::{Expander, ROWS_AT_ONCE};
pub use feature_list::{Feature, FeatureList};
pub use key::{FeatureKey, Order, TextHash};
pub use shape::Shape;
pub use task::{Task, Widths};
pub use template::Templates;
pub use training_rows::{TrainingRows, UnreadBlock};
