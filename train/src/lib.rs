//! The learners of taggers, kept apart from what they learn from.
//!
//! - [`TrainingData`] is a corpus in shards that can score its own lattices. There are two kinds,
//!   each with a tuned *kernel*: CRF++'s [`templates`], and CRFsuite's [`attributes`].
//! - A *learner* finds weights for either kind: [`crf`] by likelihood, [`perceptron`] online.
//! - An *objective* gives a value and a gradient for some weights: here the negative
//!   log-likelihood plus a *prior*, which draws the weights towards zero.
//! - [`lbfgs`] minimises one. It knows nothing of taggers, and serves [`crf`] and [`logistic`].
//! - A *checkpoint* is the optimiser's state, from which a killed run goes on to the same model.
//!
//! Internal to morphcut: depend on the `morphcut` crate, whose API is stable.

pub mod attributes;
mod checkpoint;
pub mod context_free;
pub mod crf;
mod data;
mod layout;
pub mod lbfgs;
pub mod logistic;
#[cfg(feature = "neural")]
pub mod neural;
pub mod perceptron;
mod regime;
pub mod templates;
mod totals;

pub use checkpoint::Checkpoints;
pub use data::{Iteration, Step, ToModel, TrainingData};
