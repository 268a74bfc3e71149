//! Laying a block of sentences out as one chain of the positions whose labels are learnt.
//!
//! In the deletion task a stem's label is fixed. Its node features cancel from the likelihood,
//! and it cuts the chain: the edge between a stem and an affix only adds to the affix's score.

use crate::numbering::Numbering;
use crate::shard::{Anchor, NO_EDGE};
use crate::{Expander, FeatureKey, Order, ROWS_AT_ONCE, Shape, Task, Templates, Widths};
use morphcut_corpus::Role;
use morphcut_corpus::columns::Rows;
use morphcut_corpus::table::Table;
use morphcut_runtime::{Error, Result};
use rustc_hash::FxHashMap;

/// Where a feature first occurs in a block.
#[derive(Clone, Copy)]
pub(crate) struct FirstOccurrence {
    pub key: FeatureKey,
    pub template: usize,
    pub row: usize,
    pub node: u32,
}

/// A block's chain, with its features numbered in the order first seen.
#[derive(Default)]
pub(crate) struct Block {
    pub sentences: u64,
    pub tokens: u64,
    /// The rows of its longest sentence, and the line on which that starts.
    pub longest: (usize, u64),
    pub labels: Vec<String>,
    /// For each node, its label's index in `labels`.
    pub gold: Vec<u16>,
    /// For each node, its probability of being kept; empty for hard labels.
    pub kept: Vec<f32>,
    /// For each node, the class of the edge that leads to it.
    pub edges: Vec<u32>,
    pub anchors: Vec<Anchor>,
    /// For each node, one feature for each `U` template.
    pub node_features: Vec<u32>,
    /// For each class of edge from 1 up, one feature for each `B` template.
    pub class_features: Vec<u32>,
    numbering: Numbering,
    /// For each class from 1 up, how many edges have it.
    class_counts: Vec<u32>,
    classes: FxHashMap<Vec<u32>, u32>,
    expander: Expander,
    keys: Vec<FeatureKey>,
    edge_features: Vec<u32>,
    node_rows: Vec<usize>,
    new: Vec<usize>,
    firsts: Vec<FirstOccurrence>,
}

