//! The second pass: choosing the features, and turning the blocks into shards.

use super::AttributeCollector;
use super::shard::{self, AttributeShard};
use crate::FeatureKey;
use crate::key_table::{KeyTable, KeyTableWriter};
use morphcut_runtime::budget::release_freed_memory;
use morphcut_runtime::parallel::{indices, map_in_order};
use morphcut_runtime::store::{ReadBuffer, Store, unpack};
use morphcut_runtime::{Budget, Error, Result};

const WEIGHTS_PERCENT: u64 = 65;
const SHARDS_PERCENT: u64 = 12;
/// More shards than this go to disk under any budget, where the system caches them as well.
const MOST_SHARD_BYTES: u64 = 128 << 20;

/// Which features have weights.
#[derive(Clone, Copy, Debug)]
pub struct Selection {
    /// The least frequency.
    pub min_freq: f64,
    /// Whether every attribute is paired with every label, at a frequency of 0 if they never met.
    pub all_states: bool,
    /// The same for pairs of labels.
    pub all_transitions: bool,
    /// What the optimiser needs for each weight.
    pub bytes_per_weight: u64,
}

/// A corpus of attributes that is ready to be streamed through a trainer.
///
/// Its weights are those of the transitions, and then each attribute's row.
pub struct AttributeDataset {
    /// Its labels, in the order first seen.
    pub labels: Vec<String>,
    /// The labels before and after of each transition that has a weight.
    pub transitions: Vec<[u32; 2]>,
    /// Where each attribute's weights start, and where the last one's end.
    pub starts: Vec<u32>,
    /// The label of each weight. That of a transition is unused.
    pub weight_labels: Vec<u16>,
    /// Whether features were left out to fit the budget.
    pub was_pruned: bool,
    /// How many sentences it has.
    pub sentences: u64,
    /// How many tokens it has.
    pub tokens: u64,
    /// A checksum of its sentences.
    pub fingerprint: u32,
    table: Vec<u8>,
    names: Store,
    shards: Store,
}

impl AttributeCollector {
    /// Chooses the features, and writes the shards.
    pub fn finish(mut self, selection: Selection) -> Result<AttributeDataset> {
        self.close_block()?;
        if self.tokens == 0 {
            return Err(Error::input(
                "there is nothing to train on",
                "give at least one token",
            ));
        }
        let budget = &self.budget;
        let count = self.labels.len() as u32;
        let is_kept = |sum: Option<f64>, all: bool| {
            sum.or(all.then_some(0.0))
                .is_some_and(|sum| sum >= selection.min_freq)
        };
        let pairs = (0..count).flat_map(|before| (0..count).map(move |after| [before, after]));
        let transitions: Vec<[u32; 2]> = pairs
            .filter(|pair| {
                is_kept(
                    self.transitions.get(pair).copied(),
                    selection.all_transitions,
                )
            })
            .collect();

        let mut states: Vec<_> = self.states.into_iter().collect();
        let fills_rows = is_kept(None, selection.all_states);
        let room = budget.share(WEIGHTS_PERCENT) as u64 / (selection.bytes_per_weight + 8);
        let room = (room / if fills_rows { count.into() } else { 1 })
            .clamp(1 << 10, u64::from(u32::MAX / count.max(2))) as usize;
        if !fills_rows {
            states.retain(|&(_, sum)| is_kept(Some(sum), false));
        }
        let was_pruned = self.was_pruned || states.len() > room;
        if states.len() > room {
            states.select_nth_unstable_by_key(room, |&(key, sum)| (!sum.abs().to_bits(), key));
            states.truncate(room);
        }
        states.sort_unstable_by_key(|&(key, _)| key);
        let rows = || states.chunk_by(|a, b| a.0.0 == b.0.0);
        let mut table = KeyTableWriter::new(rows().count());
        let mut starts = vec![transitions.len() as u32];
        let mut weight_labels = vec![0; transitions.len()];
        for (row, number) in rows().zip(0..) {
            table.push(row[0].0.0, number);
            let sum = |label| {
                row.iter()
                    .find(|state| state.0.1 == label)
                    .map(|state| state.1)
            };
            if fills_rows {
                weight_labels.extend(
                    (0..count)
                        .filter(|&label| is_kept(sum(label), true))
                        .map(|label| label as u16),
                )
            } else {
                weight_labels.extend(row.iter().map(|state| state.0.1 as u16))
            }
            starts.push(weight_labels.len() as u32);
        }
        drop(states);

        let mut resident = budget.clone();
        resident.memory = budget.memory.min(MOST_SHARD_BYTES * 100 / SHARDS_PERCENT);
        let table = table.finish();
        let mut shards = Store::new(&resident, SHARDS_PERCENT);
        let encode = |buffer: &mut ReadBuffer, index| {
            Ok(shard::encode(
                self.blocks.get(index, buffer)?,
                KeyTable::new(&table),
                &starts,
            ))
        };
        map_in_order(indices(self.blocks.len()), encode, |shard| {
            shards.push(&shard)
        })?;
        release_freed_memory();
        Ok(AttributeDataset {
            labels: self.labels,
            transitions,
            starts,
            weight_labels,
            was_pruned,
            sentences: self.sentences,
            tokens: self.tokens,
            fingerprint: self.checksum.finalize(),
            table,
            names: self.names,
            shards,
        })
    }
}

