//! The flags that say how text is split, linked and labelled.

use super::global::Global;
use super::links::LinkFiles;
use super::named::Named;
use crate::reduce::trimmed;
use crate::{
    AlignOptions, AnalyserOptions, Corpus, Format, LabelOptions, Language, SegmentOptions,
    StemRules, Symmetrisation,
};
use clap::{ArgGroup, Args};
use std::path::PathBuf;

pub const FORMATS: [&str; 7] = [
    "analysed", "plus", "tagged", "camel", "spaced", "conllu", "tokens",
];

#[derive(Args)]
pub struct FormatFlag {
    /// Form of the analysed text [default: detect]
    #[arg(long, value_name = "FORM", value_parser = Named::<Format>::among(FORMATS))]
    pub format: Option<Format>,
}

#[derive(Args)]
pub struct LinksFor {
    /// Which links to keep; `target` gives each target word at most one
    #[arg(long, value_name = "SIDE", default_value_t, value_parser = Named::<Symmetrisation>::among(Symmetrisation::ALL.map(Symmetrisation::name)))]
    pub links_for: Symmetrisation,
}

/// How a trained aligner chooses links.
#[derive(Args)]
pub struct Decoding {
    #[command(flatten)]
    links_for: LinksFor,
    /// Take each direction's likeliest path, instead of each token's likeliest link
    #[arg(long)]
    viterbi: bool,
}

impl Decoding {
    pub fn options(&self) -> AlignOptions {
        AlignOptions {
            links_for: self.links_for.links_for,
            viterbi: self.viterbi,
            ..AlignOptions::default()
        }
    }
}

#[derive(Args)]
pub struct KeepCase {
    /// Tell capital letters from small ones, as analysed text always does
    #[arg(long)]
    pub keep_case: bool,
}

/// Says that the source of a corpus is raw, for a command that needs no other choice in cutting it.
#[derive(Args)]
pub struct RawSource {
    /// The language of raw source text: Arabic, Persian or English
    #[arg(long, value_name = "L", value_parser = Named::<Language>::among(["ar", "fa", "en"]))]
    lang: Option<Language>,
    /// For raw text in any language: an analyser from `train-analyser` or `discover`
    #[arg(long, value_name = "MODEL")]
    analyser: Option<PathBuf>,
}

impl RawSource {
    /// The options, if either flag was given.
    pub fn options(&self, global: &Global) -> Option<SegmentOptions> {
        (self.lang.is_some() || self.analyser.is_some()).then(|| SegmentOptions {
            language: self.lang,
            analyser: self.analyser.as_ref().map(|path| global.source(path)),
            encoding: global.encoding,
            ..SegmentOptions::default()
        })
    }
}

#[derive(Args)]
pub struct AnalyserTraining {
    /// ar for Arabic and its dialects, fa for Persian, or any other language's code
    #[arg(long, value_name = "L")]
    lang: Option<String>,
    /// Raw text, which tells which stems exist
    #[arg(long, value_name = "FILE")]
    raw: Vec<PathBuf>,
    #[command(flatten)]
    tags: Tags,
}

impl AnalyserTraining {
    pub fn options(&self, global: &Global) -> AnalyserOptions {
        AnalyserOptions {
            language: self.lang.as_ref().and_then(|code| code.parse().ok()),
            raw: self.raw.iter().map(|path| global.source(path)).collect(),
            rules: self.tags.rules(),
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Raw text")]
pub struct Analysing {
    /// The language of raw text: Arabic, Persian or English
    #[arg(long, value_name = "L", value_parser = Named::<Language>::among(["ar", "fa", "en"]))]
    lang: Option<Language>,
    /// An analyser from `train-analyser` or `discover`, or a tagger's model that carries one
    #[arg(short = 'm', long, visible_alias = "model", value_name = "MODEL")]
    analyser: Option<PathBuf>,
    /// For Arabic d1, d2, d3 or atb; for Persian and English n, i, g, fd, c, cg, p, cs, all, cv or
    /// en-like; or a scheme file
    #[arg(long, value_name = "S")]
    scheme: Option<String>,
    /// For Arabic: also cut the person prefixes of verbs
    #[arg(long)]
    verb_agreement: bool,
    /// For Arabic: write every alef with hamza or madda as bare alef, and alef maqsura as ya
    #[arg(long)]
    fold: bool,
    /// Keep what this regular expression matches whole and as it was typed, as addresses are
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    protect: Vec<String>,
    /// Your own words and names, one a line, which are never cut into
    #[arg(long, value_name = "FILE")]
    lexicon: Vec<PathBuf>,
    /// Take what white space parts as the words: split none into several, and fuse none
    #[arg(long, alias = "pretokenized")]
    pretokenised: bool,
}

impl Analysing {
    /// The options, if any of the flags was given.
    pub fn options(&self, global: &Global) -> Option<SegmentOptions> {
        let given = self.lang.is_some()
            || self.analyser.is_some()
            || self.scheme.is_some()
            || self.verb_agreement
            || self.fold
            || self.pretokenised
            || !self.protect.is_empty()
            || !self.lexicon.is_empty();
        given.then(|| SegmentOptions {
            language: self.lang,
            analyser: self.analyser.as_ref().map(|path| global.source(path)),
            scheme: self.scheme.clone(),
            verb_agreement: self.verb_agreement,
            fold: self.fold,
            pretokenised: self.pretokenised,
            protect: self.protect.clone(),
            lexicon: self
                .lexicon
                .iter()
                .map(|path| global.source(path))
                .collect(),
            encoding: global.encoding,
        })
    }
}

#[derive(Args)]
pub struct Buckwalter {
    /// The input is Arabic in Buckwalter's letters
    #[arg(long)]
    pub from_buckwalter: bool,
    /// Write Arabic in Buckwalter's letters
    #[arg(long)]
    pub to_buckwalter: bool,
}

#[derive(Args)]
pub struct Tags {
    /// Tags that mark a stem, ahead of the built-in ones; NAME* matches by prefix
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    stem_tags: Vec<String>,
    /// Tags of case endings, which are dropped [default: CASE,CASE_*]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    case_tags: Vec<String>,
}

impl Tags {
    pub fn rules(&self) -> StemRules {
        let mut rules = StemRules::default();
        rules.stem_tags = trimmed(&self.stem_tags);
        rules.case_tags = trimmed(&self.case_tags);
        rules
    }
}

#[derive(Args)]
#[command(next_help_heading = "Labelling")]
#[command(group(ArgGroup::new("link_source").args(["links", "links_for"])))]
pub struct Labelling {
    #[command(flatten)]
    links: LinkFiles,
    #[command(flatten)]
    links_for: LinksFor,
    /// Use each affix's probability of being kept; `run` does so by default
    #[arg(long)]
    soft: bool,
    /// Label an affix Merged if English writes it in one word with its stem
    #[arg(long)]
    merge: bool,
    #[command(flatten)]
    format: FormatFlag,
    #[command(flatten)]
    tags: Tags,
    #[command(flatten)]
    analysing: Analysing,
}

impl Labelling {
    pub fn corpus(&self, global: &Global, mut corpus: Corpus) -> Corpus {
        self.links.add_to(&mut corpus, global);
        corpus.raw = self.analysing.options(global).or(corpus.raw);
        corpus.format = self.format.format;
        corpus.rules = self.tags.rules();
        corpus
    }

    pub fn options(&self) -> LabelOptions {
        LabelOptions {
            links_for: self.links_for.links_for,
            soft: self.soft,
            merge: self.merge,
        }
    }
}
