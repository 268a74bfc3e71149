//! Pretrained encoders of the BERT and XLM-R families, as the lower part of a tagger.
//!
//! - An encoder cuts text into *pieces*, embeds them, and passes them through a *stack* of layers
//!   (Vaswani and others, 2017). What a layer gives for a piece is that piece's *state*.
//! - The lower layers are *frozen*, and are read from the encoder's own files. The top layers are
//!   trained, with a *projection* of their states that is added to the inputs of a BiLSTM-CRF.
//! - A text with more pieces than the encoder has positions is read in overlapping *windows*.
//! - A GPU runs the layers through candle. A processor has kernels of its own, which give the same
//!   bits on any number of threads.
//!
//! Internal to morphcut: depend on the `morphcut` crate, whose API is stable.

mod applied;
mod attention;
mod config;
mod device;
mod elementwise;
#[cfg(test)]
mod encoder_tests;
mod hub;
mod layer;
mod matrix;
mod pieces;
mod pretrained;
mod product;
mod projection;
mod stack;
mod state_cache;
pub mod tiny;
mod trainee;
mod weights_file;
mod windows;

pub use applied::open;
pub use trainee::{Found, Trainee};
