//! One spelling for each letter, digit and half-space.

use crate::tokenise::is_arabic_letter;
use morphcut_corpus::normalise::{ascii_digit, clean};
use std::borrow::Cow;

pub(super) const HALF_SPACE: char = '\u{200c}';
/// The ezafe as it is written on a silent ه.
pub(super) const HAMZA: &str = "\u{654}";

/// Replaces `out` with `line` in Persian letters and ASCII digits, without vowel marks, with
/// single spaces, and with half-spaces only where they keep two letters apart.
pub fn normalise(line: &str, out: &mut String) {
    out.clear();
    for chunk in line.split_whitespace() {
        if !out.is_empty() && !out.ends_with(' ') {
            out.push(' ');
        }
        // Half-spaces make the general check for cleaning fire on most Persian words.
        let is_plain =
            |c| matches!(c, '\0'..='\x7f' | 'ء'..='غ' | 'ف'..='ي' | 'پ'..='ی' | HALF_SPACE);
        if chunk.chars().all(is_plain) {
            push_chunk(chunk, out);
        } else {
            push_chunk(&clean(chunk), out);
        }
    }
    out.truncate(out.trim_end().len());
}

fn push_chunk(chunk: &str, out: &mut String) {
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
            '\u{64b}'..='\u{65f}' | '\u{670}' => continue,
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

/// A word as the lexicon lists it: without half-spaces.
pub(super) fn key(word: &str) -> Cow<'_, str> {
    if word.contains(HALF_SPACE) {
        word.replace(HALF_SPACE, "").into()
    } else {
        word.into()
    }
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
