//! An analyser together with the choices of how deep it is to cut.

use crate::discovery::Discovered;
use crate::join_table::JoinTable;
use crate::schemes::Scheme;
use crate::spans::{self, range_in};
use crate::stretch::passages;
use crate::tokenise::{Mask, Protection};
use crate::{Analyser, Language, Options, arabic, registry};
use morphcut_corpus::Sentence;
use morphcut_corpus::analysed::StemRules;
use morphcut_models::{CarriedAnalyser, Model, Parts, Segmentation};
use morphcut_runtime::container::{Container, ContainerWriter, Kind, is_bare};
use morphcut_runtime::output::Output;
use morphcut_runtime::{Error, Result, Source};
use std::any::Any;
use std::sync::Arc;

/// Its sections are the choices as JSON, and the analyser's own file.
const FILE: Kind = Kind {
    name: "segmenter",
    version: 1,
};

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
    /// What stays whole. A model of format version 1 has none.
    protection: Option<Protection>,
    /// The user's own words, which the analyser has been given.
    lexicon: Vec<String>,
}

/// What a sentence is made for.
pub enum Purpose<'a> {
    /// A tagger: case endings are dropped.
    Tagging,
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

    /// The user's patterns, for the other side of a corpus.
    pub fn patterns(&self) -> Vec<String> {
        self.protection
            .iter()
            .flat_map(Protection::patterns)
            .collect()
    }

    /// Opens an analyser, what [`Self::to_bytes`] wrote, or the one that a tagger carries.
    /// The source must be one that can be read again.
    pub fn open(source: &Source) -> Result<Self> {
        match Container::kind_of(source)?.as_deref() {
            Some("tagger") => Self::of_parts(&Model::open_with_parts(source)?.1, source.name())?.ok_or_else(|| {
                let cause = "this tagger was trained on analysed text, and carries no analyser";
                let remedy = "give a model from `train-analyser` or `discover`, or from `run` on raw text";
                Error::model(cause, remedy).in_file(source.name())
            }),
            Some("segmenter") => {
                let file = Container::open(source, FILE)?;
                let choices = serde_json::from_slice(&file.section(0)?).map_err(|_| file.malformed())?;
                let analyser = Some(file.section(1)?).filter(|bytes| is_bare(bytes));
                Self::from_carried(source.name(), &choices, &analyser.ok_or_else(|| file.malformed())?)
            }
            _ => {
                let mut splitter = Self::new(registry::open(source)?);
                splitter.protection.take_if(|_| matches!(Container::version_of(source), Ok(1)));
                Ok(splitter)
            }
        }
    }

    /// The bytes of its model file. With no choices to keep, that is the analyser's file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let (choices, analyser) = self.to_carried()?;
        if choices == Segmentation::default() {
            return Ok(analyser);
        }
        Output::collect(|output| {
            let mut writer = ContainerWriter::new(output, FILE)?;
            writer.section(&serde_json::to_vec(&choices).expect("choices are plain data"))?;
            writer.section(&analyser)?;
            writer.finish()
        })
    }

    /// The one that the tagger in the file `name` carries, if it has one.
    pub fn of_parts(parts: &Parts, name: &str) -> Result<Option<Self>> {
        let carried = parts.analyser.as_ref();
        carried
            .map(|(choices, file)| Self::from_carried(name, choices, file))
            .transpose()
    }

    fn from_carried(name: &str, segmentation: &Segmentation, analyser: &[u8]) -> Result<Self> {
        let scheme = segmentation
            .scheme
            .as_ref()
            .map(|(name, text)| Scheme::parse(name, text));
        let mut splitter = Self {
            scheme: scheme.transpose()?,
            verb_agreement: segmentation.verb_agreement,
            fold: segmentation.fold,
            rules: segmentation.rules.clone(),
            protection: None,
            ..Self::new(registry::open(&Source::memory(name, analyser))?)
        };
        if let Some(patterns) = &segmentation.protect {
            splitter.protect(patterns, &segmentation.lexicon)?;
        }
        Ok(splitter)
    }

    /// Its choices and its analyser's bytes, for a tagger's model file to carry.
    pub fn to_carried(&self) -> Result<CarriedAnalyser> {
        let scheme = self.scheme.as_ref();
        let segmentation = Segmentation {
            scheme: scheme.map(|scheme| (scheme.name().to_owned(), scheme.text().to_owned())),
            verb_agreement: self.verb_agreement,
            fold: self.fold,
            rules: self.rules.clone(),
            protect: self.protection.as_ref().map(Protection::patterns),
            lexicon: self.lexicon.clone(),
        };
        Ok((segmentation, self.analyser.to_bytes()?))
    }

    /// Fills `sentence` from a line of raw text. A line of over 64 KiB is analysed in passages.
    pub fn split(
        &self,
        line: &str,
        mut purpose: Purpose<'_>,
        workspace: &mut Workspace,
        sentence: &mut Sentence,
    ) -> Result<()> {
        let is_tagged = matches!(purpose, Purpose::Tagging);
        let has_rules = is_tagged && !self.rules.is_empty();
        let options = Options {
            verb_agreement: self.verb_agreement,
            drop_case: is_tagged && !has_rules && self.scheme.is_none(),
            pretokenised: false,
        };
        let language = self.analyser.language();
        let Workspace {
            analyser: buffers,
            spare,
            mask,
        } = workspace;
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
                Some((scheme, language)) => {
                    scheme.apply(language, analysis, self.marks_clitics, out)
                }
                None => std::mem::swap(out, &mut analysis.sentence),
            }
            match &mut purpose {
                Purpose::Writing(Some(table)) => table.record(analysis),
                Purpose::Showing => {
                    let normalise = |text: &str, out: &mut _| self.analyser.normalise(text, out);
                    spans::locate(text, &analysis.text, normalise, out);
                    let start = range_in(line, passage).start;
                    let raw = |place| start + mask.raw_place(place);
                    out.move_spans(|span| raw(span.start)..raw(span.end));
                }
                _ => {}
            }
            if self.fold {
                out.respell(arabic::fold);
            }
            mask.uncover(passage, |tag| self.analyser.has_tag(tag), out);
            if index > 0 {
                sentence.append(spare);
            }
        }
        if has_rules {
            self.rules.apply(sentence, spare);
            std::mem::swap(sentence, spare);
        }
        Ok(())
    }
}
