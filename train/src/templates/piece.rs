//! The edges of a few sentences of a shard, with their classes numbered afresh.
//!
//! With many labels and `B` templates that have macros, the matrices of all a shard's classes would
//! fill the memory. The kernel then builds them for one piece at a time.

use morphcut_features::shard::{Anchor, NO_EDGE, Shard, Transition};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The fields are those of a [`Shard`]. Anchors keep the shard's numbers for their nodes.
#[derive(Default)]
pub(super) struct Piece {
    pub edges: Vec<u32>,
    pub anchors: Vec<Anchor>,
    pub class_rows: Vec<u32>,
    pub transitions: Vec<Transition>,
    classes: FxHashMap<u32, u32>,
}

impl Piece {
    /// Takes some `nodes` and their `anchors` from a shard with `arity` edge templates.
    pub fn load(
        &mut self,
        shard: &Shard<'_>,
        nodes: Range<usize>,
        anchors: &[Anchor],
        arity: usize,
    ) {
        self.class_rows.clear();
        self.classes.clear();
        let mut renumber = |class: u32| {
            if class == NO_EDGE {
                return NO_EDGE;
            }
            let next = self.classes.len() as u32 + 1;
            *self.classes.entry(class).or_insert_with(|| {
                self.class_rows
                    .extend(&shard.class_rows[(class as usize - 1) * arity..][..arity]);
                next
            })
        };
        self.edges = shard.edges[nodes.clone()]
            .iter()
            .map(|&class| renumber(class))
            .collect();
        self.anchors = anchors
            .iter()
            .map(|&anchor| Anchor {
                class: renumber(anchor.class),
                ..anchor
            })
            .collect();
        self.transitions = Transition::count(&shard.targets[nodes], &self.edges);
    }
}
