//! English tokens: abbreviations keep their stops, and contractions come apart.

use crate::tokenise::{latin_abbreviation, tokens};
use morphcut_corpus::normalise::{Spacing, clean};

const LONGEST_TOKEN: usize = 512;
const CLITICS: [&str; 7] = ["n't", "'s", "'re", "'ve", "'ll", "'d", "'m"];

/// Writes `line` without invisible marks, and with one kind of apostrophe.
pub(crate) fn normalise(line: &str, out: &mut String) {
    out.clear();
    for chunk in Spacing::Unicode.tokens(line) {
        if chunk.is_ascii() {
            out.push_str(chunk);
        } else {
            out.extend(
                clean(chunk)
                    .chars()
                    .map(|c| if c == '’' { '\'' } else { c }),
            );
        }
        out.push(' ');
    }
}

/// The tokens of a normalised line.
pub(crate) fn words(line: &str) -> Vec<&str> {
    let mut words = Vec::with_capacity(line.len() / 4);
    for mut rest in Spacing::Unicode.tokens(line) {
        // Most chunks are a plain word, and a clitic in text that is already tokenised stays as it is.
        let is_plain = rest.len() <= LONGEST_TOKEN && rest.bytes().all(|b| b.is_ascii_alphabetic());
        if is_plain || clitic_length(rest) == rest.len() {
            words.push(rest);
            continue;
        }
        while let Some(token) = tokens(first_part(rest)).next() {
            let (token, after) = rest.split_at(latin_abbreviation(rest).unwrap_or(token.len()));
            let (host, clitic) = token.split_at(token.len() - clitic_length(token));
            words.extend([host, clitic].into_iter().filter(|word| !word.is_empty()));
            rest = after;
        }
    }
    words
}

/// As much of `text` as one token may take. Looking no further keeps the time linear.
fn first_part(text: &str) -> &str {
    &text[..text.floor_char_boundary(LONGEST_TOKEN)]
}

fn clitic_length(token: &str) -> usize {
    if !token.bytes().rev().take(3).any(|byte| byte == b'\'') {
        return 0;
    }
    let ends = |clitic: &&str| {
        let start = token.len().checked_sub(clitic.len());
        let end = start.and_then(|start| token.get(start..));
        end.is_some_and(|end| end.eq_ignore_ascii_case(clitic))
    };
    CLITICS.into_iter().find(ends).map_or(0, str::len)
}
