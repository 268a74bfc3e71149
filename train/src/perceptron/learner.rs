//! One pass of online updates, with the weights averaged lazily (Daumé, 2006).

use super::rule::{Mistake, Rule};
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
    rule: Rule,
    weights: Vec<f32>,
    variances: Vec<f32>,
    /// The sum of each weight's updates, each multiplied by the steps before it.
    weighted_updates: Vec<f64>,
    lattice: Lattice,
    difference: Vec<(usize, f32)>,
}

impl<'a> Learner<'a> {
    pub fn new(data: &'a dyn TrainingData, rule: Rule) -> Self {
        let size = data.outline().layout.size();
        Self {
            margin: 0.0,
            steps: 0.0,
            data,
            rule,
            weights: vec![0.0; size],
            variances: rule.variances(size),
            weighted_updates: vec![0.0; if rule.averages() { size } else { 0 }],
            lattice: Lattice::default(),
            difference: Vec::new(),
        }
    }

    /// Updates the weights for one chain, and returns its loss.
    pub fn learn(&mut self, chain: &Chain) -> f64 {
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
        let mut loss = 0.0;
        if wrong > 0 {
            let mistake = Mistake {
                lead: self.lattice.score_of(&found) - self.lattice.score_of(&chain.gold),
                wrong_labels: wrong,
                labels: found.len(),
                weight: chain.weight.unwrap_or(1.0),
            };
            self.data.difference(chain, &found, &mut self.difference);
            loss = (self.rule).step(&mistake, &mut self.difference, &mut self.variances);
            for (place, amount) in self.difference.drain(..) {
                self.weights[place] += amount;
                if let Some(sum) = self.weighted_updates.get_mut(place) {
                    *sum += self.steps * f64::from(amount);
                }
            }
        }
        self.steps += 1.0;
        loss
    }

    /// The weights of its model: their mean over all steps, if the rule takes that.
    pub fn result(&self) -> Vec<f32> {
        let mut weights = self.weights.clone();
        for (weight, updates) in weights.iter_mut().zip(&self.weighted_updates) {
            *weight -= (updates / self.steps.max(1.0)) as f32;
        }
        weights
    }
}

/// Gives `learn` each chain, in a random order, unless `skips` names it by its shard and its place
/// there. Returns the sum of their losses.
pub(crate) fn pass(
    data: &dyn TrainingData,
    random: &mut Random,
    skips: &dyn Fn(usize, usize) -> bool,
    mut learn: impl FnMut(&Chain) -> f64,
) -> Result<f64> {
    let mut loss = 0.0;
    for shard in random.order(data.outline().shards) {
        let mut choose = |count| {
            let mut order = random.order(count);
            order.retain(|&chain| !skips(shard, chain));
            order
        };
        data.for_each_chain(shard, &mut choose, &mut |chain| loss += learn(chain))?;
    }
    Ok(loss)
}
