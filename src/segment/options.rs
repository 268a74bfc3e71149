//! The choices of how raw text is split.

use crate::{Budget, Encoding, Error, Language, Result, Source};
use morphcut_corpus::normalise::trim;
use morphcut_morph::schemes::Scheme;
use morphcut_morph::splitter::Splitter;
use morphcut_runtime::input::for_each_line;
use morphcut_runtime::quote;
use std::path::Path;

/// How to split raw text. It needs a language or an analyser.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SegmentOptions {
    /// The language, whose built-in analyser is used unless another is given.
    pub language: Option<Language>,
    /// A model from `train-analyser` or `discover`, or a tagger's model that carries one.
    pub analyser: Option<Source>,
    /// The name of a built-in scheme, or the path of a scheme file.
    pub scheme: Option<String>,
    /// For Arabic: also cut the person prefixes of verbs.
    pub verb_agreement: bool,
    /// For Arabic: write أ, إ and آ as ا, and ى as ي, so that spelling variants are one token.
    pub fold: bool,
    /// Regular expressions for text that stays whole and as it was typed, as addresses always do.
    pub protect: Vec<String>,
    /// Lists of the user's own words and names, which are never cut into. A line that starts with
    /// `#` is a comment, and whatever follows a tab is left aside.
    pub lexicon: Vec<Source>,
    /// Take what white space parts as the words: none is split into several, and none are fused.
    pub pretokenised: bool,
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
    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Source> + Clone {
        self.analyser.iter().chain(&self.lexicon)
    }

    fn words(&self) -> Result<Vec<String>> {
        let mut words = Vec::new();
        for_each_line(&self.lexicon, |line| {
            let entry = line
                .split('\t')
                .next()
                .map(trim)
                .filter(|entry| !entry.starts_with('#'));
            words.extend(
                entry
                    .unwrap_or_default()
                    .split_whitespace()
                    .map(String::from),
            );
        })?;
        Ok(words)
    }

    pub(crate) fn splitter(&self, budget: &Budget) -> Result<Splitter> {
        let mut splitter = match (&self.analyser, self.language) {
            (Some(source), _) => Splitter::open(&source.rereadable(budget)?)?,
            (None, Some(language)) => Splitter::built_in(language)?,
            (None, None) => {
                return Err(Error::options(
                    "no language is given",
                    "give the option `lang` as ar, fa or en, or the option `analyser` with a model from `discover` or `train-analyser`",
                ));
            }
        };
        let language = splitter.analyser.language();
        if let Some(given) = self.language.filter(|&given| language != Some(given)) {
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
        splitter.pretokenised |= self.pretokenised;
        if let Some(scheme) = splitter
            .scheme
            .as_ref()
            .filter(|scheme| !language.is_some_and(|language| scheme.suits(language)))
        {
            return Err(Error::options(
                format!(
                    "the scheme {} is not for this language",
                    quote(scheme.name())
                ),
                "d1, d2, d3 and atb are for Arabic, and the other schemes for Persian and English",
            ));
        }
        if splitter.pretokenised && splitter.joins_words() {
            return Err(Error::options(
                "this scheme makes one token of two words, which the option `pretokenised` forbids",
                "choose another scheme, such as all",
            ));
        }
        if !self.protect.is_empty() || !self.lexicon.is_empty() {
            splitter.protect(&self.protect, &self.words()?)?;
        }
        if (splitter.verb_agreement || splitter.fold) && language != Some(Language::Arabic) {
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
    if !Scheme::is_built_in(name) && Path::new(name).exists() {
        return Scheme::read(
            &encoding
                .into_iter()
                .fold(Source::file(name), Source::encoding),
        );
    }
    Scheme::built_in(name).map_err(|error| Error::options(error.to_string(), error.remedy()))
}
