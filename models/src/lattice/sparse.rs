//! The best path through a chain whose nodes each allow only a few of many labels.

use std::ops::Range;

/// A label that a node may have.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    /// The label.
    pub label: usize,
    /// Its score at that node.
    pub score: f32,
}

/// Each node's candidates, with the buffers to choose among them.
#[derive(Default)]
pub struct SparseLattice {
    candidates: Vec<Candidate>,
    ends: Vec<usize>,
    /// For each candidate, the best one before it.
    before: Vec<usize>,
    path: Vec<usize>,
}

impl SparseLattice {
    /// Leaves no node.
    pub fn clear(&mut self) {
        self.candidates.clear();
        self.ends.clear();
    }

    /// Adds a node, which must have a candidate.
    pub fn push(&mut self, candidates: impl IntoIterator<Item = Candidate>) {
        self.candidates.extend(candidates);
        self.ends.push(self.candidates.len());
    }

    /// How many nodes it has.
    pub fn nodes(&self) -> usize {
        self.ends.len()
    }

    /// The candidates of `node`.
    pub fn node_mut(&mut self, node: usize) -> &mut [Candidate] {
        let range = self.range(node);
        &mut self.candidates[range]
    }

    fn range(&self, node: usize) -> Range<usize> {
        node.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[node]
    }

    /// The labels of the best path, by Viterbi's algorithm. The scores are used up.
    pub fn best_labels(&mut self, transition: impl Fn(usize, usize) -> f32) -> &[usize] {
        self.before.clear();
        let mut earlier = 0..0;
        let mut best = 0;
        for node in 0..self.nodes() {
            let current = self.range(node);
            for index in current.clone() {
                let label = self.candidates[index].label;
                let reach = |from: Candidate| from.score + transition(from.label, label);
                let (from, score) = self.highest(earlier.clone(), reach);
                self.before.push(from);
                self.candidates[index].score += score;
            }
            // Scores near zero keep their precision, however long the sentence.
            let highest;
            (best, highest) = self.highest(current.clone(), |candidate| candidate.score);
            for candidate in &mut self.candidates[current.clone()] {
                candidate.score -= highest;
            }
            earlier = current;
        }
        self.path.resize(self.nodes(), 0);
        for label in self.path.iter_mut().rev() {
            *label = self.candidates[best].label;
            best = self.before[best];
        }
        &self.path
    }

    /// The first of some candidates with the highest `score`, and that. For none it is zero.
    #[inline]
    fn highest(&self, among: Range<usize>, score: impl Fn(Candidate) -> f32) -> (usize, f32) {
        let scored = among.map(|index| (index, score(self.candidates[index])));
        let best = scored.reduce(|best, next| if next.1 > best.1 { next } else { best });
        best.unwrap_or_default()
    }
}
