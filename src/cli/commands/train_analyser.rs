//! `morphcut train-analyser`.

use crate::cli::arguments::{AnalyserTraining, Global};
use crate::internal::Output;
use crate::{Context, Result, Segmenter, Source};
use std::path::PathBuf;

/// Train an analyser from a treebank or from segmented words
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut train-analyser --lang ar train.ana --raw train.ar -o analyser.model"
)]
#[command(mut_arg("lang", |flag| flag.required(true)))]
pub struct TrainAnalyser {
    /// CoNLL-U; or, but for Persian, analysed text or rows of a split word and its tags
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Where to write the analyser
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    #[command(flatten)]
    training: AnalyserTraining,
}

impl TrainAnalyser {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        let reread = |source: &Source| source.rereadable(&context.budget);
        let files = self.files.iter().map(|path| reread(&global.source(path)));
        let files = files.collect::<Result<Vec<_>>>()?;
        let mut options = self.training.options(global);
        options.raw = options.raw.iter().map(reread).collect::<Result<_>>()?;
        let mut output = Output::create(&self.output, files.iter().chain(&options.raw))?;
        output.write(&Segmenter::train_on(&files, &options, context)?.to_bytes()?)?;
        output.commit()
    }
}
