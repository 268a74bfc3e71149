//! A block as training reads it: a chain of nodes whose features are numbered within the shard.
//!
//! A shard lists the rows of weights that it uses. A thread copies those into a small array,
//! works there inside its cache, and adds the result to the whole gradient once.

use bytemuck::{Pod, Zeroable};
use morphcut_runtime::store::unpack;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The class of a break in the chain, where no transition applies.
pub const NO_EDGE: u32 = 0;
/// Stands for the row of a feature below the cut-off.
pub const NO_ROW: u32 = u32::MAX;

/// The nodes of each unbroken chain, given the class of the edge that leads to each node.
pub fn chains(edges: &[u32]) -> Vec<Range<usize>> {
    let mut end = 0;
    let range = |chain: &[u32]| {
        end += chain.len();
        end - chain.len()..end
    };
    edges
        .chunk_by(|_, &next| next != NO_EDGE)
        .map(range)
        .collect()
}

/// An edge between a node and a stem.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Anchor {
    /// The node.
    pub node: u32,
    /// The edge's class.
    pub class: u32,
    /// 1 if the stem comes before the node, and 0 if after.
    pub stem_first: u32,
}

/// A label that a node has, in whole or in part.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Target {
    /// The label.
    pub label: u32,
    /// Its probability. The rest belongs to label 0, which soft labels have as Deleted.
    pub share: f32,
}

impl Target {
    /// The target of a node with `label` and, if labels are soft, the probability `kept`.
    pub fn new(label: u32, kept: Option<f32>, retained: u32) -> Self {
        match (label, kept) {
            (label, None) => Self { label, share: 1.0 },
            (0, Some(share)) => Self {
                label: retained,
                share,
            },
            (label, Some(share)) => Self { label, share },
        }
    }

    /// Its two labels, each with its probability.
    #[inline]
    pub fn parts(self) -> [(usize, f32); 2] {
        [(self.label as usize, self.share), (0, 1.0 - self.share)]
    }

    /// The likelier of them.
    pub fn likeliest(self) -> usize {
        if self.share >= 0.5 {
            self.label as usize
        } else {
            0
        }
    }
}

/// How often the training data takes one transition of one class.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Transition {
    /// The edge's class.
    pub class: u32,
    /// The label before.
    pub from: u16,
    /// The label after.
    pub to: u16,
    /// How often.
    pub count: f32,
}

impl Transition {
    /// Those that some nodes take. Neighbouring soft labels count as independent.
    pub fn count(targets: &[Target], edges: &[u32]) -> Vec<Transition> {
        let parts = |target: Target| target.parts().into_iter().filter(|&(_, share)| share > 0.0);
        let mut counts = FxHashMap::<_, f32>::default();
        for (node, &class) in edges
            .iter()
            .enumerate()
            .filter(|&(_, &class)| class != NO_EDGE)
        {
            for (from, before) in parts(targets[node - 1]) {
                for (to, after) in parts(targets[node]) {
                    *counts.entry((class, from as u16, to as u16)).or_default() += before * after;
                }
            }
        }
        let transition = |((class, from, to), count)| Transition {
            class,
            from,
            to,
            count,
        };
        let mut transitions: Vec<Transition> = counts.into_iter().map(transition).collect();
        transitions.sort_unstable_by_key(|t| (t.class, t.from, t.to));
        transitions
    }
}

/// Each node's features, as indices into the shard's local rows.
#[derive(Clone, Copy)]
pub enum Occurrences<'a> {
    /// The usual case, at half the size.
    Narrow(&'a [u16]),
    /// For a shard with more than 65,536 rows.
    Wide(&'a [u32]),
}

/// A view of a stored shard.
///
/// Its local rows are a blank one for each template (so that every node has as many features),
/// then `shared_rows`, then its groups: for each node, the features that occur nowhere else.
pub struct Shard<'a> {
    /// The model's rows for features that occur more than once, in order.
    pub shared_rows: &'a [u32],
    /// The model's rows for its groups.
    pub group_rows: Range<usize>,
    /// For each node, one of the local rows for each `U` template.
    pub occurrences: Occurrences<'a>,
    /// For each node, its label.
    pub targets: &'a [Target],
    /// For each node, the class of the edge that leads to it.
    pub edges: &'a [u32],
    /// The edges to stems, in node order.
    pub anchors: &'a [Anchor],
    /// For each class from 1 up, the model's edge row for each `B` template.
    pub class_rows: &'a [u32],
    /// The transitions between nodes that the labels take.
    pub transitions: &'a [Transition],
}

impl<'a> Shard<'a> {
    /// The model's row for a node's feature of one of `arity` templates, if it has one.
    #[inline]
    pub fn model_row(&self, node: usize, template: usize, arity: usize) -> Option<usize> {
        let local = match self.occurrences {
            Occurrences::Narrow(rows) => usize::from(rows[node * arity + template]),
            Occurrences::Wide(rows) => rows[node * arity + template] as usize,
        };
        let local = local.checked_sub(arity)?;
        Some(match self.shared_rows.get(local) {
            Some(&row) => row as usize,
            None => self.group_rows.start + local - self.shared_rows.len(),
        })
    }

    pub(crate) fn view(mut record: &'a [u8], group_rows: Range<usize>) -> Self {
        let record = &mut record;
        let narrow = unpack(record);
        let wide = unpack(record);
        Self {
            occurrences: if wide.is_empty() {
                Occurrences::Narrow(narrow)
            } else {
                Occurrences::Wide(wide)
            },
            shared_rows: unpack(record),
            group_rows,
            targets: unpack(record),
            edges: unpack(record),
            anchors: unpack(record),
            class_rows: unpack(record),
            transitions: unpack(record),
        }
    }
}