impl AttributeDataset {
    /// How many shards there are.
    pub fn shard_count(&self) -> usize {
        self.shards.len()
    }

    /// Shard `index`, from memory or from disk.
    pub fn shard<'a>(
        &'a self,
        index: usize,
        buffer: &'a mut ReadBuffer,
    ) -> Result<AttributeShard<'a>> {
        Ok(AttributeShard::view(self.shards.get(index, buffer)?))
    }

    /// Where the weights of an attribute stand.
    #[inline]
    pub fn row(&self, attribute: u32) -> std::ops::Range<usize> {
        self.starts[attribute as usize] as usize..self.starts[attribute as usize + 1] as usize
    }

    /// The number of an attribute, if it has weights.
    pub fn attribute(&self, name: &str) -> Option<u32> {
        KeyTable::new(&self.table).get(FeatureKey::of(name))
    }

    /// Where an attribute's weight for a label stands, if it has one.
    #[inline]
    pub fn state(&self, attribute: u32, label: usize) -> Option<usize> {
        (self.row(attribute)).find(|&place| usize::from(self.weight_labels[place]) == label)
    }

    /// An attribute's part of a vector of weights, each with its label.
    pub fn labelled(&self, attribute: u32, weights: &[f32]) -> impl Iterator<Item = (u32, f32)> {
        (self.row(attribute)).map(|place| (self.weight_labels[place].into(), weights[place]))
    }

    /// The transitions' part of a vector of weights, by label before and label after.
    pub fn matrix(&self, weights: &[f32]) -> Vec<f32> {
        let labels = self.labels.len();
        let mut matrix = vec![0.0; labels * labels];
        for (&[before, after], &weight) in self.transitions.iter().zip(weights) {
            matrix[before as usize * labels + after as usize] = weight;
        }
        matrix
    }

    /// Frees the shards, once training is over.
    pub fn drop_shards(&mut self, budget: &Budget) {
        self.shards = Store::new(budget, 0);
        release_freed_memory();
    }

    /// Calls `visit` once with the number and name of each attribute, in the order first seen.
    pub fn for_each_attribute(&self, mut visit: impl FnMut(u32, &str)) -> Result<()> {
        let table = KeyTable::new(&self.table);
        let mut buffer = ReadBuffer::default();
        let mut is_new = vec![true; self.starts.len()];
        for index in 0..self.names.len() {
            let record = &mut self.names.get(index, &mut buffer)?;
            let (keys, ends): (&[FeatureKey], &[u64]) = (unpack(record), unpack(record));
            let names = str::from_utf8(unpack(record)).expect("it was stored as text");
            let mut start = 0;
            for (&key, &end) in keys.iter().zip(ends) {
                let name = &names[std::mem::replace(&mut start, end as usize)..end as usize];
                if let Some(row) = table
                    .get(key)
                    .filter(|&row| std::mem::take(&mut is_new[row as usize]))
                {
                    visit(row, name);
                }
            }
        }
        Ok(())
    }
}
