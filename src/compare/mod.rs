//! Comparing taggers: each is trained on the same file, and all are scored on the same test set.

mod measure;
mod plan;
mod studies;

pub(crate) use morphcut_eval::comparison::{Comparison, Row};
pub(crate) use morphcut_eval::html::p_value;
pub(crate) use plan::Data;
pub use plan::Plan;

use crate::run::parts::Parts;
use crate::train::Trainer;
use crate::{Context, Corpus, Error, Kind, Result, Source, Tagger, Task};
use measure::{Measured, Trial};
use morphcut_eval::html;
use morphcut_runtime::budget::with_peak_memory;
use morphcut_runtime::output::{Output, create_folder};
use plan::train;
use std::sync::Arc;
use std::time::Instant;

impl Plan {
    /// The parallel corpus, unless the plan is for column files.
    pub fn corpus_mut(&mut self) -> Option<&mut Corpus> {
        match &mut self.data {
            Data::Corpus(corpus) => Some(corpus),
            Data::Columns { .. } => None,
        }
    }

    /// Runs the comparison, and gives its [`tables`].
    pub fn run(&self, context: &Context) -> Result<serde_json::Value> {
        context.job(|context| Ok(tables(&compare(self, context)?)))
    }
}

/// A comparison's figures, as `--json` prints them.
pub(crate) fn tables(comparison: &Comparison) -> serde_json::Value {
    serde_json::json!({
        "taggers": comparison.rows,
        "p_values": comparison.p_values,
        "curve": comparison.curve,
        "ablation": comparison.ablation,
    })
}

/// Writes the tables, the page and each trained model to the plan's folder.
/// None replaces an earlier file until all are whole.
pub(crate) fn compare(given: &Plan, context: &Context) -> Result<Comparison> {
    let mut plan = given.settled(context)?;
    for &kind in &plan.kinds {
        Trainer::new(&plan.options_for(kind), context)?;
    }
    let ablated = plan
        .ablation
        .then(|| studies::kind_to_ablate(&plan))
        .transpose()?;
    let open = |name: &str| {
        create_folder(&given.out)?;
        Output::create(&given.out.join(name), given.inputs())
    };
    let mut parts = Vec::new();
    let mut equipment = None;
    let trial = match &plan.data {
        Data::Columns { train, test } => {
            Trial::new(train.clone(), test.clone(), plan.options.dev.clone())?
        }
        Data::Corpus(corpus) => {
            parts = Parts::NAMES.map(open).into_iter().collect::<Result<_>>()?;
            // CRF++'s model has no soft labels.
            let soft = plan.options.task != Some(Task::Plain);
            let made = Parts::new(corpus, soft, plan.options.seed, context)?;
            (made.columns.iter().zip(&mut parts))
                .try_for_each(|(part, output)| copy(part, output))?;
            let [train, dev, test] = made.columns;
            equipment = Some(made.equipment);
            plan.options.dev = Some(dev.clone());
            Trial::new(Some(train), test, Some(dev))?
        }
    };
    let plan = &plan;
    let unseen = trial.unseen_stems(plan.options.task)?;
    let mut files: Vec<(Output, Contents)> = vec![
        (open("comparison.csv")?, Comparison::rows_csv),
        (open("affixes.csv")?, Comparison::groups_csv),
        (open("comparison.html")?, |all| html::comparison(all).into()),
    ];
    if plan.learning_curve {
        files.push((open("curve.csv")?, Comparison::curve_csv));
    }
    if plan.ablation {
        files.push((open("ablation.csv")?, Comparison::ablation_csv));
    }
    let models = plan.kinds.iter().map(|kind| open(&format!("{kind}.model")));
    let mut models = models.collect::<Result<Vec<_>>>()?;

    let mut all = Vec::new();
    for file in &plan.models {
        all.push(trial.measure(file.name(), &Tagger::open(file)?)?);
    }
    for (&kind, output) in plan.kinds.iter().zip(&mut models) {
        let started = Instant::now();
        let (tagger, peak_bytes) =
            with_peak_memory(|| train(trial.train.as_ref(), &plan.options_for(kind), context));
        let seconds = started.elapsed().as_secs_f64();
        let mut tagger = tagger?;
        if let Some(equipment) = &equipment {
            tagger = equipment.retrained(Arc::unwrap_or_clone(tagger.model));
        }
        tagger.write(output)?;
        let mut measured = trial.measure(&kind.to_string(), &tagger)?;
        drop(tagger);
        measured.entrant.training_seconds = Some(seconds);
        measured.entrant.peak_bytes = peak_bytes;
        let mut options = plan.options_for(kind);
        let seeds = if options.takes("seed") { plan.seeds } else { 1 };
        for _ in 1..seeds {
            options.seed = options.seed.wrapping_add(1);
            let answers = trial.label(&train(trial.train.as_ref(), &options, context)?)?;
            measured
                .entrant
                .reruns
                .push(trial.test.run(&answers.spelt()));
        }
        all.push(measured);
    }
    let entrants: Vec<_> = all
        .iter()
        .map(|measured| (&measured.entrant, measured.answers.spelt()))
        .collect();
    let mut comparison = Comparison::new(
        trial.file.file_name(),
        &trial.test,
        unseen.as_ref(),
        &entrants,
        plan.options.seed,
    );
    let trained: Vec<(Kind, &Measured)> = plan
        .kinds
        .iter()
        .copied()
        .zip(&all[plan.models.len()..])
        .collect();
    if plan.learning_curve {
        comparison.curve = studies::learning_curve(plan, &trial, &trained, context)?;
    }
    if let Some(&(kind, whole)) = trained.iter().find(|&&(kind, _)| Some(kind) == ablated) {
        comparison.ablation = studies::ablation(plan, &trial, kind, whole, context)?;
    }
    for (output, contents) in &mut files {
        output.write(&contents(&comparison))?;
    }
    let files = files.into_iter().map(|(output, _)| output);
    models
        .into_iter()
        .chain(parts)
        .chain(files)
        .try_for_each(Output::commit)?;
    Ok(comparison)
}

type Contents = fn(&Comparison) -> Vec<u8>;

fn copy(source: &Source, output: &mut Output) -> Result<()> {
    let copied = std::io::copy(&mut source.decompressed()?, output);
    copied
        .map(drop)
        .map_err(|error| Error::writing(source.name(), &error))
}
