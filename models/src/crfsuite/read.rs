//! Reading CRFsuite's model, in memory that follows the size of the file whatever it claims.

use super::{CHAIN, FEATURE_BYTES, PART_HEADER_BYTES, STATE, TRANSITION, VERSION, number, strings};
use crate::attributes::{
    AttributeModel, AttributeSettings, LARGEST_WEIGHT, Remainders, StateWeights,
};
use crate::{Kind, Training};
use morphcut_features::Widths;
use morphcut_runtime::{Error, Result};

/// A weight, with the attribute or earlier label and the label that it belongs to.
type Feature = (usize, usize, f64);

/// The model in a file that starts with [`MAGIC`](super::MAGIC).
pub fn read(bytes: &[u8]) -> Result<AttributeModel> {
    let remedy = "copy it again from the original, or train it again";
    let labels = number(bytes, 20).unwrap_or(0);
    let cause = match number(bytes, 4) {
        Some(size) if size <= bytes.len() => match parse(&bytes[..size]) {
            Some(model) => return Ok(model),
            None if (1..=Widths::MAX_LABELS).contains(&labels) => "is damaged".into(),
            None => format!(
                "has {labels} labels, and must have 1 to {}",
                Widths::MAX_LABELS
            ),
        },
        _ => format!("is truncated: it stops after {} bytes", bytes.len()),
    };
    Err(Error::model(format!("this CRFsuite model {cause}"), remedy))
}

/// The part of that `name` whose offset stands at byte `field` of the header.
fn part<'a>(file: &'a [u8], field: usize, name: &[u8; 4]) -> Option<&'a [u8]> {
    let rest = file.get(number(file, field)?..)?;
    rest.get(..number(rest, 4)?)
        .filter(|part| part.starts_with(name))
}

fn parse(file: &[u8]) -> Option<AttributeModel> {
    let label_count = number(file, 20).filter(|count| (1..=Widths::MAX_LABELS).contains(count))?;
    (file.get(8..12)? == CHAIN && number(file, 12)? == VERSION as usize).then_some(())?;
    let labels = strings::read(file.get(number(file, 32)?..)?, label_count)?;
    let names = strings::read(file.get(number(file, 36)?..)?, number(file, 24)?)?;
    let [mut states, transitions] = features(part(file, 28, b"FEAT")?, [names.len(), label_count])?;
    // The two indexes only repeat what the features say.
    part(file, 40, b"LFRF")?;
    let end = number(file, 44)? + part(file, 44, b"AFRF")?.len();

    // A double is kept as a float and what that leaves over.
    let halves = |weight: f64| (weight as f32, (weight - f64::from(weight as f32)) as f32);
    let mut matrix = vec![0.0; label_count * label_count];
    let mut remainders = Remainders {
        transitions: matrix.clone(),
        states: Vec::new(),
    };
    for (before, after, weight) in transitions {
        let cell = before * label_count + after;
        (matrix[cell], remainders.transitions[cell]) = halves(weight);
    }
    states.retain(|&(.., weight)| weight as f32 != 0.0);
    states.sort_by_key(|&(attribute, ..)| attribute);
    remainders
        .states
        .extend(states.iter().map(|&(.., weight)| halves(weight).1));
    let mut weights = StateWeights::default();
    for row in states.chunk_by(|a, b| a.0 == b.0) {
        weights.push(
            &names[row[0].0],
            row.iter()
                .map(|&(_, label, weight)| (label as u32, weight as f32)),
        );
    }
    let (kind, training) = serde_json::from_slice(&file[end..])
        .unwrap_or((Kind::Crf, Training::new(0, 0, None, 0.0, 1)));
    let mut model = AttributeModel::new(
        AttributeSettings {
            kind,
            labels,
            training,
        },
        matrix,
        weights,
    );
    model.remainders = remainders;
    Some(model)
}

/// The state features and the transitions, given how many attributes and labels there are.
fn features(part: &[u8], [attributes, labels]: [usize; 2]) -> Option<[Vec<Feature>; 2]> {
    let (records, rest) = part.get(PART_HEADER_BYTES..)?.as_chunks::<FEATURE_BYTES>();
    (rest.is_empty() && records.len() == number(part, 8)?).then_some(())?;
    let mut found = [Vec::new(), Vec::new()];
    for record in records {
        let (kind, sources) = match number(record, 0)? as u32 {
            STATE => (0, attributes),
            TRANSITION => (1, labels),
            _ => return None,
        };
        let source = number(record, 4).filter(|&source| source < sources)?;
        let label = number(record, 8).filter(|&label| label < labels)?;
        let weight = f64::from_le_bytes(*record.last_chunk()?);
        (weight.abs() <= f64::from(LARGEST_WEIGHT)).then_some(())?;
        found[kind].push((source, label, weight));
    }
    Some(found)
}
