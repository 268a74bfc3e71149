//! What is to be compared, and training one of its taggers.

use crate::train::KINDS;
use crate::{Context, Corpus, Error, Kind, Result, Source, Tagger, TrainOptions};
use morphcut_runtime::input::require_one_stdin;
use rustc_hash::FxHashSet;
use std::path::PathBuf;

/// What the taggers learn from, and are scored on.
#[derive(Clone)]
pub(crate) enum Data {
    /// Column files. The dev file is among the options.
    Columns { train: Option<Source>, test: Source },
    /// A parallel corpus, which is aligned once and then cut into parts.
    Corpus(Box<Corpus>),
}

/// What to compare.
#[derive(Clone)]
pub struct Plan {
    pub(crate) data: Data,
    /// The kinds to train. With none it is all, unless there are only `models` to score.
    pub(crate) kinds: Vec<Kind>,
    /// Taggers that are already trained.
    pub(crate) models: Vec<Source>,
    /// Each kind gets those that apply to it.
    pub(crate) options: TrainOptions,
    /// How many seeds to train with, where the kind has a use for one.
    pub(crate) seeds: u16,
    pub(crate) learning_curve: bool,
    pub(crate) ablation: bool,
    pub(crate) out: PathBuf,
}

impl Plan {
    pub(super) fn inputs(&self) -> impl Iterator<Item = &Source> + Clone {
        let data: Vec<&Source> = match &self.data {
            Data::Columns { train, test } => train.iter().chain([test]).collect(),
            Data::Corpus(corpus) => corpus.inputs().collect(),
        };
        (data.into_iter().chain(&self.models)).chain(self.options.inputs())
    }

    /// Only a network learns from the dev file. The others would just lose time on it.
    pub(super) fn options_for(&self, kind: Kind) -> TrainOptions {
        let mut options = self.options.for_kind(kind);
        let is_network = options.takes("neural");
        options.dev.take_if(|_| !is_network);
        // The models that lack a group are not pruned, so neither is the one that they are set beside.
        options.no_prune |= self.ablation;
        options
    }

    /// The same plan, with each of its kinds listed once, and inputs that can be read again.
    pub(super) fn settled(&self, context: &Context) -> Result<Self> {
        require_one_stdin(self.inputs())?;
        let mut plan = self.clone();
        let mut listed = FxHashSet::default();
        plan.kinds.retain(|kind| listed.insert(kind.name()));
        if plan.kinds.is_empty() && (self.models.is_empty() || self.learning_curve || self.ablation)
        {
            let has_encoder = self.options.neural.encoder.is_some();
            for learner in (KINDS.iter()).filter(|row| row.kind != Kind::Transformer || has_encoder)
            {
                if learner.can_train() {
                    plan.kinds.push(learner.kind);
                } else {
                    let kind = learner.kind;
                    context.note(format!(
                        "leaving out {kind}, which needs a build with `--features neural`"
                    ));
                }
            }
        }
        if self.options.neural.encoder.is_some() && !plan.kinds.contains(&Kind::Transformer) {
            let cause = "the option `encoder` is given, and no transformer is to be trained";
            return Err(Error::options(
                cause,
                "add transformer to the option `kinds`",
            ));
        }
        let mut files: Vec<&mut Source> = plan.models.iter_mut().collect();
        files.extend(
            plan.options
                .dev
                .iter_mut()
                .chain(&mut plan.options.template),
        );
        if let Data::Columns { train, test } = &mut plan.data {
            files.extend(train.iter_mut().chain([test]));
        }
        for file in files {
            *file = file.rereadable(&context.budget)?;
        }
        Ok(plan)
    }
}

/// Trains to the end: a tagger that was cut short would make the comparison unfair.
pub(super) fn train(
    columns: Option<&Source>,
    options: &TrainOptions,
    context: &Context,
) -> Result<Tagger> {
    let columns = columns
        .ok_or_else(|| Error::options("there is nothing to train on", "give the option `train`"))?;
    crate::train(columns, options, &context.without_iterations())
}
