//! The best paths: Viterbi forwards, then a best-first search backwards (Soong and Huang, 1991).
//!
//! The forward pass gives the best score of any path up to each label. Going back, taking
//! another label than the best costs a known regret. So each next-best path leaves an earlier
//! one at one node, and follows the best labels from there to the start.

use super::{Chain, FORBIDDEN, stride};
use multiversion::multiversion;

/// One way through a chain.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    /// Each node's label.
    pub labels: Vec<usize>,
    /// Its score.
    pub score: f64,
}

/// Reusable buffers for the search.
#[derive(Default)]
pub struct PathFinder {
    /// By node and padded label, the best score up to there, less the node's highest.
    best: Vec<f32>,
}

/// A path not yet listed: it follows path `parent` after `node`, and has `label` there.
struct Detour {
    regret: f64,
    parent: usize,
    node: usize,
    label: usize,
}

impl PathFinder {
    /// The `count` best paths, best first, or all if there are fewer. There is always one.
    pub fn best(&mut self, chain: Chain<'_>, count: usize) -> Vec<Path> {
        let stride = stride(chain.transitions.labels());
        self.best.clear();
        self.best.extend_from_slice(chain.scores);
        let top = crate::with_lanes!(stride, N => viterbi::<N>(chain, &mut self.best));
        let mut paths: Vec<Path> = Vec::new();
        let mut detours: Vec<Detour> = Vec::new();
        let mut labels = vec![0; chain.edges.len()];
        let mut open = chain.edges.len();
        let mut regret = 0.0;
        loop {
            let wanted = count.saturating_sub(paths.len() + 1);
            for node in (0..open).rev() {
                let options = self.options(chain, node, labels.get(node + 1).copied());
                let better = |best: (usize, f32), next: (usize, f32)| {
                    if next.1 > best.1 { next } else { best }
                };
                let (chosen, highest) = options.clone().fold((0, FORBIDDEN), better);
                labels[node] = chosen;
                if wanted == 0 {
                    continue;
                }
                let others = options.filter(|&(label, score)| label != chosen && score > FORBIDDEN);
                detours.extend(others.map(|(label, score)| Detour {
                    regret: regret + f64::from(highest - score),
                    parent: paths.len(),
                    node,
                    label,
                }));
                if detours.len() > 2 * wanted + 1024 {
                    keep_cheapest(&mut detours, wanted);
                }
            }
            let score = top - regret;
            paths.push(Path { labels, score });
            keep_cheapest(&mut detours, wanted);
            if detours.is_empty() {
                return paths;
            }
            let next = detours.remove(0);
            labels = paths[next.parent].labels.clone();
            labels[next.node] = next.label;
            open = next.node;
            regret = next.regret;
        }
    }

    /// Each label of `node`, with the best score of a path through it to the label `after`.
    fn options<'a>(
        &'a self,
        chain: Chain<'a>,
        node: usize,
        after: Option<usize>,
    ) -> impl Iterator<Item = (usize, f32)> + Clone + 'a {
        let labels = chain.transitions.labels();
        let stride = stride(labels);
        // Class 0 adds nothing, as the end of the chain must.
        let class = after.map_or(0, |_| chain.edges[node + 1]);
        let column = chain.transitions.class(class)[after.unwrap_or(0)..]
            .iter()
            .step_by(stride);
        let best = self.best[node * stride..][..labels].iter();
        best.zip(column)
            .map(|(best, transition)| best + transition)
            .enumerate()
    }
}

fn keep_cheapest(detours: &mut Vec<Detour>, count: usize) {
    detours.sort_by(|a, b| a.regret.total_cmp(&b.regret));
    detours.truncate(count);
}

/// Turns each node's scores in `best` into the best scores up to it. Returns the best path's.
#[multiversion(targets("x86_64+avx2"))]
fn viterbi<const N: usize>(chain: Chain<'_>, best: &mut [f32]) -> f64 {
    let labels = if N == 2 {
        2
    } else {
        chain.transitions.labels()
    };
    let stride = if N < 32 { N } else { stride(labels) };
    let higher = |a: f32, b: f32| if b > a { b } else { a };
    let mut top = 0.0;
    let mut before: &[f32] = &[];
    for (row, &class) in best.chunks_exact_mut(stride).zip(chain.edges) {
        if !before.is_empty() {
            let matrix = chain.transitions.class(class).as_chunks::<N>().0;
            for (chunk, lanes) in row.as_chunks_mut::<N>().0.iter_mut().enumerate() {
                let mut reach = [FORBIDDEN; N];
                for (from, &score) in matrix.chunks_exact(stride / N).zip(before) {
                    for lane in 0..N {
                        reach[lane] = higher(reach[lane], score + from[chunk][lane]);
                    }
                }
                for lane in 0..N {
                    lanes[lane] += reach[lane];
                }
            }
        }
        // Scores near zero keep their precision, however long the sentence.
        let highest = row[..labels].iter().copied().fold(FORBIDDEN, higher);
        row.iter_mut().for_each(|score| *score -= highest);
        top += f64::from(highest);
        before = &row[..labels];
    }
    top
}
