//! Training a tagger from labelled rows.

mod built_in;
mod calls;
mod dev;
mod linear;
#[cfg(feature = "neural")]
mod neural;
mod options;
mod trainer;

pub(crate) use built_in::template_text;
pub use options::{NeuralOptions, TrainOptions};

pub use calls::train;
pub(crate) use trainer::Trainer;
