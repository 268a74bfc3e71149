//! The averaged perceptron (Collins, 2002), as CRFsuite's `ap` has it.

use super::objective::matrix;
use morphcut_features::attributes::{AttributeDataset, AttributeShard};
use morphcut_features::shard::NO_EDGE;
use morphcut_models::lattice::Lattice;
use morphcut_runtime::Result;
use morphcut_runtime::random::Random;
use morphcut_runtime::store::ReadBuffer;
use std::ops::Range;

pub(super) struct Perceptron<'a> {
    dataset: &'a AttributeDataset,
    weights: Vec<f32>,
    /// The sum of each weight's changes, each multiplied by the sentences seen before it.
    timed: Vec<f64>,
    seen: f64,
    lattice: Lattice,
}

impl<'a> Perceptron<'a> {
    pub fn new(dataset: &'a AttributeDataset) -> Self {
        let size = dataset.weight_labels.len();
        Self {
            dataset,
            weights: vec![0.0; size],
            timed: vec![0.0; size],
            seen: 1.0,
            lattice: Lattice::default(),
        }
    }

    /// Goes once through the corpus, and returns the sum of each sentence's share of wrong labels.
    pub fn pass(&mut self, random: &mut Random) -> Result<f64> {
        let dataset = self.dataset;
        let mut buffer = ReadBuffer::default();
        let mut loss = 0.0;
        for number in random.order(dataset.shard_count()) {
            let shard = dataset.shard(number, &mut buffer)?;
            let starts = (0..shard.edges.len()).filter(|&token| shard.edges[token] == NO_EDGE);
            let starts: Vec<usize> = starts.chain([shard.edges.len()]).collect();
            for sentence in random.order(starts.len() - 1) {
                loss += self.learn(&shard, starts[sentence]..starts[sentence + 1]);
                self.seen += 1.0;
            }
        }
        Ok(loss)
    }

    fn learn(&mut self, shard: &AttributeShard<'_>, tokens: Range<usize>) -> f64 {
        let dataset = self.dataset;
        let lattice = &mut self.lattice;
        // The place, label and value of each weight at a token.
        let features = |token: usize| {
            let own = (0..2).flat_map(move |kind| {
                shard
                    .at(kind, token)
                    .map(move |(own, value)| (shard.attributes[kind][own], value))
            });
            own.flat_map(|(attribute, value)| {
                dataset
                    .row(attribute)
                    .map(move |at| (at, usize::from(dataset.weight_labels[at]), value))
            })
        };
        lattice.reset(tokens.len(), dataset.labels.len());
        lattice.transitions.add_class();
        lattice
            .transitions
            .add_weights(matrix(dataset, &self.weights));
        lattice.edges.copy_from_slice(&shard.edges[tokens.clone()]);
        for (node, token) in tokens.clone().enumerate() {
            let scores = lattice.node_mut(node);
            features(token)
                .for_each(|(at, label, value)| scores[label] += value * self.weights[at]);
        }
        let found = lattice.best_labels();
        let right: Vec<usize> = shard.labels[tokens.clone()]
            .iter()
            .map(|&label| label as usize)
            .collect();
        let mut change = |at: usize, amount: f32| {
            self.weights[at] += amount;
            self.timed[at] += self.seen * f64::from(amount);
        };
        for (path, sign) in [(&right, 1.0), (&found, -1.0)] {
            for (node, token) in tokens.clone().enumerate() {
                if found[node] != right[node] {
                    features(token)
                        .filter(|own| own.1 == path[node])
                        .for_each(|(at, _, value)| change(at, sign * value));
                }
                if node > 0
                    && found[node - 1..=node] != right[node - 1..=node]
                    && let Ok(at) = dataset
                        .transitions
                        .binary_search(&[path[node - 1] as u32, path[node] as u32])
                {
                    change(at, sign);
                }
            }
        }
        found.iter().zip(&right).filter(|(a, b)| a != b).count() as f64 / tokens.len() as f64
    }

    pub fn mean(&self) -> Vec<f32> {
        let mean = |(&weight, timed): (&f32, &f64)| weight - (timed / self.seen) as f32;
        self.weights.iter().zip(&self.timed).map(mean).collect()
    }
}
