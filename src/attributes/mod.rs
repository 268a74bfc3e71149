//! A CRF over attributes with real values, as CRFsuite's is.

mod files;
mod options;
mod tagger;

pub(crate) use files::{attribute_names, collect_file};
pub use options::AttributeOptions;
pub use tagger::AttributeTagger;
