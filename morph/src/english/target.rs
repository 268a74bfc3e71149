//! English as the target of a corpus: recognising it, its negations and its inflections.

use crate::analysis::Affix;
use morphcut_corpus::normalise::unescaped;

/// Words that make up a tenth or more of any English text, and that other languages lack.
const TELLING: &str = "the and you that with this have not are she they what it his from your were";
/// A shorter sample in Latin letters shows too little, and is taken for English.
const FEWEST_WORDS: usize = 200;

/// Whether a sample of text is English, as far as it shows.
pub fn is_english(sample: &str) -> bool {
    let words = sample.split(|c: char| !c.is_alphabetic());
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let count = |test: fn(&str) -> bool| words.iter().filter(|word| test(word)).count();
    let latin = count(|word| word.starts_with(|c| c < '\u{250}'));
    let telling = count(|word| TELLING.split(' ').any(|one| one.eq_ignore_ascii_case(word)));
    2 * latin >= words.len() && (words.len() < FEWEST_WORDS || 50 * telling > words.len())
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
