//! AdamW (Loshchilov and Hutter, 2019) with gradient clipping. Of the embeddings it moves only the
//! rows that a batch uses.
//!
//! candle's own AdamW is dense and keeps its moments private, so no checkpoint could hold them.

use super::batch::Batch;
use super::graph::Gradient;
use morphcut_models::neural::inputs::Vocabulary;
use morphcut_models::neural::{Parameters, Part};
use multiversion::multiversion;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

const DECAYS: [f32; 2] = [0.9, 0.999];
const EPSILON: f32 = 1e-8;
/// Adam would move a rare word's embedding as far as a common one's, and so learn its noise.
/// With a large ε a step shrinks with its derivative, and the rate can be so many times higher.
const EMBEDDING_EPSILON: f32 = 3e-3;
const EMBEDDING_RATE: f32 = 10.0;
pub(super) const WEIGHT_DECAY: f32 = 0.3;
/// Chosen on dev. With less, the direct features learn the labels before the network can.
const DIRECT_PRECISION: f32 = 250.0;
/// The longest gradient, of the mean loss of a sentence.
const LONGEST: f32 = 5.0;

/// The gradients of a step's batches, added up in the order given.
#[derive(Default)]
pub(super) struct Total {
    pub loss: f64,
    sentences: usize,
    /// For the layers, and then for each of `rows`.
    pub terms: Vec<f32>,
    /// The rows of embeddings in use.
    pub rows: Vec<usize>,
    starts: FxHashMap<usize, usize>,
    /// For each use of a direct weight, its place in their table and its derivative.
    pub direct: Vec<(usize, f32)>,
}

impl Total {
    pub fn clear(&mut self) {
        self.loss = 0.0;
        self.sentences = 0;
        self.terms.clear();
        self.rows.clear();
        self.starts.clear();
        self.direct.clear();
    }

    pub fn add(
        &mut self,
        batch: &Batch<'_>,
        gradient: &Gradient,
        vocabulary: &Vocabulary,
        width: usize,
    ) {
        self.loss += gradient.loss;
        self.sentences += batch.examples.len();
        self.terms
            .resize(self.terms.len().max(gradient.layers.len()), 0.0);
        add_scaled(&mut self.terms, 1.0, &gradient.layers);
        let labels = gradient.scores.len() / batch.tokens.len();
        for (token, by_scores) in batch
            .tokens
            .iter()
            .zip(gradient.scores.chunks_exact(labels))
        {
            for &row in token.direct {
                self.direct
                    .extend((row as usize * labels..).zip(by_scores.iter().copied()));
            }
        }
        for (token, by_input) in batch.tokens.iter().zip(gradient.inputs.chunks_exact(width)) {
            for (row, share) in vocabulary.weighted(token.embeddings) {
                let start = *self.starts.entry(row).or_insert_with(|| {
                    self.rows.push(row);
                    self.terms.resize(self.terms.len() + width, 0.0);
                    self.terms.len() - width
                });
                add_scaled(&mut self.terms[start..], share, by_input);
            }
        }
    }

    fn length(&self) -> f32 {
        let mut squares = [0.0f32; 16];
        for terms in self.terms.chunks(squares.len()) {
            squares
                .iter_mut()
                .zip(terms)
                .for_each(|(sum, term)| *sum += term * term);
        }
        squares.iter().sum::<f32>().sqrt()
    }
}

#[inline]
pub(super) fn add_scaled(sums: &mut [f32], factor: f32, terms: &[f32]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += factor * term;
    }
}

pub(super) struct AdamW {
    pub rate: f32,
    pub steps: u64,
    /// The running means of each derivative and of its square.
    pub moments: [Vec<f32>; 2],
}

#[derive(Clone, Copy)]
struct Factors {
    gradient: f32,
    step: f32,
    shrink: f32,
    epsilon: f32,
}

/// One step, for further weights that share the network's loss and its clipping. They do not decay.
#[derive(Clone, Copy)]
pub(super) struct DenseAdam {
    pub steps: u64,
    factors: Factors,
}

