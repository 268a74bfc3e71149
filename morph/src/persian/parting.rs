//! Where a space is missing between two words.

use super::grammar::Grammar;
use super::lexicon::Entry;
use super::normalise::{HALF_SPACE, HAMZA, Spelling, key};
use super::reading::MAX_WORD;
use morphcut_corpus::Upos;

/// Words that careless printers run into the next word, and into the one before.
#[rustfmt::skip]
const LEADING: [&str; 12] = [
    "و", "در", "از", "بر", "را", "که", "هر", "چه", "نزد", "اینک", "برای", "زیرا",
];
#[rustfmt::skip]
const TRAILING: [&str; 10] = [
    "و", "را", "که", "از", "در", "برای", "خویش", "خود", "ایشان", "است",
];
/// A word seen no more often than this may be a misprint.
pub(super) const RARE: u32 = 3;
const COMMON: u32 = 15;
const VERY_COMMON: u32 = 100;

/// The two words of a token that lacks a space, such as کرده‌است or استوارخواهد.
pub(super) fn two_words<'a>(grammar: &Grammar, token: &'a str) -> Option<(&'a str, &'a str)> {
    if let Some(start) = token.strip_suffix("است") {
        let is_participle = start.ends_with("ده") || start.ends_with("ته");
        if start.ends_with(HALF_SPACE) || is_participle && grammar.readings(start)[0].is_verb() {
            return Some((start.trim_end_matches(HALF_SPACE), &token[start.len()..]));
        }
    }
    let entry = |word: &str| grammar.lexicon.get(&key(word));
    let is_rare = |entry: Entry| entry.seen.max(entry.as_stem) <= RARE && !entry.is_vouched();
    if token.len() > MAX_WORD || !is_rare(entry(token)) || grammar.lexicon.exists(&key(token)) {
        return None;
    }
    let is_pronoun = |word: &str| entry(word).listed & Upos::Pronoun.bit() != 0;
    let is_known = |word: &str| {
        let entry = entry(word);
        let is_long = word.len() > 4;
        let is_common = entry.seen >= COMMON && (is_long || entry.is_vouched());
        is_common || word.len() > 6 && (entry.seen > RARE || entry.is_vouched())
    };
    // A bare stem or a participle after a noun makes one compound word, as in تاراج‌شده.
    let is_finite = |word: &str| {
        let best = &grammar.readings(word)[0];
        let is_bare = best.parts.is_empty() && best.verb != best.stem;
        best.is_verb() && !is_bare && !word.ends_with('ی') && !entry(word).is_vouched()
    };
    // Short pieces are there by chance in names such as وبستر and راموت, and in اومده.
    let may_be_name = |first: &str, second: &str| {
        let entry = entry(second);
        let is_prohibitive = second.starts_with('م') && !second.starts_with("می");
        let is_grammatical = entry.is_function_word()
            || is_pronoun(second)
            || (entry.seen >= COMMON || entry.seen > RARE && LEADING.contains(&first))
                && grammar.readings(second)[0].is_verb()
                && !is_prohibitive;
        first.len() <= 4 && !is_grammatical && (entry.seen < VERY_COMMON || first == "بر")
    };
    let seams = token
        .char_indices()
        .skip(1)
        .map(|(seam, _)| token.split_at(seam));
    let mut pairs = seams.map(|(first, second)| (first.trim_end_matches(HALF_SPACE), second));
    let pair = pairs.find(|&(first, second)| {
        let is_marked = || {
            first.ends_with(HAMZA)
                || LEADING.contains(&first)
                || TRAILING.contains(&second)
                || is_pronoun(second) && entry(first).is_function_word()
                || is_finite(second)
        };
        let has_object = || {
            let lexicon = &grammar.lexicon;
            lexicon.dictionary.is_empty()
                || first.len() > 6 && lexicon.exists(&grammar.readings(first)[0].stem)
                || entry(first).seen >= COMMON
        };
        !second.starts_with(HALF_SPACE)
            && (second != "را" || has_object())
            && is_known(first)
            && is_known(second)
            && is_marked()
            && (grammar.spelling == Spelling::Version2 || !may_be_name(first, second))
    })?;
    let readings = grammar.readings(token);
    // پستاندارند is one word with a suffix.
    let has_listed_stem = grammar.spelling == Spelling::AsTyped
        && readings.iter().any(|r| grammar.lexicon.exists(&r.stem));
    let best = &readings[0];
    (!best.is_verb() && is_rare(entry(&best.stem)) && !has_listed_stem).then_some(pair)
}
