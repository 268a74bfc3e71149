//! The CRF as analysers use it: trained from rows in memory, and stored small.

use morphcut_corpus::columns::Rows;
use morphcut_corpus::table::{Table, TableStore};
use morphcut_features::{Dataset, Limits, Shape, Task, Templates, TrainingRows};
use morphcut_models::crf::Crf;
use morphcut_models::lattice::Lattice;
use morphcut_models::{Model, Workspace};
use morphcut_runtime::container::is_bare;
use morphcut_runtime::output::Output;
use morphcut_runtime::{Budget, Result, Source};
use morphcut_train::crf::{self, BYTES_PER_WEIGHT};
use morphcut_train::lbfgs::Goal;
use std::ops::ControlFlow;

const TOLERANCE: f64 = 2e-4;
const MAX_ITERATIONS: u32 = 200;

/// The features and prior of a labeller.
#[derive(Clone, Copy, Debug)]
pub struct Recipe<'a> {
    /// CRF++ templates.
    pub templates: &'a str,
    /// The Gaussian prior's variance.
    pub variance: f64,
    /// The L1 penalty, which makes the model small.
    pub l1: f32,
    /// The fewest occurrences of a kept feature.
    pub min_count: u32,
}

/// A sequence labeller.
#[derive(Clone)]
pub struct SequenceModel(Model);

impl SequenceModel {
    /// Trains on rows that have their label last.
    pub fn train(table: &Table, recipe: Recipe<'_>, budget: &Budget) -> Result<Self> {
        let mut tables = TableStore::new("training data", budget);
        let mut width = 0;
        table.for_each_sentence(("", 1), |rows| {
            width = width.max(rows.width());
            tables.push(rows)
        })?;
        let shape = Shape {
            task: Task::Plain,
            width,
            soft: false,
        };
        let examples = TrainingRows::of_tables(&tables, shape)?;
        let templates = Templates::read(&Source::memory("templates", recipe.templates))?;
        let limits = Limits {
            min_count: recipe.min_count,
            discounts_repeats: false,
            bytes_per_weight: BYTES_PER_WEIGHT,
            labels: &[],
            budget,
        };
        let options = crf::Options {
            variance: recipe.variance,
            goal: Goal {
                l1: recipe.l1,
                tolerance: TOLERANCE,
            },
            max_iterations: MAX_ITERATIONS,
            most_features: None,
            init: None,
            checkpoints: None,
            budget,
        };
        let dataset = Dataset::build(examples, templates, &limits, &|_, _| {})?;
        let model = crf::train(dataset, &options, |_| Ok(ControlFlow::Continue(())))?;
        Ok(Self(model.compact()?))
    }

    /// The bytes of its model, which compress well.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        Output::collect(|output| self.0.write(output))
    }

    /// Opens a stored form, if it is what [`Self::train`] makes of `columns` columns:
    /// a plain CRF whose lattice needs little memory for each row.
    pub(crate) fn from_bytes(bytes: &[u8], columns: usize) -> Option<Self> {
        let model = is_bare(bytes)
            .then(|| Model::open(&Source::memory("", bytes)))?
            .ok()?;
        let settings = model.settings();
        let templates = model.crf().ok()?.templates();
        let is_plain = settings.task == Task::Plain
            && settings.columns <= columns
            && templates.has_constant_edges()
            && !templates.reads_words()
            && !templates.reads_letters();
        is_plain.then_some(Self(model))
    }

    /// The labels that it chooses among.
    pub fn labels(&self) -> &[String] {
        &self.0.settings().labels
    }

    /// Its weights, for a caller that has the hashes of its cells.
    pub fn crf(&self) -> &Crf {
        self.0.crf().expect("it was trained or opened as a CRF")
    }

    /// The scored lattice of a sequence, in which the caller may forbid labels before decoding.
    pub fn lattice<'a>(
        &self,
        rows: Rows<'_>,
        workspace: &'a mut Workspace,
    ) -> Result<&'a mut Lattice> {
        self.0.lattice(rows, workspace)
    }
}
