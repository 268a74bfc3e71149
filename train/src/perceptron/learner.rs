//! One pass of online updates, with the weights averaged lazily (Daumé, 2006).

use crate::data::{Chain, TrainingData};
use morphcut_models::lattice::Lattice;
use morphcut_runtime::Result;
use morphcut_runtime::random::Random;

pub(super) struct Learner<'a> {
    /// By how much each right label must win.
    pub margin: f32,
    /// How many vectors the mean is over: one for each chain seen.
    pub steps: f64,
    data: &'a dyn TrainingData,
    weights: Vec<f32>,
    /// The sum of each weight's updates, each multiplied by the steps before it.
    weighted_updates: Vec<f64>,
    lattice: Lattice,
    difference: Vec<(usize, f32)>,
}

impl<'a> Learner<'a> {
    pub fn new(data: &'a dyn TrainingData) -> Self {
        let size = data.outline().layout.size();
        Self {
            margin: 0.0,
            steps: 0.0,
            data,
            weights: vec![0.0; size],
            weighted_updates: vec![0.0; size],
            lattice: Lattice::default(),
            difference: Vec::new(),
        }
    }

    /// Learns from each chain that `skips` does not name by its shard and its place there.
    /// Returns the sum of each chain's share of wrong labels.
    pub fn pass(
        &mut self,
        random: &mut Random,
        skips: &dyn Fn(usize, usize) -> bool,
    ) -> Result<f64> {
        let data = self.data;
        let mut errors = 0.0;
        for shard in random.order(data.outline().shards) {
            let mut choose = |count| {
                let mut order = random.order(count);
                order.retain(|&chain| !skips(shard, chain));
                order
            };
            data.for_each_chain(shard, &mut choose, &mut |chain| errors += self.learn(chain))?;
        }
        Ok(errors)
    }

    /// Updates the weights for one chain, and returns the share of its labels that were wrong.
    fn learn(&mut self, chain: &Chain) -> f64 {
        (self.data).score(chain, &self.weights, 1.0, &mut self.lattice);
        for (node, &label) in chain.gold.iter().enumerate() {
            self.lattice.node_mut(node)[label] -= self.margin;
        }
        let found = self.lattice.best_labels();
        let wrong = found
            .iter()
            .zip(&chain.gold)
            .filter(|(a, b)| a != b)
            .count();
        if wrong > 0 {
            self.data.difference(chain, &found, &mut self.difference);
            for (place, amount) in self.difference.drain(..) {
                let amount = amount * chain.weight.unwrap_or(1.0);
                self.weights[place] += amount;
                self.weighted_updates[place] += self.steps * f64::from(amount);
            }
        }
        self.steps += 1.0;
        wrong as f64 / found.len() as f64
    }

    /// The mean of the weights over all steps.
    pub fn averaged(&self) -> Vec<f32> {
        let steps = self.steps.max(1.0);
        let pairs = self.weights.iter().zip(&self.weighted_updates);
        pairs
            .map(|(weight, updates)| weight - (updates / steps) as f32)
            .collect()
    }
}
