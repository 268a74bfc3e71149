//! Keeping names, the user's own words and well-attested words from a wrong cut.

use super::affixes::{Affixes, Cut};
use super::counts::Counts;
use super::grammar::{Grammar, Reading};
use super::lexicon::Entry;
use crate::arabic::key_of;
use crate::arabic::stems::NAME;
use morphcut_runtime::hash::Fnv;
use rustc_hash::FxHashSet;

/// A cut that training showed so often outweighs a list.
const COMMON: u32 = 2;
/// So many occurrences in training settle whether a word has a suffix.
const ATTESTED: u64 = 3;
/// After و, a word so frequent in raw text is likelier than a name: وأكد, not واكد.
const FREQUENT: u32 = 30;

/// If `key` is a name or one of the `own` words, with or without prefixes, keeps only the readings
/// that leave it whole.
pub(super) fn keep_whole(
    key: &str,
    (grammar, counts, own): (&Grammar, &Counts, &FxHashSet<String>),
    entries: &[Entry],
    readings: &mut Vec<Reading>,
) {
    let affixes = &grammar.affixes;
    let cut_in_training: u32 = entries
        .iter()
        .filter(|e| e.1 != Cut::default())
        .map(|e| e.3)
        .sum();
    let is_name = |stem: &str| {
        // A name that takes the article, as جميلة does, is a common word too.
        grammar.dictionary.classes(Fnv::of(stem)) & NAME != 0
            && counts.of(Fnv::of("ال").then(stem)) < COMMON
            && stem
                .strip_prefix('و')
                .is_none_or(|rest| counts.of(Fnv::of(rest)) < FREQUENT)
    };
    let cut = if own.contains(key) || cut_in_training < COMMON && is_name(key) {
        Some(Cut::default())
    } else if entries.is_empty() && !own.is_empty() {
        around(key, affixes, |stem| own.contains(stem), readings)
    } else {
        None
    };
    let Some(cut) = cut else { return };
    readings.retain(|reading| reading.cut == cut);
    if readings.is_empty() {
        readings.push(Reading {
            cut,
            tag: 0,
            probability: 1.0,
        });
    }
}

/// Context may not take a suffix off a word that training often showed, and never cut so.
pub(super) fn keep_attested(entries: &[Entry], readings: &mut Vec<Reading>) {
    let is_attested = |reading: &Reading| {
        entries.iter().any(|entry| entry.1 == reading.cut) || reading.cut.1 == 0
    };
    if entries.iter().map(|entry| u64::from(entry.3)).sum::<u64>() >= ATTESTED
        && readings.first().is_some_and(is_attested)
    {
        readings.retain(is_attested);
    }
}

/// The cut that leaves the longest listed stem; of several, the likeliest.
fn around(
    key: &str,
    affixes: &Affixes,
    is_listed: impl Fn(&str) -> bool,
    readings: &[Reading],
) -> Option<Cut> {
    let mut best = (0, 0.0, None);
    let mut stem = String::new();
    affixes.for_each_cut(key, |cut| {
        affixes.stem(key, cut, &mut stem);
        let probability: f32 = readings
            .iter()
            .filter(|r| r.cut == cut)
            .map(|r| r.probability)
            .sum();
        if is_listed(&key_of(&stem)) && (stem.len(), probability) > (best.0, best.1) {
            best = (stem.len(), probability, Some(cut));
        }
    });
    best.2
}
