//! One chain of a shard at a time, for an online learner: its features and its lattice.

use crate::data::{Chain, Edge, Occurrence};
use crate::layout::Layout;
use morphcut_features::shard::{NO_ROW, Shard};
use morphcut_features::{Dataset, Order};
use morphcut_models::lattice::Lattice;
use std::ops::Range;

/// Copies some `nodes` of a shard into `chain`.
pub(super) fn load(dataset: &Dataset, shard: &Shard<'_>, nodes: Range<usize>, chain: &mut Chain) {
    let node_arity = dataset.templates.count(Order::Node);
    let edge_arity = dataset.templates.count(Order::Edge);
    chain.clear();
    for (node, in_shard) in nodes.clone().enumerate() {
        chain.gold.push(shard.targets[in_shard].likeliest());
        let rows = (0..node_arity).filter_map(|index| shard.model_row(in_shard, index, node_arity));
        chain.features.extend(rows.map(|row| Occurrence {
            node,
            row: row as u32,
            value: 1.0,
        }));
    }
    let mut add_edge = |ends, class: u32| {
        let start = chain.edge_rows.len();
        let rows = &shard.class_rows[(class as usize - 1) * edge_arity..][..edge_arity];
        let rows = rows.iter().filter(|&&row| row != NO_ROW);
        chain.edge_rows.extend(rows.map(|&row| row as usize));
        let rows = start..chain.edge_rows.len();
        chain.edges.push(Edge { ends, rows });
    };
    for node in 1..nodes.len() {
        add_edge(
            [Some(node - 1), Some(node)],
            shard.edges[nodes.start + node],
        );
    }
    let anchors_before =
        |node| (shard.anchors).partition_point(|anchor| (anchor.node as usize) < node);
    for anchor in &shard.anchors[anchors_before(nodes.start)..anchors_before(nodes.end)] {
        let mut ends = [None; 2];
        ends[anchor.stem_first as usize] = Some(anchor.node as usize - nodes.start);
        add_edge(ends, anchor.class);
    }
}

pub(super) fn score(
    dataset: &Dataset,
    chain: &Chain,
    weights: &[f32],
    scale: f32,
    lattice: &mut Lattice,
) {
    let layout = Layout::of(dataset);
    let labels = dataset.labels.len();
    lattice.reset(chain.gold.len(), labels);
    for feature in &chain.features {
        // With two labels a feature has one weight, which is the second label's.
        let scores = &mut lattice.node_mut(feature.node)[labels - layout.widths.node..];
        let row = &weights[layout.row(Order::Node, feature.row as usize)];
        for (score, weight) in scores.iter_mut().zip(row) {
            *score += scale * weight;
        }
    }
    let mut last = None;
    for edge in &chain.edges {
        let rows = &chain.edge_rows[edge.rows.clone()];
        let matrices = rows
            .iter()
            .map(|&row| &weights[layout.row(Order::Edge, row)]);
        // An edge to a stem adds one column or one row of its matrices to the node's scores.
        let (node, first, step) = match edge.ends {
            [Some(node), None] => (node, dataset.stem_label, labels),
            [None, Some(node)] => (node, dataset.stem_label * labels, 1),
            [_, after] => {
                let transitions = &mut lattice.transitions;
                if last.replace(rows) != Some(rows) {
                    transitions.add_class();
                    for matrix in matrices {
                        transitions.add_matrix(matrix, |weight| scale * weight);
                    }
                }
                lattice.edges[after.unwrap_or(0)] = transitions.classes() as u32 - 1;
                continue;
            }
        };
        for matrix in matrices {
            for (label, score) in lattice.node_mut(node).iter_mut().enumerate() {
                *score += scale * matrix[first + label * step];
            }
        }
    }
}

pub(super) fn difference(
    dataset: &Dataset,
    chain: &Chain,
    found: &[usize],
    terms: &mut Vec<(usize, f32)>,
) {
    let layout = Layout::of(dataset);
    let labels = dataset.labels.len();
    for &Occurrence { node, row, .. } in &chain.features {
        if found[node] == chain.gold[node] {
            continue;
        }
        // A row that sums k features moves k times as far.
        let start = layout.row(Order::Node, row as usize).start;
        let amount = f32::from(layout.members(start));
        match (labels, chain.gold[node]) {
            (2, 0) => terms.push((start, -2.0 * amount)),
            (2, _) => terms.push((start, 2.0 * amount)),
            (_, gold) => terms.extend([(start + gold, amount), (start + found[node], -amount)]),
        }
    }
    for edge in &chain.edges {
        let [right, wrong] = [&chain.gold[..], found].map(|path| {
            let label = |end: Option<usize>| end.map_or(dataset.stem_label, |node| path[node]);
            label(edge.ends[0]) * labels + label(edge.ends[1])
        });
        if right != wrong {
            for &row in &chain.edge_rows[edge.rows.clone()] {
                let start = layout.row(Order::Edge, row).start;
                terms.extend([(start + right, 1.0), (start + wrong, -1.0)]);
            }
        }
    }
}
