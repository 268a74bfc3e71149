//! Cutting raw text into words, numbers, addresses and marks, in any script.

use morphcut_corpus::normalise::Spacing;
use unicode_normalization::char::is_combining_mark;

const HALF_SPACE: char = '\u{200c}';
const JOINER: char = '\u{200d}';

/// The tokens of a line. Every character but white space is in exactly one.
pub fn tokens(line: &str) -> impl Iterator<Item = &str> {
    Spacing::Unicode.tokens(line).flat_map(|mut rest| {
        std::iter::from_fn(move || {
            let (token, after) = rest.split_at(token_length(rest)?);
            rest = after;
            Some(token)
        })
    })
}

/// Whether `c` is a letter of the Arabic script.
pub fn is_arabic_letter(c: char) -> bool {
    matches!(c,
        '\u{620}'..='\u{64a}' | '\u{66e}'..='\u{66f}' | '\u{671}'..='\u{6d3}' | '\u{6d5}'
        | '\u{6fa}'..='\u{6fc}' | '\u{750}'..='\u{77f}' | '\u{8a0}'..='\u{8c8}')
}

/// Whether `c` belongs to the character before it.
pub(super) fn clings(c: char) -> bool {
    !c.is_ascii()
        && (matches!(c, HALF_SPACE | JOINER | '\u{1f3fb}'..='\u{1f3ff}') || is_combining_mark(c))
}

/// The length of the first token of some text without white space.
fn token_length(text: &str) -> Option<usize> {
    let first = text.chars().next()?;
    if is_arabic_letter(first) {
        return Some(
            text.find(|c| !is_arabic_letter(c) && !clings(c))
                .unwrap_or(text.len()),
        );
    }
    if let Some(length) = address_length(text) {
        return Some(length);
    }
    let is_other_word = |c: char| c.is_alphanumeric() && !is_arabic_letter(c);
    let is_flag_half = |c: char| ('\u{1f1e6}'..='\u{1f1ff}').contains(&c);
    let mut before = first;
    for (index, c) in text.char_indices().skip(1) {
        let after = || text[index + c.len_utf8()..].chars().next();
        let continues = if !is_other_word(first) {
            let ends_flag = is_flag_half(first) && is_flag_half(c) && index == first.len_utf8();
            before == JOINER || ends_flag || (first == '.' && c == '.')
        } else if matches!(c, '.' | ',' | ':' | '/' | '،' | '\u{66b}' | '\u{66c}') {
            before.is_numeric() && after().is_some_and(char::is_numeric)
        } else if matches!(c, '-' | '\'' | '’' | '&' | '_') {
            before.is_alphabetic() && after().is_some_and(is_other_word)
        } else {
            is_other_word(c)
        };
        if !continues && !clings(c) {
            return Some(index);
        }
        before = c;
    }
    Some(text.len())
}

/// The length of the web or mail address that `text` starts with.
fn address_length(text: &str) -> Option<usize> {
    let is_web = ["http://", "https://", "www."]
        .iter()
        .any(|start| text.starts_with(start));
    let is_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"._-+".contains(byte);
    let name = text.bytes().take(64).take_while(is_name).count();
    let is_mail =
        text.starts_with(|c: char| c.is_ascii_alphanumeric()) && text[name..].starts_with('@');
    if !is_web && !is_mail {
        return None;
    }
    let ends = |c: char| {
        !(c.is_ascii() || is_web && (c.is_alphanumeric() || clings(c))) || "\"<>".contains(c)
    };
    let address = &text[..text.find(ends).unwrap_or(text.len())];
    Some(
        address
            .trim_end_matches(['.', ',', ';', ':', '!', '?', ')', ']', '\''])
            .len(),
    )
}
