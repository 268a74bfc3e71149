//! Dropping the readings that would misspell a word, or that its letters have only by chance.

use super::lexicon::{ADJECTIVE, ADVERB, Lexicon, NOUN};
use super::nominals::{LISTED_WHOLE, before_arabic_plural};
use super::normalise::{HALF_SPACE, bit_at};
use super::reading::Reading;
use super::verbs::Verbs;
use crate::analysis::{Affix, Part};
use morphcut_corpus::Upos;

/// The imperative of a verb that only the published lexicons have costs at least this.
const RARE_VERB: f32 = 3.0;

/// Whether a reading, joined again, would be spelt as `word` is.
pub(super) fn spells(verbs: &Verbs, word: &str, key: &str, reading: &Reading) -> bool {
    let Some(first) = reading.parts.first() else {
        return true;
    };
    // Everyday speech has no such preverbs, and sets no suffix off.
    let is_literary = ["فرو", "فرا", "وا"].contains(&reading.preverb);
    let last_letters = &word[word.floor_char_boundary(word.len().saturating_sub(8))..];
    if reading.is_spoken && is_literary
        || reading.has(Affix::Object) && last_letters.contains(HALF_SPACE)
    {
        return false;
    }
    let stem = &reading.bound_stem;
    match (first.affix, first.form) {
        // Without a half-space, the می of میکروسکوپی is no sign of an unlisted verb.
        _ if reading.has(Affix::Imperfective) => {
            verbs.knows(&reading.verb) || word.contains("می\u{200c}")
        }
        // These prefixes need a glide before a vowel, so باورند has none.
        (Affix::Subjunctive | Affix::Negation, "ب" | "ن" | "م") => {
            !stem.starts_with(['ا', 'آ']) || stem.starts_with("ای")
        }
        // With a half-space, بی means "without".
        (Affix::Subjunctive, _) => !word.starts_with("بی\u{200c}"),
        (Affix::Plural, "ات") => before_arabic_plural(&reading.stem) == stem,
        // The ی of فقهی is no ezafe, which would be written هٔ.
        (Affix::Ezafe, _) => !key.ends_with("هی"),
        _ => true,
    }
}

/// Drops the cuts that a typed half-space, or a longer stem in the dictionary, speaks against.
pub(super) fn drop_chance_cuts(
    lexicon: &Lexicon,
    verbs: &Verbs,
    key: &str,
    typed: u64,
    readings: &mut Vec<Reading>,
) {
    let is_nominal = |reading: &Reading| !reading.is_verb() && reading.prefix_length() == 0;
    let stems = readings
        .iter()
        .filter(|r| is_nominal(r) && lexicon.exists(&r.stem));
    let longest_listed = stems.map(|r| r.bound_stem.len()).max().unwrap_or(0);
    // حرف‌های is a plural, and not حرفه with a suffix.
    let set_off_plural = readings.iter().filter(|r| is_nominal(r)).find(|reading| {
        let is_plural = reading.parts.first().is_some_and(|part| part.form == "ها");
        is_plural && typed & bit_at(reading.bound_stem.len()) != 0
    });
    let plural_start = set_off_plural.map_or(usize::MAX, |r| r.bound_stem.len());
    let has_listed_plural = (readings.iter()).any(|r| {
        r.parts.first().is_some_and(|part| part.form == "ها") && lexicon.get(&r.stem).is_vouched()
    });
    let is_listed = lexicon.classes(key) != 0;
    // The word بله is no imperative of the rare لهیدن.
    let dearest_verb = if lexicon.get(key).is_listed() {
        RARE_VERB
    } else {
        f32::MAX
    };
    readings.retain(|r| !r.is_verb() || plural_start == usize::MAX && r.cost < dearest_verb);
    // Neither the verbal noun باخت nor شماست ends in the pronoun ت.
    let has_copula = |host: &str| {
        host.ends_with(['ا', 'و']) && lexicon.get(host).listed & Upos::Pronoun.bit() != 0
    };
    let ends_in_stem = verbs.has_stem("", key) || key.strip_suffix("ست").is_some_and(has_copula);
    readings.retain_mut(|reading| {
        let Some(inner) = reading.parts.first().filter(|_| is_nominal(reading)) else {
            return true;
        };
        let length = reading.bound_stem.len();
        if length > plural_start || typed & bit_at(length) != 0 {
            return length <= plural_start;
        }
        // بستری is listed, and is no comparative of بس.
        if is_listed && key.ends_with('ی') && reading.parts.len() > 1 {
            reading.cost += LISTED_WHOLE;
        }
        // Writers leave the half-space out of شاخ‌های far more often than out of شاخه‌ای.
        if inner.form == "ای" && has_listed_plural {
            reading.cost += LISTED_WHOLE;
        }
        let is_known = lexicon.exists(&reading.stem);
        match inner.affix {
            // Many a noun ends as a degree does, like بستر and کاراکتر.
            Affix::Comparative | Affix::Superlative => {
                is_known && !is_only_noun(lexicon, &key[..length + "تر".len()])
            }
            Affix::Clitic(_) if inner.form == "ت" && reading.parts.len() == 1 && ends_in_stem => {
                false
            }
            // These follow a silent ه with a half-space, which موهاش must not be given.
            Affix::Clitic(_) if inner.form.starts_with('ا') && reading.stem.ends_with('ه') => {
                lexicon.get(&reading.stem).is_vouched()
            }
            // انتها is no plural of انت, and هافنهایم has no pronoun.
            _ => {
                let has_pronoun = |part: &Part| matches!(part.affix, Affix::Clitic(_));
                is_known || length >= longest_listed && !reading.parts[1..].iter().any(has_pronoun)
            }
        }
    });
}

fn is_only_noun(lexicon: &Lexicon, key: &str) -> bool {
    let classes = lexicon.classes(key);
    lexicon.get(key).listed & Upos::Noun.bit() != 0 || classes & (NOUN | ADJECTIVE | ADVERB) == NOUN
}
