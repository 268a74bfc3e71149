//! Filling a lattice with a CRF's scores.

use crate::Workspace;
use crate::crf::{Crf, Weights};
use crate::lattice::{Lattice, SparseLattice, Transitions, stride};
use morphcut_corpus::columns::Rows;
use morphcut_corpus::limits::check_lattice;
use morphcut_features::key_table::ABSENT;
use morphcut_features::{Expander, FeatureKey, Order, ROWS_AT_ONCE, TextHash};
use morphcut_runtime::Result;
use multiversion::multiversion;
use rustc_hash::FxHashMap;

/// From so many transitions up, finding a matrix again is cheaper than building it again.
const SHARED_MATRIX: usize = 1024;

impl Crf {
    /// Adds its scores to the workspace's lattice, passing over the nodes that are pinned.
    pub(crate) fn score(&self, rows: Rows<'_>, workspace: &mut Workspace) -> Result<()> {
        workspace.expander.load(&self.templates, rows)?;
        self.score_loaded(workspace)
            .map_err(|error| rows.locate(0, error))
    }

    /// The lattice of so many `rows`, given the hash of the `cell` in each row and column.
    /// The only macro of the templates must be `%x`.
    pub fn lattice<'a>(
        &self,
        rows: usize,
        cell: impl Fn(usize, usize) -> TextHash,
        workspace: &'a mut Workspace,
    ) -> Result<&'a mut Lattice> {
        let labels = self.widths.edge.isqrt();
        check_lattice(rows * labels)?;
        workspace.reset(rows, labels);
        workspace.expander.load_hashed(&self.templates, rows, cell);
        self.score_loaded(workspace)?;
        Ok(&mut workspace.lattice)
    }

    fn score_loaded(&self, workspace: &mut Workspace) -> Result<()> {
        let Workspace {
            lattice,
            pinned,
            expander,
            wanted,
            keys,
            starts,
            ..
        } = workspace;
        let templates = &self.templates;
        let weights = self.weights();
        let rows = pinned.len();
        wanted.clear();
        wanted.extend((0..rows).filter(|&row| !pinned[row]));
        self.for_each_node(expander, wanted, keys, |node, keys| {
            weights.add_to(keys, starts, lattice.node_mut(node))
        });
        wanted.clear();
        wanted.extend((1..rows).filter(|&row| !pinned[row - 1] || !pinned[row]));
        let add_class = |keys: &[FeatureKey], transitions: &mut Transitions| {
            let class = transitions.add_class();
            check_lattice(rows * transitions.labels() + class as usize * self.widths.edge)?;
            weights.add_transitions(keys, transitions);
            Ok(class)
        };
        if templates.has_constant_edges() && !wanted.is_empty() {
            keys.clear();
            expander.keys(templates, Order::Edge, &wanted[..1], keys);
            let class = add_class(keys, &mut lattice.transitions)?;
            wanted.iter().for_each(|&row| lattice.edges[row] = class);
            return Ok(());
        }
        let mut known = FxHashMap::default();
        for edges in wanted.chunks(ROWS_AT_ONCE) {
            keys.clear();
            expander.keys(templates, Order::Edge, edges, keys);
            for (&row, keys) in edges.iter().zip(keys.chunks(templates.count(Order::Edge))) {
                if self.widths.edge < SHARED_MATRIX {
                    lattice.edges[row] = add_class(keys, &mut lattice.transitions)?;
                    continue;
                }
                let mut keys = keys.to_vec();
                keys.retain(|&key| weights.table.get(key).is_some());
                if !known.contains_key(&keys) {
                    known.insert(keys.clone(), add_class(&keys, &mut lattice.transitions)?);
                }
                lattice.edges[row] = known[&keys];
            }
        }
        Ok(())
    }

    /// Shows `visit` each of `nodes` with its features, whose slots have been asked for.
    #[inline]
    fn for_each_node(
        &self,
        expander: &Expander,
        nodes: &[usize],
        keys: &mut Vec<FeatureKey>,
        mut visit: impl FnMut(usize, &[FeatureKey]),
    ) {
        let table = self.weights().table;
        let arity = self.templates.count(Order::Node);
        for nodes in nodes.chunks(ROWS_AT_ONCE) {
            keys.clear();
            expander.keys_with(&self.templates, Order::Node, nodes, keys, move |key| {
                table.warm(key)
            });
            for (&node, keys) in nodes.iter().zip(keys.chunks_exact(arity.max(1))) {
                visit(node, keys);
            }
        }
    }

    /// The best labels among each node's candidates, given the hash of the `cell` in each row and
    /// column. Only the nodes that have a choice are scored.
    ///
    /// The templates must have constant edges, and no macro but `%x`.
    pub fn best_among<'a>(
        &self,
        lattice: &'a mut SparseLattice,
        cell: impl Fn(usize, usize) -> TextHash,
        workspace: &mut Workspace,
    ) -> &'a [usize] {
        let Workspace {
            expander,
            wanted,
            keys,
            starts,
            ..
        } = workspace;
        let templates = &self.templates;
        let weights = self.weights();
        expander.load_hashed(templates, lattice.nodes(), cell);
        wanted.clear();
        wanted.extend((0..lattice.nodes()).filter(|&node| lattice.node_mut(node).len() > 1));
        let stored = |order: Order, index: usize| {
            let bytes = weights.rows[order as usize].get(index);
            bytes.map_or(0.0, |&bytes| f32::from_le_bytes(bytes))
        };
        self.for_each_node(expander, wanted, keys, |node, keys| {
            let candidates = lattice.node_mut(node).iter_mut();
            if self.widths.node == 1 {
                let lead = weights.lead(keys);
                return candidates
                    .for_each(|candidate| candidate.score += lead * candidate.label as f32);
            }
            weights.find_rows(Order::Node, keys, starts);
            for candidate in candidates {
                let terms = starts
                    .iter()
                    .map(|at| stored(Order::Node, at + candidate.label));
                candidate.score += terms.sum::<f32>();
            }
        });
        keys.clear();
        expander.keys(templates, Order::Edge, &[0], keys);
        weights.find_rows(Order::Edge, keys, starts);
        let labels = self.widths.edge.isqrt();
        lattice.best_labels(|from, to| {
            let cells = starts.iter().map(|start| start + from * labels + to);
            cells.map(|cell| stored(Order::Edge, cell)).sum()
        })
    }
}

