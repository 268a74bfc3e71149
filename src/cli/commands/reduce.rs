//! `morphcut reduce`.

use crate::cli::arguments::{Applying, FormatFlag, Global};
use crate::{Context, ReduceOptions, Result};

/// Delete the affixes that English has no word for: one line in, one line out
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut reduce -m out/tagger.model test.ana --threshold 0.7 --explain"
)]
pub struct Reduce {
    #[command(flatten)]
    files: Applying,
    /// Delete an affix if its probability of deletion is above this [default: the model's own
    /// threshold, or else its best path]
    #[arg(long, value_name = "P")]
    threshold: Option<f32>,
    /// Forms or tags of affixes never to delete, besides negations; TAG* matches by prefix
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    keep: Vec<String>,
    /// Leave the order of the tokens, even if the model is from `run --reorder`
    #[arg(long)]
    no_reorder: bool,
    /// Show each deleted morpheme in place, as [form:probability], and each glued one with a plus
    #[arg(long)]
    explain: bool,
    /// Write the characters that Moses reserves as XML entities
    #[arg(long)]
    escape_moses: bool,
    #[command(flatten)]
    format: FormatFlag,
}

impl Reduce {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        let options = ReduceOptions {
            threshold: self.threshold,
            keep: self.keep,
            no_reorder: self.no_reorder,
            explain: self.explain,
            escape_moses: self.escape_moses,
            format: self.format.format,
        };
        self.files.apply(global, |tagger, input, output| {
            tagger.reduce(input, &options, context, output)
        })
    }
}
