//! Writing a model that CRFsuite opens.

use super::{
    CHAIN, FEATURE_BYTES, HEADER_BYTES, MAGIC, PART_HEADER_BYTES, STATE, TRANSITION, VERSION,
    push_numbers, strings,
};
use crate::attributes::AttributeModel;
use morphcut_runtime::{Error, Result, quote};

/// CRFsuite's index of labels has two more entries than there are labels, which stay empty.
const SPARE_LABELS: usize = 2;

/// The bytes of CRFsuite's file for a model.
pub fn write(model: &AttributeModel) -> Result<Vec<u8>> {
    let labels = || model.settings.labels.iter().map(String::as_str);
    let attributes = || model.states.iter().map(|(name, _)| name);
    if let Some(name) = labels()
        .chain(attributes())
        .find(|name| name.contains('\0'))
    {
        let cause = format!("CRFsuite's model cannot hold the name {}", quote(name));
        return Err(Error::model(
            cause,
            "take the NUL character out of the features",
        ));
    }
    let mut features = Vec::new();
    let mut push = |kind: u32, source: usize, label: usize, weight: f64| {
        push_numbers([kind as usize, source, label], &mut features);
        features.extend(weight.to_le_bytes());
    };
    // The features of one attribute or label stand together, so their number says which they are.
    let mut of_attributes = Vec::new();
    for attribute in 0..attributes().count() {
        let row = model.exact_row(attribute);
        of_attributes.push(
            row.map(|(label, weight)| push(STATE, attribute, label, weight))
                .count(),
        );
    }
    let mut of_labels = vec![0; model.settings.labels.len()];
    let matrix = model.exact_transitions();
    for (cell, &weight) in matrix
        .iter()
        .enumerate()
        .filter(|&(_, &weight)| weight != 0.0)
    {
        let before = cell / of_labels.len();
        push(TRANSITION, before, cell % of_labels.len(), weight);
        of_labels[before] += 1;
    }

    let mut file = vec![0; HEADER_BYTES];
    let mut offsets = vec![file.len()];
    file.extend(b"FEAT");
    push_numbers(
        [
            PART_HEADER_BYTES + features.len(),
            features.len() / FEATURE_BYTES,
        ],
        &mut file,
    );
    file.extend(features);
    for table in [strings::write(labels()), strings::write(attributes())] {
        offsets.push(file.len());
        file.extend(table);
    }
    file.resize(file.len().next_multiple_of(4), 0);
    offsets.push(file.len());
    push_index(
        b"LFRF",
        &of_labels,
        SPARE_LABELS,
        of_attributes.iter().sum(),
        &mut file,
    );
    offsets.push(file.len());
    push_index(b"AFRF", &of_attributes, 0, 0, &mut file);
    let settings = (model.settings.kind, &model.settings.training);
    file.extend(serde_json::to_vec(&settings).expect("settings are plain data"));
    if u32::try_from(file.len()).is_err() {
        return Err(Error::model(
            "CRFsuite's model cannot pass 4 GiB",
            "train with a higher `min_freq` or `c1`",
        ));
    }

    let mut header = MAGIC.to_vec();
    push_numbers([file.len()], &mut header);
    header.extend(CHAIN);
    // CRFsuite leaves the header's number of features at 0.
    push_numbers(
        [VERSION as usize, 0, of_labels.len(), of_attributes.len()],
        &mut header,
    );
    push_numbers(offsets, &mut header);
    file[..HEADER_BYTES].copy_from_slice(&header);
    Ok(file)
}

/// Appends an index: where each entry's list stands, and then the lists of feature numbers.
fn push_index(
    name: &[u8; 4],
    counts: &[usize],
    spare: usize,
    mut feature: usize,
    file: &mut Vec<u8>,
) {
    let entries = counts.len() + spare;
    let first_list = file.len() + PART_HEADER_BYTES + 4 * entries;
    let mut offsets = Vec::new();
    let mut lists = Vec::new();
    for &count in counts {
        offsets.push(first_list + lists.len());
        push_numbers(
            [count].into_iter().chain(feature..feature + count),
            &mut lists,
        );
        feature += count;
    }
    offsets.resize(entries, 0);
    file.extend(name);
    push_numbers(
        [PART_HEADER_BYTES + 4 * entries + lists.len(), entries],
        file,
    );
    push_numbers(offsets, file);
    file.extend(lists);
}
