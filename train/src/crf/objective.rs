//! The CRF's objective: the negative log-likelihood of all shards, plus Σw²/2C.
//!
//! Two shortcuts leave its optimum where it is. With two labels a feature's weights are
//! ∓d/2, so d has the penalty d²/4C. And k features that occur only at one and the same node
//! have equal weights, so their sum has k times the variance.

use super::Layout;
use super::kernel::{Derivative, Kernel, Pass};
use super::regime::Regime;
use super::totals::Totals;
use crate::lbfgs::Objective;
use crate::lbfgs::vectors::update;
use morphcut_corpus::Label;
use morphcut_features::{Dataset, Order};
use morphcut_models::lattice::stride;
use morphcut_runtime::parallel::for_each_index;
use morphcut_runtime::store::ReadBuffer;
use morphcut_runtime::{Budget, Result};
use multiversion::multiversion;
use rayon::prelude::*;
use std::sync::atomic::{AtomicU64, Ordering};

/// Features at one node move together, so the likelihood is flatter along one of them than
/// its own curvature says.
const CURVATURE_SHARE: f32 = 0.6;
/// Stands in for the prior's curvature where there is none.
const LEAST_CURVATURE: f32 = 0.05;
/// New data pushes features that occur together the same way, and the earlier data resists such a
/// step more than each weight's own curvature says. Chosen on a chunker and a deletion tagger.
const EARLIER_FACTOR: f64 = 5.0;
const ROWS_PER_PIECE: usize = 1 << 10;
const WORKERS_PERCENT: u64 = 10;
/// About how many rows of weights a shard uses.
const SHARD_ROWS: usize = 1 << 16;

/// The objective over a dataset.
pub struct CrfObjective<'a> {
    dataset: &'a Dataset,
    layout: Layout<'a>,
    /// 1/C, or 0 with no Gaussian prior.
    precision: f32,
    /// All zero between passes.
    sums: Vec<f64>,
    workers: Vec<(Kernel, ReadBuffer)>,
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
    pub fn new(dataset: &'a Dataset, variance: f64, budget: &Budget) -> Self {
        let layout = Layout::of(dataset);
        let rows = SHARD_ROWS.min(dataset.shared_rows() + dataset.group_sizes.len() + 1);
        let worker_bytes = rows * (2 * size_of::<f32>() * stride(dataset.labels.len()) + 16)
            + dataset.transition_bytes as usize;
        let affordable = (budget.share(WORKERS_PERCENT) / worker_bytes).max(1);
        let workers = rayon::current_num_threads().min(affordable);
        Self {
            dataset,
            layout,
            precision: (1.0 / variance) as f32,
            sums: vec![0.0; layout.size()],
            workers: (0..workers).map(|_| Default::default()).collect(),
            earlier: None,
        }
    }

    /// Centres the prior on `weights`, which were learnt from `tokens` other tokens.
    ///
    /// A model does not hold its curvature, so that is estimated on the new data.
    pub(super) fn centre_on(&mut self, weights: Vec<f32>, tokens: u64) -> Result<()> {
        if self.precision == 0.0 {
            self.precision = 1.0;
        }
        let scale = (EARLIER_FACTOR * tokens as f64 / self.dataset.tokens as f64) as f32;
        let mut curvature = self.curvature(&weights)?;
        for (curvature, &weight) in curvature.iter_mut().zip(&weights) {
            *curvature *= scale * f32::from(weight != 0.0);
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
        let dataset = self.dataset;
        let retained = dataset
            .labels
            .iter()
            .position(|label| label == Label::Retained.name());
        let pass = Pass {
            layout: self.layout,
            weights,
            totals: &Totals::new(&mut self.sums, &self.layout),
            derivative,
            labels: dataset.labels.len(),
            stem_label: retained.unwrap_or(0),
            arity: [Order::Node, Order::Edge].map(|order| dataset.templates.count(order)),
        };
        let losses: Vec<AtomicU64> = (0..dataset.shard_count()).map(|_| 0.into()).collect();
        for_each_index(
            losses.len(),
            &mut self.workers,
            |(kernel, buffer), index| {
                let loss = kernel.run(&pass, &dataset.shard(index, buffer)?);
                losses[index].store(loss.to_bits(), Ordering::Relaxed);
                Ok(())
            },
        )?;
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
        } = self.layout;
        let node_precision = self.precision
            / if self.dataset.labels.len() == 2 {
                2.0
            } else {
                1.0
            };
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
            return Ok(loss + self.add_prior(point, gradient, combine));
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

    fn inverse_curvature(&mut self, point: &[f32], inverse: &mut [f32]) -> Result<()> {
        self.sum_shards(point, Derivative::Curvature)?;
        let floor = if self.precision > 0.0 {
            0.0
        } else {
            LEAST_CURVATURE
        };
        let regime = Regime::of(self.dataset);
        self.add_prior(point, inverse, |sum, _, precision| {
            let prior = precision + floor;
            1.0 / regime.curvature(prior, CURVATURE_SHARE * sum + prior)
        });
        if let Some(earlier) = &self.earlier {
            update(inverse, [&earlier.curvature], |inverse, [more]| {
                (1.0 / (1.0 / inverse + more), [])
            });
        }
        Ok(())
    }
}
