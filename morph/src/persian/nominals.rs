//! The readings of words that are no verbs:
//! `stem degree? plural? (ezafe | indefinite | clitic)? copula?`.

use super::lexicon::{CONTENT, Entry, Lexicon, class};
use super::normalise::{HAMZA, bit_at};
use super::reading::Reading;
use crate::analysis::{Affix, Part, Person};
use morphcut_corpus::Upos;

/// The cost of a stem that is known nowhere. One seen once costs 0.
pub(super) const UNKNOWN: f32 = 5.5;
/// The head start of a word that a list or treebank has whole, such as تنها or خیابان.
const VOUCHED_WHOLE: f32 = 5.0;
/// The head start of a word that only the dictionary has.
pub(super) const LISTED_WHOLE: f32 = 4.0;

/// How the text before a suffix may end, as bits.
const CONSONANT: u8 = 1;
const VOWEL: u8 = 2;
const SILENT_H: u8 = 4;
const YE: u8 = 8;
const ANY: u8 = 15;

/// One spelling of a suffix.
pub(super) struct Suffix {
    pub affix: Affix,
    pub form: &'static str,
    after: u8,
    cost: f32,
}

const fn suffix(affix: Affix, form: &'static str, after: u8, cost: f32) -> Suffix {
    Suffix {
        affix,
        form,
        after,
        cost,
    }
}

/// For each affix, the usual spellings come first.
#[rustfmt::skip]
pub(super) const SUFFIXES: &[Suffix] = {
    use {Affix::*, Person::*};
    &[
        suffix(Comparative, "تر", ANY, 2.0), suffix(Superlative, "ترین", ANY, 1.0),
        suffix(Plural, "ها", ANY, 1.0), suffix(Plural, "ان", CONSONANT | YE, 4.0),
        suffix(Plural, "یان", VOWEL, 4.0), suffix(Plural, "گان", CONSONANT | YE, 2.0),
        suffix(Plural, "ات", CONSONANT | YE, 3.5), suffix(Plural, "جات", SILENT_H | YE, 2.0),
        suffix(Plural, "ون", YE, 4.0), suffix(Plural, "ین", CONSONANT | YE, 5.0),
        suffix(Ezafe, HAMZA, SILENT_H, 0.0), suffix(Ezafe, "ی", VOWEL, 1.0),
        suffix(Ezafe, "ی", SILENT_H, 3.0),
        suffix(Indefinite, "یی", VOWEL, 2.0), suffix(Indefinite, "ای", SILENT_H | YE, 1.5),
        suffix(Indefinite, "ی", CONSONANT, 2.0), suffix(Indefinite, "ئی", VOWEL, 3.0),
        suffix(Clitic(FirstSingular), "یم", VOWEL, 3.0),
        suffix(Clitic(FirstSingular), "ام", SILENT_H | YE, 2.5),
        suffix(Clitic(FirstSingular), "م", CONSONANT | YE, 3.5),
        suffix(Clitic(SecondSingular), "یت", VOWEL, 3.5),
        suffix(Clitic(SecondSingular), "ات", SILENT_H | YE, 3.6),
        suffix(Clitic(SecondSingular), "ت", CONSONANT | YE, 4.0),
        suffix(Clitic(ThirdSingular), "یش", VOWEL, 2.5),
        suffix(Clitic(ThirdSingular), "اش", SILENT_H | YE, 2.0),
        suffix(Clitic(ThirdSingular), "ش", CONSONANT | YE, 3.0),
        suffix(Clitic(FirstPlural), "یمان", VOWEL, 2.5), suffix(Clitic(FirstPlural), "مان", ANY, 3.0),
        suffix(Clitic(SecondPlural), "یتان", VOWEL, 2.5), suffix(Clitic(SecondPlural), "تان", ANY, 3.0),
        suffix(Clitic(ThirdPlural), "یشان", VOWEL, 2.0), suffix(Clitic(ThirdPlural), "شان", ANY, 2.5),
        suffix(Copula(FirstSingular), "یم", VOWEL, 5.0),
        suffix(Copula(FirstSingular), "ام", SILENT_H | YE, 4.5),
        suffix(Copula(FirstSingular), "م", CONSONANT, 5.0),
        suffix(Copula(SecondSingular), "یی", VOWEL, 6.0),
        suffix(Copula(SecondSingular), "ای", SILENT_H | YE, 6.0),
        suffix(Copula(SecondSingular), "ی", CONSONANT, 6.0),
        suffix(Copula(ThirdSingular), "ست", VOWEL | YE, 3.0),
        suffix(Copula(ThirdSingular), "ست", CONSONANT, 5.0),
        suffix(Copula(FirstPlural), "ییم", VOWEL, 4.0),
        suffix(Copula(FirstPlural), "ایم", SILENT_H | YE, 4.0),
        suffix(Copula(FirstPlural), "یم", CONSONANT, 4.5),
        suffix(Copula(SecondPlural), "یید", VOWEL, 4.0),
        suffix(Copula(SecondPlural), "اید", SILENT_H | YE, 4.0),
        suffix(Copula(SecondPlural), "ید", CONSONANT, 4.5),
        suffix(Copula(ThirdPlural), "یند", VOWEL, 4.0), suffix(Copula(ThirdPlural), "ند", CONSONANT, 4.0),
        suffix(Copula(ThirdPlural), "اند", ANY, 3.5),
    ]
};

