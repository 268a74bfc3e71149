//! English as the target of a corpus: its tokens, its negations and its inflections.

use super::words::{normalise, words};
use crate::analysis::Affix;
use crate::tokenise::{Mask, PLACEHOLDER, Protection};
use morphcut_corpus::normalise::{entity_at, unescaped};

/// Whether punctuation mostly stands apart from the words. Text with none goes by its case.
pub fn is_tokenised(sample: &str) -> bool {
    let mut apart = 0;
    let mut attached = 0;
    for token in sample.split_whitespace() {
        match token.strip_suffix(['.', ',', '?', '!', ';', ':']) {
            _ if entity_at(token).is_some_and(|(length, _)| length == token.len()) => apart += 1,
            Some("") => apart += 1,
            Some(word) if word.ends_with(char::is_alphabetic) => attached += 1,
            _ => {}
        }
    }
    apart > attached || (attached == 0 && !sample.contains(char::is_uppercase))
}

/// Appends a line's tokens, with clitics such as `n't` split off. All but addresses and the like
/// are put in lower case.
pub fn tokenise(line: &str, protection: &Protection, out: &mut String) {
    let mut mask = Mask::default();
    let mut normal = String::new();
    mask.cover(line, Some(protection), true);
    normalise(mask.text(line), &mut normal);
    let mut hidden = mask.hidden(line);
    for (index, word) in words(&normal).into_iter().enumerate() {
        out.extend((index > 0).then_some(' '));
        let start = out.len();
        match (word == PLACEHOLDER).then(|| hidden.next()).flatten() {
            Some((typed, _)) => out.push_str(&typed),
            None if word.is_ascii() => {
                out.push_str(word);
                out[start..].make_ascii_lowercase();
            }
            None => out.push_str(&word.to_lowercase()),
        }
    }
}

/// Whether a token negates. Moses cuts `don't` as `don &apos;t`.
pub fn is_negation(token: &str) -> bool {
    const WORDS: &str = "not no never nor neither cannot nothing nobody none without";
    let plain = token
        .contains(['&', '’'])
        .then(|| unescaped(token).collect::<String>().replace('’', "'"));
    let token = plain.as_deref().unwrap_or(token);
    WORDS
        .split(' ')
        .any(|word| word.eq_ignore_ascii_case(token))
        || token.ends_with("n't")
        || token == "'t"
}

/// Whether a word ends as it would with an affix of that `meaning`.
pub fn looks_inflected(word: &str, meaning: Affix) -> bool {
    let endings: &[&str] = match meaning {
        Affix::Plural => &["s", "men", "children", "people"],
        Affix::Comparative => &["er"],
        Affix::Superlative => &["est"],
        Affix::Imperfective => &["ing"],
        _ => &[],
    };
    // Short words, and words such as `glass`, only look inflected.
    word.len() > 3 && !word.ends_with("ss") && endings.iter().any(|end| word.ends_with(end))
}
