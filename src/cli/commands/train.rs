//! `morphcut train`.

use crate::cli::arguments::{Global, Learning, Tags, require_stdout_for_json, stdout, write_json};
use crate::train::TrainingFile;
use crate::{Context, Result};
use std::path::PathBuf;
use std::time::Instant;

/// Train a tagger from a column file, or from a CRFsuite file of attributes
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut train train.cols -o tagger.model --dev dev.cols --memory 2G"
)]
pub struct Train {
    /// Columns with the label last, which may be compressed; - is standard input
    #[arg(value_name = "FILE", default_value = "-")]
    file: PathBuf,
    /// Where to write the model; MODEL.checkpoint is kept beside it while training
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    /// The file's form: the label last as in CRF++, or first as in CRFsuite [default: detect]
    #[arg(long, value_name = "FORM")]
    format: Option<Rows>,
    /// Print the outcome as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    tags: Tags,
    #[command(flatten)]
    learning: Learning,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Rows {
    Columns,
    Crfsuite,
}

impl Train {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        require_stdout_for_json(self.json, &self.output)?;
        let started = Instant::now();
        let file = TrainingFile {
            source: global.source(&self.file),
            has_attributes: self.format.map(|format| format == Rows::Crfsuite),
            max_iterations: self.learning.max_iterations(),
        };
        let mut options = self.learning.options(global, None);
        options.rules = self.tags.rules();
        let model = file.train(options, &self.output, context)?;
        let Some(training) = model.training.filter(|_| self.json) else {
            return Ok(());
        };
        let outcome = serde_json::json!({
            "objective": training.objective,
            "iterations": training.iterations,
            "weights": model.weights,
            "features": model.features,
            "min_count": training.min_count,
            "variance": training.variance,
            "kind": model.kind,
            "task": model.task,
            "sentences": training.sentences,
            "tokens": training.tokens,
            "stop": training.stop,
            "seconds": started.elapsed().as_secs_f64(),
        });
        write_json(&outcome, &mut stdout())
    }
}
