//! Which language's rules of spelling a trainable analyser follows.

use crate::arabic;
use morphcut_corpus::normalise::clean;
use serde::{Deserialize, Serialize};

/// How an analyser's text is normalised.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Orthography {
    /// By [`arabic::normalise`]: for Arabic and its dialects.
    Arabic,
    /// Only invisible marks and presentation forms go: for any other language.
    Plain,
}

impl Orthography {
    /// Replaces the contents of `out` with `text`, normalised.
    pub(crate) fn normalise(self, text: &str, out: &mut String) {
        out.clear();
        match self {
            Self::Arabic => arabic::normalise_into(text, out),
            Self::Plain => out.push_str(&clean(text)),
        }
    }
}
