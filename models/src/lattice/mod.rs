//! The one lattice: a linear chain of scored labels, its marginals and its best paths.
//!
//! A path's score is the sum of its labels' scores and of the transitions between them.
//! Its probability is the exponential of that, over the sum Z for all paths.

mod exact;
mod forward_backward;
mod paths;
mod sparse;
mod transitions;

pub use exact::ExactLattice;
pub use forward_backward::ForwardBackward;
pub use paths::{Path, PathFinder};
pub use sparse::{Candidate, SparseLattice};
pub use transitions::Transitions;

/// The score of a label that a node cannot have.
pub const FORBIDDEN: f32 = f32::NEG_INFINITY;

/// The backward pass gathers about 10⁻⁷ of error at each node, which scales all of a node's
/// marginals alike. Past so many nodes it is taken out.
const RENORMALISED_NODES: usize = 256;

/// How many numbers a row of `labels` labels takes, padded for vector instructions.
pub fn stride(labels: usize) -> usize {
    match labels {
        2 => 2,
        0..=4 => 4,
        5..=32 => labels.next_multiple_of(8),
        _ => labels.next_multiple_of(32),
    }
}

/// Evaluates `$body` with the constant `$lanes` set to the vector length that suits a
/// [`stride`]: the stride itself, or 32 for a longer one.
#[macro_export]
macro_rules! with_lanes {
    ($stride:expr, $lanes:ident => $body:expr) => {
        $crate::with_lanes!($stride, $lanes => $body; 2, 4, 8, 16, 24)
    };
    ($stride:expr, $lanes:ident => $body:expr; $($size:literal),*) => {
        match $stride {
            $($size => {
                const $lanes: usize = $size;
                $body
            })*
            _ => {
                const $lanes: usize = 32;
                $body
            }
        }
    };
}

/// A chain of nodes, ready to decode.
#[derive(Clone, Copy)]
pub struct Chain<'a> {
    /// For each node, a padded row with each label's score.
    pub scores: &'a [f32],
    /// For each node, the class of the edge that leads to it. The first node's is unused.
    pub edges: &'a [u32],
    /// The transitions of each class.
    pub transitions: &'a Transitions,
}

/// One sentence's chain, with the buffers to decode it.
#[derive(Default)]
pub struct Lattice {
    /// For each node, a padded row with each label's score.
    pub scores: Vec<f32>,
    /// For each node, the class of the edge that leads to it.
    pub edges: Vec<u32>,
    /// The transitions of each class.
    pub transitions: Transitions,
    sums: ForwardBackward,
    finder: PathFinder,
}

impl Lattice {
    /// Makes it a chain of `nodes` nodes with no scores and no transitions.
    pub fn reset(&mut self, nodes: usize, labels: usize) {
        self.scores.clear();
        self.scores.resize(nodes * stride(labels), 0.0);
        self.edges.clear();
        self.edges.resize(nodes, 0);
        self.transitions.reset(labels);
    }

    /// The score of each label at `node`.
    #[inline]
    pub fn node_mut(&mut self, node: usize) -> &mut [f32] {
        let labels = self.transitions.labels();
        &mut self.scores[node * stride(labels)..][..labels]
    }

    /// Allows `node` only one label.
    pub fn pin(&mut self, node: usize, label: usize) {
        let scores = self.node_mut(node);
        scores.fill(FORBIDDEN);
        scores[label] = 0.0;
    }

    /// Computes the marginals, and returns log Z.
    pub fn sum_paths(&mut self) -> f64 {
        self.transitions.exponentiate();
        let chain = Chain {
            scores: &self.scores,
            edges: &self.edges,
            transitions: &self.transitions,
        };
        let log_z = self.sums.run(chain, None);
        if self.edges.len() > RENORMALISED_NODES {
            self.sums.normalise(self.transitions.labels());
        }
        log_z
    }

    /// The same, and fills `pairs`, laid out as the transitions are, with their expected counts.
    pub fn sum_paths_and_pairs(&mut self, pairs: &mut Vec<f32>) -> f64 {
        self.transitions.exponentiate();
        pairs.clear();
        pairs.resize(
            self.transitions.classes() * self.transitions.class_size(),
            0.0,
        );
        let chain = Chain {
            scores: &self.scores,
            edges: &self.edges,
            transitions: &self.transitions,
        };
        let log_z = self.sums.run(chain, Some(pairs));
        self.transitions.finish_counts(pairs);
        log_z
    }

    /// The probability of each label at `node`, after [`Self::sum_paths`].
    pub fn marginals(&self, node: usize) -> &[f32] {
        let labels = self.transitions.labels();
        &self.sums.marginals()[node * stride(labels)..][..labels]
    }

    /// The `count` best paths, best first, or all if there are fewer.
    pub fn best_paths(&mut self, count: usize) -> Vec<Path> {
        let chain = Chain {
            scores: &self.scores,
            edges: &self.edges,
            transitions: &self.transitions,
        };
        self.finder.best(chain, count)
    }

    /// The score of one path.
    pub fn score_of(&self, path: &[usize]) -> f64 {
        let stride = stride(self.transitions.labels());
        let term = |(node, &label): (usize, &usize)| {
            let edge = |before: usize| {
                self.transitions.class(self.edges[node])[path[before] * stride + label]
            };
            f64::from(self.scores[node * stride + label])
                + f64::from(node.checked_sub(1).map_or(0.0, edge))
        };
        path.iter().enumerate().map(term).sum()
    }

    /// The labels of the best path.
    pub fn best_labels(&mut self) -> Vec<usize> {
        self.best_paths(1).swap_remove(0).labels
    }
}
