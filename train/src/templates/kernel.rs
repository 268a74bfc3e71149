//! One shard's share of the negative log-likelihood and of its derivatives.
//!
//! With q the labels of the data and p the model's marginals, the loss is log Z less the score
//! of q. A feature's gradient is the sum of p − q where it occurs, and its curvature is about
//! the sum of p(1 − p). With two labels a node's scores are (0, d), so only the second counts.

use super::piece::Piece;
use crate::data::{Derivative, Pass, pieces};
use morphcut_features::shard::{Anchor, NO_ROW, Occurrences, Shard, Transition};
use morphcut_features::{Dataset, Order};
use morphcut_models::lattice::{Chain, ForwardBackward, Transitions, stride};
use morphcut_runtime::prefetch::{AHEAD, prefetch_row};
use multiversion::multiversion;
use std::ops::Range;

/// A shard whose transitions have more cells builds them piece by piece.
const MOST_CELLS: usize = 1 << 18;

/// One thread's reusable buffers.
#[derive(Default)]
pub(super) struct Kernel {
    labels: usize,
    stem_label: usize,
    /// The number of templates of each order.
    node_arity: usize,
    edge_arity: usize,
    rows: Vec<u32>,
    /// The rows of weights that the shard uses, and of their derivative.
    weights: Vec<f32>,
    terms: Vec<f32>,
    transitions: Transitions,
    /// Laid out as the transitions are: for edges between nodes, and for edges to stems.
    pair_sums: Vec<f32>,
    edge_terms: Vec<f32>,
    scores: Vec<f32>,
    sums: ForwardBackward,
    piece: Piece,
}

impl Kernel {
    pub fn new(dataset: &Dataset) -> Self {
        Self {
            labels: dataset.labels.len(),
            stem_label: dataset.stem_label,
            node_arity: dataset.templates.count(Order::Node),
            edge_arity: dataset.templates.count(Order::Edge),
            ..Self::default()
        }
    }

    /// Adds the shard's derivative to the totals, and returns its loss.
    pub fn run(&mut self, pass: &Pass<'_>, shard: &Shard<'_>) -> f64 {
        self.rows.clear();
        self.rows.extend_from_slice(shard.shared_rows);
        self.rows
            .extend(shard.group_rows.clone().map(|row| row as u32));
        if !self.is_piecewise(shard) {
            self.load_transitions(pass, shard.class_rows);
        }
        let loss = morphcut_models::with_lanes!(stride(self.labels), N => match shard.occurrences {
            Occurrences::Narrow(features) => run_nodes::<N, u16>(self, pass, shard, features),
            Occurrences::Wide(features) => run_nodes::<N, u32>(self, pass, shard, features),
        });
        if self.is_piecewise(shard) {
            loss
        } else {
            loss - self.finish_edges(pass, shard.class_rows, shard.transitions)
        }
    }

    fn load_transitions(&mut self, pass: &Pass<'_>, class_rows: &[u32]) {
        self.transitions.reset(self.labels);
        for rows in rows_by_class(class_rows, self.edge_arity) {
            self.transitions.add_class();
            for row in rows {
                let weights = &pass.weights[pass.layout.row(Order::Edge, row as usize)];
                self.transitions.add_weights(weights);
            }
        }
        self.transitions.exponentiate();
        let size = self.transitions.classes() * self.transitions.class_size();
        for buffer in [&mut self.pair_sums, &mut self.edge_terms] {
            buffer.clear();
            buffer.resize(size, 0.0);
        }
    }

    /// Adds the edges' derivative to the totals, and returns the score of the data's transitions.
    fn finish_edges(&mut self, pass: &Pass<'_>, class_rows: &[u32], taken: &[Transition]) -> f64 {
        let stride = stride(self.labels);
        let size = self.transitions.class_size();
        self.transitions.finish_counts(&mut self.pair_sums);
        let mut score = 0.0;
        for transition in taken {
            let cell = usize::from(transition.from) * stride + usize::from(transition.to);
            score += f64::from(transition.count)
                * f64::from(self.transitions.class(transition.class)[cell]);
            if pass.derivative == Derivative::Gradient {
                self.pair_sums[transition.class as usize * size + cell] -= transition.count;
            }
        }
        let classes = self
            .pair_sums
            .chunks_exact(size)
            .zip(self.edge_terms.chunks_exact(size));
        for (rows, (between_nodes, to_stems)) in
            rows_by_class(class_rows, self.edge_arity).zip(classes.skip(1))
        {
            self.scores.clear();
            let cells = (0..size).filter(|cell| cell % stride < self.labels);
            self.scores
                .extend(cells.map(|cell| between_nodes[cell] + to_stems[cell]));
            for row in rows {
                pass.totals
                    .edges
                    .add(&[row], &self.scores, self.scores.len());
            }
        }
        score
    }

