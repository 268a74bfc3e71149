//! What is to be compared, and training one of its taggers.

use crate::train::KINDS;
use crate::{Context, Error, Kind, Result, Source, Tagger, TrainOptions};
use morphcut_runtime::input::require_one_stdin;
use rustc_hash::FxHashSet;
use std::path::PathBuf;

/// What to compare.
#[derive(Clone)]
pub(crate) struct Plan {
    pub train: Option<Source>,
    pub test: Source,
    /// The kinds to train. With none it is all, unless there are only `models` to score.
    pub kinds: Vec<Kind>,
    /// Taggers that are already trained.
    pub models: Vec<Source>,
    /// Each kind gets those that apply to it.
    pub options: TrainOptions,
    /// How many seeds to train with, where the kind has a use for one.
    pub seeds: u16,
    pub learning_curve: bool,
    pub ablation: bool,
    pub out: PathBuf,
}

impl Plan {
    pub(super) fn inputs(&self) -> impl Iterator<Item = &Source> + Clone {
        let files = self.train.iter().chain([&self.test]).chain(&self.models);
        files.chain(self.options.inputs())
    }

    /// Only a BiLSTM learns from the dev file. The others would just lose time on it.
    pub(super) fn options_for(&self, kind: Kind) -> TrainOptions {
        let mut options = self.options.for_kind(kind);
        options.dev.take_if(|_| kind != Kind::Bilstm);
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
            for learner in KINDS {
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
        let optional = [
            &mut plan.train,
            &mut plan.options.dev,
            &mut plan.options.template,
        ];
        for file in optional
            .into_iter()
            .flatten()
            .chain([&mut plan.test])
            .chain(&mut plan.models)
        {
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
