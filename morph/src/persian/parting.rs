//! Where one word ends: a space may stand for a half-space, or be missing between two words.

use super::grammar::Grammar;
use super::lexicon::{Entry, class};
use super::nominals::for_each_cut;
use super::normalise::{HALF_SPACE, HAMZA, bit_at, joins_next, key};
use super::reading::MAX_WORD;
use super::verbs::PREVERBS;
use crate::analysis::Affix;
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
const RARE: u32 = 3;
const COMMON: u32 = 15;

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
    })?;
    let best = &grammar.readings(token)[0];
    (!best.is_verb() && is_rare(entry(&best.stem))).then_some(pair)
}

/// Whether the two keys that meet at `seam` are parts of one word.
pub(super) fn is_one_word(grammar: &Grammar, pair: &str, seam: usize, following: &str) -> bool {
    let (first, second) = pair.split_at(seam);
    let lexicon = &grammar.lexicon;
    let imperfective = first.strip_suffix("نمی").or(first.strip_suffix("می"));
    if imperfective.is_some_and(|preverb| PREVERBS.contains(&preverb)) {
        let readings = grammar.readings(pair);
        return readings
            .iter()
            .any(|reading| reading.has(Affix::Imperfective));
    }
    // A preposition never stands before a finite verb, but باز can be "open" or "again".
    if PREVERBS.contains(&first) && first != "باز" {
        let readings = grammar.readings(second);
        let verb = &readings[0];
        let is_plain = verb.is_verb() && verb.preverb.is_empty() && !verb.has(Affix::Subjunctive);
        if is_plain && !lexicon.get(second).is_vouched() && grammar.verbs.takes(&verb.verb, first) {
            return true;
        }
    }
    if lexicon.get(pair).tight & bit_at(seam) != 0 || first == "بی" {
        return true;
    }
    let takes_suffix = || !lexicon.get(first).is_function_word();
    let is_addressed = || lexicon.get(&key(following)).listed & class::ADDRESSED != 0;
    match second {
        "ای" => first.ends_with(['ه', 'ی']) && takes_suffix() && !is_addressed(),
        "ی" if first.ends_with('ه') && first.len() > 4 => true,
        "ی" | "ام" | "ات" | "اش" | "ایم" | "اید" | "اند" | "مان" | "تان" | "شان" | "ست" => {
            takes_suffix()
        }
        // تر is also "wet".
        "تر" => grades(&lexicon.get(first)),
        _ if second.starts_with("ها") || second.starts_with("تر") => {
            is_suffixes(pair, seam) && !lexicon.get(second).is_vouched()
        }
        _ => joins_next(first) && is_bound(grammar, second) && takes_suffix(),
    }
}

/// Whether a word is found only as the second half of compounds.
fn is_bound(grammar: &Grammar, word: &str) -> bool {
    let entry = grammar.lexicon.get(word.trim_end_matches(HAMZA));
    if entry.listed & class::BOUND != 0 || entry.seen > RARE || entry.is_vouched() {
        return entry.listed & class::BOUND != 0;
    }
    // The پوشی of چشم‌پوشی.
    word.strip_suffix('ی')
        .is_some_and(|stem| grammar.verbs.is_present(stem))
}

fn grades(entry: &Entry) -> bool {
    let kinds = Upos::Adjective.bit() | Upos::Adverb.bit();
    entry.parts_of_speech() & kinds != 0 || !entry.is_vouched()
}

/// Whether all that follows `seam` is a chain of suffixes that starts with a plural or a degree.
fn is_suffixes(pair: &str, seam: usize) -> bool {
    let mut found = false;
    for_each_cut(pair, &mut |stem, suffixes| {
        let inner = suffixes.last().map(|suffix| suffix.form);
        found |= stem.len() == seam && matches!(inner, Some("ها" | "تر" | "ترین"));
    });
    found
}
