//! Finding the affixes that negate, since they are never deleted.

use morphcut_corpus::{Links, Role, Sentence};
use morphcut_morph::affixes::is_negation;
use morphcut_morph::english;
use rustc_hash::FxHashMap;

/// An affix negates if at least one use in ten is linked to an English negation. The share is low
/// because a discovered affix is often cut by mistake.
const USES_PER_NEGATION: u64 = 10;
const FEWEST_NEGATIONS: u64 = 2;

/// Finds from a corpus's links the negations that no tag or form gives away.
#[derive(Default)]
pub(crate) struct NegationTally {
    /// For each form, its uses and those of them that are linked to a negation.
    counts: FxHashMap<String, [u64; 2]>,
}

impl NegationTally {
    pub fn add(&mut self, sentence: &Sentence, target: &[&str], links: &Links) {
        let affixes = sentence.morphemes().filter(|m| m.role != Role::Stem);
        for affix in affixes.filter(|&affix| !is_negation(affix)) {
            let mut linked = links.of_source(affix.position).iter();
            let negates = linked.any(|link| english::is_negation(target[link.target as usize]));
            let counts = match self.counts.get_mut(affix.form) {
                Some(counts) => counts,
                None => self.counts.entry(affix.form.to_owned()).or_default(),
            };
            *counts = [counts[0] + 1, counts[1] + u64::from(negates)];
        }
    }

    pub fn merge(&mut self, other: Self) {
        for (form, [uses, negations]) in other.counts {
            let counts = self.counts.entry(form).or_default();
            *counts = [counts[0] + uses, counts[1] + negations];
        }
    }

    /// The forms that negate, sorted.
    pub fn negations(self) -> Vec<String> {
        let counts = self.counts.into_iter();
        let found = counts.filter(|&(_, [uses, negations])| {
            negations >= FEWEST_NEGATIONS && negations * USES_PER_NEGATION >= uses
        });
        let mut forms: Vec<String> = found.map(|(form, _)| form).collect();
        forms.sort_unstable();
        forms
    }
}
