//! Keeping only the features that matter most (after LeCun, Denker and Solla, 1990).
//!
//! Without a weight w, the loss would rise by about w²h/2, where h is the curvature along it.
//! That is its *saliency*. A rare feature has little, and so has a common one that decides nothing.

use super::Layout;

/// By this iteration the weights show which matter. In the later ones the rest make up for the others.
pub(super) const PRUNING_ITERATION: u32 = 6;
/// Saliencies are counted in bins by their first bits: 64 for each power of two.
const SHIFT: u32 = 17;

/// Zeroes all rows of node features but the most salient, which have `most` features at most.
pub(super) fn prune(layout: &Layout<'_>, curvature: &[f32], most: usize, weights: &mut [f32]) {
    let width = layout.widths.node;
    let starts = (layout.nodes_start..weights.len()).step_by(width);
    let bin = |weights: &[f32], start: usize| {
        let row = weights[start..][..width].iter().zip(&curvature[start..]);
        let saliency: f32 = row.map(|(weight, h)| weight * weight * h).sum();
        let saliency = saliency / f32::from(layout.members(start)).powi(2);
        (saliency.abs().to_bits() >> SHIFT) as usize
    };
    let mut features = vec![0; 1 << (u32::BITS - 1 - SHIFT)];
    for start in starts.clone() {
        features[bin(weights, start)] += usize::from(layout.members(start));
    }
    let mut kept = 0;
    let overflowing = features.iter().rposition(|&count| {
        kept += count;
        kept > most
    });
    for start in starts {
        if overflowing.is_some_and(|highest| bin(weights, start) <= highest) {
            weights[start..][..width].fill(0.0);
        }
    }
}
