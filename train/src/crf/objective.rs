//! The CRF's objective: the negative log-likelihood of all shards, plus Σw²/2C.
//!
//! Two shortcuts for templates leave its optimum where it is. With two labels a feature's weights are
//! ∓d/2, so d has the penalty d²/4C. And k features that occur only at one and the same node
//! have equal weights, so their sum has k times the variance.

use crate::data::{Derivative, Kernel, Outline, Pass, Start, TrainingData};
use crate::layout::Layout;
use crate::lbfgs::Objective;
use crate::lbfgs::vectors::update;
use crate::totals::Totals;
use morphcut_features::Widths;
use morphcut_runtime::parallel::for_each_index;
use morphcut_runtime::{Budget, Result};
use multiversion::multiversion;
use rayon::prelude::*;
use std::sync::atomic::{AtomicU64, Ordering};

/// New data pushes features that occur together the same way, and the earlier data resists such a
/// step more than each weight's own curvature says. Chosen on a chunker and a deletion tagger.
const EARLIER_FACTOR: f64 = 5.0;
const ROWS_PER_PIECE: usize = 1 << 10;
const KERNELS_PERCENT: u64 = 10;

/// The objective over a dataset.
pub struct CrfObjective<'a> {
    data: &'a dyn TrainingData,
    outline: Outline<'a>,
    /// 1/C, or 0 with no Gaussian prior.
    precision: f32,
    /// All zero between passes.
    sums: Vec<f64>,
    kernels: Vec<Kernel<'a>>,
    earlier: Option<Earlier>,
}

/// The prior that an earlier model gives: Laplace's approximation of its posterior.
struct Earlier {
    weights: Vec<f32>,
    /// What the earlier data adds to each weight's precision.
    curvature: Vec<f32>,
    /// Room for the distance from those weights.
    offsets: Vec<f32>,
}

impl<'a> CrfObjective<'a> {
    /// The objective with a Gaussian prior of this variance, which may be infinite.
    pub fn new(data: &'a dyn TrainingData, variance: f64, budget: &Budget) -> Self {
        let outline = data.outline();
        let affordable = (outline.kernel_bytes)
            .map_or(usize::MAX, |bytes| budget.share(KERNELS_PERCENT) / bytes);
        let threads = affordable.clamp(1, rayon::current_num_threads());
        Self {
            data,
            outline,
            precision: (1.0 / variance) as f32,
            sums: vec![0.0; outline.layout.size()],
            kernels: (0..threads).map(|_| data.kernel()).collect(),
            earlier: None,
        }
    }

    /// Centres the prior on an earlier model, unless that was trained on a corpus of this very size.
    ///
    /// A model does not hold its curvature, so that is estimated on the new data.
    pub(super) fn centre_on(&mut self, start: &Start) -> Result<()> {
        let Outline {
            sentences, tokens, ..
        } = self.outline;
        let earlier_tokens = match &start.training {
            Some(earlier) if earlier.sentences == sentences && earlier.tokens == tokens => {
                return Ok(());
            }
            Some(earlier) => earlier.tokens,
            None => tokens,
        };
        let weights = start.weights.clone();
        if self.precision == 0.0 {
            self.precision = 1.0;
        }
        let scale = (EARLIER_FACTOR * earlier_tokens as f64 / tokens as f64) as f32;
        let mut curvature = self.curvature(&weights)?;
        let mut is_held: Vec<bool> = weights.iter().map(|&weight| weight != 0.0).collect();
        start
            .anchored
            .iter()
            .for_each(|&place| is_held[place] = true);
        for (curvature, is_held) in curvature.iter_mut().zip(is_held) {
            *curvature *= scale * f32::from(is_held);
        }
        self.earlier = Some(Earlier {
            offsets: vec![0.0; weights.len()],
            weights,
            curvature,
        });
        Ok(())
    }

    /// About the likelihood's curvature along each weight.
    pub(super) fn curvature(&mut self, weights: &[f32]) -> Result<Vec<f32>> {
        self.sum_shards(weights, Derivative::Curvature)?;
        let sums = self.sums.iter_mut();
        Ok(sums.map(|sum| std::mem::take(sum) as f32).collect())
    }

    /// Streams the shards through the threads into `sums`, and returns their loss.
    fn sum_shards(&mut self, weights: &[f32], derivative: Derivative) -> Result<f64> {
        let pass = Pass {
            layout: self.outline.layout,
            weights,
            totals: &Totals::new(&mut self.sums, &self.outline.layout),
            derivative,
        };
        let losses: Vec<AtomicU64> = (0..self.outline.shards).map(|_| 0.into()).collect();
        for_each_index(losses.len(), &mut self.kernels, |kernel, shard| {
            losses[shard].store(kernel(&pass, shard)?.to_bits(), Ordering::Relaxed);
            Ok(())
        })?;
        Ok(losses
            .into_iter()
            .map(|loss| f64::from_bits(loss.into_inner()))
            .sum())
    }

