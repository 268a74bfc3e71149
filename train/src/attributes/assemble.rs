//! From the optimiser's vector to a model over attributes, and back.
//!
//! The labels of an earlier model are the first of the dataset's, so they keep their numbers.

use crate::data::Fit;
use morphcut_features::attributes::AttributeDataset;
use morphcut_models::attributes::{AttributeModel, AttributeSettings, StateWeights};
use morphcut_models::{Kind, Training};
use morphcut_runtime::Result;
use rustc_hash::FxHashSet;

/// The vector that has an earlier model's weights.
pub(super) fn weights_of(dataset: &AttributeDataset, earlier: &AttributeModel) -> Vec<f32> {
    let mut weights = vec![0.0; dataset.weight_labels.len()];
    for (pair, weight) in earlier.transition_weights() {
        if let Ok(place) = dataset.transitions.binary_search(&pair) {
            weights[place] = weight;
        }
    }
    for (name, row) in earlier.states.iter() {
        let Some(attribute) = dataset.attribute(name) else {
            continue;
        };
        for &(label, weight) in row {
            if let Some(place) = dataset.state(attribute, label as usize) {
                weights[place] = weight;
            }
        }
    }
    weights
}

/// The trained model. It keeps what `earlier` knew of attributes that the dataset lacks.
pub(super) fn model(
    dataset: &AttributeDataset,
    fit: Fit,
    earlier: Option<&AttributeModel>,
) -> Result<AttributeModel> {
    let mut states = StateWeights::default();
    dataset.for_each_attribute(|attribute, name| {
        states.push(name, dataset.labelled(attribute, &fit.weights));
    })?;
    inherit(dataset, earlier, |_| true, &mut states);
    let settings = AttributeSettings {
        kind: fit.kind,
        labels: dataset.labels.clone(),
        training: fit.training,
    };
    Ok(AttributeModel::new(
        settings,
        dataset.matrix(&fit.weights),
        states,
    ))
}

/// A model with only the attributes `names`, which is quick enough to make at every iteration.
pub fn partial_model(
    dataset: &AttributeDataset,
    weights: &[f32],
    earlier: Option<&AttributeModel>,
    names: &FxHashSet<String>,
) -> AttributeModel {
    let mut states = StateWeights::default();
    for name in names {
        if let Some(attribute) = dataset.attribute(name) {
            states.push(name, dataset.labelled(attribute, weights));
        }
    }
    inherit(dataset, earlier, |name| names.contains(name), &mut states);
    let settings = AttributeSettings {
        kind: Kind::Crf,
        labels: dataset.labels.clone(),
        training: Training::new(dataset.sentences, dataset.tokens, None, 0.0, 1),
    };
    AttributeModel::new(settings, dataset.matrix(weights), states)
}

/// Adds the wanted attributes of `earlier` that the dataset lacks.
fn inherit(
    dataset: &AttributeDataset,
    earlier: Option<&AttributeModel>,
    is_wanted: impl Fn(&str) -> bool,
    states: &mut StateWeights,
) {
    for (name, row) in earlier.iter().flat_map(|model| model.states.iter()) {
        if is_wanted(name) && dataset.attribute(name).is_none() {
            states.push(name, row.iter().copied());
        }
    }
}
