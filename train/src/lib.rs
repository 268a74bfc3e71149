//! Objectives and optimisers, kept apart, and a trainer for each kind of tagger.
//!
//! - An *objective* gives a value and a gradient for some weights: here the negative
//!   log-likelihood plus a *prior*, which draws the weights towards zero.
//! - [`lbfgs`] minimises one (Liu and Nocedal, 1989; with an L1 penalty, Andrew and Gao, 2007). It
//!   knows nothing of taggers, and serves both [`crf`] and [`logistic`].
//! - A *checkpoint* is the optimiser's state, from which a killed run goes on to the same model.
//!
//! Internal to morphcut: depend on the `morphcut` crate, whose API is stable.

pub mod attributes;
mod checkpoint;
pub mod context_free;
pub mod crf;
pub mod lbfgs;
pub mod logistic;
#[cfg(feature = "neural")]
pub mod neural;
pub mod perceptron;

pub use checkpoint::Checkpoints;
