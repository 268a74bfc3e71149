//! Choosing the features to keep within the budget, and numbering them by frequency.

use crate::counts::{TOP_COUNT, Tally, Totals};
use crate::key_table::{KeyTable, KeyTableWriter};
use crate::{FeatureKey, Order, Widths};
use morphcut_runtime::Result;
use morphcut_runtime::prefetch::prefetch;
use morphcut_runtime::store::ReadBuffer;

/// A feature's key, slot and name while the model is put together.
const BYTES_PER_FEATURE: u64 = 52;

/// In ordinary text, features seen once make up more than this share of the occurrences.
const RAREST_PERCENT: u64 = 3;
/// No corpus counts as repeats of fewer tokens than this.
const LEAST_TEXT: u64 = 1_000_000;

/// What the features must fit into.
pub(crate) struct Room {
    pub bytes: u64,
    pub bytes_per_weight: u64,
    pub widths: Widths,
    /// The positions whose labels are learnt.
    pub nodes: u64,
}

/// Estimates how many times a corpus repeats itself, from the counts of its rarest node features.
/// In ordinary text those are seen once, and in a text that is given k times, k times.
pub(crate) fn repetition(totals: &Totals, occurrences: u64, tokens: u64) -> u32 {
    let mut rarer = 0;
    let reached = (0..).zip(&totals.histogram[0]).find(|&(count, features)| {
        rarer += count * features;
        100 * rarer >= RAREST_PERCENT * occurrences
    });
    let count = reached.map_or(TOP_COUNT.into(), |(count, _)| count);
    count.min(tokens / LEAST_TEXT).max(1) as u32
}

/// The lowest cut-off, from `wanted` up, at which the features fit.
pub(crate) fn cut_off(totals: &Totals, wanted: u32, room: &Room) -> Option<u32> {
    let [node_counts, edge_counts] = &totals.histogram;
    let mut nodes = 0;
    let mut edges = 0;
    let mut best = None;
    for count in (wanted.min(TOP_COUNT)..=TOP_COUNT).rev() {
        let more = node_counts[count as usize];
        // The features that occur once share a row for each position.
        let rows = nodes
            + if count == 1 {
                more.min(room.nodes)
            } else {
                more
            };
        nodes += more;
        edges += edge_counts[count as usize];
        let weights = rows * room.widths.node as u64 + edges * room.widths.edge as u64;
        let training = weights * room.bytes_per_weight;
        let saving = weights * 8 + (nodes + edges) * BYTES_PER_FEATURE;
        if training.max(saving) > room.bytes || rows >= u64::from(u32::MAX) {
            break;
        }
        best = Some(count.max(wanted));
    }
    best
}

/// The rows of the kept features, except the node features that occur once.
pub(crate) struct Dictionary {
    table: Vec<u8>,
    /// For each order and row, the block in which the feature first occurs.
    first_blocks: [Vec<u32>; 2],
}

impl Dictionary {
    pub fn new(totals: &Totals, min_count: u32) -> Result<Self> {
        // A counting sort, with the commonest first so that hot weights share cache lines.
        let mut next_rows = totals.histogram.clone();
        next_rows[Order::Node as usize][1] = 0;
        let mut buffer = ReadBuffer::default();
        let mut for_each_kept = |visit: &mut dyn FnMut(&Tally)| -> Result<()> {
            for index in 0..totals.partitions.len() {
                let tallies: &[Tally] =
                    bytemuck::cast_slice(totals.partitions.get(index, &mut buffer)?);
                tallies
                    .iter()
                    .filter(|tally| tally.count >= min_count)
                    .for_each(&mut *visit);
            }
            Ok(())
        };
        if min_count > TOP_COUNT {
            next_rows
                .iter_mut()
                .for_each(|cells| cells[TOP_COUNT as usize] = 0);
            for_each_kept(&mut |tally| {
                next_rows[tally.key.order() as usize][TOP_COUNT as usize] += 1
            })?;
        }
        let mut first_blocks = next_rows.each_mut().map(|cells| {
            let mut rows = 0;
            for cell in cells[min_count.min(TOP_COUNT) as usize..].iter_mut().rev() {
                rows += std::mem::replace(cell, rows);
            }
            vec![0; rows as usize]
        });
        let mut table = KeyTableWriter::new(first_blocks.iter().map(Vec::len).sum());
        for_each_kept(&mut |tally| {
            let order = tally.key.order() as usize;
            let row = &mut next_rows[order][tally.count.min(TOP_COUNT) as usize];
            table.push(tally.key, *row as u32);
            first_blocks[order][*row as usize] = tally.block;
            *row += 1;
        })?;
        Ok(Self {
            table: table.finish(),
            first_blocks,
        })
    }

    /// Sets `rows` to those of `keys`, and asks for their first blocks ahead of need.
    pub fn look_up(&self, keys: &[FeatureKey], rows: &mut Vec<Option<u32>>) {
        let table = KeyTable::new(&self.table);
        keys.iter().for_each(|&key| table.warm(key));
        rows.clear();
        rows.extend(keys.iter().map(|&key| {
            let row = table.get(key);
            prefetch(&self.first_blocks[0], row.unwrap_or(0) as usize);
            row
        }));
    }

    pub fn first_block(&self, key: FeatureKey, row: u32) -> u32 {
        self.first_blocks[key.order() as usize][row as usize]
    }

    pub fn rows(&self, order: Order) -> usize {
        self.first_blocks[order as usize].len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use morphcut_runtime::Budget;
    use morphcut_runtime::store::Store;

    #[test]
    fn repetition_is_how_often_a_large_text_is_given() {
        let found = |times: u64, tokens: u64| {
            let mut totals = Totals {
                partitions: Store::new(&Budget::default(), 0),
                histogram: [0, 1].map(|_| vec![0; TOP_COUNT as usize + 1]),
            };
            // By Zipf's law, the features with each count fall with its square.
            let mut occurrences = 0;
            for count in 1..100 {
                totals.histogram[0][(count * times) as usize] = 1_000_000 / count / count;
                occurrences += 1_000_000 / count * times;
            }
            repetition(&totals, occurrences, tokens * times)
        };
        assert_eq!(
            [1, 7, 100].map(|times| found(times, 2_000_000)),
            [1, 7, 100]
        );
        assert_eq!(found(100, 1000), 1);
    }
}
