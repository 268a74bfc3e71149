//! Scoring a tagger's labels against the right ones.

use crate::chunks::{Scheme, chunks};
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
    /// For labels that mark chunks, such as named entities, the F1 of whole chunks. The schemes are
    /// IOB1, IOB2, IOE, BIOES, BILOU and BMES.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chunk_f1: Option<f64>,
    /// The precision of whole chunks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chunk_precision: Option<f64>,
    /// The recall of whole chunks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chunk_recall: Option<f64>,
    /// The rates of each type of chunk.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub chunks: BTreeMap<String, Rates>,
}

/// Counts that add up over sentences.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    labels: BTreeMap<String, Matches>,
    /// Right answers and all answers, once some sentence has had roles.
    affixes: Option<(u64, u64)>,
    /// By type, read leniently and strictly, since only all the labels together show the scheme.
    chunks: [BTreeMap<String, Matches>; 2],
}

impl Tally {
    /// Adds a sentence, with whether each token is an affix if that is known.
    pub fn add(&mut self, gold: &[&str], found: &[&str], affixes: Option<&[bool]>) {
        for (&gold, &found) in gold.iter().zip(found) {
            entry(&mut self.labels, gold).gold += 1;
            let matches = entry(&mut self.labels, found);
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
        for (types, is_strict) in self.chunks.iter_mut().zip([false, true]) {
            let gold = chunks(gold, is_strict);
            gold.iter()
                .for_each(|chunk| entry(types, chunk.2).gold += 1);
            for chunk in chunks(found, is_strict) {
                let matches = entry(types, chunk.2);
                matches.found += 1;
                matches.right += u64::from(gold.binary_search(&chunk).is_ok());
            }
        }
    }

    /// Adds another tally.
    pub fn merge(&mut self, other: Self) {
        for (name, matches) in other.labels {
            *entry(&mut self.labels, &name) += matches;
        }
        if let Some((right, all)) = other.affixes {
            let total = self.affixes.get_or_insert_default();
            *total = (total.0 + right, total.1 + all);
        }
        for (types, others) in self.chunks.iter_mut().zip(other.chunks) {
            others
                .iter()
                .for_each(|(name, &matches)| *entry(types, name) += matches);
        }
    }

    /// The scores of all the sentences added.
    pub fn scores(&self) -> Scores {
        let tokens = self.labels.values().map(|matches| matches.gold).sum();
        let right = self.labels.values().map(|matches| matches.right).sum();
        let labels = self.labels.iter();
        let rates = labels.map(|(name, matches)| (name.clone(), matches.rates()));
        let scheme = Scheme::of(self.labels.keys().map(String::as_str));
        let types = self.chunks[usize::from(scheme.is_strict)].iter();
        let types = types.filter(|(name, _)| scheme.counts(name));
        let mut all = Matches::default();
        types.clone().for_each(|(_, &matches)| all += matches);
        let has_chunks = self.chunks[0]
            .iter()
            .any(|(name, matches)| scheme.counts(name) && matches.gold > 0);
        let of_chunks = has_chunks.then(|| all.rates());
        let types = types.filter(|_| has_chunks);
        Scores {
            tokens,
            accuracy: ratio(right, tokens),
            labels: rates.collect(),
            affixes: self.affixes.map(|(_, all)| all),
            affix_accuracy: self.affixes.map(|(right, all)| ratio(right, all)),
            chunk_f1: of_chunks.map(|rates| rates.f1),
            chunk_precision: of_chunks.map(|rates| rates.precision),
            chunk_recall: of_chunks.map(|rates| rates.recall),
            chunks: types
                .map(|(name, matches)| (name.clone(), matches.rates()))
                .collect(),
        }
    }
}

/// The counts for a name, which is copied only if it is new.
fn entry<'a>(all: &'a mut BTreeMap<String, Matches>, name: &str) -> &'a mut Matches {
    if !all.contains_key(name) {
        all.insert(name.to_owned(), Matches::default());
    }
    all.get_mut(name).expect("it was just put in")
}
