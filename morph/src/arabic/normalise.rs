//! Removing the differences in spelling that carry no meaning.

use super::quranic;
use crate::tokenise::is_arabic_letter;
use crate::trainable::Mark;
use morphcut_corpus::normalise::{ascii_digit, clean, is_invisible};
use std::borrow::Cow;

/// Arabic text without vowel marks, tatweel, invisible marks and presentation forms, in NFC,
/// with ASCII digits and Arabic ي and ك. Hamza and ى stay as they were written.
pub fn normalise(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    normalise_into(text, &mut out, &mut Vec::new());
    out
}

/// Fills an empty `out` with what [`normalise`] makes of `text`, and `marks` with its vowels.
pub(super) fn normalise_into(text: &str, out: &mut String, marks: &mut Vec<Mark>) {
    let respelt = quranic::may_be_quranic(text).then(|| quranic::respell(text));
    let text = respelt.as_deref().unwrap_or(text);
    if !push_letters(text, out, marks) {
        // Persian yeh must be Arabic before a hamza can be composed with it.
        let composed = clean(&text.replace('ی', "ي")).into_owned();
        out.clear();
        marks.clear();
        push_letters(&composed, out, marks);
    }
}

/// Normalises each character by itself. Returns false if some must be unfolded or composed.
fn push_letters(text: &str, out: &mut String, marks: &mut Vec<Mark>) -> bool {
    let mut complete = true;
    for c in text.chars() {
        match c {
            '\0'..='\x7f' | 'ء'..='غ' | 'ف'..='ي' => out.push(c),
            '\u{64b}'..='\u{652}' => marks.push(Mark {
                end: out.len(),
                sign: c,
            }),
            '\u{670}' => {}
            '\u{653}'..='\u{655}' => complete = false,
            // Rarer vowels, Quranic signs, and vowels drawn on nothing.
            '\u{610}'..='\u{61a}'
            | '\u{656}'..='\u{65f}'
            | '\u{6d6}'..='\u{6dc}'
            | '\u{6df}'..='\u{6e8}'
            | '\u{6ea}'..='\u{6ed}'
            | '\u{8d3}'..='\u{8ff}'
            | '\u{fc5e}'..='\u{fc63}'
            | '\u{fe70}'..='\u{fe7f}' => {}
            'ٱ' => out.push('ا'),
            'ی' => out.push('ي'),
            'ک' => out.push('ك'),
            'ھ' => out.push('ه'),
            '٠'..='٩' | '۰'..='۹' => out.push(ascii_digit(c)),
            '٫' => out.push('.'),
            '٬' => out.push(','),
            '٪' => out.push('%'),
            '\u{200c}' => {}
            // Between emoji a joiner makes one picture; beside letters it only shapes them.
            '\u{200d}' if out.chars().next_back().is_none_or(is_letter_or_space) => {}
            _ if is_invisible(c) => {}
            _ => {
                complete &= !matches!(c, '\u{300}'..='\u{36f}' | '\u{fb00}'..='\u{fefc}');
                out.push(c);
            }
        }
    }
    complete
}

fn is_letter_or_space(c: char) -> bool {
    is_arabic_letter(c) || c.is_whitespace()
}

fn fold_letter(c: char) -> char {
    match c {
        'أ' | 'إ' | 'آ' | 'ٱ' => 'ا',
        'ى' => 'ي',
        _ => c,
    }
}

/// Unifies the letters that writers exchange: أ, إ and آ become ا, and ى becomes ي.
pub fn fold(text: &str) -> Cow<'_, str> {
    if text.chars().all(|c| fold_letter(c) == c) {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.chars().map(fold_letter).collect())
    }
}

/// Appends all that the models see of a token: it is folded, in lower case, with 0 for any digit.
/// Each character keeps its length in bytes, so a cut in the key is a cut in the token.
pub(super) fn push_key(token: &str, key: &mut String) {
    key.extend(token.chars().map(|c| match c {
        'ء'..='ٱ' => fold_letter(c),
        '0'..='9' => '0',
        _ => {
            let lower = c.to_lowercase().next();
            lower.filter(|l| l.len_utf8() == c.len_utf8()).unwrap_or(c)
        }
    }));
}

/// The key of a token, as [`push_key`] makes it.
pub(super) fn key_of(token: &str) -> String {
    let mut key = String::with_capacity(token.len());
    push_key(token, &mut key);
    key
}
