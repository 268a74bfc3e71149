//! Removing differences that no reader sees, and escaping tokens for other tools.

use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

pub use morphcut_runtime::wording::is_unseen;

/// Whether cleaning removes a character: an unseen mark, or tatweel, which only stretches a word.
pub fn is_invisible(c: char) -> bool {
    c == '\u{640}' || is_unseen(c)
}

/// `text` without the white space and the unseen marks at its ends.
pub fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || is_unseen(c))
}

/// As [`char::is_alphanumeric`], which is slow beyond ASCII, with a short cut for Arabic letters.
#[inline]
pub fn is_alphanumeric(c: char) -> bool {
    matches!(c, '\u{620}'..='\u{64a}' | '\u{671}'..='\u{6d3}') || c.is_alphanumeric()
}

fn is_presentation_form(c: char) -> bool {
    matches!(c, '\u{fb00}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}')
}

/// Whether [`clean`] might change `text`. Most text needs nothing, and this is quick.
pub fn may_need_cleaning(text: &str) -> bool {
    // The leading bytes of every character that `clean` removes, unfolds or composes.
    let suspect = |(&lead, &next): (&u8, &u8)| {
        (lead == 0xc2) & (next == 0xad)
            | (lead == 0xcc)
            | (lead == 0xcd)
            | (lead == 0xd8) & (next == 0x9c)
            | (lead == 0xd9) & ((next == 0x80) | (0x8b..=0x9f).contains(&next))
            | (lead == 0xe2) & (next <= 0x81)
            | (lead == 0xef)
    };
    let bytes = text.as_bytes();
    let pairs = bytes.iter().zip(bytes.get(1..).unwrap_or_default());
    pairs.fold(false, |found, pair| found | suspect(pair))
}

/// A token without invisible marks and presentation forms, in NFC. It may come back empty,
/// but never with a space, so that a token stays one token.
pub fn clean(token: &str) -> Cow<'_, str> {
    if !may_need_cleaning(token) {
        return Cow::Borrowed(token);
    }
    let mut plain = String::with_capacity(token.len());
    for c in token.chars() {
        if is_presentation_form(c) && !std::iter::once(c).nfkc().any(char::is_whitespace) {
            plain.extend(std::iter::once(c).nfkc());
        } else {
            plain.push(c);
        }
    }
    Cow::Owned(plain.chars().filter(|&c| !is_invisible(c)).nfc().collect())
}

/// As [`clean`], but a token that would become empty is kept, so that links still count it.
pub fn clean_in_place(token: &str) -> Cow<'_, str> {
    Some(clean(token))
        .filter(|cleaned| !cleaned.is_empty())
        .unwrap_or(Cow::Borrowed(token))
}

/// Which white space parts the tokens of a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Spacing {
    /// All Unicode white space parts tokens.
    #[default]
    Unicode,
    /// Only ASCII white space does, so a no-break space is part of a token.
    Ascii,
}

impl Spacing {
    /// The tokens of a line. Going by bytes is quicker than `split_whitespace` beyond ASCII.
    #[inline]
    pub fn tokens(self, mut line: &str) -> impl Iterator<Item = &str> {
        std::iter::from_fn(move || {
            while !line.is_empty() {
                let mut bytes = line
                    .bytes()
                    .enumerate()
                    .filter(|&(_, byte)| may_start_space(byte));
                let gap = bytes.find_map(|(at, byte)| match byte {
                    b' ' => Some((at, 1)),
                    _ => line[at..]
                        .chars()
                        .next()
                        .filter(|c| c.is_whitespace() && (self == Self::Unicode || c.is_ascii()))
                        .map(|c| (at, c.len_utf8())),
                });
                let (end, length) = gap.unwrap_or((line.len(), 0));
                let token = &line[..end];
                line = &line[end + length..];
                if end > 0 {
                    return Some(token);
                }
            }
            None
        })
    }

    /// Whether `text` has white space beyond ASCII, on which the two spacings differ.
    pub fn matters(text: &str) -> bool {
        let has_lead = text.bytes().fold(false, |found, byte| {
            found | (byte > b' ') & may_start_space(byte)
        });
        has_lead && text.contains(|c: char| !c.is_ascii() && c.is_whitespace())
    }

    /// A line with each of its tokens cleaned, and with as many tokens as before.
    pub fn clean(self, line: &str) -> Cow<'_, str> {
        if !may_need_cleaning(line) {
            return Cow::Borrowed(line);
        }
        let tokens: Vec<_> = self.tokens(line).map(clean_in_place).collect();
        Cow::Owned(tokens.join(" "))
    }
}

#[inline]
fn may_start_space(byte: u8) -> bool {
    (byte <= b' ') | (byte == 0xc2) | (0xe1..=0xe3).contains(&byte)
}

const ENTITIES: [(char, &str); 10] = [
    ('&', "&amp;"),
    ('|', "&#124;"),
    ('<', "&lt;"),
    ('>', "&gt;"),
    ('\'', "&apos;"),
    ('"', "&quot;"),
    ('[', "&#91;"),
    (']', "&#93;"),
    ('\'', "&#39;"),
    ('"', "&#34;"),
];

/// The length and the character of the entity, such as Moses writes, that `text` starts with.
pub fn entity_at(text: &str) -> Option<(usize, char)> {
    let mut entities = ENTITIES.iter().filter(|_| text.starts_with('&'));
    entities.find_map(|&(c, entity)| text.starts_with(entity).then_some((entity.len(), c)))
}

/// The characters of `text`, with one for each entity.
pub fn unescaped(mut text: &str) -> impl Iterator<Item = char> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let (length, c) = entity_at(text).unwrap_or((first.len_utf8(), first));
        text = &text[length..];
        Some(c)
    })
}

/// Appends `token` with the characters that Moses reserves written as XML entities, once.
pub fn push_moses_escaped(token: &str, out: &mut String) {
    for c in unescaped(token) {
        match ENTITIES.iter().find(|entity| entity.0 == c) {
            Some((_, entity)) => out.push_str(entity),
            None => out.push(c),
        }
    }
}

/// An Arabic or Persian digit in ASCII. Any other character stays.
pub fn ascii_digit(c: char) -> char {
    match c {
        // Both ranges start at a multiple of 16.
        '٠'..='٩' | '۰'..='۹' => char::from(b'0' + (c as u32 % 16) as u8),
        _ => c,
    }
}
