//! A block of attributes as training reads it.
//!
//! Most attributes are rare and have a weight or two, and a few have one for nearly every label.
//! A thread spreads the second kind over whole rows, which it can add as vectors.

use crate::FeatureKey;
use crate::key_table::KeyTable;
use crate::shard::NO_EDGE;
use morphcut_runtime::store::{pack, unpack};

/// An attribute with more weights than this is dense.
pub const SPARSE_ROW: usize = 2;

/// A view of a stored shard. Arrays of two are for the dense attributes, and for the sparse ones.
pub struct AttributeShard<'a> {
    /// The dataset's numbers of the attributes that it uses, in order.
    pub attributes: [&'a [u32]; 2],
    /// Each token's attributes, as indices into those.
    pub occurrences: [&'a [u32]; 2],
    /// Their values, or nothing if all are 1.
    pub values: [&'a [f32]; 2],
    /// Where each token's occurrences start, and where the last one's end.
    pub starts: [&'a [u32]; 2],
    /// Each token's label.
    pub labels: &'a [u32],
    /// For each token, 1 if another comes before it in its sentence, and else [`NO_EDGE`].
    pub edges: &'a [u32],
    /// For each token, the weight of its sentence; or nothing if all are 1.
    pub weights: &'a [f32],
}

impl<'a> AttributeShard<'a> {
    pub(super) fn view(mut record: &'a [u8]) -> Self {
        let record = &mut record;
        Self {
            attributes: [unpack(record), unpack(record)],
            occurrences: [unpack(record), unpack(record)],
            starts: [unpack(record), unpack(record)],
            labels: unpack(record),
            edges: unpack(record),
            values: [unpack(record), unpack(record)],
            weights: unpack(record),
        }
    }

    /// The weight of a token's sentence.
    #[inline(always)]
    pub fn weight(&self, token: usize) -> f32 {
        self.weights.get(token).copied().unwrap_or(1.0)
    }

    /// The dense (0) or sparse (1) attributes at a token, with their values.
    #[inline(always)]
    pub fn at(&self, density: usize, token: usize) -> impl Iterator<Item = (usize, f32)> + Clone {
        let range = self.starts[density][token] as usize..self.starts[density][token + 1] as usize;
        let values = self.values[density].get(range.clone()).unwrap_or_default();
        let occurrences = self.occurrences[density][range].iter().enumerate();
        occurrences
            .map(move |(index, &local)| (local as usize, values.get(index).copied().unwrap_or(1.0)))
    }
}

/// The stored form of a collector's block.
pub(super) fn encode(mut block: &[u8], table: KeyTable<'_>, weight_starts: &[u32]) -> Vec<u8> {
    let block = &mut block;
    let keys: &[FeatureKey] = unpack(block);
    let [all, token_ends, labels, sentence_ends]: [&[u32]; 4] =
        std::array::from_fn(|_| unpack(block));
    let all_values: &[f32] = unpack(block);
    let weights: &[f32] = if block.is_empty() { &[] } else { unpack(block) };
    let rows = keys
        .iter()
        .enumerate()
        .filter_map(|(number, &key)| Some((table.get(key)?, number)));
    let mut rows: Vec<(u32, usize)> = rows.collect();
    rows.sort_unstable();
    let mut attributes = [Vec::new(), Vec::new()];
    let mut places = vec![None; keys.len()];
    for (row, number) in rows {
        let width = weight_starts[row as usize + 1] - weight_starts[row as usize];
        let density = usize::from(width as usize <= SPARSE_ROW);
        places[number] = Some((density, attributes[density].len() as u32));
        attributes[density].push(row);
    }
    let mut occurrences = [Vec::new(), Vec::new()];
    let mut values = [Vec::new(), Vec::new()];
    let mut starts = [vec![0], vec![0]];
    let mut start = 0;
    for &end in token_ends {
        for index in std::mem::replace(&mut start, end as usize)..end as usize {
            if let Some((density, local)) = places[all[index] as usize] {
                occurrences[density].push(local);
                values[density].extend(all_values.get(index).copied());
            }
        }
        (0..2).for_each(|density| starts[density].push(occurrences[density].len() as u32));
    }
    let mut edges = vec![1; labels.len()];
    for &first in [0]
        .iter()
        .chain(sentence_ends)
        .filter(|&&first| (first as usize) < labels.len())
    {
        edges[first as usize] = NO_EDGE;
    }
    let mut record = Vec::new();
    for numbers in attributes.iter().chain(&occurrences).chain(&starts) {
        pack(numbers, &mut record);
    }
    pack(labels, &mut record);
    pack(&edges, &mut record);
    values
        .iter()
        .for_each(|values: &Vec<f32>| pack(values, &mut record));
    pack(weights, &mut record);
    record
}
