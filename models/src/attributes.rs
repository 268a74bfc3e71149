//! A CRF over attributes with real values.

use crate::Training;
use crate::lattice::{ExactLattice, Lattice};
use morphcut_corpus::Attributes;
use morphcut_corpus::limits::check_lattice;
use morphcut_features::FeatureKey;
use morphcut_features::key_table::{KeyTable, KeyTableWriter};
use morphcut_runtime::Result;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A stored weight beyond this is taken for damage.
pub(crate) const LARGEST_WEIGHT: f32 = 1e12;
/// So many attributes are looked up together, so that their cache misses overlap.
const AT_ONCE: usize = 32;

/// The header of its file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct AttributeSettings {
    /// How its weights were found.
    pub kind: crate::Kind,
    /// Its labels, in the order in which training first saw them.
    pub labels: Vec<String>,
    /// How it was trained.
    pub training: Training,
}

/// The weights of the attributes.
#[derive(Clone, Default)]
pub struct StateWeights {
    pub(crate) names: Vec<String>,
    /// Where each one's weights end.
    pub(crate) ends: Vec<usize>,
    /// Each with its label.
    pub(crate) weights: Vec<(u32, f32)>,
}

impl StateWeights {
    /// Adds an attribute with those of its weights that are not zero, if any are.
    pub fn push(&mut self, name: &str, weights: impl Iterator<Item = (u32, f32)>) {
        let start = self.weights.len();
        self.weights
            .extend(weights.filter(|&(_, weight)| weight != 0.0));
        if self.weights.len() > start {
            self.names.push(name.to_owned());
            self.ends.push(self.weights.len());
        }
    }

    #[inline]
    fn places(&self, index: usize) -> Range<usize> {
        index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]
    }

    #[inline]
    fn row(&self, index: usize) -> &[(u32, f32)] {
        &self.weights[self.places(index)]
    }

    /// Each attribute's name, with the label and size of each of its weights.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &[(u32, f32)])> {
        self.names
            .iter()
            .enumerate()
            .map(|(index, name)| (&**name, self.row(index)))
    }
}

/// What each weight of CRFsuite's model has beyond a float. Our own weights have nothing.
#[derive(Clone, Default)]
pub(crate) struct Remainders {
    pub transitions: Vec<f32>,
    pub states: Vec<f32>,
}

/// A linear-chain CRF whose tokens are described by attributes.
#[derive(Clone)]
pub struct AttributeModel {
    /// Its settings.
    pub settings: AttributeSettings,
    /// By label before and label after.
    pub transitions: Vec<f32>,
    /// The weights of its attributes.
    pub states: StateWeights,
    pub(crate) remainders: Remainders,
    table: Vec<u8>,
}

impl AttributeModel {
    /// Indexes the weights.
    pub fn new(settings: AttributeSettings, transitions: Vec<f32>, states: StateWeights) -> Self {
        let mut keys: Vec<_> = states
            .names
            .iter()
            .map(|name| FeatureKey::of(name))
            .zip(0..)
            .collect();
        keys.sort_unstable();
        let mut table = KeyTableWriter::new(keys.len());
        keys.into_iter()
            .for_each(|(key, index)| table.push(key, index));
        Self {
            settings,
            transitions,
            states,
            remainders: Remainders::default(),
            table: table.finish(),
        }
    }

    /// The labels before and after of each transition whose weight is not zero, with that weight.
    pub fn transition_weights(&self) -> impl Iterator<Item = ([u32; 2], f32)> {
        let labels = self.settings.labels.len() as u32;
        let cells = (0..)
            .zip(&self.transitions)
            .filter(|&(_, &weight)| weight != 0.0);
        cells.map(move |(cell, &weight)| ([cell / labels, cell % labels], weight))
    }

    /// Fills `lattice` with the scores of a sentence.
    pub fn score(&self, sentence: &Attributes, lattice: &mut Lattice) -> Result<()> {
        let table = KeyTable::new(&self.table);
        let labels = self.settings.labels.len();
        sentence.check()?;
        check_lattice(sentence.len() * labels)?;
        lattice.reset(sentence.len(), labels);
        let class = lattice.transitions.add_class();
        lattice.transitions.add_weights(&self.transitions);
        lattice
            .edges
            .iter_mut()
            .skip(1)
            .for_each(|edge| *edge = class);
        let mut keys = [(FeatureKey::of(""), 0.0); AT_ONCE];
        for token in 0..sentence.len() {
            let scores = lattice.node_mut(token);
            let mut attributes = sentence.token(token).peekable();
            while attributes.peek().is_some() {
                let mut count = 0;
                for (slot, (name, value)) in keys.iter_mut().zip(&mut attributes) {
                    *slot = (FeatureKey::of(name), value);
                    table.warm(slot.0);
                    count += 1;
                }
                for &(key, value) in &keys[..count] {
                    let row = table
                        .get(key)
                        .map_or(&[][..], |index| self.states.row(index as usize));
                    row.iter()
                        .for_each(|&(label, weight)| scores[label as usize] += value * weight);
                }
            }
        }
        Ok(())
    }

    /// A sentence's probabilities in double precision.
    pub fn exact_lattice(&self, sentence: &Attributes) -> Result<ExactLattice> {
        let table = KeyTable::new(&self.table);
        let labels = self.settings.labels.len();
        sentence.check()?;
        check_lattice(sentence.len() * labels)?;
        let mut scores = vec![0.0; sentence.len() * labels];
        for (token, scores) in scores.chunks_exact_mut(labels).enumerate() {
            for (name, value) in sentence.token(token) {
                let row = table.get(FeatureKey::of(name)).into_iter();
                let weights = row.flat_map(|index| self.exact_row(index as usize));
                weights.for_each(|(label, weight)| scores[label] += f64::from(value) * weight);
            }
        }
        Ok(ExactLattice::new(scores, self.exact_transitions()))
    }

    /// The label and the weight of each of an attribute's features.
    pub fn exact_row(&self, index: usize) -> impl Iterator<Item = (usize, f64)> {
        self.states.places(index).map(|place| {
            let (label, weight) = self.states.weights[place];
            (
                label as usize,
                exact(weight, self.remainders.states.get(place)),
            )
        })
    }

    /// The transitions, by label before and label after.
    pub fn exact_transitions(&self) -> Vec<f64> {
        let cells = self.transitions.iter().enumerate();
        cells
            .map(|(cell, &weight)| exact(weight, self.remainders.transitions.get(cell)))
            .collect()
    }
}

fn exact(weight: f32, remainder: Option<&f32>) -> f64 {
    f64::from(weight) + remainder.map_or(0.0, |&rest| f64::from(rest))
}
