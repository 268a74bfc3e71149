//! From the optimiser's vector to a model over attributes, and back.
//!
//! The labels of an earlier model are the first of the dataset's, so they keep their numbers.

use morphcut_features::attributes::AttributeDataset;
use morphcut_models::attributes::{AttributeModel, AttributeSettings, StateWeights};
use morphcut_models::{Kind, Training};
use morphcut_runtime::Result;
use rustc_hash::FxHashSet;

/// An attribute that went with so many labels is taken to be common.
const COMMON_LABELS: usize = 3;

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

/// The weights by which a new label could take over the earlier model's sentences: those of its
/// common attributes, such as a bias, and that of the new label following itself.
pub(super) fn anchored(dataset: &AttributeDataset, earlier: &AttributeModel) -> Vec<usize> {
    let known = earlier.settings.labels.len();
    let is_new = |label: u32| label as usize >= known;
    let transitions = dataset.transitions.iter().enumerate();
    let repeats = transitions.filter(|(_, pair)| pair[0] == pair[1] && is_new(pair[0]));
    let common = (earlier.states.iter()).filter(|(_, row)| row.len() >= known.min(COMMON_LABELS));
    let rows = common.filter_map(|(name, _)| dataset.attribute(name));
    let states = rows.flat_map(|attribute| dataset.row(attribute));
    let states = states.filter(|&place| is_new(dataset.weight_labels[place].into()));
    repeats.map(|(place, _)| place).chain(states).collect()
}

/// The model with these weights. It keeps what `earlier` knew of attributes that the dataset lacks.
///
/// Given `names` it has only those attributes, and is quick enough to make at every iteration.
pub fn assemble(
    dataset: &AttributeDataset,
    weights: &[f32],
    earlier: Option<&AttributeModel>,
    names: Option<&FxHashSet<String>>,
) -> Result<AttributeModel> {
    let mut states = StateWeights::default();
    let mut add = |attribute, name: &str| states.push(name, dataset.labelled(attribute, weights));
    match names {
        Some(names) => {
            let known = names
                .iter()
                .filter_map(|name| Some((dataset.attribute(name)?, name)));
            known.for_each(|(attribute, name)| add(attribute, name));
        }
        None => dataset.for_each_attribute(add)?,
    }
    for (name, row) in earlier.iter().flat_map(|model| model.states.iter()) {
        if names.is_none_or(|names| names.contains(name)) && dataset.attribute(name).is_none() {
            states.push(name, row.iter().copied());
        }
    }
    let settings = AttributeSettings {
        kind: Kind::Crf,
        labels: dataset.labels.clone(),
        training: Training::new(dataset.sentences, dataset.tokens, None, 0.0, 1),
    };
    Ok(AttributeModel::new(
        settings,
        dataset.matrix(weights),
        states,
    ))
}
