//! `morphcut phrases`.

use crate::cli::arguments::{Destination, FormatFlag, Global, LinkedCorpus, one_of};
use crate::phrases::{
    BootstrapOptions, Escaping, FeatureGroup, MAX_PHRASE_WORDS, PhraseOptions, phrases,
};
use crate::{Context, Error, Result};
use clap::{ValueEnum, value_parser};
use std::path::PathBuf;

const DEFAULT_SHARE: f64 = 0.55;
const DEFAULT_ROUNDS: u32 = 20;
const FEATURES: &[(&str, FeatureGroup)] = &[
    ("table", FeatureGroup::Table),
    ("words", FeatureGroup::Words),
    ("dictionary", FeatureGroup::Dictionary),
    ("lengths", FeatureGroup::Lengths),
    ("links", FeatureGroup::Links),
];

/// Build a sorted Moses phrase table from tokenised or analysed text
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut phrases --source out/train.ar.reduced --target out/target.tok \\\n      --method bootstrap -o table.gz"
)]
pub struct Phrases {
    #[command(flatten)]
    corpus: LinkedCorpus,
    /// How to choose phrase pairs
    #[arg(long, value_enum, default_value = "heuristic")]
    method: Method,
    /// The most words on each side of a pair
    #[arg(long, value_name = "N", default_value_t = 7, value_parser = value_parser!(u8).range(1..=MAX_PHRASE_WORDS as i64))]
    max_length: u8,
    /// Keep only the entries whose source is in this text, which has the form of --source
    #[arg(long, value_name = "FILE")]
    filter: Option<PathBuf>,
    /// Write the characters that Moses reserves as XML entities
    #[arg(long)]
    escape_moses: bool,
    #[command(flatten)]
    format: FormatFlag,
    #[command(flatten)]
    output: Destination,
    #[command(flatten)]
    bootstrap: Bootstrapping,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Method {
    Heuristic,
    Bootstrap,
}

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Bootstrap")]
struct Bootstrapping {
    /// The seed: lines of source, target and gold links, with tabs between [default: the surest pairs]
    #[arg(long, value_name = "FILE")]
    gold: Option<PathBuf>,
    /// Such lines to choose the threshold on [default: a quarter of the seed]
    #[arg(long, value_name = "FILE")]
    dev: Option<PathBuf>,
    /// Lines of a source word, a target word and perhaps a count, with tabs between
    #[arg(long, value_name = "FILE")]
    dictionary: Option<PathBuf>,
    /// The precision to keep on dev [default: 0.8, or that of the best F0.5 if it is lower]
    #[arg(long, value_name = "P", value_parser = share)]
    precision: Option<f64>,
    /// Accept at most this share of as many phrase pairs as the heuristic; it may pass 1 [default: 0.55]
    #[arg(long, value_name = "S", value_parser = size)]
    max_share: Option<f64>,
    /// Stop after so many rounds, even if candidates are still new [default: 20]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    max_rounds: Option<u32>,
    /// Features to leave out; without `links` the four published ones remain
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = one_of(FEATURES))]
    without: Vec<FeatureGroup>,
}

fn share(text: &str) -> std::result::Result<f64, &'static str> {
    let share = text.parse().ok().filter(|p| (0.0..=1.0).contains(p));
    share.ok_or("give a number from 0 to 1")
}

fn size(text: &str) -> std::result::Result<f64, &'static str> {
    let size = text.parse().ok().filter(|&size| size > 0.0);
    size.ok_or("give a number above 0")
}

impl Phrases {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        if self.method == Method::Heuristic && self.bootstrap != Bootstrapping::default() {
            let cause = "--gold, --dev, --dictionary, --precision, --max-share, --max-rounds and \
                         --without mean nothing to the heuristic";
            return Err(Error::options(cause, "add --method bootstrap"));
        }
        let mut corpus = self.corpus.corpus(global);
        corpus.format = self.format.format;
        let options = PhraseOptions {
            max_words: self.max_length.into(),
            escaping: if self.escape_moses {
                Escaping::Moses
            } else {
                Escaping::Separators
            },
            filter: self.filter.map(|path| global.source(path)),
            bootstrap: (self.method == Method::Bootstrap).then(|| self.bootstrap.options(global)),
        };
        let inputs = corpus.inputs().chain(options.inputs());
        self.output
            .write(inputs, |output| phrases(&corpus, &options, context, output))
    }
}

impl Bootstrapping {
    fn options(self, global: &Global) -> BootstrapOptions {
        let source = |path| global.source(path);
        BootstrapOptions {
            gold: self.gold.map(source),
            dev: self.dev.map(source),
            dictionary: self.dictionary.map(source),
            precision: self.precision,
            max_share: self.max_share.unwrap_or(DEFAULT_SHARE),
            max_rounds: self.max_rounds.unwrap_or(DEFAULT_ROUNDS),
            without: self.without,
        }
    }
}
