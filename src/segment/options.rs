//! The choices of how raw text is split.

use crate::{Budget, Encoding, Error, Language, Result, Source};
use morphcut_morph::Analyser;
use morphcut_morph::schemes::Scheme;
use morphcut_morph::splitter::Splitter;
use std::path::Path;

/// How to split raw text. It needs a language or an analyser.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SegmentOptions {
    /// The language, whose built-in analyser is used unless another is given.
    pub language: Option<Language>,
    /// A model from `train-analyser` or `discover`, or a tagger's model that carries one.
    pub analyser: Option<Source>,
    /// For Persian and English: the name of a built-in scheme, or the path of a scheme file.
    pub scheme: Option<String>,
    /// For Arabic: also cut the person prefixes of verbs.
    pub verb_agreement: bool,
    /// For Arabic: write أ, إ and آ as ا, and ى as ي, so that spelling variants are one token.
    pub fold: bool,
    /// The encoding of a scheme file that is not UTF-8.
    pub(crate) encoding: Option<Encoding>,
}

impl From<Language> for SegmentOptions {
    fn from(language: Language) -> Self {
        Self {
            language: Some(language),
            ..Self::default()
        }
    }
}

impl SegmentOptions {
    pub(crate) fn splitter(&self, budget: &Budget) -> Result<Splitter> {
        let mut splitter = match (&self.analyser, self.language) {
            (Some(source), _) => Splitter::open(&source.rereadable(budget)?)?,
            (None, Some(language)) => Splitter::new(Analyser::built_in(language)?),
            (None, None) => {
                return Err(Error::options(
                    "no language is given",
                    "give the option `lang` as ar, fa or en, or the option `analyser` with a model from `discover` or `train-analyser`",
                ));
            }
        };
        let own = splitter.analyser.language();
        if let Some(given) = self.language.filter(|&given| own != Some(given)) {
            return Err(Error::options(
                format!("the analyser is not one for {given}"),
                "leave out the option `lang`",
            ));
        }
        splitter.scheme = self
            .scheme
            .as_deref()
            .map(|name| scheme(name, self.encoding))
            .transpose()?
            .or(splitter.scheme);
        splitter.verb_agreement |= self.verb_agreement;
        splitter.fold |= self.fold;
        if splitter.scheme.is_some() && !matches!(own, Some(Language::Persian | Language::English))
        {
            return Err(Error::options(
                "schemes are for Persian and English",
                "leave out the option `scheme`",
            ));
        }
        if (splitter.verb_agreement || splitter.fold) && own != Some(Language::Arabic) {
            return Err(Error::options(
                "the option `verb_agreement` and the option `fold` are for Arabic",
                "leave them out",
            ));
        }
        Ok(splitter)
    }
}

/// A built-in scheme, or else the one in the file of that name.
pub(crate) fn scheme(name: &str, encoding: Option<Encoding>) -> Result<Scheme> {
    if Scheme::names().all(|known| known != name) && Path::new(name).exists() {
        return Scheme::read(
            &encoding
                .into_iter()
                .fold(Source::file(name), Source::encoding),
        );
    }
    Scheme::built_in(name).map_err(|error| Error::options(error.to_string(), error.remedy()))
}
