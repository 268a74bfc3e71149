//! What the English tagger sees of each word.

use super::lexicon::Lexicon;
use super::spelling;
use crate::analysis::{Affix, Person};

pub(super) const WIDTH: usize = 8;

/// The columns are the word, its last one to four letters, its first two, its shape, and the
/// form of a listed verb that it could be.
pub(super) const TEMPLATES: &str = "\
U0:%x[0,0]
U1:%x[-1,0]
U2:%x[1,0]
U3:%x[0,1]/%x[0,6]
U4:%x[0,2]
U5:%x[0,3]
U6:%x[0,4]
U7:%x[0,5]
U8:%x[-1,6]/%x[0,6]/%x[1,6]
U9:%x[0,7]/%x[0,6]
Ua:%x[-1,0]/%x[0,7]
Ub:%x[0,7]/%x[1,0]
Uc:%x[1,2]/%x[1,7]
Ud:%x[-1,2]/%x[-1,7]
Ue:%x[-2,0]
Uf:%x[2,0]
B
";

/// Appends the cells of `word`, whose lower-case spelling is `lower`.
pub(super) fn push_cells<'a>(
    lexicon: &Lexicon,
    word: &str,
    lower: &'a str,
    cells: &mut Vec<&'a str>,
) {
    let last =
        |count: usize| &lower[lower.floor_char_boundary(lower.len().saturating_sub(count))..];
    let first = &lower[..lower.ceil_char_boundary(2)];
    cells.extend([lower, last(1), last(2), last(3), last(4), first]);
    cells.extend([shape(word), verb_form(lexicon, lower)]);
}

fn shape(word: &str) -> &'static str {
    let capital = word.starts_with(char::is_uppercase);
    match (capital, word.contains(char::is_lowercase)) {
        _ if !word.contains(char::is_alphanumeric) => "mark",
        _ if !word.contains(char::is_alphabetic) => "number",
        _ if word.contains(char::is_numeric) => "mixed",
        (true, true) => "Title",
        (true, false) => "UPPER",
        _ if word.contains('-') => "hyphen",
        _ => "lower",
    }
}

fn verb_form(lexicon: &Lexicon, lower: &str) -> &'static str {
    let is_verb = |stem: &str| lexicon.get(stem).is_some_and(|entry| entry.listed_verb);
    let has = |affix: Affix| spelling::stems(lower, affix).any(|stem| is_verb(&stem));
    if is_verb(lower) {
        "base"
    } else if has(Affix::Ending(Person::ThirdSingular)) {
        "s"
    } else if has(Affix::Ing) {
        "ing"
    } else if lower.ends_with('s') {
        "other-s"
    } else {
        "none"
    }
}
