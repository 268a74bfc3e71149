//! One face for the analysers of all languages.

use crate::arabic::clitics;
use crate::discovery::{self, Discovered};
use crate::english::{English, JoinBy};
use crate::persian::Persian;
use crate::schemes::Affix;
use crate::trainable::{self, Orthography};
use crate::{Language, arabic};
use morphcut_corpus::{Sentence, Upos};
use morphcut_runtime::container::Container;
use morphcut_runtime::{Budget, Result, Source};
use std::sync::Arc;

/// An analyser of any kind. It is cheap to clone.
#[derive(Clone)]
pub enum Analyser {
    /// The one that learns its affixes from data: for Arabic, and for languages with none of their own.
    Trainable(trainable::Analyser),
    /// The Persian one.
    Persian(Arc<Persian>),
    /// The English one.
    English(Arc<English>),
    /// One that was found in raw text, in any language.
    Discovered(Arc<Discovered>),
}

impl Analyser {
    /// The analyser that ships for a language.
    pub fn built_in(language: Language) -> Result<Self> {
        Ok(match language {
            Language::Arabic => Self::Trainable(trainable::Analyser::shipped()?),
            Language::Persian => Self::Persian(Persian::built_in()?.into()),
            Language::English => Self::English(English::built_in()?.into()),
        })
    }

    /// Opens what [`Self::to_bytes`] wrote.
    pub fn open(source: &Source) -> Result<Self> {
        let source = &source.rereadable(&Budget::default())?;
        Ok(match Container::kind_of(source)?.as_deref() {
            Some("persian") => Self::Persian(Persian::open(source)?.into()),
            Some("english") => Self::English(English::open(source)?.into()),
            Some("discovered") => Self::Discovered(Discovered::open(source)?.into()),
            _ => Self::Trainable(trainable::Analyser::open(source)?),
        })
    }

    /// Its file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        match self {
            Self::Trainable(analyser) => analyser.to_bytes(),
            Self::Persian(analyser) => analyser.to_bytes(),
            Self::English(analyser) => analyser.to_bytes(),
            Self::Discovered(analyser) => analyser.to_bytes(),
        }
    }

    /// Its language, unless that is one with no built-in analyser.
    pub fn language(&self) -> Option<Language> {
        match self {
            Self::Trainable(analyser) => {
                (analyser.orthography() == Orthography::Arabic).then_some(Language::Arabic)
            }
            Self::Persian(_) => Some(Language::Persian),
            Self::English(_) => Some(Language::English),
            Self::Discovered(_) => None,
        }
    }

    /// Appends the words of a sentence that it has split.
    pub fn join(&self, sentence: &Sentence, by: JoinBy<'_>, out: &mut String) {
        match self {
            Self::Trainable(own)
                if sentence
                    .morphemes()
                    .any(|m| clitics::side_of(m.form).is_some()) =>
            {
                own.join_clitics(sentence.morphemes().map(|m| m.form), out);
            }
            Self::Trainable(_) => arabic::join(sentence, out),
            Self::Persian(persian) => persian.join_analysed(sentence, out),
            Self::English(english) => english.join_analysed(sentence, by, out),
            Self::Discovered(_) => discovery::join(sentence, out),
        }
    }

    /// Whether it gives any morpheme this tag.
    pub fn has_tag(&self, tag: &str) -> bool {
        match self {
            Self::Trainable(analyser) => analyser.has_tag(tag),
            Self::Persian(_) | Self::English(_) => {
                Upos::from_name(tag).is_some() || Affix::from_tag(tag).is_some()
            }
            Self::Discovered(_) => discovery::is_class(tag),
        }
    }
}
