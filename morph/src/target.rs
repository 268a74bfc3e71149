//! Tokenising the raw translation of a corpus, in English or any language that writes spaces.

use crate::english::{self, words};
use crate::tokenise::{Mask, PLACEHOLDER, Protection, tokens};
use morphcut_corpus::normalise::entity_at;

/// Cuts lines of a translation into tokens.
pub struct TargetTokeniser {
    /// What stays whole and as it was typed.
    pub protection: Protection,
    /// Whether English's contractions and abbreviations apply.
    pub is_english: bool,
}

impl TargetTokeniser {
    /// Appends a line's tokens. Without `keep_case`, all but addresses and the like are put in
    /// lower case.
    pub fn tokenise(&self, line: &str, keep_case: bool, out: &mut String) {
        let mut mask = Mask::default();
        let mut normal = String::new();
        mask.cover(line, Some(&self.protection), self.is_english);
        english::normalise(mask.text(line), &mut normal);
        let mut hidden = mask.hidden(line);
        let all = if self.is_english {
            words(&normal)
        } else {
            tokens(&normal).flat_map(around_apostrophe).collect()
        };
        for (index, word) in all.into_iter().enumerate() {
            out.extend((index > 0).then_some(' '));
            let start = out.len();
            match (word == PLACEHOLDER).then(|| hidden.next()).flatten() {
                Some((typed, _)) => out.push_str(&typed),
                None if keep_case => out.push_str(word),
                None if word.is_ascii() => {
                    out.push_str(word);
                    out[start..].make_ascii_lowercase();
                }
                None => out.push_str(&word.to_lowercase()),
            }
        }
    }
}

/// Cuts a word at its apostrophe, which stays with the shorter part: `l' homme`, `Ankara 'da`.
fn around_apostrophe(word: &str) -> impl Iterator<Item = &str> {
    let cut = match word.split_once('\'') {
        Some((before, after)) if before.len() <= after.len() => before.len() + 1,
        Some((before, _)) => before.len(),
        None => 0,
    };
    let parts: [&str; 2] = word.split_at(cut).into();
    parts.into_iter().filter(|part| !part.is_empty())
}

/// Whether punctuation mostly stands apart from the words. Text with none goes by its case.
pub fn is_tokenised(sample: &str) -> bool {
    let mut apart = 0;
    let mut attached = 0;
    for token in sample.split_whitespace() {
        match token.strip_suffix(['.', ',', '?', '!', ';', ':', '،', '؟']) {
            _ if entity_at(token).is_some_and(|(length, _)| length == token.len()) => apart += 1,
            Some("") => apart += 1,
            Some(word) if word.ends_with(char::is_alphabetic) => attached += 1,
            _ => {}
        }
    }
    apart > attached || (attached == 0 && !sample.contains(char::is_uppercase))
}
