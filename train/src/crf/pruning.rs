//! Keeping only the features that matter most (after LeCun, Denker and Solla, 1990).
//!
//! Without a weight w, the loss would rise by about w²h/2, where h is the curvature along it.
//! That is its *saliency*. A rare feature has little, and so has a common one that decides nothing.

use crate::layout::Layout;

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

#[cfg(test)]
mod tests {
    use super::*;
    use morphcut_features::Widths;

    #[test]
    fn a_small_weight_stays_if_it_is_common_and_a_group_counts_by_its_members() {
        let layout = Layout {
            widths: Widths::new(2),
            nodes_start: 1,
            groups_start: 4,
            group_sizes: &[4],
        };
        // An edge; a common, a rare and an idle feature; and a group.
        let weights = [0.01, 0.1, -0.9, 0.001, 1.0];
        let curvature = [1.0, 900.0, 1.0, 900.0, 1.0];
        let kept = |most| {
            let mut weights = weights;
            prune(&layout, &curvature, most, &mut weights);
            weights.map(|weight| u8::from(weight != 0.0))
        };
        assert_eq!(kept(1), [1, 1, 0, 0, 0]);
        assert_eq!(kept(5), [1, 1, 1, 0, 0]);
        assert_eq!(kept(6), [1, 1, 1, 0, 1]);
        assert_eq!(kept(7), [1; 5]);
    }
}
