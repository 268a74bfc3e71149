//! A scheme: its name, its text and its rules for each language.

use super::built_in::{BUILT_IN, FOR_PERSIAN, built_in_text};
use super::parse;
use super::rules::{AllRules, Clitic, Compounds, Rules};
use crate::Language;
use crate::analysis::Affix;
use morphcut_runtime::{Error, Result, Source};
use std::sync::LazyLock;

const MAX_FILE_BYTES: usize = 64 << 10;

/// Says which affixes become tokens of their own.
#[derive(Clone, Debug)]
pub struct Scheme {
    name: String,
    text: String,
    rules: AllRules,
}

impl Scheme {
    /// Whether `name` is that of a built-in scheme, for any language.
    pub fn is_built_in(name: &str) -> bool {
        built_in_text(name).is_ok()
    }

    /// Whether it can be meant for `language`.
    pub fn suits(&self, language: Language) -> bool {
        let has_clitics = !self.rules(Language::Arabic).clitics.is_empty();
        match language {
            Language::Arabic => has_clitics,
            _ => !has_clitics || self.rules.iter().any(|rules| !rules.cuts.is_empty()),
        }
    }

    /// Whether it makes one token of two words in `language`.
    pub fn joins_words(&self, language: Language) -> bool {
        self.rules(language).compounds != Compounds::Apart
    }

    /// The kinds of Arabic clitic that it cuts.
    pub(crate) fn clitics(&self) -> &[Clitic] {
        &self.rules(Language::Arabic).clitics
    }

    /// The names of the built-in schemes for Persian and English.
    pub fn names() -> impl Iterator<Item = &'static str> {
        BUILT_IN[..FOR_PERSIAN].iter().map(|row| row.0)
    }

    /// The built-in scheme `name`.
    pub fn built_in(name: &str) -> Result<Self> {
        Self::parse(name, built_in_text(name)?)
    }

    /// Reads a scheme file.
    pub fn read(source: &Source) -> Result<Self> {
        let mut reader = source.lines()?;
        let mut text = String::new();
        while let Some(lines) = reader.next_lines()? {
            text.extend(lines.iter().flat_map(|line| [line, "\n"]));
            if text.len() > MAX_FILE_BYTES {
                let cause = "the file is longer than any scheme: it has over 64 KB";
                return Err(Error::input(cause, "check the path").in_file(source.name()));
            }
        }
        Self::parse(source.name(), &text)
    }

    /// The scheme with this [`name`](Self::name) and [`text`](Self::text).
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        let mut rules = Default::default();
        parse::add_lines(name, text, &mut rules)?;
        Ok(Self {
            name: name.to_owned(),
            text: text.to_owned(),
            rules,
        })
    }

    /// Its built-in name, or that of its file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text that defines it.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// A scheme that has every token of the built-in ones.
    pub(crate) fn union() -> &'static Self {
        static UNION: LazyLock<Scheme> = LazyLock::new(|| {
            let text: String = Scheme::names()
                .flat_map(|n| ["include ", n, "\n"])
                .collect();
            Scheme::parse("built in", &text).expect("the built-in schemes are tested")
        });
        &UNION
    }

    /// The affixes for which `token` may stand.
    pub(crate) fn meanings(&self, language: Language, token: &str) -> impl Iterator<Item = Affix> {
        let cuts = self.rules(language).cuts.iter();
        cuts.filter(move |cut| cut.token.as_deref() == Some(token))
            .map(|cut| cut.affix)
    }

    pub(super) fn rules(&self, language: Language) -> &Rules {
        &self.rules[language as usize]
    }
}
