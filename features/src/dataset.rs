//! The second pass: turning the counted corpus into shards.

use crate::block::{Block, FirstOccurrence, too_many_labels};
use crate::dictionary::{Dictionary, Room, cut_off, repetition};
use crate::encode::{RowOf, encode};
use crate::feature_list::Page;
use crate::scan::Scanned;
use crate::shard::Shard;
use crate::{Expander, FeatureKey, FeatureList, Order, Shape, Templates, TrainingRows, Widths};
use morphcut_corpus::Label;
use morphcut_corpus::columns::Rows;
use morphcut_corpus::limits::check_lattice;
use morphcut_corpus::table::Table;
use morphcut_runtime::budget::release_freed_memory;
use morphcut_runtime::parallel::{indices, map_in_order};
use morphcut_runtime::store::{ReadBuffer, Store};
use morphcut_runtime::{Budget, Error, Result};

const WEIGHTS_PERCENT: u64 = 72;
const SHARDS_PERCENT: u64 = 12;
/// A thread holds a transition's score, its exponential twice, and two sums.
const BYTES_PER_TRANSITION: u64 = 20;
/// What transitions need beyond this comes out of the weights' share.
const TRANSITIONS_PERCENT: u64 = 5;
/// A thread works on about so many nodes at once, and a sentence besides.
const PIECE_NODES: usize = 64;

/// What decides which features and labels a dataset has.
pub struct Limits<'a> {
    /// The fewest occurrences of a kept feature. It is raised if the budget needs that.
    pub min_count: u32,
    /// Whether to raise `min_count` to the corpus's [repetition](Dataset::repetition) too.
    pub discounts_repeats: bool,
    /// What the optimiser needs for each weight.
    pub bytes_per_weight: u64,
    /// Labels to have even if the corpus lacks them.
    pub labels: &'a [String],
    /// The budget.
    pub budget: &'a Budget,
}

/// A corpus that is ready to be streamed through a trainer.
pub struct Dataset {
    /// Its task and columns.
    pub shape: Shape,
    /// Its templates.
    pub templates: Templates,
    /// Its labels, in order.
    pub labels: Vec<String>,
    /// The number of the label Retained, which every stem has in the deletion task.
    pub stem_label: usize,
    /// The cut-off that was used.
    pub min_count: u32,
    /// Whether the budget raised the cut-off.
    pub is_cut_by_budget: bool,
    /// About how many times a large corpus repeats its sentences: 1 for ordinary text.
    pub repetition: u32,
    /// How many sentences it has.
    pub sentences: u64,
    /// How many tokens it has.
    pub tokens: u64,
    /// How many tokens have a label to decide.
    pub nodes: u64,
    /// A checksum of its text.
    pub fingerprint: u64,
    /// The most scratch space that it has needed at one time.
    pub disk_bytes: u64,
    /// The most that one thread needs for the matrices of transitions.
    pub transition_bytes: u64,
    /// The rows of edge features.
    pub edge_rows: usize,
    /// How many features each group has. The groups' rows follow the other node rows.
    pub group_sizes: Vec<u16>,
    /// The key, row and name of each feature.
    pub feature_list: FeatureList,
    shards: Store,
}

impl Dataset {
    /// Reads a corpus. `progress` gets the sentences done, and in the second pass their total.
    pub fn build(
        examples: TrainingRows<'_>,
        templates: Templates,
        limits: &Limits<'_>,
        progress: &(dyn Fn(u64, Option<u64>) + Sync),
    ) -> Result<Self> {
        let shape = examples.shape;
        let budget = limits.budget;
        let file = examples.file().to_owned();
        let mut scanned = examples.scan(&templates, budget, &|done| progress(done, None))?;
        scanned.labels.extend(limits.labels.iter().cloned());
        let transition_bytes = check_lattices(&scanned, &templates, budget, &file)?;
        let room = Room {
            bytes: (budget.share(WEIGHTS_PERCENT) as u64).saturating_sub(
                transition_bytes.saturating_sub(budget.share(TRANSITIONS_PERCENT) as u64),
            ),
            bytes_per_weight: limits.bytes_per_weight,
            widths: Widths::new(scanned.labels.len()),
            nodes: scanned.nodes,
        };
        let occurrences = scanned.nodes * templates.count(Order::Node) as u64;
        let repetition = repetition(&scanned.totals, occurrences, scanned.tokens);
        let least = if limits.discounts_repeats {
            limits.min_count.max(repetition)
        } else {
            limits.min_count.max(1)
        };
        let min_count = cut_off(&scanned.totals, least, &room).ok_or_else(|| {
            Error::options(
                "even the commonest features do not fit the budget",
                "raise the option `memory`",
            )
        })?;
        release_freed_memory();
        let dictionary = Dictionary::new(&scanned.totals, min_count)?;
        drop(scanned.totals);

        let labels: Vec<String> = scanned.labels.into_iter().collect();
        let encoder = Encoder {
            shape,
            templates: &templates,
            labels: &labels,
            dictionary: &dictionary,
            keeps_singletons: min_count == 1,
        };
        let mut shards = Store::new(budget, SHARDS_PERCENT);
        let mut feature_list = FeatureList::new(budget, dictionary.rows(Order::Node));
        let mut group_sizes = Vec::new();
        let mut done = 0;
        let work = |workspace: &mut Workspace, index: usize| {
            let failed = |error| budget.scratch_error(&error);
            let shard = encoder.encode(
                &Table::load(&scanned.tables, index)?,
                index as u32,
                workspace,
            )?;
            let page = workspace.page.take_record().map_err(failed)?;
            let sizes = std::mem::take(&mut workspace.group_sizes);
            Ok((shard, page, sizes, workspace.block.sentences))
        };
        map_in_order(
            indices(scanned.tables.len()),
            work,
            |(shard, page, sizes, sentences)| {
                group_sizes.extend(sizes);
                feature_list
                    .group_starts
                    .push(feature_list.group_starts[0] + group_sizes.len());
                done += sentences;
                progress(done, Some(scanned.sentences));
                feature_list.pages.push(&page)?;
                shards.push(&shard)
            },
        )?;
        let disk_bytes =
            scanned.tables.disk_bytes() + shards.disk_bytes() + feature_list.pages.disk_bytes();
        let edge_rows = dictionary.rows(Order::Edge);
        drop((dictionary, scanned.tables));
        release_freed_memory();
        let retained = labels
            .iter()
            .position(|label| label == Label::Retained.name());
        Ok(Self {
            shape,
            templates,
            stem_label: retained.unwrap_or(0),
            labels,
            min_count,
            is_cut_by_budget: min_count > least,
            repetition,
            sentences: scanned.sentences,
            tokens: scanned.tokens,
            nodes: scanned.nodes,
            fingerprint: scanned.fingerprint,
            disk_bytes: disk_bytes.max(scanned.disk_bytes),
            transition_bytes,
            edge_rows,
            group_sizes,
            feature_list,
            shards,
        })
    }

