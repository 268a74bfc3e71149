//! English as the target of a corpus: its tokens, its negations and its inflections.

use crate::schemes::Affix;
use crate::tokenise::tokens;
use morphcut_corpus::normalise::clean;

const CLITICS: [&str; 7] = ["n't", "'s", "'m", "'d", "'re", "'ve", "'ll"];

/// Whether punctuation mostly stands apart from the words. Text with none goes by its case.
pub fn is_tokenised(sample: &str) -> bool {
    let (mut apart, mut attached) = (0, 0);
    for token in sample.split_whitespace() {
        match token.strip_suffix(['.', ',', '?', '!', ';', ':']) {
            Some("") => apart += 1,
            Some(word) if word.ends_with(char::is_alphabetic) => attached += 1,
            _ => {}
        }
    }
    apart > attached || (attached == 0 && !sample.contains(char::is_uppercase))
}

/// Appends a line's tokens in lower case, with clitics such as `n't` split off.
pub fn tokenise(line: &str, out: &mut String) {
    let line = clean(line).to_lowercase().replace('’', "'");
    for (index, token) in tokens(&line).enumerate() {
        let clitic = CLITICS
            .iter()
            .find(|clitic| token.len() > clitic.len() && token.ends_with(*clitic));
        let (word, clitic) = token.split_at(token.len() - clitic.map_or(0, |clitic| clitic.len()));
        let gap = |needed| if needed { " " } else { "" };
        out.extend([gap(index > 0), word, gap(!clitic.is_empty()), clitic]);
    }
}

/// Whether a token negates.
pub fn is_negation(token: &str) -> bool {
    let words = "not no never nor neither cannot nothing nobody none without";
    words
        .split(' ')
        .any(|word| word.eq_ignore_ascii_case(token))
        || token.ends_with("n't")
        || token.ends_with("n’t")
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
