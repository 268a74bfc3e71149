//! What the trainer of every kind is given.

use crate::{Context, Result, Source, Tagger, TrainOptions};
use morphcut_features::Templates;
use morphcut_runtime::output::Output;
use morphcut_runtime::wording::with_commas;
use morphcut_train::Checkpoints;

/// Options that have been checked, with their small files read.
pub(crate) struct Job<'a> {
    pub options: &'a TrainOptions,
    pub context: &'a Context,
    pub dev: Option<Source>,
    pub templates: Option<Templates>,
    pub init: Option<Tagger>,
    #[cfg(feature = "neural")]
    pub encoder: Option<morphcut_encoder::Found>,
}

impl<'a> Job<'a> {
    /// A job with no templates and no model to start from. It tries the scratch folder, the
    /// checkpoint and the dev file now, since a long run first needs them late.
    pub fn new(options: &'a TrainOptions, context: &'a Context) -> Result<Self> {
        context.budget.scratch_file()?;
        if let Some(path) = &options.checkpoint {
            Output::create(path, options.inputs())?;
        }
        let dev = options.dev.as_ref();
        let dev = dev.map(|dev| dev.rereadable(&context.budget)).transpose()?;
        dev.as_ref().map(Source::count_lines).transpose()?;
        Ok(Self {
            options,
            context,
            dev,
            templates: None,
            init: None,
            #[cfg(feature = "neural")]
            encoder: None,
        })
    }

    pub fn checkpoints(&self) -> Result<Option<Checkpoints>> {
        let options = self.options;
        let path = options.checkpoint.as_deref();
        if options.resume && !path.is_some_and(|path| path.exists()) {
            self.context
                .warn("there is no checkpoint to resume, so training starts from the beginning");
        }
        let open = |path| Checkpoints::open(path, options.resume, options.checkpoint_every);
        path.map(open).transpose()
    }

    pub fn warn_of_cut_off(&self, min_count: u32) {
        self.context.warn(format!(
            "raised the option `min_count` to {min_count} to fit {} MiB; raising the option `memory` keeps rarer features",
            with_commas(self.context.budget.memory >> 20)
        ));
    }
}
