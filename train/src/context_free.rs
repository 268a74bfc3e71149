//! The tagger that ignores context: each form and part of speech has its commonest label
//! (Lee, 2004).
//!
//! It is stored as a CRF with no transitions. One feature has the logarithm of each label's
//! share of the corpus, which decides a new form. A known form's feature makes up the
//! difference to the form's shares, so its marginals are those shares.

use crate::data::{Fit, TrainingData};
use crate::layout::Layout;
use crate::templates::assemble;
use morphcut_features::{Dataset, Order, Shape, Templates};
use morphcut_models::{Kind, Model, Stop};
use morphcut_runtime::store::ReadBuffer;
use morphcut_runtime::{Result, Source};

/// The templates, by their place.
const EVERY_TOKEN: usize = 0;
const FORM: usize = 1;
const ARITY: usize = 2;
/// The corpus's shares count as so many occurrences of each form: enough to settle a tie.
const SMOOTHING: f64 = 0.01;

/// The templates of the dataset that [`train`] needs.
pub fn templates(shape: Shape) -> Result<Templates> {
    let pos = if shape.columns() > 1 { "/%x[0,1]" } else { "" };
    let text = format!("Uall\nUform:%x[0,0]{pos}\n");
    Templates::read(&Source::memory("the built-in templates", text))
}

/// Counts the labels.
pub fn train(dataset: &Dataset) -> Result<Model> {
    let layout = Layout::of(dataset);
    let labels = dataset.labels.len();
    let rows = dataset.shared_rows() + dataset.group_sizes.len();
    let mut counts = vec![0.0; rows * labels];
    let mut overall = vec![SMOOTHING; labels];
    let mut buffer = ReadBuffer::default();
    let mut overall_row = None;
    for index in 0..dataset.shard_count() {
        let shard = dataset.shard(index, &mut buffer)?;
        for (node, target) in shard.targets.iter().enumerate() {
            overall_row = overall_row.or(shard.model_row(node, EVERY_TOKEN, ARITY));
            for (label, share) in target.parts() {
                overall[label] += f64::from(share);
                if let Some(row) = shard.model_row(node, FORM, ARITY) {
                    counts[row * labels + label] += f64::from(share);
                }
            }
        }
    }
    let total: f64 = overall.iter().sum();
    let mut weights = vec![0.0; layout.size()];
    let mut add = |row: usize, score: &dyn Fn(usize) -> f64| match &mut weights
        [layout.row(Order::Node, row)]
    {
        [difference] if labels == 2 => *difference += (score(1) - score(0)) as f32,
        row => (0..labels).for_each(|label| row[label] += score(label) as f32),
    };
    let prior = |label: usize| overall[label] / total;
    if let Some(row) = overall_row {
        add(row, &|label| prior(label).ln());
    }
    let mut loss = 0.0;
    for (row, counts) in counts.chunks_exact(labels).enumerate() {
        let seen: f64 = counts.iter().sum();
        let share = |label: usize| (counts[label] + SMOOTHING * prior(label)) / (seen + SMOOTHING);
        add(row, &|label| (share(label) / prior(label)).ln());
        loss -= (0..labels)
            .map(|label| counts[label] * share(label).ln())
            .sum::<f64>();
    }
    let mut training = dataset.outline().training(None, 0.0);
    training.iterations = 1;
    training.objective = loss;
    training.stop = Stop::Counted;
    let fit = Fit {
        kind: Kind::ContextFree,
        weights,
        training,
        is_pruned: false,
    };
    assemble(dataset, fit, None)
}
