//! The partition function and marginals, by a scaled forward-backward pass (Rabiner, 1989).
//!
//! With ψₜ the exponentials of node t's scores and M those of the edge before it,
//!
//! ```text
//! αₜ = (αₜ₋₁ M) ∘ ψₜ / cₜ     where cₜ makes αₜ sum to 1, so that Z = Π cₜ
//! βₜ₋₁ = M uₜ                 where uₜ = ψₜ ∘ βₜ / cₜ
//! P(yₜ = b) = αₜ[b] βₜ[b]     P(yₜ₋₁ = a, yₜ = b) = αₜ₋₁[a] M[a,b] uₜ[b]
//! ```
//!
//! There is no logarithm in the loops. Every sum has a fixed order and no multiply-add is
//! fused, so each instruction set gives the same bits.

use super::{Chain, FORBIDDEN, stride};
use multiversion::multiversion;
use std::array::from_fn;

/// No label counts as less likely than e^-35 of the best, so that no product underflows.
const LOWEST_EXPONENT: f32 = -35.0;

/// Reusable buffers for the pass.
#[derive(Default)]
pub struct ForwardBackward {
    /// ψₜ, and once the forward pass is by, ψₜ / cₜ.
    factors: Vec<f32>,
    /// αₜ, and once the backward pass is by, the marginals.
    alpha: Vec<f32>,
    scratch: Vec<f32>,
}

impl ForwardBackward {
    /// Computes the marginals of a chain whose transitions are exponentiated. Returns log Z.
    ///
    /// `pair_sums`, laid out as the transitions are, gains each αₜ₋₁[a] uₜ[b].
    pub fn run(&mut self, chain: Chain<'_>, pair_sums: Option<&mut [f32]>) -> f64 {
        let stride = stride(chain.transitions.labels());
        self.factors.resize(chain.scores.len(), 0.0);
        self.alpha.resize(chain.scores.len(), 0.0);
        self.scratch.resize(2 * stride, 0.0);
        crate::with_lanes!(stride, N => run::<N>(self, chain, pair_sums))
    }

    /// Makes each node's marginals sum to 1.
    pub(super) fn normalise(&mut self, labels: usize) {
        for row in self.alpha.chunks_exact_mut(stride(labels)) {
            let scale = 1.0 / row[..labels].iter().sum::<f32>();
            row.iter_mut().for_each(|marginal| *marginal *= scale);
        }
    }

    /// For each node, a padded row with each label's probability.
    pub fn marginals(&self) -> &[f32] {
        &self.alpha
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn run<const N: usize>(
    buffers: &mut ForwardBackward,
    chain: Chain<'_>,
    pair_sums: Option<&mut [f32]>,
) -> f64 {
    // Constants wherever they can be, so that the loops over labels unroll.
    let labels = if N == 2 {
        2
    } else {
        chain.transitions.labels()
    };
    let chunks = if N < 32 { 1 } else { stride(labels) / N };
    let shift = exponentiate(chain.scores, labels, chunks * N, &mut buffers.factors);
    let pass = Pass::<N> {
        chain,
        labels,
        chunks,
    };
    let factors = buffers.factors.as_chunks_mut().0;
    let alpha = buffers.alpha.as_chunks_mut().0;
    let log_z = shift + pass.forward(factors, alpha);
    // A short row lives in registers.
    let mut short = [[0.0; N]; 2];
    let scratch = if N < 32 {
        &mut short
    } else {
        buffers.scratch.as_chunks_mut().0
    };
    pass.backward(
        factors,
        alpha,
        scratch,
        pair_sums.map(|sums| sums.as_chunks_mut().0),
    );
    log_z
}

/// Fills `factors` with the exponential of each score less its row's highest.
/// Returns the sum of those highest scores.
#[inline(always)]
fn exponentiate(scores: &[f32], labels: usize, stride: usize, factors: &mut [f32]) -> f64 {
    let mut total = 0.0;
    for (scores, factors) in scores
        .chunks_exact(stride)
        .zip(factors.chunks_exact_mut(stride))
    {
        for (label, (factor, &score)) in factors.iter_mut().zip(scores).enumerate() {
            *factor = if label < labels { score } else { FORBIDDEN };
        }
        let highest = fold_lanes(factors, |a, b| if a > b { a } else { b });
        total += f64::from(highest);
        factors.iter_mut().for_each(|factor| *factor -= highest);
    }
    factors
        .iter_mut()
        .for_each(|factor| *factor = exp_nonpositive(*factor));
    total
}

/// eˣ for x ≤ 0, with no branch or call, so that loops over it vectorise.
#[inline(always)]
pub(super) fn exp_nonpositive(x: f32) -> f32 {
    // Adding 1.5·2²³ rounds to a whole number and leaves it in the low bits.
    const ROUNDER: f32 = 12_582_912.0;
    const LN_2_HIGH: f32 = 355.0 / 512.0;
    const LN_2_LOW: f32 = (std::f64::consts::LN_2 - 355.0 / 512.0) as f32;
    let bounded = if x > LOWEST_EXPONENT {
        x
    } else {
        LOWEST_EXPONENT
    };
    let rounded = bounded * std::f32::consts::LOG2_E + ROUNDER;
    let whole = rounded - ROUNDER;
    let rest = bounded - whole * LN_2_HIGH - whole * LN_2_LOW;
    let taylor = [720.0, 120.0, 24.0, 6.0, 2.0, 1.0, 1.0];
    let series = taylor
        .iter()
        .fold(1.0 / 5040.0, |sum, factorial| sum * rest + 1.0 / factorial);
    let power = f32::from_bits(rounded.to_bits().wrapping_add(127) << 23);
    if x == FORBIDDEN { 0.0 } else { series * power }
}

/// Combines a padded row in an order that vector instructions can follow.
#[inline(always)]
fn fold_lanes(row: &[f32], combine: impl Fn(f32, f32) -> f32) -> f32 {
    let (eights, short) = row.as_chunks::<8>();
    let four: [f32; 4] = match (eights, short) {
        (_, &[a, b]) => return combine(a, b),
        ([], _) => from_fn(|lane| short[lane]),
        ([first, rest @ ..], _) => {
            let mut eight = *first;
            for next in rest {
                eight = from_fn(|lane| combine(eight[lane], next[lane]));
            }
            from_fn(|lane| combine(eight[lane], eight[lane + 4]))
        }
    };
    combine(combine(four[0], four[2]), combine(four[1], four[3]))
}

/// The two passes, over rows of `chunks` vectors of `N` lanes.
#[derive(Clone, Copy)]
struct Pass<'a, const N: usize> {
    chain: Chain<'a>,
    labels: usize,
    chunks: usize,
}

impl<const N: usize> Pass<'_, N> {
    /// Returns the logarithm of Π cₜ and of the transitions' shifts.
    #[inline(always)]
    fn forward(self, factors: &mut [[f32; N]], alpha: &mut [[f32; N]]) -> f64 {
        let chunks = self.chunks;
        let transitions = self.chain.transitions;
        let mut log_sum = 0.0;
        let mut product = 1.0f64;
        let mut before: &[[f32; N]] = &[];
        let rows = factors
            .chunks_exact_mut(chunks)
            .zip(alpha.chunks_exact_mut(chunks));
        for ((factors, alpha), &class) in rows.zip(self.chain.edges) {
            if before.is_empty() {
                alpha.copy_from_slice(factors);
            } else {
                let matrix = self.matrix(&transitions.factors, class);
                self.mix(before, matrix, alpha);
                for chunk in 0..chunks {
                    alpha[chunk] = times(alpha[chunk], factors[chunk]);
                }
                log_sum += f64::from(transitions.shifts[class as usize]);
            }
            let total = fold_lanes(settled(alpha).as_flattened(), |a, b| a + b);
            let alpha = settled(alpha);
            let scale = [1.0 / total; N];
            for chunk in 0..chunks {
                alpha[chunk] = times(alpha[chunk], scale);
                factors[chunk] = times(factors[chunk], scale);
            }
            product *= f64::from(total);
            if !(1e-200..1e200).contains(&product) {
                log_sum += std::mem::replace(&mut product, 1.0).ln();
            }
            before = alpha;
        }
        log_sum + product.ln()
    }

