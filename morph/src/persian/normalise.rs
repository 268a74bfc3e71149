//! One spelling for each letter, digit and half-space.

use crate::tokenise::is_arabic_letter;
use morphcut_corpus::normalise::{ascii_digit, clean};
use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

pub(super) const HALF_SPACE: char = '\u{200c}';
/// The ezafe as it is written on a silent ه.
pub(super) const HAMZA: &str = "\u{654}";

/// The rules by which an analyser spells words, which go by the format version of its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spelling {
    /// Up to version 2: without hamzas, and with the half-spaces of the lexicon.
    Version2,
    /// In the writer's letters.
    AsTyped,
}

/// A vowel mark that was taken out of a text.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    /// The bytes of the text up to the end of its letter.
    pub after: usize,
    pub sign: char,
}

/// Replaces `out` with `line` in Persian letters and ASCII digits, without vowel marks, with
/// single spaces, and with half-spaces only where they keep two letters apart.
pub fn normalise(line: &str, out: &mut String) {
    normalise_by(Spelling::AsTyped, line, out, &mut Vec::new());
}

/// Normalises a line by an analyser's rules, and replaces `marks` with the vowels that it had.
pub(super) fn normalise_by(
    spelling: Spelling,
    line: &str,
    out: &mut String,
    marks: &mut Vec<Mark>,
) {
    out.clear();
    marks.clear();
    for chunk in line.split_whitespace() {
        if !out.is_empty() && !out.ends_with(' ') {
            out.push(' ');
        }
        // Half-spaces make the general check for cleaning fire on most Persian words.
        let is_plain =
            |c| matches!(c, '\0'..='\x7f' | 'ء'..='غ' | 'ف'..='ي' | 'پ'..='ی' | HALF_SPACE);
        if chunk.chars().all(is_plain) {
            push_chunk(spelling, chunk, out, marks);
        } else {
            push_chunk(spelling, &clean(chunk), out, marks);
        }
    }
    out.truncate(out.trim_end().len());
}

fn push_chunk(spelling: Spelling, chunk: &str, out: &mut String, marks: &mut Vec<Mark>) {
    let is_as_typed = spelling == Spelling::AsTyped;
    let mut parted = false;
    for c in chunk.chars() {
        let letter = match c {
            HALF_SPACE => {
                parted = true;
                continue;
            }
            '\u{654}' | 'ء' if out.ends_with('ه') && !out.ends_with("اه") => '\u{654}',
            '\u{654}' if out.ends_with('ی') => {
                out.pop();
                'ئ'
            }
            '\u{64b}'..='\u{652}' | '\u{fc5e}'..='\u{fc63}' | '\u{fe70}'..='\u{fe7f}'
                if is_as_typed =>
            {
                // A vowel's presentation form unfolds as a space and the vowel.
                let sign = std::iter::once(c)
                    .nfkc()
                    .find(|sign| ('\u{64b}'..='\u{652}').contains(sign));
                let sign = sign.filter(|_| out.ends_with(is_arabic_letter));
                marks.extend(sign.map(|sign| Mark {
                    after: out.len(),
                    sign,
                }));
                continue;
            }
            '\u{64b}'..='\u{65f}' | '\u{670}' => continue,
            // Honorifics, Quranic signs, the grapheme joiner, and obsolete controls of shaping.
            '\u{610}'..='\u{61a}'
            | '\u{6d6}'..='\u{6dc}'
            | '\u{6df}'..='\u{6e8}'
            | '\u{6ea}'..='\u{6ed}'
            | '\u{8d3}'..='\u{8ff}'
            | '\u{34f}'
            | '\u{206a}'..='\u{206f}'
                if is_as_typed =>
            {
                continue;
            }
            '٪' if is_as_typed => '%',
            'أ' | 'إ' | 'ؤ' if is_as_typed => c,
            '\u{200d}' if out.ends_with(is_arabic_letter) || chunk.len() == c.len_utf8() => {
                continue;
            }
            'ي' | 'ى' | 'ے' => 'ی',
            'ك' | 'ڪ' => 'ک',
            'ة' | 'ە' | 'ہ' | 'ھ' | 'ۀ' | 'ۂ' => 'ه',
            'أ' | 'إ' | 'ٱ' => 'ا',
            'ؤ' => 'و',
            _ => ascii_digit(c),
        };
        // Older printers set a hamza where a half-space belongs, as in بندهٔای.
        if letter == 'ا' && out.ends_with(HAMZA) {
            out.pop();
            parted = true;
        }
        if std::mem::take(&mut parted) && is_arabic_letter(letter) && joins_next(out) {
            out.push(HALF_SPACE);
        }
        out.push(letter);
        if matches!(c, 'ۀ' | 'ۂ') {
            out.push_str(HAMZA);
        }
    }
}

/// Whether the last letter of `text` would connect to a letter after it.
pub(super) fn joins_next(text: &str) -> bool {
    text.ends_with(|c| is_arabic_letter(c) && !"اآدذرزژوء".contains(c))
}

/// A normalised word as the lexicon lists it: without half-spaces, and without hamzas on ا and و.
/// Each letter keeps its length in bytes.
pub fn key(word: &str) -> Cow<'_, str> {
    if is_key(word) {
        return word.into();
    }
    let mut key = String::with_capacity(word.len());
    push_key(word, &mut key);
    key.into()
}

/// Appends the [`key`] of a word.
pub(super) fn push_key(word: &str, out: &mut String) {
    if is_key(word) {
        return out.push_str(word);
    }
    out.extend(word.chars().filter_map(|c| match c {
        HALF_SPACE => None,
        'أ' | 'إ' => Some('ا'),
        'ؤ' => Some('و'),
        _ => Some(c),
    }));
}

/// Whether a word surely is its own key. It is quickest to look for a byte of each character
/// that would change.
fn is_key(word: &str) -> bool {
    let is_suspect = |byte: &u8| matches!(byte, 0xe2 | 0xa3..=0xa5);
    !word.as_bytes().iter().any(is_suspect)
}

/// The offsets in a word's [`key`] at which it has a half-space, as bits.
pub(super) fn half_spaces(word: &str) -> u64 {
    let offsets = word.match_indices(HALF_SPACE).enumerate();
    offsets.fold(0, |bits, (count, (index, _))| {
        bits | bit_at(index - count * HALF_SPACE.len_utf8())
    })
}

/// The bit of [`half_spaces`] for one offset, or none if it is beyond any real word.
pub(super) fn bit_at(offset: usize) -> u64 {
    if offset < 64 { 1 << offset } else { 0 }
}

/// A key with half-spaces put back.
pub(super) fn with_half_spaces(key: &str, bits: u64) -> String {
    let mut word = String::with_capacity(key.len());
    for (offset, c) in key.char_indices() {
        if bits & bit_at(offset) != 0 && joins_next(&word) {
            word.push(HALF_SPACE);
        }
        word.push(c);
    }
    word
}