    /// Sets `out` to `combine` of each sum, its weight and the prior's precision there.
    /// Clears the sums, and returns the prior's penalty.
    fn add_prior(
        &mut self,
        weights: &[f32],
        out: &mut [f32],
        combine: impl Fn(f32, f32, f32) -> f32 + Sync + Copy,
    ) -> f64 {
        let Layout {
            widths,
            nodes_start,
            groups_start,
            group_sizes,
        } = self.outline.layout;
        let is_difference = widths == Widths::new(2);
        let node_precision = self.precision / if is_difference { 2.0 } else { 1.0 };
        let regions = [
            (0..nodes_start, self.precision, None),
            (nodes_start..groups_start, node_precision, None),
            (
                groups_start..weights.len(),
                node_precision,
                Some(group_sizes),
            ),
        ];
        let piece = ROWS_PER_PIECE * widths.node.max(8) / widths.node * widths.node;
        let penalties = regions.map(|(range, precision, sizes)| {
            let sums = self.sums[range.clone()].par_chunks_mut(piece);
            let pieces = sums
                .zip(out[range.clone()].par_chunks_mut(piece))
                .zip(weights[range].par_chunks(piece));
            let penalties = pieces.enumerate().map_init(
                Vec::new,
                |precisions, (index, ((sums, out), weights))| {
                    precisions.clear();
                    precisions.resize(weights.len(), precision);
                    if let Some(sizes) = sizes {
                        divide_rows(
                            precisions,
                            widths.node,
                            &sizes[index * piece / widths.node..],
                        );
                    }
                    finish_piece(sums, weights, precisions, out, combine)
                },
            );
            penalties.collect::<Vec<f64>>()
        });
        penalties.iter().flatten().sum()
    }
}

fn divide_rows(values: &mut [f32], width: usize, divisors: &[u16]) {
    if width == 1 {
        values
            .iter_mut()
            .zip(divisors)
            .for_each(|(value, &by)| *value /= f32::from(by));
        return;
    }
    for (row, &by) in values.chunks_exact_mut(width).zip(divisors) {
        row.fill(row[0] / f32::from(by));
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn finish_piece<F: Fn(f32, f32, f32) -> f32>(
    sums: &mut [f64],
    weights: &[f32],
    precisions: &mut [f32],
    out: &mut [f32],
    combine: F,
) -> f64 {
    for (((sum, &weight), precision), out) in
        sums.iter_mut().zip(weights).zip(&mut *precisions).zip(out)
    {
        *out = combine(std::mem::take(sum) as f32, weight, *precision);
        *precision *= weight * weight;
    }
    let (blocks, tail) = precisions.as_chunks::<16>();
    let mut lanes = [0.0f64; 16];
    for block in blocks {
        for lane in 0..16 {
            lanes[lane] += f64::from(block[lane]);
        }
    }
    lanes
        .into_iter()
        .chain(tail.iter().map(|&term| f64::from(term)))
        .sum::<f64>()
        / 2.0
}

impl Objective for CrfObjective<'_> {
    fn evaluate(&mut self, point: &[f32], gradient: &mut [f32]) -> Result<f64> {
        let loss = self.sum_shards(point, Derivative::Gradient)?;
        let combine = |sum, weight, precision| sum + precision * weight;
        let Some(mut earlier) = self.earlier.take() else {
            let penalty = self.add_prior(point, gradient, combine);
            return Ok(loss + self.data.penalty(point, self.precision).unwrap_or(penalty));
        };
        update(
            &mut earlier.offsets,
            [point, &earlier.weights],
            |_, [now, before]| (now - before, []),
        );
        let penalty = self.add_prior(&earlier.offsets, gradient, combine);
        let [pull] = update(
            gradient,
            [&earlier.offsets, &earlier.curvature],
            |sum, [offset, curvature]| {
                (
                    sum + curvature * offset,
                    [curvature * offset * offset / 2.0],
                )
            },
        );
        self.earlier = Some(earlier);
        Ok(loss + penalty + pull)
    }

    fn inverse_curvature(
        &mut self,
        point: &[f32],
        inverse: &mut [f32],
        is_late: bool,
    ) -> Result<()> {
        self.sum_shards(point, Derivative::Curvature)?;
        let regime = self.outline.regime;
        self.add_prior(point, inverse, move |sum, _, precision| {
            1.0 / regime.curvature(sum, precision, is_late)
        });
        if let Some(earlier) = &self.earlier {
            update(inverse, [&earlier.curvature], |inverse, [more]| {
                (1.0 / (1.0 / inverse + more), [])
            });
        }
        Ok(())
    }
}
