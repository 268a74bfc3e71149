//! Training the BiLSTM-CRF, on candle's tensors and automatic differentiation.

mod adamw;
mod batch;
mod corpus;
mod graph;
mod layers;
mod likelihood;
mod portable;
#[cfg(test)]
mod tests;
mod trainer;

pub use corpus::Corpus;
pub use trainer::{Options, train};