impl DenseAdam {
    /// Moves the weights, the first of `vectors`, at a `share` of the rate, and clears `terms`.
    pub fn update(self, share: f32, terms: &mut [f32], vectors: [&mut [f32]; 3]) {
        const CHUNK: usize = 1 << 14;
        let factors = Factors {
            step: self.factors.step * share,
            shrink: 1.0,
            ..self.factors
        };
        let [weights, means, squares] = vectors.map(|vector| vector.par_chunks_mut(CHUNK));
        let chunks = (terms.par_chunks_mut(CHUNK), weights, means, squares);
        chunks
            .into_par_iter()
            .for_each(|(terms, weights, means, squares)| {
                update(terms, [weights, means, squares], factors);
                terms.fill(0.0);
            });
    }
}

impl AdamW {
    pub fn new(size: usize, rate: f32) -> Self {
        Self {
            rate,
            steps: 0,
            moments: [vec![0.0; size], vec![0.0; size]],
        }
    }

    /// Returns the length of the gradient, before it was clipped, and the step for further weights.
    pub fn step(&mut self, parameters: &mut Parameters, total: &Total) -> (f32, DenseAdam) {
        let length = total.length();
        let sentences = total.sentences as f32;
        self.steps += 1;
        // The moments start at zero, and this much of them has been filled since.
        let [first, second] = DECAYS.map(|decay| 1.0 - power(decay, self.steps));
        let factors = Factors {
            gradient: (1.0 / sentences).min(LONGEST / length),
            step: self.rate * second.sqrt() / first,
            shrink: 1.0 - self.rate * WEIGHT_DECAY,
            epsilon: EPSILON,
        };
        let table = parameters.sizes.range(Part::Embeddings).start;
        let width = parameters.sizes.embedding;
        let (layers, rows) = total.terms.split_at(table);
        let rows = total
            .rows
            .iter()
            .map(|row| table + row * width)
            .zip(rows.chunks_exact(width));
        let sparse = Factors {
            epsilon: EMBEDDING_EPSILON,
            step: factors.step * EMBEDDING_RATE,
            ..factors
        };
        let [means, squares] = &mut self.moments;
        for (start, terms) in [(0, layers)].into_iter().chain(rows) {
            update(
                terms,
                [
                    &mut parameters.values[start..],
                    &mut means[start..],
                    &mut squares[start..],
                ],
                if start == 0 { factors } else { sparse },
            );
        }
        let direct = parameters.sizes.range(Part::Direct);
        update_direct(
            &total.direct,
            &mut parameters.values[direct.clone()],
            &mut squares[direct],
        );
        let steps = self.steps;
        (length / sentences, DenseAdam { steps, factors })
    }
}

/// Newton steps under a Gaussian prior, with the summed squares of a weight's derivatives for its
/// curvature. Adam would give a feature seen once as much weight as one seen a thousand times.
fn update_direct(terms: &[(usize, f32)], weights: &mut [f32], curvatures: &mut [f32]) {
    for &(place, derivative) in terms {
        curvatures[place] += derivative * derivative;
    }
    for &(place, derivative) in terms {
        weights[place] -= derivative / (DIRECT_PRECISION + curvatures[place]);
    }
}

/// Raises to a power by squaring, since the bits of `powi` depend on the platform.
fn power(base: f32, exponent: u64) -> f32 {
    let bits = (0..u64::BITS).rev().map(|bit| exponent >> bit & 1 == 1);
    bits.fold(1.0, |result, is_set| {
        result * result * if is_set { base } else { 1.0 }
    })
}

#[multiversion(targets("x86_64+avx2"))]
fn update(terms: &[f32], vectors: [&mut [f32]; 3], factors: Factors) {
    let [weights, means, squares] = vectors;
    for (((term, weight), mean), square) in terms.iter().zip(weights).zip(means).zip(squares) {
        let derivative = term * factors.gradient;
        *mean = DECAYS[0] * *mean + (1.0 - DECAYS[0]) * derivative;
        *square = DECAYS[1] * *square + (1.0 - DECAYS[1]) * derivative * derivative;
        *weight =
            *weight * factors.shrink - factors.step * *mean / (square.sqrt() + factors.epsilon);
    }
}
