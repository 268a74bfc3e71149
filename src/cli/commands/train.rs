//! `morphcut train`.

use crate::cli::arguments::{Global, Learning, Tags, require_stdout_for_json, stdout, write_json};
use crate::{Context, Result};
use morphcut_runtime::output::Output;
use std::path::PathBuf;
use std::time::Instant;

/// Train a tagger from a column file
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut train train.cols -o tagger.model --dev dev.cols --memory 2G"
)]
pub struct Train {
    /// Columns with the label last, which may be gzip or zstd; - is standard input
    #[arg(value_name = "FILE", default_value = "-")]
    file: PathBuf,
    /// Where to write the model; MODEL.checkpoint is kept beside it while training
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    /// Print the outcome as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    tags: Tags,
    #[command(flatten)]
    learning: Learning,
}

impl Train {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        require_stdout_for_json(self.json, &self.output)?;
        let (started, columns) = (Instant::now(), global.source(&self.file));
        let given = self.learning.options(global, None);
        let mut output = Output::create(&self.output, given.inputs().chain([&columns]))?;
        let mut options = self.learning.options(global, output.destination());
        options.rules = self.tags.rules();
        let tagger = crate::train(&columns, &options, context)?;
        tagger.model.write(&mut output)?;
        output.commit()?;
        options.discard_checkpoint(&tagger);
        let Some(training) = tagger.training().filter(|_| self.json) else {
            return Ok(());
        };
        let outcome = serde_json::json!({
            "objective": training.objective,
            "iterations": training.iterations,
            "weights": tagger.model.weight_count(),
            "features": tagger.model.settings().features,
            "min_count": training.min_count,
            "variance": training.variance,
            "kind": tagger.kind(),
            "task": tagger.task(),
            "sentences": training.sentences,
            "tokens": training.tokens,
            "stop": training.stop,
            "seconds": started.elapsed().as_secs_f64(),
        });
        write_json(&outcome, &mut stdout())
    }
}
