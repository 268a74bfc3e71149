//! The first pass: reading the corpus once, checking it and counting its features.

use crate::block::{Block, too_many_labels};
use crate::counts::{Counter, Tally, Totals};
use crate::{Task, Templates, TrainingRows, UnreadBlock, Widths};
use morphcut_corpus::Label;
use morphcut_runtime::hash::Fnv;
use morphcut_runtime::parallel::map_in_order;
use morphcut_runtime::store::Store;
use morphcut_runtime::{Budget, Result};
use std::collections::BTreeSet;

const TABLES_PERCENT: u64 = 4;

/// All that the first pass learns.
pub(crate) struct Scanned {
    pub tables: Store,
    pub totals: Totals,
    pub labels: BTreeSet<String>,
    pub sentences: u64,
    pub tokens: u64,
    pub nodes: u64,
    pub fingerprint: u64,
    /// The rows of the longest sentence, and the line on which it starts.
    pub longest: (usize, u64),
    pub disk_bytes: u64,
}

impl TrainingRows<'_> {
    pub(crate) fn scan(
        mut self,
        templates: &Templates,
        budget: &Budget,
        progress: &(dyn Fn(u64) + Sync),
    ) -> Result<Scanned> {
        let shape = self.shape;
        let file = self.file().to_owned();
        templates.check_columns(shape.columns(), &file)?;
        let counter = Counter::new(budget);
        let mut tables = Store::new(budget, TABLES_PERCENT);
        let mut labels = BTreeSet::new();
        if shape.task == Task::Deletion {
            labels.extend([Label::Deleted, Label::Retained].map(|label| label.name().to_owned()));
        }
        let mut sentences = 0;
        let mut tokens = 0;
        let mut nodes = 0;
        let mut fingerprint = 0u64;
        let mut longest = (0, 0);
        let mut numbers = 0..;
        let read = || Ok(numbers.next().zip(self.next_block()?));
        let work = |(block, by_partition): &mut (Block, Vec<_>),
                    (number, unread): (u32, UnreadBlock<'_>)| {
            let packed = unread.compressed()?;
            let (table, first_line, checksum) = unread.read()?;
            block.read(&table, (&file, first_line), &shape, templates, |_, _, _| {})?;
            let tallies = block.features().iter().zip(block.counts(templates));
            let tallies = tallies.map(|(&key, count)| Tally {
                key,
                count,
                block: number,
            });
            counter.add(tallies, by_partition)?;

            Ok(Counted {
                packed: packed.unwrap_or_else(|| table.compressed()),
                checksum,
                first_line,
                longest: block.longest,
                labels: std::mem::take(&mut block.labels),
                sizes: [block.sentences, block.tokens, block.gold.len() as u64],
            })
        };
        map_in_order(read, work, |counted| {
            labels.extend(counted.labels);
            if labels.len() > Widths::MAX_LABELS {
                return Err(too_many_labels().at(&file, counted.first_line));
            }
            longest = longest.max(counted.longest);
            sentences += counted.sizes[0];
            tokens += counted.sizes[1];
            nodes += counted.sizes[2];
            // Checkpoints hold the result, so the order of these two steps is fixed.
            fingerprint = Fnv(fingerprint).then_units([0u8]).0 ^ u64::from(counted.checksum);
            progress(sentences);
            tables.push(&counted.packed)
        })?;
        self.require_nodes(nodes)?;
        let (totals, spilled) = counter.finish(budget)?;
        Ok(Scanned {
            disk_bytes: spilled + tables.disk_bytes() + totals.partitions.disk_bytes(),
            tables,
            totals,
            labels,
            sentences,
            tokens,
            nodes,
            fingerprint,
            longest,
        })
    }
}

struct Counted {
    packed: Vec<u8>,
    checksum: u32,
    first_line: u64,
    longest: (usize, u64),
    labels: Vec<String>,
    /// Sentences, tokens and nodes.
    sizes: [u64; 3],
}
