//! Training the BiLSTM-CRF, alone or on top of a pretrained encoder, with candle's automatic
//! differentiation.

mod adamw;
mod batch;
mod corpus;
mod device;
mod encoder;
mod graph;
mod layers;
mod learner;
mod likelihood;
mod portable;
#[cfg(test)]
mod tests;
mod trainer;

pub use corpus::Corpus;
pub use device::{gpu, tensor_error};
pub use encoder::{Above, ENCODER_COPIES, ENCODER_TOKENS, Trainable};
pub use learner::Options;
pub use trainer::train;
