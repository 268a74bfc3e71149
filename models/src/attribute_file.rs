//! The file of a CRF over attributes: our own, or CRFsuite's.
//!
//! Our sections are the settings as JSON; the transitions, by label before and after; each
//! attribute's number of weights; their labels; the weights; and the attributes' names as JSON.

use crate::attributes::{AttributeModel, AttributeSettings, LARGEST_WEIGHT, StateWeights};
use crate::crfsuite;
use morphcut_features::Widths;
use morphcut_runtime::container::{Container, ContainerWriter, Kind, allowance, swollen};
use morphcut_runtime::output::Output;
use morphcut_runtime::{Budget, Error, Result, Source};
use std::io::Read;

/// The kind of our file.
pub const FILE: Kind = Kind {
    name: "attributes",
    version: 1,
};

/// Whether a file, which can be read again, starts as CRFsuite's model does.
pub fn is_crfsuites(source: &Source) -> Result<bool> {
    let mut start = [0; 4];
    Ok(source.decompressed()?.read_exact(&mut start).is_ok() && start == *crfsuite::MAGIC)
}

fn open_crfsuites(source: &Source) -> Result<AttributeModel> {
    let mut input = source
        .decompressed()?
        .take(allowance(source.stored_bytes()));
    let mut bytes = Vec::new();
    input
        .read_to_end(&mut bytes)
        .map_err(|error| Error::reading(source.name(), &error))?;
    if input.limit() == 0 {
        return Err(swollen(source));
    }
    crfsuite::read(&bytes).map_err(|error| error.in_file(source.name()))
}

impl AttributeModel {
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
        let source = &source.rereadable(&Budget::default())?;
        if is_crfsuites(source)? {
            return open_crfsuites(source);
        }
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
                .all(|weight| weight.abs() <= LARGEST_WEIGHT);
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
