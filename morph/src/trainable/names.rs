//! Keeping names, the user's words and well-attested words from a wrong cut.

use super::affixes::Cut;
use super::counts::Counts;
use super::grammar::{Grammar, Reading};
use super::lexicon::Entry;
use super::orthography::NAME;
use morphcut_runtime::hash::Fnv;
use rustc_hash::FxHashSet;

/// A cut that training showed so often outweighs a list.
const COMMON: u32 = 2;
/// So many occurrences in training settle whether a word has a suffix.
const ATTESTED: u64 = 3;

/// What an analyser knows of words, apart from its models.
#[derive(Clone, Copy)]
pub(super) struct Knowledge<'a> {
    pub grammar: &'a Grammar,
    pub counts: &'a Counts,
    /// The keys of the words that the user wants whole.
    pub user_words: &'a FxHashSet<String>,
}

impl Knowledge<'_> {
    /// If `key` is a name, or a user's word with or without affixes, keeps only the readings that
    /// leave it whole.
    pub fn keep_whole(&self, key: &str, entries: &[Entry], readings: &mut Vec<Reading>) {
        let cut_entries = entries.iter().filter(|entry| entry.cut != Cut::default());
        let is_name = || {
            self.grammar.dictionary.classes(Fnv::of(key)) & NAME != 0
                && cut_entries.map(|entry| entry.count).sum::<u32>() < COMMON
                && !(self.grammar.orthography).is_common_word(key, &|word| self.counts.of(word))
        };
        let cut = if self.user_words.contains(key) || is_name() {
            Some(Cut::default())
        } else if entries.is_empty() && !self.user_words.is_empty() {
            self.around_user_word(key, readings)
        } else {
            None
        };
        let Some(cut) = cut else { return };
        readings.retain(|reading| reading.cut == cut);
        if readings.is_empty() {
            readings.push(Reading::new(cut, 0, 1.0));
        }
    }

    /// The cut that leaves the longest of the user's words as its stem; of several, the likeliest.
    fn around_user_word(&self, key: &str, readings: &[Reading]) -> Option<Cut> {
        let mut best = (0, 0.0, None);
        let mut spare = String::new();
        self.grammar.affixes.for_each_cut(key, |cut| {
            let stem = self.grammar.stem_key(key, cut, &mut spare);
            let alike = readings.iter().filter(|reading| reading.cut == cut);
            let probability: f32 = alike.map(|reading| reading.probability).sum();
            if self.user_words.contains(stem) && (stem.len(), probability) > (best.0, best.1) {
                best = (stem.len(), probability, Some(cut));
            }
        });
        best.2
    }
}

/// Context may not take a suffix off a word that training often showed, and never cut so.
pub(super) fn keep_attested(entries: &[Entry], readings: &mut Vec<Reading>) {
    let is_attested = |reading: &Reading| {
        entries.iter().any(|entry| entry.cut == reading.cut) || reading.cut.suffix == 0
    };
    let occurrences: u64 = entries.iter().map(|entry| u64::from(entry.count)).sum();
    if occurrences >= ATTESTED && readings.first().is_some_and(is_attested) {
        readings.retain(is_attested);
    }
}
