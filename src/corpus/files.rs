//! The files of a parallel corpus, and checking them before any long work.

use crate::{
    Context, Error, Event, Format, Language, Result, SegmentOptions, Segmenter, Source, StemRules,
};
use morphcut_corpus::analysed::AnalysedReader;
use morphcut_corpus::links::Numbering;
use morphcut_corpus::pairs::{LinkFiles, PairFiles, Pairs};
use morphcut_corpus::published::{self, Wanted};
use morphcut_morph::affixes;
use morphcut_morph::splitter::Precision;
use morphcut_runtime::input::require_one_stdin;

/// The files of a parallel corpus, which match line by line.
///
/// # Examples
///
/// ```
/// use morphcut::{Corpus, Language, Source};
///
/// let mut corpus = Corpus::new(Source::file("train.ar"), Source::file("train.en"));
/// corpus.raw = Some(Language::Arabic.into());
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Corpus {
    /// The text to reduce: split into morphemes, unless `raw` is set.
    pub source: Source,
    /// How to split the source, if it is raw text.
    pub raw: Option<SegmentOptions>,
    /// Its translation.
    pub target: Source,
    /// One Pharaoh file, one GIZA++ Viterbi file, or MGIZA's parts. With none it is aligned.
    pub links: Vec<Source>,
    /// Whether Pharaoh links have the target first.
    pub swap_links: bool,
    /// Whether Pharaoh links count from 1.
    pub links_from_one: bool,
    /// The source's form. It is detected if none is given.
    pub format: Option<Format>,
    /// The user's own stem and case tags.
    pub rules: StemRules,
    /// For a table with both sides, what is not to be guessed: words such as `tab,unquoted,no-header`.
    /// An error names them where a table can be read in two ways.
    pub corpus_format: Option<String>,
    /// If `source` holds both sides, what is known of their fields.
    pub(crate) published: Option<Wanted>,
    /// A saved aligner's segmenter, which must split raw text as it did in training.
    pub(crate) segmenter: Option<Segmenter>,
}

/// A corpus that the steps can read any number of times.
#[derive(Clone)]
pub(crate) struct Prepared {
    pub pairs: Pairs,
    /// The form in which the source was read, unless it came as raw text or as values.
    pub format: Option<Format>,
    /// What split the source, if it was raw.
    pub segmenter: Option<Segmenter>,
    /// Whether its links are known, so that it needs no aligner.
    pub is_linked: bool,
    /// How exactly splitting is to place the morphemes in their raw lines, if at all.
    pub spans: Option<Precision>,
}

impl Corpus {
    /// A corpus with no links yet.
    pub fn new(source: Source, target: Source) -> Self {
        Self {
            source,
            target,
            raw: None,
            links: Vec::new(),
            swap_links: false,
            links_from_one: false,
            format: None,
            rules: StemRules::default(),
            corpus_format: None,
            published: None,
            segmenter: None,
        }
    }

    /// A corpus with both sides in one file: TSV, CSV, JSON Lines or TMX.
    ///
    /// A field is given by its name, or by its number from 1. With none, the sides are told by their
    /// scripts and then by their names, when the corpus is first read.
    ///
    /// # Examples
    ///
    /// ```
    /// use morphcut::{Corpus, Source};
    ///
    /// let corpus = Corpus::published(Source::file("train.jsonl"), Some("ar"), None);
    /// ```
    pub fn published(file: Source, source_field: Option<&str>, target_field: Option<&str>) -> Self {
        let fields = [source_field, target_field].map(|field| field.map(String::from));
        Self {
            published: Some(Wanted {
                fields,
                ..Wanted::default()
            }),
            ..Self::new(file.clone(), file)
        }
    }

    /// Says which language the source is in, for a file that has several.
    pub(crate) fn expect(&mut self, language: Language) {
        if let Some(wanted) = &mut self.published {
            wanted.language = Some(language.code());
        }
    }

