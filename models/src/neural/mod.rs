//! The BiLSTM-CRF (Huang, Xu and Yu, 2015) as it is applied. It needs no tensor library, so every
//! build can use one.
//!
//! A token's input is the sum of its embeddings. An LSTM reads the inputs in each direction,
//! and a linear layer turns the two states at a token into its labels' scores in the lattice.
//! In a transformer tagger, a pretrained [`Encoder`] adds to the inputs.

mod buffers;
pub mod cell;
mod direct;
mod encoder;
mod file;
pub mod inputs;
mod network;
mod parameters;
pub mod product;

pub(crate) use buffers::Buffers;
pub use direct::Direct;
pub use encoder::{Encoder, EncoderName, EncoderSettings, INPUT_WIDTH, Pieces};
pub use network::Network;
pub use parameters::{Direction, Parameters, Part, Sizes};
