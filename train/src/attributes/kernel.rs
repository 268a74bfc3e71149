//! One shard's share of the negative log-likelihood and of its derivatives.
//!
//! With q the labels of the data and p the model's marginals, a state feature's gradient is the sum
//! of v(p − q) over its values v, and its curvature about the sum of v²p(1 − p).

use crate::data::{Derivative, Pass, pieces};
use morphcut_features::attributes::{AttributeDataset, AttributeShard, SPARSE_ROW};
use morphcut_features::shard::NO_EDGE;
use morphcut_models::lattice::{Chain, ForwardBackward, Transitions, stride};
use multiversion::multiversion;
use std::ops::Range;

const DENSE: usize = 0;
const SPARSE: usize = 1;

/// A sparse attribute. Unused places have the label 0 and no weight.
#[derive(Clone, Copy, Default)]
struct SparseRow {
    labels: [u32; SPARSE_ROW],
    weights: [f32; SPARSE_ROW],
    terms: [f32; SPARSE_ROW],
}

/// One thread's reusable buffers.
#[derive(Default)]
pub(super) struct Kernel {
    /// The dense attributes' rows of weights, and of their derivative.
    weights: Vec<f32>,
    terms: Vec<f32>,
    sparse: Vec<SparseRow>,
    transitions: Transitions,
    pair_sums: Vec<f32>,
    /// The pair sums of one sentence, before its weight is applied.
    unweighted: Vec<f32>,
    scores: Vec<f32>,
    sums: ForwardBackward,
    places: Vec<u32>,
}

impl Kernel {
    /// Adds the shard's derivative to the totals, and returns its loss.
    pub fn run(
        &mut self,
        dataset: &AttributeDataset,
        pass: &Pass<'_>,
        shard: &AttributeShard<'_>,
    ) -> f64 {
        let stride = stride(dataset.labels.len());
        self.gather(dataset, pass, shard);
        let mut loss =
            morphcut_models::with_lanes!(stride, N => run_tokens::<N>(self, pass, shard));
        self.transitions.finish_counts(&mut self.pair_sums);
        let scores = self.transitions.class(1);
        let counts = &mut self.pair_sums[self.transitions.class_size()..];
        for token in (0..shard.labels.len()).filter(|&token| shard.edges[token] != NO_EDGE) {
            let cell = shard.labels[token - 1] as usize * stride + shard.labels[token] as usize;
            loss -= f64::from(shard.weight(token) * scores[cell]);
            counts[cell] -=
                shard.weight(token) * f32::from(pass.derivative == Derivative::Gradient);
        }
        self.scatter(dataset, pass, shard);
        loss
    }

    fn gather(&mut self, dataset: &AttributeDataset, pass: &Pass<'_>, shard: &AttributeShard<'_>) {
        let stride = stride(dataset.labels.len());
        self.transitions.reset(dataset.labels.len());
        self.transitions.add_class();
        self.transitions.add_weights(&dataset.matrix(pass.weights));
        self.transitions.exponentiate();
        let labels = &dataset.weight_labels;
        for (buffer, size) in [
            (&mut self.weights, shard.attributes[DENSE].len() * stride),
            (&mut self.terms, shard.attributes[DENSE].len() * stride),
            (&mut self.pair_sums, 2 * self.transitions.class_size()),
        ] {
            buffer.clear();
            buffer.resize(size, 0.0);
        }
        let dense = self.weights.chunks_exact_mut(stride);
        for (row, &attribute) in dense.zip(shard.attributes[DENSE]) {
            for at in dataset.row(attribute) {
                row[usize::from(labels[at])] = pass.weights[at];
            }
        }
        self.sparse.clear();
        self.sparse
            .extend(shard.attributes[SPARSE].iter().map(|&attribute| {
                let mut row = SparseRow::default();
                for (place, at) in dataset.row(attribute).enumerate() {
                    row.labels[place] = labels[at].into();
                    row.weights[place] = pass.weights[at];
                }
                row
            }));
    }

