//! `morphcut tag`.

use crate::cli::arguments::{Applying, Global, attribute_tagger};
use crate::{Context, Result, TagOptions, Tagger};

/// Add the predicted label to each row of a column file, or of a CRFsuite file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  morphcut tag -m tagger.model test.cols --marginals")]
pub struct Tag {
    #[command(flatten)]
    files: Applying,
    /// Add the probability of the sentence and of every label, as crf_test -v2 does
    #[arg(long)]
    marginals: bool,
    /// 1 adds the probability of the sentence and of each chosen label, and 2 is --marginals, as
    /// in crf_test
    #[arg(short = 'v', long, value_name = "LEVEL", default_value_t = 0, value_parser = clap::value_parser!(u8).range(0..=2))]
    verbose: u8,
    /// Write the N best paths, each under its rank and probability, as crf_test -n does
    #[arg(long, value_name = "N")]
    nbest: Option<usize>,
}

impl Tag {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        let options = TagOptions {
            marginals: self.marginals || self.verbose == 2,
            probabilities: self.verbose == 1,
            nbest: self.nbest,
        };
        self.files.apply(global, |model, input, output| {
            match attribute_tagger(model)? {
                Some(tagger) => tagger.tag(input, &options, context, output),
                None => Tagger::open(model)?.tag(input, &options, output),
            }
        })
    }
}
