//! `morphcut reduce`.

use crate::cli::arguments::{Applying, Global, Reducing};
use crate::{Context, Result};

/// Delete the affixes that English has no word for: one line in, one line out
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut reduce -m out/tagger.model test.ana --threshold 0.7 --explain"
)]
pub struct Reduce {
    #[command(flatten)]
    files: Applying,
    #[command(flatten)]
    reducing: Reducing,
}

impl Reduce {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        let options = self.reducing.options();
        self.files.apply(global, |tagger, input, output| {
            tagger.reduce(input, &options, context, output)
        })
    }
}
