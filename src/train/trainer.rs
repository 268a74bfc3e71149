//! Checking the options of training, and choosing the trainer for a kind.

use super::options::without_neural;
use crate::{Context, Error, Event, Kind, Result, Source, StemRules, Tagger, Task, TrainOptions};
use morphcut_features::{Templates, TrainingRows};
use morphcut_runtime::output::Output;
use morphcut_runtime::wording::with_commas;
use morphcut_train::Checkpoints;

/// Options that have been checked, with their small files read.
pub(crate) struct Trainer<'a> {
    pub(super) options: &'a TrainOptions,
    pub(super) context: &'a Context,
    pub(super) templates: Option<Templates>,
    pub(super) init: Option<Tagger>,
    pub(super) dev: Option<Source>,
}

impl<'a> Trainer<'a> {
    pub fn new(options: &'a TrainOptions, context: &'a Context) -> Result<Self> {
        options.check()?;
        // Scratch space and the checkpoint are first needed late in a long run.
        context.budget.scratch_file()?;
        if let Some(path) = &options.checkpoint {
            Output::create(path, options.inputs())?;
        }
        let init = options.init.as_ref().map(Tagger::open).transpose()?;
        let mut templates = options.template.as_ref().map(Templates::read).transpose()?;
        if let Some(Tagger { model: init, .. }) = &init {
            let own = templates.get_or_insert(init.crf()?.templates().clone());
            if own.text() != init.settings().templates
                || options
                    .task
                    .is_some_and(|task| task != init.settings().task)
            {
                let cause =
                    "the model given to the option `init` has other templates or another task";
                return Err(Error::options(
                    cause,
                    "leave out the option `template` and the option `task` to use its own",
                ));
            }
        }
        let dev = options
            .dev
            .as_ref()
            .map(|dev| dev.rereadable(&context.budget))
            .transpose()?;
        dev.as_ref().map(Source::count_lines).transpose()?;
        Ok(Self {
            options,
            context,
            templates,
            init,
            dev,
        })
    }

    pub fn rules(&self) -> &StemRules {
        &self.options.rules
    }

    /// The task, if the options or the model to start from settle it.
    pub fn task(&self) -> Option<Task> {
        self.options.task.or(self.init.as_ref().map(Tagger::task))
    }

    pub fn train(self, examples: TrainingRows<'_>) -> Result<Tagger> {
        let options = self.options;
        let context = self.context;
        let labels = if examples.shape.soft {
            "soft labels"
        } else {
            "labels"
        };
        let kind = options.kind;
        let task = examples.shape.task;
        let file = examples.file();
        context.note(format!(
            "training a {kind} tagger for the {task} task on the {labels} in {file}"
        ));
        let model = match kind {
            Kind::Crf => self.crf(examples)?,
            Kind::Perceptron => self.perceptron(examples)?,
            Kind::ContextFree => self.context_free(examples)?,
            #[cfg(feature = "neural")]
            Kind::Bilstm => self.bilstm(examples)?,
            _ => return Err(without_neural()),
        };
        let mut tagger = match &self.init {
            Some(init) => init.retrained(model),
            None => Tagger::new(model),
        };
        if options.rules != StemRules::default() {
            tagger.preparation_mut().rules = options.rules.clone();
        }

        tagger
            .training()
            .inspect(|training| context.send(Event::Stopped(training.stop)));
        Ok(tagger)
    }

    pub(super) fn checkpoints(&self) -> Option<Checkpoints> {
        let options = self.options;
        if options.resume
            && !options
                .checkpoint
                .as_ref()
                .is_some_and(|path| path.exists())
        {
            self.context
                .warn("there is no checkpoint to resume, so training starts from the beginning");
        }
        options.checkpoint.clone().map(|path| Checkpoints {
            path,
            resume: options.resume,
            every: options.checkpoint_every,
        })
    }

    pub(super) fn warn_of_cut_off(&self, min_count: u32) {
        self.context.warn(format!(
            "raised the option `min_count` to {min_count} to fit {} MiB; raising the option `memory` keeps rarer features",
            with_commas(self.context.budget.memory >> 20)
        ));
    }
}
