//! Training a tagger from labelled rows or from attributes.

mod attributes;
mod built_in;
mod calls;
mod crfsuite;
mod file;
mod instances;
mod job;
mod kinds;
mod linear;
#[cfg(feature = "neural")]
mod neural;
mod options;
mod reporter;
mod trainer;

pub use attributes::Algorithm;
pub use calls::train;
pub use crfsuite::{CrfsuiteJob, Instance};
pub use instances::Instances;
pub use options::{NeuralOptions, TrainOptions};

pub(crate) use built_in::template_text;
pub(crate) use file::{TrainingFile, checkpoint_of};
pub(crate) use kinds::KINDS;
pub(crate) use trainer::Trainer;