    fn is_piecewise(&self, shard: &Shard<'_>) -> bool {
        let classes = shard.class_rows.len() / self.edge_arity.max(1);
        classes > 1 && classes * self.labels * stride(self.labels) > MOST_CELLS
    }
}

/// For each class from 1 up, the rows of its features.
fn rows_by_class(
    class_rows: &[u32],
    arity: usize,
) -> impl Iterator<Item = impl Iterator<Item = u32>> {
    let classes = class_rows.chunks_exact(arity.max(1));
    classes.map(|rows| rows.iter().copied().filter(|&row| row != NO_ROW))
}

/// A run of a shard's nodes that starts and ends at a break in the chain.
struct Span<'a> {
    nodes: Range<usize>,
    edges: &'a [u32],
    anchors: &'a [Anchor],
}

/// The sizes of one shard's arrays, as constants wherever `N` settles them.
#[derive(Clone, Copy)]
struct Sizes {
    labels: usize,
    /// Of a node's row of scores.
    stride: usize,
    /// Of a row of the weights that the shard uses.
    row: usize,
    arity: usize,
}

#[multiversion(targets("x86_64+avx2"))]
fn run_nodes<const N: usize, Index: Copy + Into<u32>>(
    kernel: &mut Kernel,
    pass: &Pass<'_>,
    shard: &Shard<'_>,
    features: &[Index],
) -> f64 {
    let stride = if N < 32 { N } else { stride(kernel.labels) };
    let sizes = Sizes {
        labels: if N == 2 { 2 } else { kernel.labels },
        stride,
        row: if N == 2 { 1 } else { stride },
        arity: kernel.node_arity,
    };
    gather::<N>(kernel, pass, sizes);
    let mut loss = 0.0;
    let mut anchors = shard.anchors;
    let is_piecewise = kernel.is_piecewise(shard);
    for nodes in pieces(shard.edges, stride) {
        let count = anchors.partition_point(|anchor| (anchor.node as usize) < nodes.end);
        let mut span = Span {
            nodes: nodes.clone(),
            edges: &shard.edges[nodes.clone()],
            anchors: &anchors[..count],
        };
        anchors = &anchors[count..];
        let features = &features[nodes.start * sizes.arity..nodes.end * sizes.arity];
        kernel.scores.clear();
        kernel.scores.resize(nodes.len() * stride, 0.0);
        score_nodes::<N, Index>(kernel, features, sizes);
        let mut piece = std::mem::take(&mut kernel.piece);
        if is_piecewise {
            piece.load(shard, nodes.clone(), span.anchors, kernel.edge_arity);
            kernel.load_transitions(pass, &piece.class_rows);
            span.edges = &piece.edges;
            span.anchors = &piece.anchors;
        }
        loss += run_chain(kernel, pass, shard, span, sizes);
        if is_piecewise {
            loss -= kernel.finish_edges(pass, &piece.class_rows, &piece.transitions);
        }
        kernel.piece = piece;
        spread::<N, Index>(&kernel.scores, features, sizes, &mut kernel.terms);
    }
    pass.totals.nodes.add(
        &kernel.rows,
        &kernel.terms[sizes.arity * sizes.row..],
        sizes.row,
    );
    loss
}

/// Copies the weights that the shard uses, after its blank rows.
#[inline(always)]
fn gather<const N: usize>(kernel: &mut Kernel, pass: &Pass<'_>, sizes: Sizes) {
    let width = sizes.labels;
    let size = (sizes.arity + kernel.rows.len()) * sizes.row;
    kernel.terms.clear();
    kernel.terms.resize(size, 0.0);
    let all = &pass.weights[pass.layout.nodes_start..];
    if N == 2 {
        // With a power of two, a mask takes the place of each bounds check.
        for buffer in [&mut kernel.weights, &mut kernel.terms] {
            buffer.resize(size.next_power_of_two(), 0.0);
        }
        let copies = kernel.weights[sizes.arity..].iter_mut().zip(&kernel.rows);
        return copies.for_each(|(copy, &row)| *copy = all[row as usize]);
    }
    kernel.weights.resize(size, 0.0);
    let copies = kernel.weights[sizes.arity * sizes.row..].chunks_exact_mut(sizes.row);
    for (index, (copy, &row)) in copies.zip(&kernel.rows).enumerate() {
        if let Some(&later) = kernel.rows.get(index + AHEAD) {
            prefetch_row(all, later as usize * width, sizes.row);
        }
        let rest = &all[row as usize * width..];
        // A copy of constant length is quicker, and the lattice ignores what the padding holds.
        match rest.get(..sizes.row) {
            Some(padded) => copy.copy_from_slice(padded),
            None => copy[..width].copy_from_slice(&rest[..width]),
        }
    }
}

