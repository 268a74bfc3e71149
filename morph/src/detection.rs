//! Telling which language a sample of text is in.

use crate::arabic::{fold, normalise};
use crate::tokenise::{is_arabic_letter, tokens};
use crate::{Language, arabic, persian};

/// Letters of Urdu, Pashto, Kurdish, Uyghur and Sindhi.
const OTHER_LETTERS: &str = "ےٹڈڑںہټډړښږځڅېۍڕڵێۆەۇۈٻڏڪ";

/// The language of most of `sample`, or `None` if it is another or shows too little to tell.
/// Any text in Latin letters counts as English.
pub fn language_of(sample: &str) -> Option<Language> {
    let text = normalise(&sample.replace('\u{200c}', " "));
    let text = fold(&text);
    let mut script = 0;
    let mut latin = 0;
    let mut other = 0;
    let mut arabic = 0i64;
    let mut persian = 0;
    let mut neither = 0;
    for token in tokens(&text) {
        match token.chars().next().filter(|c| c.is_alphabetic()) {
            None => {}
            Some(c) if is_arabic_letter(c) => {
                script += 1;
                if token.contains(|c| OTHER_LETTERS.contains(c)) {
                    neither += 1;
                } else if persian::signs::is_telling(token) {
                    persian += 1;
                } else if arabic::signs::is_telling(token) {
                    arabic += 1;
                }
            }
            Some('\0'..='\u{24f}') => latin += 1,
            Some(_) => other += 1,
        }
    }
    // One word is too little: علی is a Persian name. The letters must then agree with it.
    let has_persian_letters = sample.contains(persian::signs::LETTERS);
    let lead = 2 * (persian - arabic) + if has_persian_letters { 1 } else { -1 };
    // Persian has Arabic names and loans, so beside its letters a few of them prove nothing.
    let lead = if sample.contains(persian::signs::UNBORROWED_LETTERS) && 4 * arabic <= script + 2 {
        lead.max(0)
    } else {
        lead
    };
    // Arabic about software or science is full of Latin words; English seldom quotes Arabic.
    match lead {
        _ if 2 * script < latin + other => (latin >= other).then_some(Language::English),
        _ if neither > arabic + persian => None,
        2.. => Some(Language::Persian),
        ..-1 => Some(Language::Arabic),
        _ => None,
    }
}