    #[inline(always)]
    fn backward(
        self,
        factors: &[[f32; N]],
        alpha: &mut [[f32; N]],
        scratch: &mut [[f32; N]],
        mut pair_sums: Option<&mut [[f32; N]]>,
    ) {
        let chunks = self.chunks;
        let size = self.labels * self.chunks;
        let (beta, onward) = scratch[..2 * chunks].split_at_mut(chunks);
        beta.fill([1.0; N]);
        for (node, &class) in self.chain.edges.iter().enumerate().skip(1).rev() {
            let factors = &factors[node * chunks..][..chunks];
            for chunk in 0..chunks {
                onward[chunk] = times(factors[chunk], beta[chunk]);
            }
            let onward = &*settled(onward);
            let matrix = self.matrix(&self.chain.transitions.transposed, class);
            let before = &mut alpha[(node - 1) * chunks..][..chunks];
            if let Some(sums) = &mut pair_sums {
                let rows = sums[class as usize * size..][..size].chunks_exact_mut(chunks);
                for (row, &weight) in rows.zip(before.as_flattened()) {
                    for chunk in 0..chunks {
                        row[chunk] = add_scaled(row[chunk], weight, onward[chunk]);
                    }
                }
            }
            self.mix(onward, matrix, beta);
            for chunk in 0..chunks {
                before[chunk] = times(before[chunk], beta[chunk]);
            }
        }
    }

    #[inline(always)]
    fn matrix(self, all: &[f32], class: u32) -> &[[f32; N]] {
        let size = self.labels * self.chunks;
        &all.as_chunks().0[class as usize * size..][..size]
    }

    /// Sets `sums` to the sum of the matrix's rows, each times its weight.
    #[inline(always)]
    fn mix(self, weights: &[[f32; N]], matrix: &[[f32; N]], sums: &mut [[f32; N]]) {
        let weights = &weights.as_flattened()[..self.labels];
        for (chunk, out) in sums[..self.chunks].iter_mut().enumerate() {
            let mut sum = [0.0; N];
            for (row, &weight) in matrix.chunks_exact(self.chunks).zip(weights) {
                sum = add_scaled(sum, weight, row[chunk]);
            }
            *out = sum;
        }
        settled(sums);
    }
}

/// Makes a long row pass through memory. Otherwise the compiler narrows the vectors that made it, to
/// suit whatever reads single lanes of it next.
#[inline(always)]
fn settled<const N: usize>(row: &mut [[f32; N]]) -> &mut [[f32; N]] {
    if N >= 8 {
        std::hint::black_box(&mut row[0]);
    }
    row
}

#[inline(always)]
fn times<const N: usize>(mut left: [f32; N], right: [f32; N]) -> [f32; N] {
    for lane in 0..N {
        left[lane] *= right[lane];
    }
    left
}

#[inline(always)]
fn add_scaled<const N: usize>(mut sum: [f32; N], weight: f32, row: [f32; N]) -> [f32; N] {
    for lane in 0..N {
        sum[lane] += weight * row[lane];
    }
    sum
}