impl Suffix {
    /// Whether it can follow `text`.
    pub fn follows(&self, text: &str) -> bool {
        let endings = match text.chars().next_back() {
            None | Some('\u{654}') => 0,
            Some('ا' | 'آ') => VOWEL,
            Some('و') => VOWEL | CONSONANT,
            Some('ه') if text.ends_with("اه") => CONSONANT,
            Some('ه') => SILENT_H | CONSONANT,
            Some('ی') => YE,
            Some(_) => CONSONANT,
        };
        self.after & endings != 0
    }

    /// The letters that a stem may lose before it, as نویسنده does in نویسندگان.
    pub fn swallows(&self) -> &'static [&'static str] {
        match (self.affix, self.form) {
            (Affix::Plural, "گان") => &["ه"],
            (Affix::Plural, "ات") => &["", "ه", "ت"],
            _ => &[""],
        }
    }

    fn part(&self) -> Part {
        // A lone combining mark would make an invisible morpheme.
        Part::new(self.affix, if self.form == HAMZA { "ی" } else { self.form })
    }
}

/// Suffixes stand in the order of their slots, at most one in each.
fn slot(affix: Affix) -> u8 {
    match affix {
        Affix::Comparative | Affix::Superlative => 0,
        Affix::Plural => 1,
        Affix::Copula(_) => 3,
        _ => 2,
    }
}

