//! The CRF layer: a batch's negative log-likelihood, from the one lattice.
//!
//! With q the labels of the data and p the marginals, the loss is log Z less the score of q, and
//! its derivative for a score is p − q. Neighbouring soft labels count as independent.

use super::batch::{Batch, Steps};
use super::layers::{numbers, shaped_like};
use candle_core::{CpuStorage, CustomOp2, Layout, Result, Shape, Tensor};
use morphcut_features::shard::Target;
use morphcut_models::lattice::{Chain, ForwardBackward, Lattice, stride};
use morphcut_runtime::parallel::lock;
use std::sync::Mutex;

/// Takes a packed batch's scores and the transitions. Gives the loss.
pub(super) struct Likelihood {
    steps: Steps,
    targets: Vec<Vec<Option<Target>>>,
    stem_label: usize,
    /// For both arguments: a by-product of the forward pass.
    derivatives: Mutex<[Vec<f32>; 2]>,
}

impl Likelihood {
    pub fn new(batch: &Batch<'_>, stem_label: usize) -> Self {
        Self {
            steps: batch.steps.clone(),
            targets: batch
                .examples
                .iter()
                .map(|example| example.targets.clone())
                .collect(),
            stem_label,
            derivatives: Mutex::default(),
        }
    }

    /// The loss, and its derivatives for the scores and the transitions.
    fn evaluate(&self, scores: &[f32], transitions: &[f32], labels: usize) -> (f64, [Vec<f32>; 2]) {
        let mut by_scores = vec![0.0; scores.len()];
        let mut by_transitions = vec![0.0; transitions.len()];
        let mut lattice = Lattice::default();
        lattice.reset(scores.len() / labels, labels);
        let class = lattice.transitions.add_class();
        lattice.transitions.add_weights(transitions);
        lattice.transitions.exponentiate();

        // All sentences make one chain, with a break before each. `free` maps its nodes to rows.
        let mut loss = 0.0;
        let mut node = 0;
        let mut free = Vec::new();
        let stem = Target::new(self.stem_label as u32, None, 0);
        for (sentence, targets) in self.targets.iter().enumerate() {
            for (position, &target) in targets.iter().enumerate() {
                let row = (self.steps[position].start + sentence) * labels;
                if let Some(target) = target {
                    lattice
                        .node_mut(node)
                        .copy_from_slice(&scores[row..][..labels]);
                    free.push((node, row));
                    for (label, share) in target.parts() {
                        loss -= f64::from(share * scores[row + label]);
                        by_scores[row + label] -= share;
                    }
                } else {
                    lattice.pin(node, self.stem_label);
                }
                if position > 0 && targets[position - 1].or(target).is_some() {
                    lattice.edges[node] = class;
                    for (from, before) in targets[position - 1].unwrap_or(stem).parts() {
                        for (to, after) in target.unwrap_or(stem).parts() {
                            loss -= f64::from(before * after * transitions[from * labels + to]);
                            by_transitions[from * labels + to] -= before * after;
                        }
                    }
                }
                node += 1;
            }
        }

        let Lattice {
            scores,
            edges,
            transitions,
            ..
        } = &lattice;
        let mut sums = ForwardBackward::default();
        let mut pairs = vec![0.0; 2 * transitions.class_size()];
        loss += sums.run(
            Chain {
                scores,
                edges,
                transitions,
            },
            Some(&mut pairs),
        );
        transitions.finish_counts(&mut pairs);
        let add = |sums: &mut [f32], terms: &[f32]| {
            sums.iter_mut()
                .zip(terms)
                .for_each(|(sum, term)| *sum += term)
        };
        for (node, row) in free {
            add(
                &mut by_scores[row..][..labels],
                &sums.marginals()[node * stride(labels)..],
            );
        }
        let expected = pairs[transitions.class_size()..].chunks_exact(stride(labels));
        for (row, expected) in by_transitions.chunks_exact_mut(labels).zip(expected) {
            add(row, expected);
        }
        (loss, [by_scores, by_transitions])
    }
}

impl CustomOp2 for Likelihood {
    fn name(&self) -> &'static str {
        "crf-likelihood"
    }

    fn cpu_fwd(
        &self,
        scores: &CpuStorage,
        score_layout: &Layout,
        transitions: &CpuStorage,
        transition_layout: &Layout,
    ) -> Result<(CpuStorage, Shape)> {
        let (_, labels) = score_layout.shape().dims2()?;
        let scores = numbers(scores, score_layout)?;
        let transitions = numbers(transitions, transition_layout)?;
        let (loss, derivatives) = self.evaluate(scores, transitions, labels);
        *lock(&self.derivatives) = derivatives;
        Ok((CpuStorage::F32(vec![loss as f32]), ().into()))
    }

    fn bwd(
        &self,
        scores: &Tensor,
        transitions: &Tensor,
        _: &Tensor,
        by_loss: &Tensor,
    ) -> Result<(Option<Tensor>, Option<Tensor>)> {
        let factor = by_loss.to_scalar::<f32>()?;
        let mut derivatives = std::mem::take(&mut *lock(&self.derivatives));
        derivatives
            .iter_mut()
            .flatten()
            .for_each(|term| *term *= factor);
        let [by_scores, by_transitions] = derivatives;
        Ok((
            shaped_like(scores, by_scores)?,
            shaped_like(transitions, by_transitions)?,
        ))
    }
}
