//! `morphcut label`.

use crate::cli::arguments::{Destination, Global, Labelling, Sides};
use crate::{Context, Result};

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
        self.output.write(corpus.inputs(), |output| {
            crate::label(&corpus, &options, context, output)
        })
    }
}