    /// The totals take weights in order, so each kind of attribute goes by itself.
    fn scatter(&mut self, dataset: &AttributeDataset, pass: &Pass<'_>, shard: &AttributeShard<'_>) {
        let stride = stride(dataset.labels.len());
        let places = &mut self.places;
        let terms = &mut self.scores;
        let counts = &self.pair_sums[self.transitions.class_size()..];
        terms.clear();
        let cell = |&[before, after]: &[u32; 2]| counts[before as usize * stride + after as usize];
        terms.extend(dataset.transitions.iter().map(cell));
        places.clear();
        places.extend(0..terms.len() as u32);
        for (row, &attribute) in self.terms.chunks_exact(stride).zip(shard.attributes[DENSE]) {
            places.extend(dataset.row(attribute).map(|at| at as u32));
            let labels = &dataset.weight_labels[dataset.row(attribute)];
            terms.extend(labels.iter().map(|&label| row[usize::from(label)]));
        }
        pass.totals.nodes.add(places, terms, 1);
        places.clear();
        terms.clear();
        for (row, &attribute) in self.sparse.iter().zip(shard.attributes[SPARSE]) {
            for (at, &term) in dataset.row(attribute).zip(&row.terms) {
                places.push(at as u32);
                terms.push(term);
            }
        }
        pass.totals.nodes.add(places, terms, 1);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn run_tokens<const N: usize>(
    kernel: &mut Kernel,
    pass: &Pass<'_>,
    shard: &AttributeShard<'_>,
) -> f64 {
    let stride = if N < 32 {
        N
    } else {
        stride(kernel.transitions.labels())
    };
    let mut loss = 0.0;
    // A piece has one weight, so where those differ each sentence is a piece.
    let is_weighted = !shard.weights.is_empty();
    for tokens in pieces(shard.edges, if is_weighted { usize::MAX } else { stride }) {
        let weight = shard.weight(tokens.start);
        score::<N>(kernel, shard, tokens.clone(), stride);
        let chain = Chain {
            scores: &kernel.scores,
            edges: &shard.edges[tokens.clone()],
            transitions: &kernel.transitions,
        };
        if is_weighted {
            kernel.unweighted.clear();
            kernel.unweighted.resize(kernel.pair_sums.len(), 0.0);
            loss += f64::from(weight) * kernel.sums.run(chain, Some(&mut kernel.unweighted));
            let sums = kernel.pair_sums.iter_mut().zip(&kernel.unweighted);
            sums.for_each(|(sum, term)| *sum += weight * term);
        } else {
            loss += kernel.sums.run(chain, Some(&mut kernel.pair_sums));
        }
        let rows = kernel
            .scores
            .chunks_exact_mut(stride)
            .zip(kernel.sums.marginals().chunks_exact(stride));
        for ((scores, marginals), &label) in rows.zip(&shard.labels[tokens.clone()]) {
            loss -= f64::from(weight * scores[label as usize]);
            scores.copy_from_slice(marginals);
            match pass.derivative {
                Derivative::Gradient => scores[label as usize] -= 1.0,
                Derivative::Curvature => scores.iter_mut().for_each(|p| *p *= (1.0 - *p).max(0.0)),
            }
        }
        if is_weighted {
            kernel.scores.iter_mut().for_each(|term| *term *= weight);
        }
        let squares = pass.derivative == Derivative::Curvature;
        spread::<N>(kernel, shard, tokens, stride, squares);
    }
    loss
}

#[inline(always)]
fn score<const N: usize>(
    kernel: &mut Kernel,
    shard: &AttributeShard<'_>,
    tokens: Range<usize>,
    stride: usize,
) {
    kernel.scores.resize(tokens.len() * stride, 0.0);
    let rows = kernel.weights.as_chunks::<N>().0;
    let chunks = stride / N;
    for (scores, token) in kernel.scores.chunks_exact_mut(stride).zip(tokens) {
        for (chunk, scores) in scores.as_chunks_mut::<N>().0.iter_mut().enumerate() {
            let mut sum = [0.0; N];
            for (attribute, value) in shard.at(DENSE, token) {
                add_scaled(&mut sum, &rows[attribute * chunks + chunk], value);
            }
            *scores = sum;
        }
        for (attribute, value) in shard.at(SPARSE, token) {
            let row = &kernel.sparse[attribute];
            for place in 0..SPARSE_ROW {
                scores[row.labels[place] as usize] += value * row.weights[place];
            }
        }
    }
}

/// Adds each token's derivative to that of its attributes.
#[inline(always)]
fn spread<const N: usize>(
    kernel: &mut Kernel,
    shard: &AttributeShard<'_>,
    tokens: Range<usize>,
    stride: usize,
    squares: bool,
) {
    let rows = kernel.terms.as_chunks_mut::<N>().0;
    let chunks = stride / N;
    let factor = |value: f32| if squares { value * value } else { value };
    for (terms, token) in kernel.scores.chunks_exact(stride).zip(tokens) {
        for (chunk, &terms) in terms.as_chunks::<N>().0.iter().enumerate() {
            for (attribute, value) in shard.at(DENSE, token) {
                add_scaled(&mut rows[attribute * chunks + chunk], &terms, factor(value));
            }
        }
        for (attribute, value) in shard.at(SPARSE, token) {
            let row = &mut kernel.sparse[attribute];
            for place in 0..SPARSE_ROW {
                row.terms[place] += factor(value) * terms[row.labels[place] as usize];
            }
        }
    }
}

#[inline(always)]
fn add_scaled<const N: usize>(sum: &mut [f32; N], row: &[f32; N], factor: f32) {
    for lane in 0..N {
        sum[lane] += factor * row[lane];
    }
}
