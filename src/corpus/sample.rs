//! The embedded sample, so that the whole job runs with no files at all.

use crate::{Corpus, Language, Source};

impl Corpus {
    /// A few hundred pairs of raw Arabic and English, written by a language model.
    /// They show what morphcut does, and are no benchmark.
    pub fn sample() -> Self {
        let source = Source::memory("train.ar", include_str!("../sample/train.ar"));
        let target = Source::memory("train.en", include_str!("../sample/train.en"));
        Self {
            raw: Some(Language::Arabic.into()),
            ..Self::new(source, target)
        }
    }
}

/// Sentences that the sample corpus lacks.
pub(crate) fn test_set() -> Source {
    Source::memory("test.ar", include_str!("../sample/test.ar"))
}