impl Block {
    /// Reads a table. After each sentence, `on_new_features` gets the features that were new in it.
    pub fn read(
        &mut self,
        table: &Table,
        place: (&str, u64),
        shape: &Shape,
        templates: &Templates,
        mut on_new_features: impl FnMut(&[FirstOccurrence], &Expander, Rows<'_>),
    ) -> Result<()> {
        self.clear();
        let read = table.for_each_sentence(place, |rows| {
            if rows.is_empty() {
                return Ok(());
            }
            self.firsts.clear();
            self.add_sentence(rows, shape, templates)?;
            on_new_features(&self.firsts, &self.expander, rows);
            Ok(())
        });
        read.map(drop)
    }

    /// The key of each feature.
    pub fn features(&self) -> &[FeatureKey] {
        &self.numbering.keys
    }

    /// How often each feature occurs.
    pub fn counts(&self, templates: &Templates) -> Vec<u32> {
        let mut counts = vec![0; self.features().len()];
        for &feature in &self.node_features {
            counts[feature as usize] += 1;
        }
        let classes = (self.class_features).chunks(templates.count(Order::Edge).max(1));
        for (features, count) in classes.zip(&self.class_counts) {
            features
                .iter()
                .for_each(|&feature| counts[feature as usize] += count);
        }
        counts
    }

    fn clear(&mut self) {
        self.sentences = 0;
        self.tokens = 0;
        self.longest = (0, 0);
        self.labels.clear();
        self.gold.clear();
        self.kept.clear();
        self.edges.clear();
        self.anchors.clear();
        self.node_features.clear();
        self.class_features.clear();
        self.numbering.clear();
        self.class_counts.clear();
        self.classes.clear();
    }

    fn add_sentence(&mut self, rows: Rows<'_>, shape: &Shape, templates: &Templates) -> Result<()> {
        self.sentences += 1;
        self.tokens += rows.len() as u64;
        self.expander.load(templates, rows)?;
        self.expander.check_words(templates, rows)?;
        self.longest = self.longest.max((rows.len(), rows.first_line()));
        let mut follows_node = false;
        let mut node_rows = std::mem::take(&mut self.node_rows);
        node_rows.clear();
        for row in 0..rows.len() {
            let mut is_node = true;
            if shape.task == Task::Deletion {
                is_node = rows.role(row)? != Role::Stem;
                rows.deletion_label(row)?;
            }
            let class = if row > 0 && (is_node || follows_node) {
                self.edge_class(templates, row)
            } else {
                NO_EDGE
            };
            let next_node = self.gold.len() as u32;
            if class != NO_EDGE && is_node != follows_node {
                self.anchors.push(Anchor {
                    node: next_node - u32::from(follows_node),
                    class,
                    stem_first: u32::from(is_node),
                });
            }
            if is_node {
                self.edges.push(if follows_node { class } else { NO_EDGE });
                node_rows.push(row);
                self.add_gold(rows, row, shape)?;
            }
            follows_node = is_node;
        }
        let mut features = std::mem::take(&mut self.node_features);
        let firsts = (self.gold.len() - node_rows.len()..).step_by(ROWS_AT_ONCE);
        for (rows, first) in node_rows.chunks(ROWS_AT_ONCE).zip(firsts) {
            self.number_features(templates, Order::Node, rows, first, &mut features);
        }
        self.node_features = features;
        self.node_rows = node_rows;
        Ok(())
    }

    /// Appends the numbers of the features at `rows`, whose nodes count from `first_node`.
    fn number_features(
        &mut self,
        templates: &Templates,
        order: Order,
        rows: &[usize],
        first_node: usize,
        out: &mut Vec<u32>,
    ) {
        self.keys.clear();
        self.expander.keys(templates, order, rows, &mut self.keys);
        self.numbering.number(&self.keys, out, &mut self.new);
        let arity = templates.count(order) as u32;
        self.firsts.extend(self.new.iter().map(|&place| {
            let index = place as u32 / arity;
            let template = place as u32 % arity;
            FirstOccurrence {
                key: self.keys[place],
                template: template as usize,
                row: rows[index as usize],
                node: first_node as u32 + index,
            }
        }));
    }

    /// Edges with the same features are one class, and share a transition matrix.
    fn edge_class(&mut self, templates: &Templates, row: usize) -> u32 {
        if templates.count(Order::Edge) == 0 {
            return NO_EDGE;
        }
        if !self.classes.is_empty() && templates.has_constant_edges() {
            self.class_counts[0] += 1;
            return 1;
        }
        let mut features = std::mem::take(&mut self.edge_features);
        features.clear();
        self.number_features(
            templates,
            Order::Edge,
            &[row],
            self.gold.len(),
            &mut features,
        );
        let class = self.classes.get(&features).copied().unwrap_or_else(|| {
            self.class_features.extend(&features);
            self.class_counts.push(0);
            let class = self.class_counts.len() as u32;
            self.classes.insert(features.clone(), class);
            class
        });
        self.class_counts[class as usize - 1] += 1;
        self.edge_features = features;
        class
    }

    fn add_gold(&mut self, rows: Rows<'_>, row: usize, shape: &Shape) -> Result<()> {
        let label = rows.label(row);
        let index = self
            .labels
            .iter()
            .take_while(|known| *known != label)
            .count();
        if index == Widths::MAX_LABELS {
            return Err(rows.locate(row, too_many_labels()));
        }
        if index == self.labels.len() {
            self.labels.push(label.to_owned());
        }
        self.gold.push(index as u16);
        if shape.soft {
            self.kept.push(rows.kept(row)?);
        }
        Ok(())
    }
}

/// The error for a corpus with more labels than a model can have.
pub fn too_many_labels() -> Error {
    Error::input(
        format!("the labels pass the limit of {}", Widths::MAX_LABELS),
        "check that the last column is the label",
    )
}
