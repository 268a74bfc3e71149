//! Scoring word links, and sorting tokens by the shape of their links.

use crate::{Matches, ratio};
use morphcut_corpus::Links;
use serde::Serialize;

/// Counts for the alignment error rate of Och and Ney (2003).
#[derive(Clone, Copy, Debug, Default)]
pub struct LinkTally {
    sure: Matches,
    possible: Matches,
}

/// How well links agree with gold links.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct LinkScores {
    /// The alignment error rate.
    pub aer: f64,
    /// The share of links that are at least possible.
    pub precision: f64,
    /// The share of sure links that were found.
    pub recall: f64,
    /// The harmonic mean of precision and recall.
    pub f1: f64,
    /// The links scored.
    pub links: u64,
    /// The sure gold links.
    pub sure: u64,
    /// The gold links, sure ones included.
    pub possible: u64,
}

impl LinkTally {
    /// Adds a pair. The possible links include the sure ones.
    pub fn add(&mut self, sure: &Links, possible: &Links, found: &Links) {
        self.sure += Matches::between(sure, found);
        self.possible += Matches::between(possible, found);
    }

    /// The error rate, precision and recall of all the pairs added.
    pub fn scores(self) -> LinkScores {
        let precision = self.possible.rates().precision;
        let recall = self.sure.rates().recall;
        let all = self.sure.found + self.sure.gold;
        LinkScores {
            aer: ratio(all - self.sure.right - self.possible.right, all),
            precision,
            recall,
            f1: 2.0 * precision * recall / (precision + recall).max(f64::MIN_POSITIVE),
            links: self.sure.found,
            sure: self.sure.gold,
            possible: self.possible.gold,
        }
    }
}

/// The shares of all source and target tokens, by the group of linked tokens that each is in.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct LinkShapes {
    /// One source token and one target token.
    pub one_to_one: f64,
    /// One source token and several target tokens.
    pub one_to_many: f64,
    /// Several source tokens and one target token.
    pub many_to_one: f64,
    /// Several of each.
    pub many_to_many: f64,
    /// A token with no link.
    pub unlinked: f64,
}

/// Counts for [`LinkShapes`], in the order of its fields.
#[derive(Clone, Copy, Debug, Default)]
pub struct ShapeTally([u64; 5]);

impl ShapeTally {
    /// Adds a pair with so many tokens on each side.
    pub fn add(&mut self, links: &Links, sources: usize, targets: usize) {
        let mut parents: Vec<usize> = (0..sources + targets).collect();
        for link in links.iter() {
            let source = root(&mut parents, link.source as usize);
            let target = root(&mut parents, sources + link.target as usize);
            parents[source] = target;
        }
        let mut groups = vec![[0; 2]; parents.len()];
        for token in 0..parents.len() {
            groups[root(&mut parents, token)][usize::from(token >= sources)] += 1;
        }
        for [sources, targets] in groups {
            let shape = match (sources, targets) {
                (0, _) | (_, 0) => 4,
                _ => 2 * usize::from(sources > 1) + usize::from(targets > 1),
            };
            self.0[shape] += sources + targets;
        }
    }

    /// Adds another tally.
    pub fn merge(&mut self, other: Self) {
        self.0 = std::array::from_fn(|shape| self.0[shape] + other.0[shape]);
    }

    /// Each shape's share of all the tokens added.
    pub fn shapes(self) -> LinkShapes {
        let shares = self.0.map(|count| ratio(count, self.0.iter().sum()));
        let [one_to_one, one_to_many, many_to_one, many_to_many, unlinked] = shares;
        LinkShapes {
            one_to_one,
            one_to_many,
            many_to_one,
            many_to_many,
            unlinked,
        }
    }
}

fn root(parents: &mut [usize], mut token: usize) -> usize {
    while parents[token] != token {
        parents[token] = parents[parents[token]];
        token = parents[token];
    }
    token
}
