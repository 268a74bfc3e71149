//! Training a CRF over attributes, by L-BFGS or as an averaged perceptron.

mod kernel;
mod objective;
mod perceptron;
mod trainer;

pub use objective::AttributeObjective;
pub use trainer::{Iteration, Options, train};