    /// The source and the target, as files that can be read again. A published corpus's are named
    /// after it, with `endings`.
    pub(crate) fn sides(&self, endings: [&str; 2], context: &Context) -> Result<[Source; 2]> {
        for input in self.inputs() {
            let context = context.clone();
            input.notify(move |text| context.note(text));
        }
        if self.published.is_some() {
            let wanted = Wanted {
                format: self.corpus_format.clone(),
                ..self.wanted()
            };
            let names = endings.map(|ending| format!("{}{ending}", self.source.name()));
            return Ok(announce(
                published::split(&self.source, &wanted, names, &context.budget)?,
                context,
            ));
        }
        if self.source.is_same_file(&self.target) && published::recognises(&self.source)? {
            let error = Error::input(
                "this file is given as both sides, and seems to hold both",
                "give it once, as the option `corpus`",
            );
            return Err(error.in_file(self.source.name()));
        }
        Ok([
            self.source.rereadable(&context.budget)?,
            self.target.rereadable(&context.budget)?,
        ])
    }

    fn wanted(&self) -> Wanted {
        let mut wanted = self.published.clone().unwrap_or_default();
        let language = self.raw.as_ref().and_then(|raw| raw.language);
        wanted.language = wanted.language.or(language.map(Language::code));
        wanted
    }

    /// The text of a further file, which can be read again: its source side, if it is a corpus too.
    pub(crate) fn source_in(&self, file: &Source, context: &Context) -> Result<Source> {
        let is_table = published::recognises(file)?;
        if !is_table && self.published.is_none() {
            return Ok(file.clone());
        }
        // Only a file that is plainly a table, beside a corpus that is one, need not have a target.
        let is_sure = is_table && self.published.is_some();
        let wanted = Wanted {
            source_alone: is_sure,
            ..self.wanted()
        };
        let names = [file.name(); 2].map(String::from);
        match published::split(file, &wanted, names, &context.budget) {
            Ok(split) if is_sure || split.has_two_scripts => {
                let [source, _] = announce(split, context);
                Ok(source)
            }
            Err(error) if is_sure => Err(error),
            _ => Ok(file.clone()),
        }
    }

    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Source> + Clone {
        let analyser = self.raw.iter().flat_map(SegmentOptions::inputs);
        let target = self.published.is_none().then_some(&self.target);
        [&self.source]
            .into_iter()
            .chain(target)
            .chain(&self.links)
            .chain(analyser)
    }

    /// The corpus with its tokens as they stand, and its two sides as files that can be read again.
    pub(crate) fn check(&self, context: &Context) -> Result<(Prepared, PairFiles)> {
        require_one_stdin(self.inputs())?;
        let keep = |source: &Source| source.rereadable(&context.budget);
        let [source, target] = self.sides([" (source)", " (target)"], context)?;
        let given = self.raw.as_ref().map(|_| Format::Tokens).or(self.format);
        let format = AnalysedReader::open(&source, given)?
            .format()
            .unwrap_or(Format::Tokens);
        let mut files = PairFiles {
            source,
            target,
            format,
            parser: affixes::parser(self.rules.clone()),
        };
        let links = LinkFiles {
            files: self.links.iter().map(keep).collect::<Result<_>>()?,
            numbering: Numbering {
                swapped: self.swap_links,
                from_one: self.links_from_one,
            },
        };
        let pairs = Pairs::of_files(&mut files, links)?;
        if given.is_none() {
            announce_format(self.source.name(), format, context);
        }
        let prepared = Prepared {
            pairs,
            format: Some(format),
            segmenter: None,
            is_linked: !self.links.is_empty(),
            spans: None,
        };
        Ok((prepared, files))
    }
}

/// Says how a corpus in one file was read, and gives its sides.
fn announce(split: published::Split, context: &Context) -> [Source; 2] {
    context.send(Event::Choice(&split.choice));
    split
        .warnings
        .iter()
        .for_each(|warning| context.warn(warning));
    split.sides
}

/// Says which form of analysed text was found.
pub(crate) fn announce_format(file: &str, format: Format, context: &Context) {
    context.note(format!("{file}: found the `{format}` format"));
}

pub(crate) fn warn_if_unsplit(file: &str, format: Format, context: &Context) {
    if format == Format::Tokens {
        context.warn(format!(
            "{file}: nothing marks a morpheme, so each token is a whole word; \
             split raw text first with `segment`, by the option `lang` or by a model from `discover`"
        ));
    }
}
