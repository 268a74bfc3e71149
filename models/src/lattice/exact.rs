//! A chain's probabilities in double precision and with no floor, for callers who compare them with
//! another tool's. The lattice that trains and tags is far quicker, and is right to about 10⁻⁶ while
//! no score passes another by 35.

/// A chain with one matrix of transitions, after the forward-backward pass in logarithms.
pub struct ExactLattice {
    labels: usize,
    /// By node and label.
    scores: Vec<f64>,
    /// By label before and label after.
    transitions: Vec<f64>,
    marginals: Vec<f64>,
    log_z: f64,
}

/// The logarithm of the sum of the exponentials of some terms.
fn log_sum(terms: impl Iterator<Item = f64> + Clone) -> f64 {
    let highest = terms.clone().fold(f64::NEG_INFINITY, f64::max);
    // A term this far below the highest changes no bit of the sum.
    let telling = terms.map(|term| term - highest).filter(|&gap| gap > -40.0);
    highest + telling.map(f64::exp).sum::<f64>().ln()
}

impl ExactLattice {
    /// Sums the paths of a chain.
    pub fn new(scores: Vec<f64>, transitions: Vec<f64>) -> Self {
        let labels = transitions.len().isqrt();
        let mut forward = scores.clone();
        for cell in labels..scores.len() {
            let before = &forward[cell - cell % labels - labels..][..labels];
            let column = transitions[cell % labels..].iter().step_by(labels);
            forward[cell] += log_sum(before.iter().zip(column).map(|(a, b)| a + b));
        }
        let last = scores.len().saturating_sub(labels);
        let mut backward = vec![0.0; scores.len()];
        for cell in (0..last).rev() {
            let next = cell - cell % labels + labels;
            let row = &transitions[cell % labels * labels..][..labels];
            let terms = (next..)
                .zip(row)
                .map(|(after, step)| step + scores[after] + backward[after]);
            backward[cell] = log_sum(terms);
        }
        let log_z = if scores.is_empty() {
            0.0
        } else {
            log_sum(forward[last..].iter().copied())
        };
        let marginals = forward
            .iter()
            .zip(backward)
            .map(|(a, b)| (a + b - log_z).exp());
        Self {
            marginals: marginals.collect(),
            labels,
            scores,
            transitions,
            log_z,
        }
    }

    /// For each node, the probability of each label.
    pub fn marginals(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.marginals.chunks_exact(self.labels)
    }

    /// The probability of a path, which has a label for each node.
    pub fn probability(&self, path: &[usize]) -> f64 {
        let nodes = self
            .scores
            .chunks_exact(self.labels)
            .zip(path)
            .map(|(scores, &label)| scores[label]);
        let edges = path
            .windows(2)
            .map(|pair| self.transitions[pair[0] * self.labels + pair[1]]);
        (nodes.chain(edges).sum::<f64>() - self.log_z).exp()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use morphcut_runtime::random::Random;

    #[test]
    fn marginals_are_the_sums_over_every_path_however_large_the_scores() {
        for bound in [1.0, 300.0] {
            let mut random = Random::new(1);
            let mut draw = |count| {
                (0..count)
                    .map(|_| f64::from(random.within(bound)))
                    .collect()
            };
            let lattice = ExactLattice::new(draw(12), draw(9));
            let mut sums = [[0.0; 3]; 4];
            for number in 0..81 {
                let path = [1, 3, 9, 27].map(|place| number / place % 3);
                (0..4).for_each(|node| sums[node][path[node]] += lattice.probability(&path));
            }
            assert!((sums[0].iter().sum::<f64>() - 1.0).abs() < 1e-12);
            let pairs = lattice.marginals().flatten().zip(sums.as_flattened());
            pairs.for_each(|(found, expected)| assert!((found - expected).abs() < 1e-12));
        }
    }
}
