//! From a file of columns or of attributes to a model file.

use super::attributes::train_on_file;
use super::calls::train;
use crate::{Context, Kind, Result, Source, Task, TrainOptions, Training};
use morphcut_corpus::attributes::recognises;
use morphcut_runtime::input::require_one_stdin;
use morphcut_runtime::output::Output;
use std::path::Path;

/// A file to train on.
pub(crate) struct TrainingFile {
    pub source: Source,
    /// Whether it has CRFsuite's attributes rather than columns. With none, that is detected.
    pub has_attributes: Option<bool>,
    /// The limit on iterations, if one was given. Attributes have other defaults than columns.
    pub max_iterations: Option<u32>,
}

/// What is known of a model that has been written.
pub(crate) struct Trained {
    pub kind: Kind,
    pub task: Task,
    pub weights: u64,
    pub features: u64,
    pub training: Option<Training>,
}

impl TrainingFile {
    /// Writes a model to `model`, and keeps a checkpoint beside it until then.
    pub fn train(
        self,
        mut options: TrainOptions,
        model: &Path,
        context: &Context,
    ) -> Result<Trained> {
        let inputs = options.inputs().chain([&self.source]);
        require_one_stdin(inputs.clone())?;
        let mut output = Output::create(model, inputs)?;
        options.checkpoint = output.destination().map(checkpoint_of);
        let mut source = self.source;
        if self.has_attributes.is_none() {
            source = source.rereadable(&context.budget)?;
        }
        let trained = if self
            .has_attributes
            .map_or_else(|| recognises(&source), Ok)?
        {
            let name = source.name();
            context.note(format!(
                "{name}: reading CRFsuite's attributes, with the label first"
            ));
            let tagger = train_on_file(&source, &options, self.max_iterations, context)?;
            tagger.0.write(&mut output)?;
            Trained {
                kind: options.kind,
                task: Task::Plain,
                weights: tagger.weight_count(),
                features: tagger.0.states.iter().count() as u64,
                training: Some(tagger.training().clone()),
            }
        } else {
            let tagger = train(&source, &options, context)?;
            tagger.write(&mut output)?;
            Trained {
                kind: options.kind,
                task: tagger.task(),
                weights: tagger.model.weight_count(),
                features: tagger.model.settings().features,
                training: tagger.training().cloned(),
            }
        };
        output.commit()?;
        options.discard_checkpoint(trained.training.as_ref());
        Ok(trained)
    }
}

/// Where the checkpoint is kept while the model at this path is trained.
pub(crate) fn checkpoint_of(model: &Path) -> std::path::PathBuf {
    model.with_added_extension("checkpoint")
}
