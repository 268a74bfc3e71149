//! `morphcut subsample`.

use crate::cli::arguments::{FormatFlag, Global, Sides, stdout, write_result};
use crate::subsample::subsample;
use crate::{Context, Result};
use std::path::PathBuf;

/// Keep the pairs that cover a test set's source phrases
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut subsample --source train.ana --target train.en --cover test.ana \\\n      --size 500000 --out small"
)]
#[command(mut_group("sides", |group| group.required(true)))]
pub struct Subsample {
    #[command(flatten)]
    sides: Sides,
    /// Pharaoh links, to keep in step
    #[arg(long, value_name = "FILE")]
    links: Option<PathBuf>,
    /// The source side of the test set
    #[arg(long, value_name = "FILE")]
    cover: PathBuf,
    /// How many pairs to keep
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    size: u32,
    /// The folder for the shorter files, which keep their names; --corpus gives NAME.source and NAME.target
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Print the coverage as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    format: FormatFlag,
}

impl Subsample {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        let mut corpus = self.sides.corpus(global);
        let links = self.links.map(|path| global.source(path));
        corpus.links.extend(links);
        corpus.format = self.format.format;
        let cover = global.source(&self.cover);
        let size = self.size as usize;
        let (choice, pairs) = subsample(&corpus, &cover, size, &self.out, context)?;
        let text = format!(
            "kept {} of {} pairs, which cover {} of the {} test phrases that the corpus has\n",
            choice.pairs, pairs, choice.phrases_covered, choice.phrases_in_corpus
        );
        write_result(self.json, &choice, &text, &mut stdout())
    }
}