#[inline(always)]
fn score_nodes<const N: usize, Index: Copy + Into<u32>>(
    kernel: &mut Kernel,
    features: &[Index],
    sizes: Sizes,
) {
    let weights = &*kernel.weights;
    let chunks = sizes.stride / N;
    let rows = weights.as_chunks::<N>().0;
    let nodes = features.chunks_exact(sizes.arity.max(1));
    let mut later = nodes.clone().skip(2);
    for (scores, features) in kernel.scores.chunks_exact_mut(sizes.stride).zip(nodes) {
        let features = features.iter().map(|&feature| feature.into() as usize);
        if N == 2 {
            let mask = weights.len() - 1;
            let weights = &weights[..=mask];
            scores[1] = features.map(|feature| weights[feature & mask]).sum();
            continue;
        }
        // Wide rows overflow the cache. The terms are wanted once this piece has been summed.
        for &feature in later.next().unwrap_or_default() {
            prefetch_row(weights, feature.into() as usize * sizes.row, sizes.row);
            prefetch_row(
                &kernel.terms,
                feature.into() as usize * sizes.row,
                sizes.row,
            );
        }
        for (chunk, scores) in scores.as_chunks_mut::<N>().0.iter_mut().enumerate() {
            let mut sum = [0.0; N];
            for feature in features.clone() {
                add_lanes(&mut sum, &rows[feature * chunks + chunk]);
            }
            *scores = sum;
        }
    }
}

/// Sums over the paths of one piece, and replaces its scores by the derivative with respect
/// to them. Returns log Z less the score of the data's labels.
#[inline(always)]
fn run_chain(
    kernel: &mut Kernel,
    pass: &Pass<'_>,
    shard: &Shard<'_>,
    span: Span<'_>,
    sizes: Sizes,
) -> f64 {
    let Span {
        nodes,
        edges,
        anchors,
    } = span;
    let Sizes { labels, stride, .. } = sizes;
    let stem_label = kernel.stem_label;
    // The first of an anchor's cells in its class's matrix, and the distance between them.
    let cells = |anchor: &Anchor| match anchor.stem_first {
        0 => (stem_label, stride),
        _ => (stem_label * stride, 1),
    };
    let row_of = |anchor: &Anchor| (anchor.node as usize - nodes.start) * stride;
    for anchor in anchors {
        let (first, step) = cells(anchor);
        let matrix = kernel.transitions.class(anchor.class);
        for (label, score) in kernel.scores[row_of(anchor)..][..labels]
            .iter_mut()
            .enumerate()
        {
            *score += matrix[first + label * step];
        }
    }
    let chain = Chain {
        scores: &kernel.scores,
        edges,
        transitions: &kernel.transitions,
    };
    let mut loss = kernel.sums.run(chain, Some(&mut kernel.pair_sums));
    let rows = kernel
        .scores
        .chunks_exact_mut(stride)
        .zip(kernel.sums.marginals().chunks_exact(stride));
    for ((scores, marginals), target) in rows.zip(&shard.targets[nodes.clone()]) {
        let label = target.label as usize;
        let share = target.share;
        loss -= f64::from(share * scores[label] + (1.0 - share) * scores[0]);
        scores.copy_from_slice(marginals);
        if pass.derivative == Derivative::Gradient {
            scores[label] -= share;
            scores[0] -= 1.0 - share;
        } else {
            scores.iter_mut().for_each(|p| *p *= (1.0 - *p).max(0.0));
        }
    }
    for anchor in anchors {
        let (first, step) = cells(anchor);
        let matrix = &mut kernel.edge_terms[anchor.class as usize * labels * stride..];
        for (label, term) in kernel.scores[row_of(anchor)..][..labels].iter().enumerate() {
            matrix[first + label * step] += term;
        }
    }
    loss
}

/// Adds each node's derivative to that of its features.
#[inline(always)]
fn spread<const N: usize, Index: Copy + Into<u32>>(
    nodes: &[f32],
    features: &[Index],
    sizes: Sizes,
    terms: &mut [f32],
) {
    let chunks = sizes.stride / N;
    for (node, features) in nodes
        .chunks_exact(sizes.stride)
        .zip(features.chunks_exact(sizes.arity.max(1)))
    {
        let features = features.iter().map(|&feature| feature.into() as usize);
        if N == 2 {
            let mask = terms.len() - 1;
            let term = node[1];
            let terms = &mut terms[..=mask];
            features.for_each(|feature| terms[feature & mask] += term);
            continue;
        }
        let rows = terms.as_chunks_mut::<N>().0;
        for (chunk, &node) in node.as_chunks::<N>().0.iter().enumerate() {
            for feature in features.clone() {
                add_lanes(&mut rows[feature * chunks + chunk], &node);
            }
        }
    }
}

#[inline(always)]
fn add_lanes<const N: usize>(sum: &mut [f32; N], term: &[f32; N]) {
    for lane in 0..N {
        sum[lane] += term[lane];
    }
}
