//! Scoring a tagger's labels against the right ones.

use crate::chunks::chunks;
use crate::{Matches, Rates, ratio};
use serde::Serialize;
use std::collections::BTreeMap;

/// How well a tagger did. Rates run from 0 to 1.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Scores {
    /// The tokens scored.
    pub tokens: u64,
    /// The share of them with the right label.
    pub accuracy: f64,
    /// The rates of each label.
    pub labels: BTreeMap<String, Rates>,
    /// For the deletion task, how many tokens are affixes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub affixes: Option<u64>,
    /// The share of those with the right label.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub affix_accuracy: Option<f64>,
    /// For `B-` and `I-` labels, the F1 of whole chunks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chunk_f1: Option<f64>,
}

/// Counts that add up over sentences.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    labels: BTreeMap<String, Matches>,
    /// Right answers and all answers, once some sentence has had roles.
    affixes: Option<(u64, u64)>,
    chunks: Matches,
}

impl Tally {
    /// Adds a sentence, with whether each token is an affix if that is known.
    pub fn add(&mut self, gold: &[&str], found: &[&str], affixes: Option<&[bool]>) {
        for (&gold, &found) in gold.iter().zip(found) {
            self.label(gold).gold += 1;
            let matches = self.label(found);
            matches.found += 1;
            matches.right += u64::from(gold == found);
        }
        if let Some(affixes) = affixes {
            let (right, all) = self.affixes.get_or_insert_default();
            for index in (0..gold.len()).filter(|&index| affixes[index]) {
                *right += u64::from(gold[index] == found[index]);
                *all += 1;
            }
        }
        self.chunks += Matches::between(&chunks(gold), &chunks(found));
    }

    /// Adds another tally.
    pub fn merge(&mut self, other: Self) {
        for (name, matches) in other.labels {
            *self.label(&name) += matches;
        }
        if let Some((right, all)) = other.affixes {
            let total = self.affixes.get_or_insert_default();
            *total = (total.0 + right, total.1 + all);
        }
        self.chunks += other.chunks;
    }

    /// The scores of all the sentences added.
    pub fn scores(&self) -> Scores {
        let tokens = self.labels.values().map(|matches| matches.gold).sum();
        let right = self.labels.values().map(|matches| matches.right).sum();
        let labels = self.labels.iter();
        let rates = labels.map(|(name, matches)| (name.clone(), matches.rates()));
        Scores {
            tokens,
            accuracy: ratio(right, tokens),
            labels: rates.collect(),
            affixes: self.affixes.map(|(_, all)| all),
            affix_accuracy: self.affixes.map(|(right, all)| ratio(right, all)),
            chunk_f1: (self.chunks.gold > 0).then(|| self.chunks.rates().f1),
        }
    }

    fn label(&mut self, name: &str) -> &mut Matches {
        if !self.labels.contains_key(name) {
            self.labels.insert(name.to_owned(), Matches::default());
        }
        self.labels.get_mut(name).expect("it was just put in")
    }
}
