//! The flags of a comparison.

use super::corpus::{FormatFlag, RawSource};
use super::global::Global;
use super::learning::{Tuning, kind_name};
use super::links::LinkFiles;
use super::sides::Sides;
use crate::compare::{Data, Plan};
use crate::{Kind, TrainOptions};
use clap::ArgGroup;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(group(ArgGroup::new("examples").args(["train", "source", "corpus"])))]
#[command(group(ArgGroup::new("of_corpus").args(["lang", "analyser", "format"]).multiple(true).conflicts_with("test")))]
pub struct Comparing {
    #[command(flatten)]
    sides: Sides,
    #[command(flatten)]
    raw: RawSource,
    #[command(flatten)]
    format: FormatFlag,
    #[command(flatten)]
    links: LinkFiles,
    /// Columns to train on; with only --model, they show which stems are unseen
    #[arg(long, value_name = "FILE", required_unless_present_any = ["models", "sides"], conflicts_with = "sides")]
    train: Option<PathBuf>,
    /// Columns by which a network stops, and on which every tagger is scored too
    #[arg(long, value_name = "FILE", conflicts_with = "sides")]
    dev: Option<PathBuf>,
    /// Columns to score
    #[arg(
        long,
        value_name = "FILE",
        required_unless_present = "sides",
        conflicts_with = "sides"
    )]
    test: Option<PathBuf>,
    /// The kinds to train [default: all that this build can train, a transformer only with --encoder;
    /// none with --model]
    #[arg(long, value_name = "A,B", value_delimiter = ',', requires = "examples", value_parser = kind_name())]
    kinds: Vec<Kind>,
    /// A tagger that is already trained
    #[arg(short = 'm', long = "model", value_name = "MODEL", num_args = 1.., conflicts_with = "sides")]
    models: Vec<PathBuf>,
    /// The folder for comparison.csv, comparison.html, further tables and the models
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Train a perceptron or network with so many seeds, and count their spread in intervals and p-values
    #[arg(long, value_name = "N", default_value_t = 1, requires = "examples", value_parser = clap::value_parser!(u16).range(1..=100))]
    seeds: u16,
    /// Also train each kind on a half, a quarter, an eighth and a sixteenth of the sentences
    #[arg(long, requires = "examples")]
    learning_curve: bool,
    /// Also train the CRF without each group of templates; empty lines separate the groups
    #[arg(long, requires = "examples")]
    ablation: bool,
    #[command(flatten)]
    tuning: Tuning,
}

impl Comparing {
    pub fn plan(self, global: &Global) -> Plan {
        let data = match self.test {
            Some(test) => Data::Columns {
                train: self.train.map(|path| global.source(path)),
                test: global.source(test),
            },
            None => {
                let mut corpus = self.sides.corpus(global);
                self.links.add_to(&mut corpus, global);
                corpus.raw = self.raw.options(global);
                corpus.format = self.format.format;
                Data::Corpus(corpus.into())
            }
        };
        Plan {
            data,
            kinds: self.kinds,
            models: self.models.iter().map(|path| global.source(path)).collect(),
            options: TrainOptions {
                dev: self.dev.map(|path| global.source(path)),
                ..self.tuning.options(global)
            },
            seeds: self.seeds,
            learning_curve: self.learning_curve,
            ablation: self.ablation,
            out: self.out,
        }
    }
}
