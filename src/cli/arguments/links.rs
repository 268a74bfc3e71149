//! The flags that name a corpus's links.

use super::global::Global;
use super::sides::Sides;
use crate::Corpus;
use clap::Args;
use std::path::PathBuf;

/// A corpus whose text is taken as it stands.
#[derive(Args)]
#[command(mut_group("sides", |group| group.required(true)))]
pub struct LinkedCorpus {
    #[command(flatten)]
    sides: Sides,
    #[command(flatten)]
    links: LinkFiles,
}

impl LinkedCorpus {
    pub fn corpus(&self, global: &Global) -> Corpus {
        let mut corpus = self.sides.corpus(global);
        self.links.add_to(&mut corpus, global);
        corpus
    }
}

#[derive(Args)]
pub struct LinkFiles {
    /// Pharaoh links, or a GIZA++ Viterbi file; give each MGIZA part [default: align here]
    #[arg(long, value_name = "FILE", num_args = 1.., requires = "sides")]
    links: Vec<PathBuf>,
    /// The Pharaoh links have the target first
    #[arg(long, requires = "links")]
    swap_links: bool,
    /// The Pharaoh links count from 1
    #[arg(long, requires = "links")]
    links_from_one: bool,
}

impl LinkFiles {
    pub fn add_to(&self, corpus: &mut Corpus, global: &Global) {
        let files = self.links.iter().map(|path| global.source(path));
        corpus.links.extend(files);
        corpus.swap_links = self.swap_links;
        corpus.links_from_one = self.links_from_one;
    }
}
