//! The files of a parallel corpus, and checking them before any long work.

use crate::{Context, Format, Result, SegmentOptions, Segmenter, Source, StemRules};
use morphcut_corpus::analysed::AnalysedReader;
use morphcut_corpus::links::Numbering;
use morphcut_corpus::pairs::{LinkFiles, PairFiles, Pairs};
use morphcut_morph::affixes;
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
        }
    }

    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Source> + Clone {
        let analyser = self.raw.iter().flat_map(SegmentOptions::inputs);
        [&self.source, &self.target]
            .into_iter()
            .chain(&self.links)
            .chain(analyser)
    }

    /// The corpus with its tokens as they stand, and its two sides as files that can be read again.
    pub(crate) fn check(&self, context: &Context) -> Result<(Prepared, PairFiles)> {
        require_one_stdin(self.inputs())?;
        let keep = |source: &Source| source.rereadable(&context.budget);
        let (source, target) = (keep(&self.source)?, keep(&self.target)?);
        let given = self
            .raw
            .as_ref()
            .map_or(self.format, |_| Some(Format::Tokens));
        let format = AnalysedReader::open(&source, given)?
            .format()
            .unwrap_or(Format::Tokens);
        let files = PairFiles {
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
        let pairs = Pairs::of_files(files.clone(), links)?;
        if given.is_none() {
            announce_format(self.source.name(), format, context);
        }
        let prepared = Prepared {
            pairs,
            format: Some(format),
            segmenter: None,
            is_linked: !self.links.is_empty(),
        };
        Ok((prepared, files))
    }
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
