//! Telling what a model file holds, for the commands that take any kind.

use crate::{Result, Source};
use morphcut_models::attribute_file::{FILE, is_crfsuites};
use morphcut_runtime::container::Container;

/// The object that opens a model file.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ModelKind {
    Tagger,
    AttributeTagger,
    Segmenter,
    Aligner,
    Reorderer,
}

impl ModelKind {
    /// A file of no known kind counts as a tagger's, since it may be CRF++'s text model.
    pub fn of(model: &Source) -> Result<Self> {
        Ok(match Container::kind_of(model)?.as_deref() {
            Some("aligner") => Self::Aligner,
            Some("reorderer") => Self::Reorderer,
            Some("analyser" | "segmenter" | "persian" | "english" | "discovered") => {
                Self::Segmenter
            }
            Some(name) if name == FILE.name => Self::AttributeTagger,
            None if is_crfsuites(model)? => Self::AttributeTagger,
            _ => Self::Tagger,
        })
    }
}