    /// The rows of node features that occur more than once.
    pub fn shared_rows(&self) -> usize {
        self.feature_list.group_starts[0]
    }

    /// How many node features it has.
    pub fn node_features(&self) -> usize {
        let grouped = self.group_sizes.iter().map(|&size| usize::from(size));
        self.shared_rows() + grouped.sum::<usize>()
    }

    /// How many shards there are.
    pub fn shard_count(&self) -> usize {
        self.shards.len()
    }

    /// Shard `index`, from memory or from disk.
    pub fn shard<'a>(&'a self, index: usize, buffer: &'a mut ReadBuffer) -> Result<Shard<'a>> {
        let starts = &self.feature_list.group_starts;
        Ok(Shard::view(
            self.shards.get(index, buffer)?,
            starts[index]..starts[index + 1],
        ))
    }

    /// Frees the shards, once training is over.
    pub fn drop_shards(&mut self, budget: &Budget) {
        self.shards = Store::new(budget, 0);
        release_freed_memory();
    }
}

/// Refuses labels that are too many for the sentences or for the templates. No cut-off helps:
/// the lattices stay as large. Returns what their transitions need.
fn check_lattices(
    scanned: &Scanned,
    templates: &Templates,
    budget: &Budget,
    file: &str,
) -> Result<u64> {
    let labels = scanned.labels.len();
    let (rows, line) = scanned.longest;
    if labels > Widths::MAX_LABELS {
        return Err(too_many_labels().in_file(file));
    }
    check_lattice(rows * labels).map_err(|error| error.at(file, line))?;
    let matrices = if templates.has_constant_edges() {
        1
    } else {
        rows + PIECE_NODES
    };
    let bytes = (matrices * labels * labels.next_multiple_of(if labels > 32 { 32 } else { 2 }))
        as u64
        * BYTES_PER_TRANSITION;
    if matrices > 1 && bytes > budget.memory / 2 {
        let cause = format!(
            "with {labels} labels, the B templates with macros need {} MiB on each thread",
            bytes >> 20
        );
        let remedy = "use a plain B, or fewer labels, or raise the option `memory`";
        return Err(Error::input(cause, remedy).in_file(file));
    }
    Ok(bytes)
}

struct Encoder<'a> {
    shape: Shape,
    templates: &'a Templates,
    labels: &'a [String],
    dictionary: &'a Dictionary,
    keeps_singletons: bool,
}

#[derive(Default)]
struct Workspace {
    block: Block,
    page: Page,
    group_sizes: Vec<u16>,
}

impl Encoder<'_> {
    fn encode(&self, sentences: &Table, number: u32, workspace: &mut Workspace) -> Result<Vec<u8>> {
        let Workspace {
            block,
            page,
            group_sizes,
        } = workspace;
        let mut rows_of = Vec::new();
        let mut keys = Vec::<FeatureKey>::new();
        let mut found = Vec::new();
        let mut grouped_node = None;
        let on_new_features = |firsts: &[FirstOccurrence], expander: &Expander, rows: Rows<'_>| {
            keys.clear();
            keys.extend(firsts.iter().map(|first| first.key));
            self.dictionary.look_up(&keys, &mut found);
            for (first, &found) in firsts.iter().zip(&found) {
                let &FirstOccurrence {
                    key,
                    template,
                    row,
                    node,
                } = first;
                match found {
                    Some(model_row) => {
                        rows_of.push(RowOf::Row(model_row));
                        if self.dictionary.first_block(key, model_row) != number {
                            continue;
                        }
                        page.add_shared(key, model_row);
                    }
                    None if self.keeps_singletons => {
                        let opens_group = grouped_node.replace(node) != Some(node);
                        if opens_group {
                            group_sizes.push(0);
                        }
                        let group = group_sizes.len() - 1;
                        group_sizes[group] += 1;
                        rows_of.push(if opens_group {
                            RowOf::Group(group as u32)
                        } else {
                            RowOf::Blank
                        });
                        page.add_grouped(key, group as u32);
                    }
                    None => {
                        rows_of.push(RowOf::Blank);
                        continue;
                    }
                }
                expander.name(
                    self.templates,
                    key.order(),
                    template,
                    rows,
                    row,
                    &mut page.names,
                );
                page.names.push('\n');
            }
        };
        block.read(
            sentences,
            ("", 1),
            &self.shape,
            self.templates,
            on_new_features,
        )?;
        Ok(encode(
            block,
            &rows_of,
            self.templates.count(Order::Node),
            self.labels,
        ))
    }
}
