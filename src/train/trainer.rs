//! Training a tagger of any kind on rows.

use super::job::Job;
use super::kinds::Train;
use crate::{Context, Error, Event, Result, StemRules, Tagger, Task, TrainOptions};
use morphcut_features::{Templates, TrainingRows};

/// A job that is ready for its rows.
pub(crate) struct Trainer<'a> {
    job: Job<'a>,
    train: Train,
}

impl<'a> Trainer<'a> {
    /// Checks the options and reads their small files.
    pub fn new(options: &'a TrainOptions, context: &'a Context) -> Result<Self> {
        let train = options.check()?;
        let mut job = Job::new(options, context)?;
        #[cfg(feature = "neural")]
        {
            job.encoder = super::neural::find_encoder(&job)?;
        }
        job.init = options.init.as_ref().map(Tagger::open).transpose()?;
        job.templates = options.template.as_ref().map(Templates::read).transpose()?;
        if let Some(init) = &job.init {
            let inherited = init.model.crf()?.templates();
            let templates = job.templates.get_or_insert(inherited.clone());
            if templates.text() != init.model.settings().templates
                || options.task.is_some_and(|task| task != init.task())
            {
                let cause =
                    "the model given to the option `init` has other templates or another task";
                let remedy = "leave out the option `template` and the option `task` to use its own";
                return Err(Error::options(cause, remedy));
            }
        }
        Ok(Self { job, train })
    }

    /// Makes a CRF start from a shipped tagger. Unlike a user's model, that one leaves the prior's
    /// variance and the pruning to go by the corpus.
    pub fn starting_from(mut self, shipped: Option<Tagger>) -> Self {
        self.job.init = self.job.init.or(shipped);
        self
    }

    pub fn rules(&self) -> &StemRules {
        &self.job.options.rules
    }

    /// The task, if the options or the model to start from settle it.
    pub fn task(&self) -> Option<Task> {
        let inherited = self.job.init.as_ref().map(Tagger::task);
        self.job.options.task.or(inherited)
    }

    pub fn train(self, examples: TrainingRows<'_>) -> Result<Tagger> {
        let Job {
            options, context, ..
        } = self.job;
        context.note(format!(
            "training a {} tagger for the {} task on the {}labels in {}",
            options.kind,
            examples.shape.task,
            if examples.shape.soft { "soft " } else { "" },
            examples.file()
        ));
        let model = (self.train)(&self.job, examples)?;
        let mut tagger = match &self.job.init {
            Some(init) => init.retrained(model),
            None => Tagger::new(model),
        };
        if options.rules != StemRules::default() {
            tagger.preparation_mut().rules = options.rules.clone();
        }
        if let Some(training) = tagger.training() {
            context.send(Event::Stopped(training.stop));
        }
        Ok(tagger)
    }
}
