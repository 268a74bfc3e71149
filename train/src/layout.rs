//! Where each feature's weights stand in the vector that the optimiser sees.

use morphcut_features::{Dataset, Feature, Order, Widths};
use std::ops::Range;

/// The edge rows, then the node rows that are shared, then those of the groups.
///
/// A group's row is the sum of its members' weights, which at the optimum are equal.
#[derive(Clone, Copy)]
pub struct Layout<'a> {
    /// The width of each order's rows.
    pub widths: Widths,
    /// Where the node rows begin.
    pub nodes_start: usize,
    /// Where the groups' rows begin.
    pub groups_start: usize,
    /// How many features each group has.
    pub group_sizes: &'a [u16],
}

impl<'a> Layout<'a> {
    /// The layout of a dataset's weights.
    pub fn of(dataset: &'a Dataset) -> Self {
        let widths = Widths::new(dataset.labels.len());
        let nodes_start = dataset.edge_rows * widths.edge;
        Self {
            widths,
            nodes_start,
            groups_start: nodes_start + dataset.shared_rows() * widths.node,
            group_sizes: &dataset.group_sizes,
        }
    }

    /// The layout of weights that stand in no rows.
    pub fn flat(size: usize) -> Self {
        Self {
            widths: Widths { node: 1, edge: 1 },
            nodes_start: 0,
            groups_start: size,
            group_sizes: &[],
        }
    }

    /// The length of the vector.
    pub fn size(&self) -> usize {
        self.groups_start + self.group_sizes.len() * self.widths.node
    }

    /// Where a row stands.
    #[inline]
    pub fn row(&self, order: Order, row: usize) -> Range<usize> {
        let first = if order == Order::Node {
            self.nodes_start
        } else {
            0
        };
        let start = first + row * self.widths.of(order);
        start..start + self.widths.of(order)
    }

    /// Where a feature's row stands, and how many features share it.
    pub fn place(&self, feature: Feature) -> (Range<usize>, u16) {
        let range = self.row(feature.key.order(), feature.row);
        let members = self.members(range.start);
        (range, members)
    }

    /// How many features share the row that begins at `start`.
    #[inline]
    pub fn members(&self, start: usize) -> u16 {
        let group = start.checked_sub(self.groups_start);
        group.map_or(1, |offset| self.group_sizes[offset / self.widths.node])
    }
}