/// Calls `visit` with each bound stem that leaves a possible chain of suffixes, the last first.
pub(super) fn for_each_cut(key: &str, visit: &mut impl FnMut(&str, &[&'static Suffix])) {
    peel(key, &mut Vec::new(), visit);
}

/// Whether all that follows `seam` is a chain of suffixes that starts with a plural or a degree.
pub(super) fn is_plural_or_degree(pair: &str, seam: usize) -> bool {
    let mut found = false;
    for_each_cut(pair, &mut |stem, suffixes| {
        let inner = suffixes.last().map(|suffix| suffix.form);
        found |= stem.len() == seam && matches!(inner, Some("ها" | "تر" | "ترین"));
    });
    found
}

fn peel(
    text: &str,
    outer: &mut Vec<&'static Suffix>,
    visit: &mut impl FnMut(&str, &[&'static Suffix]),
) {
    let next = outer.last().map(|suffix| suffix.affix);
    for suffix in SUFFIXES {
        let Some(rest) = text.strip_suffix(suffix.form) else {
            continue;
        };
        let fits = next.is_none_or(|next| match suffix.affix {
            Affix::Ezafe => false,
            affix => slot(affix) < slot(next),
        });
        if fits && rest.len() >= 4 && suffix.follows(rest) {
            outer.push(suffix);
            visit(rest, outer);
            peel(rest, outer, visit);
            outer.pop();
        }
    }
}

/// The word as its own stem.
pub(super) fn whole(lexicon: &Lexicon, key: &str) -> Reading {
    let entry = lexicon.get(key);
    let head_start = match () {
        _ if entry.is_vouched() => VOUCHED_WHOLE,
        // The dictionary has many a noun with ی, which only context can tell from the indefinite.
        _ if lexicon.classes(key) != 0 && !key.ends_with('ی') => LISTED_WHOLE,
        _ => 0.0,
    };
    Reading {
        stem: key.to_owned(),
        bound_stem: key.to_owned(),
        cost: stem_cost(&entry).unwrap_or(UNKNOWN) - head_start,
        ..Reading::default()
    }
}

/// Adds the readings of `key` that have suffixes. The writer put half-spaces at `half_spaces`.
pub(super) fn add_readings(
    lexicon: &Lexicon,
    key: &str,
    half_spaces: u64,
    readings: &mut Vec<Reading>,
) {
    for_each_cut(key, &mut |bound_stem, suffixes| {
        let mut seams = 0;
        let mut end = key.len();
        for suffix in suffixes {
            end -= suffix.form.len();
            seams |= bit_at(end);
        }
        // نامه‌ای is not نام with های.
        if half_spaces & !seams >= bit_at(bound_stem.len()) {
            return;
        }
        let inner = suffixes[suffixes.len() - 1];
        // ان and ات are never set off, but the clitic ات is.
        let is_set_off = half_spaces & bit_at(bound_stem.len()) != 0;
        if is_set_off && inner.affix == Affix::Plural && inner.form.starts_with('ا') {
            return;
        }
        for lost in inner.swallows() {
            let stem = [bound_stem, lost].concat();
            let mut entry = lexicon.get(&stem);
            if !entry.is_stem() && stem.len() >= 8 && lexicon.classes(&stem) != 0 {
                entry.as_stem = 1;
            }
            let Some(cost) = cost_of(&entry, &stem, suffixes) else {
                continue;
            };
            let mut parts: Vec<Part> = suffixes.iter().rev().map(|s| s.part()).collect();
            parts[0].fuses = !lost.is_empty();
            readings.push(Reading {
                stem,
                bound_stem: bound_stem.to_owned(),
                parts,
                cost,
                ..Reading::default()
            });
        }
    });
    let negated = key.strip_prefix('ن');
    if let Some(stem) = negated.filter(|stem| lexicon.get(stem).listed & class::INFINITIVE != 0) {
        readings.push(Reading {
            parts: vec![Part::new(Affix::Negation, "ن")],
            cost: 1.0,
            ..whole(lexicon, stem)
        });
    }
}

fn stem_cost(entry: &Entry) -> Option<f32> {
    let count = entry.as_stem as f32 + if entry.is_vouched() { 3.0 } else { 0.0 };
    entry.is_stem().then(|| -count.ln())
}

/// The cost of a stem with its suffixes, the last first; none if they cannot go together.
fn cost_of(entry: &Entry, stem: &str, suffixes: &[&Suffix]) -> Option<f32> {
    let inner = suffixes[suffixes.len() - 1];
    let outer = &suffixes[..suffixes.len() - 1];
    // Each further suffix is less likely to be there by chance.
    let outer_cost: f32 = outer.iter().map(|suffix| suffix.cost / 2.0).sum();
    let Some(cost) = stem_cost(entry) else {
        return Some(UNKNOWN - gain_on_unknown(stem, inner)? + outer_cost / 8.0);
    };
    Some(cost + inner.cost + misfit(entry, stem, inner)? + outer_cost)
}

/// How much a suffix on an unknown stem beats the unknown whole, for those that seldom mislead.
fn gain_on_unknown(stem: &str, suffix: &Suffix) -> Option<f32> {
    let letters = stem.len() / 2;
    match (suffix.affix, suffix.form) {
        (Affix::Ezafe, HAMZA) => Some(3.0),
        _ if letters < 3 => None,
        (Affix::Plural, "ها") | (Affix::Superlative, _) => Some(2.0),
        (Affix::Plural, "گان") if stem.ends_with("نده") || stem.ends_with("شده") => {
            Some(2.0)
        }
        (Affix::Indefinite | Affix::Clitic(_), "ای" | "اش") if stem.ends_with('ه') => {
            Some(1.0)
        }
        _ if letters < 4 => None,
        (Affix::Plural, "ات") if !stem.ends_with(['ه', 'ت']) => Some(0.5),
        (Affix::Clitic(_), "شان") | (Affix::Comparative, _) => Some(0.5),
        (Affix::Indefinite, _) => Some(-1.0),
        _ => None,
    }
}

/// The further cost of a suffix on a known stem of some kind; none if it is impossible.
fn misfit(entry: &Entry, stem: &str, suffix: &Suffix) -> Option<f32> {
    let pos = entry.parts_of_speech();
    let is = |class: u32| entry.listed & class != 0;
    let is_short = stem.len() <= 4;
    if is_short && !entry.is_vouched() {
        return None;
    }
    let is_content = pos & CONTENT != 0 && !entry.is_function_word() || !entry.is_vouched();
    let cost = match (suffix.affix, suffix.form) {
        (Affix::Comparative | Affix::Superlative, _) => {
            let grades = pos & (Upos::Adjective.bit() | Upos::Adverb.bit()) != 0;
            if grades { 0.0 } else { 3.0 }
        }
        (Affix::Plural, "ها") if pos & Upos::Pronoun.bit() != 0 => 5.0,
        (Affix::Plural, "ها") => 0.0,
        // Things seldom take ان: میزانی is from میزان, not میز.
        (Affix::Plural, "ان")
            if !is(class::ANIMATE) && entry.listed & Upos::Noun.bit() != 0 && !is_short =>
        {
            2.5
        }
        (Affix::Plural, "ان" | "یان" | "گان") if is(class::ANIMATE) => -3.0,
        (Affix::Plural, "ات") if is(class::ARABIC) => -3.0,
        (Affix::Plural, _) if is_short || !is_content => return None,
        // The Arabic plural of participles such as مسئول and حاضر.
        (Affix::Plural, "ین") if stem.starts_with('م') && stem.len() > 6 || is(class::ANIMATE) => {
            0.0
        }
        (Affix::Plural, "ین") => return None,
        (Affix::Clitic(_), _) if is_content => 0.0,
        (Affix::Clitic(_) | Affix::Copula(_), _) if pos & Upos::Pronoun.bit() != 0 => 0.0,
        (Affix::Clitic(_), _) if pos & Upos::Adposition.bit() != 0 && !is_short => 0.0,
        _ if is_content => 0.0,
        _ if is_short => 7.0,
        _ => 3.0,
    };
    // Most words that end in ه have it silent, and no consonant to take these.
    let is_sounded = suffix.after & SILENT_H == 0 && stem.ends_with('ه') && suffix.form != "گان";
    let doubt = [
        (is_short, 1.5),
        (!entry.is_vouched(), 1.0),
        (is_sounded && suffix.form != "ات", 1.5),
    ];
    Some(cost + doubt.iter().filter(|d| d.0).map(|d| d.1).sum::<f32>())
}

/// A stem as it is spelt before the plural ات, which takes the place of an Arabic feminine ending.
pub(super) fn before_arabic_plural(stem: &str) -> &str {
    // The ه of اشتباه, توجه and توجیه belongs to the root.
    let is_verbal_noun = stem.starts_with('ت') && stem.ends_with("یه") && stem.chars().count() == 5;
    let has_root_h = is_verbal_noun || stem.ends_with("اه") || stem.ends_with("وجه");
    stem.strip_suffix(['ه', 'ت'])
        .filter(|_| !has_root_h)
        .unwrap_or(stem)
}
