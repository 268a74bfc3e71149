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

/// A sum of exponentials below this may have lost terms to underflow.
const LEAST_SUM: f64 = 1e-200;

/// The transitions in one direction, by the label reached and the label left.
struct Steps {
    scores: Vec<f64>,
    /// Their exponentials, once the highest is taken off.
    factors: Vec<f64>,
    highest: f64,
}

impl Steps {
    fn new(scores: Vec<f64>) -> Self {
        let highest = scores.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let factors = scores.iter().map(|score| (score - highest).exp()).collect();
        Self {
            scores,
            factors,
            highest,
        }
    }

    /// Adds to each label reached the logarithm of the sum over all ways there.
    fn carry(&self, left: &[f64], reached: &mut [f64]) {
        let top = left.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let scaled: Vec<f64> = left.iter().map(|score| (score - top).exp()).collect();
        let rows = self
            .factors
            .chunks_exact(left.len())
            .zip(self.scores.chunks_exact(left.len()));
        for (total, (factors, scores)) in reached.iter_mut().zip(rows) {
            let sum: f64 = factors.iter().zip(&scaled).map(|(a, b)| a * b).sum();
            *total += if sum > LEAST_SUM {
                top + self.highest + sum.ln()
            } else {
                log_sum(scores.iter().zip(left).map(|(a, b)| a + b))
            };
        }
    }
}

impl ExactLattice {
    /// Sums the paths of a chain.
    pub fn new(scores: Vec<f64>, transitions: Vec<f64>) -> Self {
        let labels = transitions.len().isqrt();
        let transposed =
            (0..transitions.len()).map(|cell| transitions[cell % labels * labels + cell / labels]);
        let steps = Steps::new(transposed.collect());
        let mut forward = scores.clone();
        for start in (labels..scores.len()).step_by(labels) {
            let (before, node) = forward[start - labels..start + labels].split_at_mut(labels);
            steps.carry(before, node);
        }
        let last = scores.len().saturating_sub(labels);
        let steps = Steps::new(transitions.clone());
        let mut backward = vec![0.0; scores.len()];
        for start in (0..last).step_by(labels).rev() {
            let next = start + labels..start + 2 * labels;
            let after: Vec<f64> = next.map(|cell| scores[cell] + backward[cell]).collect();
            steps.carry(&after, &mut backward[start..start + labels]);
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
        for bound in [1.0, 300.0, 1000.0] {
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
            assert!((sums[0].iter().sum::<f64>() - 1.0).abs() < 1e-11);
            let pairs = lattice.marginals().flatten().zip(sums.as_flattened());
            pairs.for_each(|(found, expected)| assert!((found - expected).abs() < 1e-11));
        }
    }
}
