//! The flags that name the two sides of a corpus.

use super::global::Global;
use crate::Corpus;
use clap::{ArgGroup, Args};
use std::path::PathBuf;

/// A command that needs a corpus makes the group `sides` required.
#[derive(Args)]
#[group(skip)]
#[command(group(ArgGroup::new("sides").args(["source", "corpus"])))]
pub struct Sides {
    /// The source side, one sentence a line
    #[arg(long, value_name = "FILE", requires = "target")]
    source: Option<PathBuf>,
    /// Its translation, line by line
    #[arg(long, value_name = "FILE", requires = "source")]
    target: Option<PathBuf>,
    #[command(flatten)]
    published: Published,
}

impl Sides {
    /// The corpus that they name, if any.
    pub fn given(&self, global: &Global) -> Option<Corpus> {
        let files = self.source.as_ref().zip(self.target.as_ref());
        let in_two =
            files.map(|(source, target)| Corpus::new(global.source(source), global.source(target)));
        in_two.or_else(|| self.published.corpus(global))
    }

    pub fn corpus(&self, global: &Global) -> Corpus {
        self.given(global).expect("the command requires a corpus")
    }
}

#[derive(Args)]
pub struct Published {
    /// Both sides in one file: TSV, CSV, JSON Lines or TMX
    #[arg(long, value_name = "FILE", conflicts_with_all = ["source", "target"])]
    corpus: Option<PathBuf>,
    /// The source's name or column number in --corpus [default: by scripts, then by names]
    #[arg(
        long,
        value_name = "NAME",
        requires = "corpus",
        conflicts_with = "source"
    )]
    source_field: Option<String>,
    /// The same for the target
    #[arg(
        long,
        value_name = "NAME",
        requires = "corpus",
        conflicts_with = "source"
    )]
    target_field: Option<String>,
    /// How a table is written, such as tab,unquoted,no-header; an error names the words when they are needed
    #[arg(
        long,
        value_name = "WORDS",
        requires = "corpus",
        conflicts_with = "source"
    )]
    corpus_format: Option<String>,
}

impl Published {
    pub fn corpus(&self, global: &Global) -> Option<Corpus> {
        let file = global.source(self.corpus.as_ref()?);
        let [source, target] = [&self.source_field, &self.target_field].map(Option::as_deref);
        let mut corpus = Corpus::published(file, source, target);
        corpus.corpus_format = self.corpus_format.clone();
        Some(corpus)
    }
}
