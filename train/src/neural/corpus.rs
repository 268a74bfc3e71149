//! The training file as the network needs it: shards of its rows, and a vocabulary.

use super::batch::{Example, MAX_TOKENS};
use super::encoder::{ENCODER_TOKENS, Trainable};
use morphcut_corpus::columns::Rows;
use morphcut_corpus::table::Table;
use morphcut_corpus::{Label, Role};
use morphcut_features::shard::Target;
use morphcut_features::{
    Expander, Shape, Task, Templates, TrainingRows, UnreadBlock, Widths, too_many_labels,
};
use morphcut_models::neural::inputs::{View, Vocabulary};
use morphcut_models::neural::{Direct, INPUT_WIDTH};
use morphcut_runtime::parallel::map_in_order;
use morphcut_runtime::store::Store;
use morphcut_runtime::{Budget, Result, Source};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

const EMBEDDINGS_PERCENT: u64 = 50;
/// The weights, two moments, the mean, the best mean, and the model as it is written.
pub(super) const COPIES: usize = 7;
const SHARDS_PERCENT: u64 = 10;
/// A cell seen once is left to its n-grams, which thereby learn to speak for unseen forms.
const LEAST_COUNT: u32 = 2;
/// The most distinct cells counted at one time. Beyond it, the rarer half is forgotten.
const MOST_COUNTED: usize = 3 << 20;
const MOST_BUCKETS: usize = 1 << 14;
const DIRECT_ROWS_PER_NODE: u64 = 16;
const MOST_DIRECT_ROWS: u64 = 1 << 20;
/// With no dev file, one sentence in so many is held back, until there are enough.
const SMALLEST_STRIDE: u64 = 20;
const ENOUGH_SENTENCES: u64 = 2000;
/// A smaller corpus can spare none, and is scored on itself.
const FEWEST_SENTENCES: u64 = 200;

/// A corpus that is ready to be streamed through the network.
pub struct Corpus {
    /// Its task and columns.
    pub shape: Shape,
    /// Its labels, in order.
    pub labels: Vec<String>,
    /// The cut-off for cells that was used.
    pub min_count: u32,
    /// How many sentences it has.
    pub sentences: u64,
    /// How many tokens it has.
    pub tokens: u64,
    pub(super) vocabulary: Vocabulary,
    pub(super) direct: Option<Direct>,
    pub(super) fingerprint: u64,
    /// Every so many sentences, one is kept from training.
    pub(super) held_out_stride: Option<u64>,
    shards: Store,
    /// The number of each shard's first sentence.
    firsts: Vec<u64>,
}

#[derive(Default)]
struct Counted {
    cells: FxHashMap<u64, u32>,
    labels: BTreeSet<String>,
    /// Sentences, tokens, and tokens with a label to decide.
    sizes: [u64; 3],
}

impl Counted {
    fn add(&mut self, rows: Rows<'_>, shape: Shape) -> Result<()> {
        self.sizes[0] += u64::from(!rows.is_empty());
        for row in 0..rows.len() {
            self.sizes[1] += 1;
            if is_free(rows, row, shape)? {
                self.sizes[2] += 1;
                shape.soft.then(|| rows.kept(row)).transpose()?;
                if !self.labels.contains(rows.label(row)) {
                    self.labels.insert(rows.label(row).to_owned());
                }
            }
            for key in view(shape).token(rows, row).keys() {
                *self.cells.entry(key).or_default() += 1;
            }
        }
        Ok(())
    }

    fn merge(&mut self, other: Self) {
        self.labels.extend(other.labels);
        self.sizes = [0, 1, 2].map(|index| self.sizes[index] + other.sizes[index]);
        for (key, count) in other.cells {
            let total = self.cells.entry(key).or_default();
            *total = total.saturating_add(count);
        }
        if self.cells.len() > MOST_COUNTED {
            let cut_off = self.cut_off(MOST_COUNTED / 2);
            self.cells.retain(|_, count| *count >= cut_off);
        }
    }

    /// The lowest count that at most `room` cells reach.
    fn cut_off(&self, room: usize) -> u32 {
        let mut counts: Vec<u32> = self.cells.values().copied().collect();
        if counts.len() <= room {
            return 1;
        }
        let (_, first_dropped, _) = counts.select_nth_unstable_by(room, |a, b| b.cmp(a));
        first_dropped.saturating_add(1)
    }
}

pub(super) fn view(shape: Shape) -> View {
    View {
        columns: shape.columns(),
        task: shape.task,
    }
}

/// Whether a row's label is the tagger's to decide.
fn is_free(rows: Rows<'_>, row: usize, shape: Shape) -> Result<bool> {
    if shape.task == Task::Plain {
        return Ok(true);
    }
    let role = rows.role(row)?;
    rows.deletion_label(row).map(|_| role != Role::Stem)
}

