//! A token as reordering sees it: what a language's rules say of its place in its clause.

use crate::Upos;

/// How strongly punctuation parts what follows it from what came before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// Not at all.
    None,
    /// As a comma does.
    Comma,
    /// As a full stop, a colon or a bracket does.
    Stop,
}

impl Pause {
    /// That of the marks which a token is, or which end it.
    pub fn after(token: &str) -> Self {
        match &token[token.trim_end_matches(is_mark).len()..] {
            marks if marks.contains(['.', '!', '?', ';', ':', '—', '(', ')']) => Self::Stop,
            marks if marks.contains(',') => Self::Comma,
            _ => Self::None,
        }
    }
}

/// One token of a sentence to reorder.
#[derive(Clone, Debug)]
pub struct ClauseToken {
    /// Its [`bare_word`], in lower case.
    pub form: String,
    /// Its part of speech.
    pub tag: Upos,
    /// The tag of its inflection, or nothing.
    pub inflection: &'static str,
    /// Whether it looks like a past form.
    pub is_past: bool,
    /// The pause after it.
    pub pause: Pause,
    /// Whether it opens a subordinate clause.
    pub subordinates: bool,
    /// Whether it is in one *chunk* with the token before: a flat noun group with its
    /// preposition, or a verb group.
    pub continues_chunk: bool,
}

/// A token without the marks around it, unless it is all marks.
pub fn bare_word(token: &str) -> &str {
    match token.trim_matches(is_mark) {
        "" => token,
        word => word,
    }
}

fn is_mark(c: char) -> bool {
    !c.is_alphanumeric()
}
