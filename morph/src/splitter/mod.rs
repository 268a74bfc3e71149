//! An analyser together with the choices of how deep it is to cut.

mod file;
mod join;
mod pretokenised;

use crate::arabic::clitics::Tokeniser;
use crate::discovery::Discovered;
use crate::join_table::JoinTable;
use crate::schemes::Scheme;
pub use crate::spans::Precision;
use crate::spans::{self, range_in};
use crate::stretch::passages;
use crate::tokenise::{Mask, Protection};
use crate::{Analyser, Language, Options, arabic, registry};
use morphcut_corpus::Sentence;
use morphcut_corpus::analysed::StemRules;
use morphcut_runtime::Result;
use std::any::Any;
use std::sync::Arc;

/// Splits raw lines. It is cheap to clone, and threads can share one.
#[derive(Clone)]
pub struct Splitter {
    /// The analyser.
    pub analyser: Arc<dyn Analyser>,
    /// The affixes to cut. With none, all are.
    pub scheme: Option<Scheme>,
    /// For Arabic, whether to cut the person prefixes of verbs.
    pub verb_agreement: bool,
    /// For Arabic, whether to write أ, إ and آ as ا, and ى as ي.
    pub fold: bool,
    /// The user's own stem and case tags, for the morphemes that are labelled and reduced.
    pub rules: StemRules,
    /// Whether an Arabic scheme's clitics bear a plus sign.
    pub marks_clitics: bool,
    /// Whether the words of a line are what white space parts.
    pub pretokenised: bool,
    /// Whether an Arabic scheme gives base forms. Older models keep more of the written spelling.
    base_forms: bool,
    /// What stays whole. A model of format version 1 has none.
    protection: Option<Protection>,
    /// The user's own words, which the analyser has been given.
    lexicon: Vec<String>,
}

/// What a sentence is made for.
pub enum Purpose<'a> {
    /// A tagger: case endings are dropped.
    Tagging,
    /// As for a tagger, but with spans in the raw line.
    Locating(Precision),
    /// Writing out: case endings stay, so that the text can be joined again. A table notes how
    /// inflected English words were spelt.
    Writing(Option<&'a mut JoinTable>),
    /// A caller of the library: case endings stay, and spans are in the raw line.
    Showing,
}

/// One thread's buffers.
#[derive(Default)]
pub struct Workspace {
    analyser: crate::Workspace,
    spare: Sentence,
    mask: Mask,
}

impl Splitter {
    /// One that cuts as deep as its analyser does by default.
    pub fn new(analyser: Arc<dyn Analyser>) -> Self {
        Self {
            analyser,
            scheme: None,
            verb_agreement: false,
            fold: false,
            rules: StemRules::default(),
            marks_clitics: true,
            pretokenised: false,
            base_forms: true,
            protection: Some(Protection::default()),
            lexicon: Vec::new(),
        }
    }

    /// One with the analyser that ships for a language.
    pub fn built_in(language: Language) -> Result<Self> {
        registry::built_in(language).map(Self::new)
    }

    /// Its analyser, if `discover` made that.
    pub fn discovered(&self) -> Option<&Discovered> {
        (&*self.analyser as &dyn Any).downcast_ref()
    }

    /// Adds patterns whose matches stay whole, and words that are never cut into.
    pub fn protect(&mut self, patterns: &[String], words: &[String]) -> Result<()> {
        let known = self.protection.iter().flat_map(Protection::patterns);
        let mut protection =
            Protection::new(&known.chain(patterns.iter().cloned()).collect::<Vec<_>>())?;
        protection.markup = self.keeps_markup();
        self.lexicon.extend_from_slice(words);
        self.lexicon.sort_unstable();
        self.lexicon.dedup();
        if !self.lexicon.is_empty() {
            match self.analyser.with_words(&self.lexicon) {
                Some(analyser) => self.analyser = analyser,
                None => protection.words = self.lexicon.iter().cloned().collect(),
            }
        }
        self.protection = Some(protection);
        Ok(())
    }

    /// Whether its scheme makes one token of two words.
    pub fn joins_words(&self) -> bool {
        let scheme = self.scheme.as_ref().zip(self.analyser.language());
        scheme.is_some_and(|(scheme, language)| scheme.joins_words(language))
    }

    fn keeps_markup(&self) -> bool {
        self.protection.as_ref().is_some_and(|kept| kept.markup)
    }

    /// The user's patterns, for the other side of a corpus.
    pub fn patterns(&self) -> Vec<String> {
        self.protection
            .iter()
            .flat_map(Protection::patterns)
            .collect()
    }

    /// Fills `sentence` from a line of raw text. A line of over 64 KiB is analysed in passages.
    pub fn split(
        &self,
        line: &str,
        mut purpose: Purpose<'_>,
        workspace: &mut Workspace,
        sentence: &mut Sentence,
    ) -> Result<()> {
        let is_tagged = matches!(purpose, Purpose::Tagging | Purpose::Locating(_));
        let precision = match purpose {
            _ if self.pretokenised => Some(Precision::Letters),
            Purpose::Showing => Some(Precision::Letters),
            Purpose::Locating(precision) => Some(precision),
            Purpose::Tagging | Purpose::Writing(_) => None,
        };
        let has_rules = is_tagged && !self.rules.is_empty();
        let options = Options {
            verb_agreement: self.verb_agreement,
            drop_case: is_tagged && !has_rules && self.scheme.is_none(),
            pretokenised: self.pretokenised,
        };
        let language = self.analyser.language();
        let Workspace {
            analyser: buffers,
            spare,
            mask,
        } = workspace;
        mask.pretokenised = self.pretokenised;
        for (index, passage) in passages(line).enumerate() {
            let out = if index == 0 {
                &mut *sentence
            } else {
                &mut *spare
            };
            let knows_titles = language == Some(Language::English);
            mask.cover(passage, self.protection.as_ref(), knows_titles);
            let text = mask.text(passage);
            self.analyser.analyse(text, options, buffers)?;
            let analysis = &mut buffers.analysis;
            match self.scheme.as_ref().zip(language) {
                Some((scheme, Language::Arabic)) => {
                    let tokeniser = Tokeniser {
                        analyser: &*self.analyser,
                        kinds: scheme.clitics(),
                        marks: self.marks_clitics,
                        base_forms: self.base_forms,
                    };
                    tokeniser.split(&analysis.sentence, out)
                }
                Some((scheme, language)) => scheme.apply(language, analysis, out),
                None => std::mem::swap(out, &mut analysis.sentence),
            }
            if let Purpose::Writing(Some(table)) = &mut purpose {
                table.record(analysis);
            }
            if let Some(precision) = precision {
                let normalise = |text: &str, out: &mut _| self.analyser.normalise(text, out);
                spans::locate(text, &analysis.text, precision, normalise, out);
                let start = range_in(line, passage).start;
                let raw = |place| start + mask.raw_place(place);
                out.move_spans(|span| raw(span.start)..raw(span.end));
            }
            if self.fold {
                out.respell(arabic::fold);
            }
            mask.uncover(passage, |tag| self.analyser.has_tag(tag), out);
            if index > 0 {
                sentence.append(spare);
            }
        }
        if self.pretokenised {
            self.keep_tokens(line, sentence, spare);
            std::mem::swap(sentence, spare);
        }
        if has_rules {
            self.rules.apply(sentence, spare);
            std::mem::swap(sentence, spare);
        }
        Ok(())
    }
}
