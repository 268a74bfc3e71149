//! Where each analyser is registered: by its language, and by the kind of its model file.

use crate::discovery::Discovered;
use crate::english::English;
use crate::persian::Persian;
use crate::{Analyser, Language, trainable};
use morphcut_runtime::container::Container;
use morphcut_runtime::{Budget, Result, Source};
use std::sync::Arc;

/// The analyser that ships for a language.
pub fn built_in(language: Language) -> Result<Arc<dyn Analyser>> {
    Ok(match language {
        Language::Arabic => Arc::new(trainable::Analyser::shipped()?),
        Language::Persian => Arc::new(Persian::built_in()?),
        Language::English => Arc::new(English::built_in()?),
    })
}

/// Opens what [`Analyser::to_bytes`] wrote.
pub fn open(source: &Source) -> Result<Arc<dyn Analyser>> {
    let source = &source.rereadable(&Budget::default())?;
    Ok(match Container::kind_of(source)?.as_deref() {
        Some("persian") => Arc::new(Persian::open(source)?),
        Some("english") => Arc::new(English::open(source)?),
        Some("discovered") => Arc::new(Discovered::open(source)?),
        _ => Arc::new(trainable::Analyser::open(source)?),
    })
}
