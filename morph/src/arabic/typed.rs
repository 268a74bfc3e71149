//! What a writer's vowel marks, hamza and ى say about the cuts of a word.

use crate::trainable::{Candidate, Mark, Typed, WordCount, marked};
use morphcut_runtime::hash::Fnv;

const FATHATAN: char = '\u{64b}';
const DAMMATAN: char = '\u{64c}';
const KASRATAN: char = '\u{64d}';
const FATHA: char = '\u{64e}';
const DAMMA: char = '\u{64f}';
const KASRA: char = '\u{650}';
const SHADDA: char = '\u{651}';
const SUKUN: char = '\u{652}';
const HAMZAS: [char; 3] = ['أ', 'إ', 'آ'];
const ADDRESSES: &str = "رب الله اله اخت سيد صديق حبيب عزيز جماعة رجل ولد شباب ناس عم بنت شيخ قوم اهل دكتور استاذ معلم قلب";
/// The bytes of an Arabic letter.
const LETTER: usize = 2;

/// A hint that the word ends in the alef of tanwin: كتاباً.
const ACCUSATIVE: u8 = 1;
/// A hint that it ends in another tanwin, and so has no article and no pronoun: بيتٌ.
const INDEFINITE: u8 = 2;
/// A hint that its last alef is a long vowel: كِلَا.
const LONG_ALEF: u8 = 4;
/// A hint that its first vowels are not those of a prefix: بَرِيد, فَيْصَل.
const UNPREFIXED: u8 = 8;
/// A hint that it ends in the doubled ي of an adjective: مصريّ.
const NISBA: u8 = 16;

/// Writers slip, so a cut that they seem to rule out is kept for a word that has no other.
const RULED_OUT: f32 = 1e-5;
const UNLIKELY: f32 = 0.02;

/// The hints that `marks` give of a token that starts at byte `start` of its line.
pub(super) fn hints(token: &str, start: usize, marks: &[Mark]) -> u8 {
    let mut hints = 0;
    let has_alef = token.ends_with('ا');
    let mut has_last_fatha = false;
    for &Mark { end, sign } in marks {
        let from_end = start + token.len() - end;
        let is_on_ending = from_end == 0 || has_alef && from_end == LETTER;
        hints |= match sign {
            FATHATAN if has_alef && is_on_ending => ACCUSATIVE,
            FATHATAN | DAMMATAN | KASRATAN if from_end == 0 => INDEFINITE,
            FATHA if has_alef && from_end == LETTER => LONG_ALEF,
            SHADDA if from_end == 0 && token.ends_with('ي') => NISBA,
            _ if end - start <= 2 * LETTER && is_unprefixed(token, end - start, sign) => UNPREFIXED,
            _ => 0,
        };
        has_last_fatha |= sign == FATHA && from_end == 0;
    }
    if hints & ACCUSATIVE != 0 {
        hints &= !LONG_ALEF;
    }
    // The pronoun is doubled too after a long vowel, but then has a fatha: يديَّ.
    if has_last_fatha {
        hints & !NISBA
    } else {
        hints
    }
}

/// Whether a sign on the letter that ends at byte `end`, the first or second, shows that the
/// first is no prefix.
fn is_unprefixed(token: &str, end: usize, sign: char) -> bool {
    let mut letters = token.chars();
    match (letters.next(), sign) {
        (Some('و' | 'ف' | 'ك' | 'س'), DAMMA | KASRA) => end == LETTER,
        (Some('ب'), FATHA | DAMMA) | (Some('ل'), DAMMA) => end == LETTER,
        // No stem starts without a vowel, but the ل of a command or of the article does, as may هو.
        (Some('و' | 'ف' | 'ك' | 'س' | 'ب' | 'ل'), SUKUN) => {
            end > LETTER && !matches!(letters.next(), Some('ل' | 'ه' | 'ا'))
        }
        _ => false,
    }
}

/// Whether a token ends in what its key hides: the alef of tanwin, or ى.
pub(super) fn has_marked_end(token: &str, hints: u8) -> bool {
    hints & ACCUSATIVE != 0 || token.ends_with('ى')
}

/// The factor by which the way that a word was typed changes the odds of a cut.
pub(super) fn plausibility(cut: &Candidate<'_>, typed: Typed<'_>, count: WordCount<'_>) -> f32 {
    let by_letters = if cut.is_attested {
        1.0
    } else {
        by_letters(cut, typed.token, count)
    };
    by_letters * by_marks(cut, typed.hints) * as_vocative(cut)
}

/// A يا with no space after it is cut off a word of address, and off no other word.
fn as_vocative(cut: &Candidate<'_>) -> f32 {
    let Some(rest) = cut.key.strip_prefix("يا") else {
        return 1.0;
    };
    let is_address = |stem| {
        rest.strip_prefix(stem)
            .is_some_and(|end| ["", "ي", "نا"].contains(&end))
    };
    let is_cut = cut.start == "يا";
    if cut.is_attested || is_cut == ADDRESSES.split(' ').any(is_address) {
        1.0
    } else {
        RULED_OUT
    }
}

fn by_marks(cut: &Candidate<'_>, hints: u8) -> f32 {
    let has = |hint| hints & hint != 0;
    let is_case = cut.suffixes.last().is_some_and(|(_, tag)| tag == "CASE");
    let has_article = cut.prefixes.iter().any(|(form, _)| form == "ال");
    let has_pronoun = cut.suffixes.iter().any(|(_, tag)| tag.contains("PRON"));
    let factors = [
        (has(ACCUSATIVE) && !is_case, RULED_OUT),
        (has(ACCUSATIVE) && !is_case && !cut.end.is_empty(), UNLIKELY),
        (has(ACCUSATIVE | INDEFINITE) && has_article, UNLIKELY),
        (
            has(INDEFINITE) && (has_pronoun || !["", "ة", "ات"].contains(&cut.end)),
            RULED_OUT,
        ),
        (has(LONG_ALEF) && is_case, RULED_OUT),
        // With no tanwin typed, كلا is the word that it spells.
        (
            !has(ACCUSATIVE) && is_case && cut.has_caseless_reading,
            UNLIKELY,
        ),
        (
            has(UNPREFIXED) && !cut.start.is_empty(),
            UNLIKELY * UNLIKELY,
        ),
        (has(NISBA) && cut.end == "ي", UNLIKELY),
    ];
    factors
        .iter()
        .filter(|factor| factor.0)
        .map(|factor| factor.1)
        .product()
}

fn by_letters(cut: &Candidate<'_>, token: &str, count: WordCount<'_>) -> f32 {
    let (start, rest) = token.split_at(cut.start.len());
    let (stem, end) = rest.split_at(rest.len() - cut.end.len());
    // No affix has a hamza, apart from the rare أ of a question.
    if start == "أ" || start == "ا" {
        return UNLIKELY;
    }
    if start.contains(HAMZAS) || end.contains(HAMZAS) {
        return RULED_OUT;
    }
    // A hamza goes under its alef only at the start of a stem.
    if stem.char_indices().any(|(at, c)| c == 'إ' && at > 0) {
        return UNLIKELY;
    }
    if !end.ends_with('ى') {
        return 1.0;
    }
    // Some writers put ى for the pronoun ي. Raw text shows which words have ى by right.
    let word = Fnv::of(cut.key);
    match (count(marked(word)), count(word)) {
        (0, 0) if end == "ى" => UNLIKELY,
        (dotless, all) if dotless > 0 && 2 * dotless >= all => RULED_OUT,
        _ => 1.0,
    }
}