impl Corpus {
    /// Reads a corpus once. `templates` are for direct features, and `progress` gets the sentences done.
    pub fn read(
        mut examples: TrainingRows<'_>,
        templates: Option<Templates>,
        min_count: u32,
        budget: &Budget,
        progress: &(dyn Fn(u64) + Sync),
    ) -> Result<Self> {
        let shape = examples.shape;
        let mut total = Counted::default();
        if shape.task == Task::Deletion {
            total
                .labels
                .extend([Label::Deleted, Label::Retained].map(|label| label.name().to_owned()));
        }
        let mut shards = Store::new(budget, SHARDS_PERCENT);
        let mut firsts = Vec::new();
        let mut fingerprint = 0u64;
        let file = examples.file().to_owned();
        let work = |(): &mut (), unread: UnreadBlock<'_>| {
            let mut counted = Counted::default();
            let (table, line, checksum) = unread.read()?;
            table.for_each_sentence((&file, line), |rows| counted.add(rows, shape))?;
            Ok((counted, table.compressed(), line, checksum))
        };
        map_in_order(
            || examples.next_block(),
            work,
            |(counted, packed, line, checksum)| {
                firsts.push(total.sizes[0]);
                total.merge(counted);
                if total.labels.len() > Widths::MAX_LABELS {
                    return Err(too_many_labels().at(&file, line));
                }
                fingerprint = fingerprint.rotate_left(19) ^ u64::from(checksum);
                progress(total.sizes[0]);
                shards.push(&packed)
            },
        )?;
        let [sentences, tokens, nodes] = total.sizes;
        examples.require_nodes(nodes)?;
        let min_count = min_count
            .max(LEAST_COUNT)
            .max(total.cut_off(room_for_rows(budget)));
        let known = total.cells.iter().filter(|&(_, &count)| count >= min_count);
        let mut keys: Vec<u64> = known.map(|(&key, _)| key).collect();
        keys.sort_unstable();
        Ok(Self {
            shape,
            labels: total.labels.into_iter().collect(),
            min_count,
            sentences,
            tokens,
            vocabulary: Vocabulary {
                keys,
                buckets: (2 * total.cells.len()).min(MOST_BUCKETS),
            },
            direct: templates.map(|templates| Direct {
                templates,
                rows: (DIRECT_ROWS_PER_NODE * nodes).min(MOST_DIRECT_ROWS) as usize,
            }),
            fingerprint,
            held_out_stride: None,
            shards,
            firsts,
        })
    }

    /// Whether the budget raised the cut-off above the one `asked` for.
    pub fn was_cut(&self, asked: u32) -> bool {
        self.min_count > asked.max(LEAST_COUNT)
    }

    /// Keeps some sentences from training, and gives them as a dev file.
    pub fn hold_back(&mut self) -> Result<Source> {
        let stride = (self.sentences / ENOUGH_SENTENCES).max(SMALLEST_STRIDE);
        self.held_out_stride = (self.sentences >= FEWEST_SENTENCES).then_some(stride);
        let mut text = String::new();
        for shard in 0..self.shard_count() {
            self.for_each_sentence(shard, |rows, is_held| {
                if is_held || self.held_out_stride.is_none() {
                    rows.write(&mut text);
                }
                Ok(())
            })?;
        }
        let name = self
            .held_out_stride
            .map_or("the training sentences", |_| "sentences held back");
        Ok(Source::memory(name, text))
    }

    /// What its shards take that have not gone to disk.
    pub(super) fn bytes_in_memory(&self) -> u64 {
        self.shards.memory_bytes()
    }

    pub(super) fn shard_count(&self) -> usize {
        self.shards.len()
    }

    /// The label of every stem.
    pub(super) fn stem_label(&self) -> usize {
        self.index_of(Label::Retained.name())
    }

    fn index_of(&self, label: &str) -> usize {
        self.labels
            .binary_search_by(|name| name.as_str().cmp(label))
            .unwrap_or(0)
    }

    /// A shard's training sentences, the longest in parts.
    pub(super) fn examples(
        &self,
        shard: usize,
        encoder: Option<&dyn Trainable>,
    ) -> Result<Vec<Example>> {
        let mut examples = Vec::new();
        let retained = self.stem_label() as u32;
        let mut expander = Expander::default();
        let mut keys = Vec::new();
        let longest = encoder.map_or(MAX_TOKENS, |_| ENCODER_TOKENS);
        self.for_each_sentence(shard, |rows, is_held| {
            if let Some(direct) = &self.direct {
                expander.load(&direct.templates, rows)?;
            }
            for start in (0..rows.len()).step_by(longest).filter(|_| !is_held) {
                let mut example = Example::default();
                let part = start..rows.len().min(start + longest);
                if let Some(encoder) = encoder {
                    example.pieces =
                        encoder.cut(rows, part.clone(), self.shape.task == Task::Deletion)?;
                }
                for row in part {
                    let mut target = None;
                    if is_free(rows, row, self.shape)? {
                        if let Some(direct) = &self.direct {
                            example
                                .direct
                                .extend(direct.look_up(&mut expander, row, &mut keys));
                        }
                        let kept = self.shape.soft.then(|| rows.kept(row)).transpose()?;
                        target = Some(Target::new(
                            self.index_of(rows.label(row)) as u32,
                            kept,
                            retained,
                        ));
                    }
                    example.push(&self.vocabulary, view(self.shape).token(rows, row), target);
                }
                examples.push(example);
            }
            Ok(())
        })?;
        Ok(examples)
    }

    /// Calls `visit` with each sentence of a shard, and whether it is held back.
    fn for_each_sentence(
        &self,
        shard: usize,
        mut visit: impl FnMut(Rows<'_>, bool) -> Result<()>,
    ) -> Result<()> {
        let mut number = self.firsts[shard];
        let read = Table::load(&self.shards, shard)?.for_each_sentence(("", 1), |rows| {
            if rows.is_empty() {
                return Ok(());
            }
            number += 1;
            let is_held_out = |stride| number.is_multiple_of(stride);
            visit(rows, self.held_out_stride.is_some_and(is_held_out))
        });
        read.map(drop)
    }
}

/// How many embeddings of cells a budget has room for.
fn room_for_rows(budget: &Budget) -> usize {
    budget.share(EMBEDDINGS_PERCENT) / (COPIES * INPUT_WIDTH * size_of::<f32>())
}
