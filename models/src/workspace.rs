//! The buffers in which any kind of tagger scores a sentence's lattice.

use crate::lattice::Lattice;
use crate::neural;
use morphcut_features::{Expander, FeatureKey};

/// One thread's reusable buffers.
#[derive(Default)]
pub struct Workspace {
    pub(crate) lattice: Lattice,
    /// For each row, whether its label is fixed.
    pub(crate) pinned: Vec<bool>,
    pub(crate) expander: Expander,
    /// The rows whose features are wanted.
    pub(crate) wanted: Vec<usize>,
    pub(crate) keys: Vec<FeatureKey>,
    /// Where the weights of one node's features start.
    pub(crate) starts: Vec<usize>,
    pub(crate) neural: neural::Buffers,
}

impl Workspace {
    /// Starts on a sentence, with no score and no node pinned.
    pub(crate) fn reset(&mut self, nodes: usize, labels: usize) {
        self.lattice.reset(nodes, labels);
        self.pinned.clear();
        self.pinned.resize(nodes, false);
    }
}
