//! `morphcut label`.

use crate::cli::arguments::{Destination, Global, Labelling, Sides};
use crate::label::label_with;
use crate::{Aligner, Context, Result};
use std::path::PathBuf;

/// Label each morpheme from its links, as columns: form, POS, role, label
///
/// The source is analysed text, or with --lang or -m raw text.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut label --lang ar --source train.ar --target train.en -o train.cols\n  morphcut label --source train.ana --target train.tok.en \\\n      --links train.links -o train.cols"
)]
#[command(mut_group("sides", |group| group.required(true)))]
pub struct Label {
    #[command(flatten)]
    sides: Sides,
    /// Link with this model from `align --save`, and split raw text as it does, so that the parts
    /// of a corpus get labels of one kind
    #[arg(long, value_name = "MODEL", conflicts_with_all = ["links", "scheme", "verb_agreement", "fold", "protect", "lexicon", "pretokenised"])]
    aligner: Option<PathBuf>,
    #[command(flatten)]
    output: Destination,
    #[command(flatten)]
    labelling: Labelling,
}

impl Label {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        let corpus = self.sides.corpus(global);
        let corpus = self.labelling.corpus(global, corpus);
        let options = self.labelling.options();
        let aligner = self.aligner.map(|path| global.source(path));
        self.output
            .write(corpus.inputs().chain(&aligner), |output| {
                let saved = aligner.as_ref().map(Aligner::open).transpose()?;
                label_with(saved, &corpus, &options, context, output)
            })
    }
}
