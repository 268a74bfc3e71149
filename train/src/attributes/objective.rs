//! CRFsuite's objective: the negative log-likelihood of all shards, plus c₂Σw².

use super::kernel::{Kernel, Pass};
use crate::crf::{Derivative, Stripes};
use crate::lbfgs::Objective;
use crate::lbfgs::vectors::sum_pieces;
use morphcut_features::attributes::AttributeDataset;
use morphcut_models::lattice::Transitions;
use morphcut_runtime::Result;
use morphcut_runtime::parallel::for_each_index;
use morphcut_runtime::store::ReadBuffer;
use std::sync::atomic::{AtomicU64, Ordering};

/// Stands in for the prior's curvature where that is less.
const LEAST_CURVATURE: f32 = 0.05;

/// The objective over a dataset.
pub struct AttributeObjective<'a> {
    dataset: &'a AttributeDataset,
    c2: f32,
    sums: Vec<f64>,
    workers: Vec<(Kernel, ReadBuffer)>,
}

/// The transitions' weights as a matrix, by label before and label after.
pub(super) fn matrix(dataset: &AttributeDataset, weights: &[f32]) -> Vec<f32> {
    let labels = dataset.labels.len();
    let mut matrix = vec![0.0; labels * labels];
    for (&[before, after], &weight) in dataset.transitions.iter().zip(weights) {
        matrix[before as usize * labels + after as usize] = weight;
    }
    matrix
}

impl<'a> AttributeObjective<'a> {
    /// The objective with this weight on the squares.
    pub fn new(dataset: &'a AttributeDataset, c2: f64) -> Self {
        Self {
            dataset,
            c2: c2 as f32,
            sums: vec![0.0; dataset.weight_labels.len()],
            workers: (0..rayon::current_num_threads())
                .map(|_| Default::default())
                .collect(),
        }
    }

    /// Streams the shards through the threads into `sums`, and returns their loss.
    fn sum_shards(&mut self, weights: &[f32], derivative: Derivative) -> Result<f64> {
        let dataset = self.dataset;
        let mut transitions = Transitions::default();
        transitions.reset(dataset.labels.len());
        transitions.add_class();
        transitions.add_weights(matrix(dataset, weights));
        transitions.exponentiate();
        self.sums.fill(0.0);
        let totals = &Stripes::new(&mut self.sums, 1);
        let pass = Pass {
            dataset,
            weights,
            transitions: &transitions,
            totals,
            derivative,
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
}

impl Objective for AttributeObjective<'_> {
    fn evaluate(&mut self, point: &[f32], gradient: &mut [f32]) -> Result<f64> {
        let loss = self.sum_shards(point, Derivative::Gradient)?;
        let sums = &self.sums;
        let c2 = self.c2;
        let [squares] = sum_pieces(gradient, |start, piece| {
            let mut squares = 0.0;
            for ((slope, &sum), &weight) in
                piece.iter_mut().zip(&sums[start..]).zip(&point[start..])
            {
                *slope = sum as f32 + 2.0 * c2 * weight;
                squares += f64::from(weight * weight);
            }
            [squares]
        });
        Ok(loss + f64::from(c2) * squares)
    }

    fn inverse_curvature(&mut self, point: &[f32], inverse: &mut [f32]) -> Result<()> {
        self.sum_shards(point, Derivative::Curvature)?;
        let prior = (2.0 * self.c2).max(LEAST_CURVATURE);
        // Attributes of one token move together, so full scaling overshoots.
        for (inverse, &sum) in inverse.iter_mut().zip(&self.sums) {
            let full = sum.max(0.0) as f32 + prior;
            *inverse = 1.0 / (full * (full * prior).sqrt()).sqrt();
        }
        Ok(())
    }
}
