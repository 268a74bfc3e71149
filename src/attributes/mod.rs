//! A CRF over attributes with real values, as CRFsuite's is.

mod files;
mod tagger;
mod train;

pub(crate) use files::train_on_file;
pub use tagger::AttributeTagger;
pub use train::AttributeOptions;
