//! `morphcut train-analyser`.

use crate::cli::arguments::{Global, Tags};
use crate::{AnalyserOptions, Context, Result, Segmenter, Source};
use morphcut_runtime::output::Output;
use std::path::PathBuf;

/// Train an analyser from a treebank or from segmented words
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut train-analyser --lang ar train.ana --raw train.ar -o analyser.model"
)]
pub struct TrainAnalyser {
    /// CoNLL-U; or, but for Persian, analysed text or rows of a split word and its tags
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// ar for Arabic and its dialects, fa for Persian, or any other language's code
    #[arg(long, value_name = "L")]
    lang: String,
    /// Raw text, which tells which stems exist
    #[arg(long, value_name = "FILE")]
    raw: Vec<PathBuf>,
    /// Where to write the analyser
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    #[command(flatten)]
    tags: Tags,
}

impl TrainAnalyser {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        let open = |paths: &[PathBuf]| -> Result<Vec<Source>> {
            paths
                .iter()
                .map(|path| global.source(path).rereadable(&context.budget))
                .collect()
        };
        let files = open(&self.files)?;
        let raw = open(&self.raw)?;
        let mut output = Output::create(&self.output, files.iter().chain(&raw))?;
        let options = AnalyserOptions {
            language: self.lang.parse().ok(),
            raw,
            rules: self.tags.rules(),
        };
        output.write(&Segmenter::train_on(&files, &options, context)?.to_bytes()?)?;
        output.commit()
    }
}