impl Weights<'_> {
    /// With two labels, the second one's lead over the first at a node with these features.
    #[inline]
    fn lead(&self, keys: &[FeatureKey]) -> f32 {
        let bits = keys.iter().map(|&key| self.table.get_or(key, 0));
        bits.map(f32::from_bits).sum()
    }

    /// Sets `starts` to where the rows of the known features begin, with no branch on which.
    #[inline]
    fn find_rows(&self, order: Order, keys: &[FeatureKey], starts: &mut Vec<usize>) {
        starts.clear();
        starts.extend((keys.iter()).map(|&key| self.table.value(key) as usize));
        // In a loop of its own, so that no look-up waits for the one before.
        let mut found = 0;
        let width = self.widths.of(order);
        for index in 0..starts.len() {
            let row = starts[index];
            starts[found] = row.wrapping_mul(width);
            found += usize::from(row != ABSENT as usize);
        }
        starts.truncate(found);
    }

    /// Adds the weights of one node's features to its labels' scores.
    #[inline]
    fn add_to(&self, keys: &[FeatureKey], starts: &mut Vec<usize>, scores: &mut [f32]) {
        if self.widths.node == 1 {
            scores[scores.len() - 1] += self.lead(keys);
            return;
        }
        self.find_rows(Order::Node, keys, starts);
        crate::with_lanes!(stride(scores.len()), N => add_rows::<N>(self.rows[Order::Node as usize], starts, scores));
    }

    /// Adds the weights of one edge's features to the newest class.
    #[inline]
    fn add_transitions(&self, keys: &[FeatureKey], transitions: &mut Transitions) {
        for value in keys.iter().filter_map(|&key| self.table.get(key)) {
            let inline = [value.to_le_bytes()];
            let matrix = match self.widths.edge {
                1 => &inline,
                _ => self.row(Order::Edge, value).unwrap_or_default(),
            };
            transitions.add_matrix(matrix, f32::from_le_bytes);
        }
    }
}

/// Adds to `scores` the rows that begin at `starts`, in order, summing `N` labels in registers.
#[multiversion(targets("x86_64+avx2"))]
fn add_rows<const N: usize>(rows: &[[u8; 4]], starts: &[usize], scores: &mut [f32]) {
    for (chunk, scores) in scores.chunks_mut(N).enumerate() {
        let mut sums = [0.0; N];
        sums[..scores.len()].copy_from_slice(scores);
        for &start in starts {
            // The lanes beyond a row's end get the next row's weights, and are not kept.
            let rest = rows.get(start + chunk * N..).unwrap_or_default();
            let mut last = [[0; 4]; N];
            let row = rest.first_chunk::<N>().unwrap_or_else(|| {
                last[..rest.len()].copy_from_slice(rest);
                &last
            });
            for lane in 0..N {
                sums[lane] += f32::from_le_bytes(row[lane]);
            }
        }
        scores.copy_from_slice(&sums[..scores.len()]);
    }
}
