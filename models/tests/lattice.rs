//! The lattice against every path, enumerated.

use morphcut_models::lattice::{Candidate, FORBIDDEN, Lattice, SparseLattice};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[derive(Debug)]
struct Case {
    labels: usize,
    scores: Vec<Vec<f32>>,
    matrices: Vec<Vec<f32>>,
    edges: Vec<usize>,
}

impl Case {
    fn lattice(&self) -> Lattice {
        let mut lattice = Lattice::default();
        lattice.reset(self.scores.len(), self.labels);
        for matrix in &self.matrices {
            lattice.transitions.add_class();
            lattice.transitions.add_weights(matrix);
        }
        for (node, scores) in self.scores.iter().enumerate() {
            lattice.node_mut(node).copy_from_slice(scores);
            lattice.edges[node] = self.edges[node] as u32;
        }
        lattice
    }

    fn score(&self, path: &[usize]) -> f64 {
        let edge = |node: usize| match self.edges[node] {
            0 => 0.0,
            class => self.matrices[class - 1][path[node - 1] * self.labels + path[node]],
        };
        let nodes = path
            .iter()
            .zip(&self.scores)
            .map(|(&label, scores)| scores[label]);
        nodes.chain((1..path.len()).map(edge)).map(f64::from).sum()
    }

    fn all_paths(&self) -> Vec<(Vec<usize>, f64)> {
        let length = self.scores.len() as u32;
        let digits = |number: usize| {
            (0..length)
                .map(|node| number / self.labels.pow(node) % self.labels)
                .collect::<Vec<_>>()
        };
        let paths = (0..self.labels.pow(length)).map(digits).map(|path| {
            let score = self.score(&path);
            (path, score)
        });
        paths.filter(|(_, score)| score.is_finite()).collect()
    }
}

/// Label counts that reach every vector width, with pinned nodes and breaks in the chain.
fn cases() -> impl Strategy<Value = Case> {
    let sizes = [
        (1, 3),
        (2, 8),
        (3, 6),
        (4, 5),
        (7, 4),
        (12, 3),
        (22, 3),
        (30, 2),
        (40, 2),
        (70, 2),
    ];
    let sizes = prop::sample::select(sizes.to_vec())
        .prop_flat_map(|(labels, most)| (Just(labels), 1..=most as usize));
    sizes.prop_flat_map(|(labels, nodes): (usize, usize)| {
        let row = (prop::collection::vec(-6.0f32..6.0, labels), 0..4 * labels);
        let row = row.prop_map(move |(mut scores, pinned)| {
            if pinned < labels {
                scores.fill(FORBIDDEN);
                scores[pinned] = 0.0;
            }
            scores
        });
        let matrices =
            prop::collection::vec(prop::collection::vec(-4.0f32..4.0, labels * labels), 2);
        let parts = (
            prop::collection::vec(row, nodes),
            matrices,
            prop::collection::vec(0..3usize, nodes),
        );
        parts.prop_map(move |(scores, matrices, edges)| Case {
            labels,
            scores,
            matrices,
            edges,
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 120, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn partition_function_and_marginals_match_enumeration(case in cases()) {
        let (mut lattice, paths) = (case.lattice(), case.all_paths());
        let z: f64 = paths.iter().map(|(_, score)| score.exp()).sum();
        prop_assert!((lattice.sum_paths() - z.ln()).abs() < 1e-4);
        let mut expected = vec![vec![0.0; case.labels]; case.scores.len()];
        for (path, score) in &paths {
            path.iter().enumerate().for_each(|(node, &label)| expected[node][label] += score.exp() / z);
        }
        for (node, expected) in expected.iter().enumerate() {
            for (&found, expected) in lattice.marginals(node).iter().zip(expected) {
                prop_assert!((f64::from(found) - expected).abs() < 1e-5);
            }
        }
    }

    #[test]
    fn the_best_path_among_candidates_matches_enumeration(mut case in cases()) {
        case.edges.fill(1);
        let mut sparse = SparseLattice::default();
        for scores in &case.scores {
            let all = scores.iter().enumerate().map(|(label, &score)| Candidate { label, score });
            sparse.push(all.filter(|candidate| candidate.score > FORBIDDEN));
        }
        let found = sparse.best_labels(|from, to| case.matrices[0][from * case.labels + to]);
        let best = case.all_paths().into_iter().map(|(_, score)| score).fold(f64::MIN, f64::max);
        prop_assert!((case.score(found) - best).abs() < 1e-4);
    }

    #[test]
    fn best_paths_match_enumeration(case in cases(), count in 1..30usize) {
        let mut expected: Vec<f64> = case.all_paths().into_iter().map(|(_, score)| score).collect();
        expected.sort_by(|a, b| b.total_cmp(a));
        expected.truncate(count);
        let found = case.lattice().best_paths(count);
        prop_assert_eq!(found.len(), expected.len());
        for (rank, (path, expected)) in found.iter().zip(&expected).enumerate() {
            prop_assert!((path.score - expected).abs() < 1e-4);
            prop_assert!((case.score(&path.labels) - expected).abs() < 1e-4);
            prop_assert!(found[..rank].iter().all(|earlier| earlier.labels != path.labels));
        }
        prop_assert_eq!(&case.lattice().best_labels(), &found[0].labels);
    }
}

#[test]
fn a_long_chain_of_extreme_scores_neither_overflows_nor_underflows() {
    let nodes = 50_000;
    let case = Case {
        labels: 3,
        scores: vec![vec![-900.0, 500.0, 0.0]; nodes],
        matrices: vec![vec![80.0, 0.0, 0.0, 0.0, 80.0, 0.0, 0.0, 0.0, 80.0]],
        edges: vec![1; nodes],
    };
    let mut lattice = case.lattice();
    assert!((lattice.sum_paths() - case.score(&vec![1; nodes])).abs() < 0.1);
    assert!((0..nodes).all(|node| (lattice.marginals(node)[1] - 1.0).abs() < 1e-4));
}

#[test]
fn ties_do_not_make_the_search_explode() {
    let mut lattice = Lattice::default();
    lattice.reset(200, 5);
    let paths = lattice.best_paths(50);
    let distinct: std::collections::HashSet<_> = paths.iter().map(|path| &path.labels).collect();
    assert_eq!(distinct.len(), 50);
}

#[test]
fn the_first_marginals_do_not_drift_with_the_length_of_the_chain() {
    let first_marginal = |nodes: usize| {
        let mut lattice = Lattice::default();
        lattice.reset(nodes, 2);
        let class = lattice.transitions.add_class();
        lattice.transitions.add_weights(&[0.3, -0.2, 0.1, 0.7]);
        for node in 0..nodes {
            lattice.node_mut(node)[1] = (node % 7) as f32 * 0.37 - 1.0;
            lattice.edges[node] = class;
        }
        lattice.sum_paths();
        lattice.marginals(0)[0]
    };
    assert!((first_marginal(100_000) - first_marginal(50)).abs() < 1e-5);
}
