//! `morphcut train`.

use crate::attributes::train_on_file;
use crate::cli::arguments::{Global, Learning, Tags, require_stdout_for_json, stdout, write_json};
use crate::{Context, Result, Task};
use morphcut_corpus::attributes;
use morphcut_runtime::output::Output;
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
        let columns = global.source(&self.file);
        let given = self.learning.options(global, None);
        let mut output = Output::create(&self.output, given.inputs().chain([&columns]))?;
        let mut options = self.learning.options(global, output.destination());
        options.rules = self.tags.rules();
        let (columns, has_attributes) = match self.format {
            Some(format) => (columns, format == Rows::Crfsuite),
            None => {
                let columns = columns.rereadable(&context.budget)?;
                let has_attributes = attributes::recognises(&columns)?;
                (columns, has_attributes)
            }
        };
        let (training, kind, task, [weights, features]) = if has_attributes {
            context.note(format!(
                "{}: reading CRFsuite's attributes, with the label first",
                columns.name()
            ));
            let tagger = train_on_file(&columns, &options, context)?;
            tagger.0.write(&mut output)?;
            output.commit()?;
            let weights = tagger.state_features().count() + tagger.transition_features().count();
            let sizes = [weights as u64, tagger.0.states.iter().count() as u64];
            (
                Some(tagger.training().clone()),
                options.kind,
                Task::Plain,
                sizes,
            )
        } else {
            let tagger = crate::train(&columns, &options, context)?;
            tagger.write(&mut output)?;
            output.commit()?;
            options.discard_checkpoint(&tagger);
            let sizes = [
                tagger.model.weight_count(),
                tagger.model.settings().features,
            ];
            (
                tagger.training().cloned(),
                tagger.kind(),
                tagger.task(),
                sizes,
            )
        };
        let Some(training) = training.filter(|_| self.json) else {
            return Ok(());
        };
        let outcome = serde_json::json!({
            "objective": training.objective,
            "iterations": training.iterations,
            "weights": weights,
            "features": features,
            "min_count": training.min_count,
            "variance": training.variance,
            "kind": kind,
            "task": task,
            "sentences": training.sentences,
            "tokens": training.tokens,
            "stop": training.stop,
            "seconds": started.elapsed().as_secs_f64(),
        });
        write_json(&outcome, &mut stdout())
    }
}
