//! A CRF over attributes with real values, and its file.
//!
//! The file's sections are its settings as JSON; the transitions, by label before and after; each
//! attribute's number of weights; their labels; the weights; and the attributes' names as JSON.

use crate::Training;
use crate::lattice::Lattice;
use morphcut_corpus::Attributes;
use morphcut_corpus::limits::check_lattice;
use morphcut_features::key_table::{KeyTable, KeyTableWriter};
use morphcut_features::{FeatureKey, Widths};
use morphcut_runtime::container::{Container, ContainerWriter, Kind};
use morphcut_runtime::output::Output;
use morphcut_runtime::{Result, Source};
use serde::{Deserialize, Serialize};

/// The kind of its file.
pub const FILE: Kind = Kind {
    name: "attributes",
    version: 1,
};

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
#[derive(Default)]
pub struct StateWeights {
    names: Vec<String>,
    /// Where each one's weights end.
    ends: Vec<usize>,
    /// Each with its label.
    weights: Vec<(u32, f32)>,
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
    fn row(&self, index: usize) -> &[(u32, f32)] {
        &self.weights[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    /// Each attribute's name, with the label and size of each of its weights.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &[(u32, f32)])> {
        self.names
            .iter()
            .enumerate()
            .map(|(index, name)| (&**name, self.row(index)))
    }
}

/// A linear-chain CRF whose tokens are described by attributes.
pub struct AttributeModel {
    /// Its settings.
    pub settings: AttributeSettings,
    /// By label before and label after.
    pub transitions: Vec<f32>,
    /// The weights of its attributes.
    pub states: StateWeights,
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
        for token in 0..sentence.len() {
            let scores = lattice.node_mut(token);
            for (name, value) in sentence.token(token) {
                let row = table
                    .get(FeatureKey::of(name))
                    .map_or(&[][..], |index| self.states.row(index as usize));
                row.iter()
                    .for_each(|&(label, weight)| scores[label as usize] += value * weight);
            }
        }
        Ok(())
    }

    /// Writes its file. The caller commits the output.
    pub fn write(&self, output: &mut Output) -> Result<()> {
        let mut writer = ContainerWriter::new(output, FILE)?;
        writer.section(&serde_json::to_vec(&self.settings).expect("settings are plain data"))?;
        let weights = self.states.weights.iter();
        let widths = self.states.iter().map(|(_, row)| row.len() as u32);
        let sections: [Vec<[u8; 4]>; 4] = [
            self.transitions
                .iter()
                .map(|weight| weight.to_le_bytes())
                .collect(),
            widths.map(u32::to_le_bytes).collect(),
            weights
                .clone()
                .map(|(label, _)| label.to_le_bytes())
                .collect(),
            weights.map(|(_, weight)| weight.to_le_bytes()).collect(),
        ];
        for numbers in sections {
            writer.section(numbers.as_flattened())?;
        }
        writer.section(&serde_json::to_vec(&self.states.names).expect("names are plain data"))?;
        writer.finish()
    }

    /// Reads a model, naming a foreign, newer, truncated or damaged file as such.
    pub fn open(source: &Source) -> Result<Self> {
        let file = Container::open(source, FILE)?;
        let settings: AttributeSettings =
            serde_json::from_slice(&file.section(0)?).map_err(|_| file.malformed())?;
        let names: Vec<String> =
            serde_json::from_slice(&file.section(5)?).map_err(|_| file.malformed())?;
        let transitions = numbers(&file, 1, f32::from_le_bytes)?;
        let widths = numbers(&file, 2, u32::from_le_bytes)?;
        let labels = numbers(&file, 3, u32::from_le_bytes)?;
        let weights = numbers(&file, 4, f32::from_le_bytes)?;
        let ends = widths.iter().scan(0usize, |end, &width| {
            *end = end.saturating_add(width as usize);
            Some(*end)
        });
        let ends: Vec<usize> = ends.collect();
        let count = settings.labels.len();
        let is_sound = (1..=Widths::MAX_LABELS).contains(&count)
            && transitions.len() == count * count
            && names.len() == ends.len()
            && [labels.len(), weights.len()] == [ends.last().copied().unwrap_or(0); 2]
            && labels.iter().all(|&label| (label as usize) < count)
            && transitions
                .iter()
                .chain(&weights)
                .all(|weight| weight.abs() <= 1e12);
        if !is_sound {
            return Err(file.malformed());
        }
        let weights = labels.into_iter().zip(weights).collect();
        let states = StateWeights {
            names,
            ends,
            weights,
        };
        Ok(Self::new(settings, transitions, states))
    }
}

/// The numbers of four bytes in one section of a file.
fn numbers<T>(file: &Container, section: usize, decode: fn([u8; 4]) -> T) -> Result<Vec<T>> {
    match file.section(section)?.as_chunks() {
        (numbers, []) => Ok(numbers.iter().copied().map(decode).collect()),
        _ => Err(file.malformed()),
    }
}
