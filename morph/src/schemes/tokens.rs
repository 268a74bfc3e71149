//! A line that is to be joined, and may consist of a scheme's tokens.

use super::Scheme;
use morphcut_corpus::analysed::{Format, format_of_line};

/// A line of morphemes or tokens, with what the user has said of it.
#[derive(Clone, Copy, Default)]
pub struct TokenLine<'a> {
    /// The line, without invisible marks.
    pub text: &'a str,
    /// Its format, if that was given.
    pub format: Option<Format>,
    /// The scheme that made it. With none, the tokens of any built-in scheme are understood.
    pub scheme: Option<&'a Scheme>,
}

impl TokenLine<'_> {
    /// Whether it shows which morphemes make a word, as the tokens `+Mi` and `*Jam` do not.
    pub(crate) fn marks_words(&self) -> bool {
        let is_affix = |token: &str| {
            token.len() > 1 && token.starts_with(['*', '+']) && !token[1..].contains('+')
        };
        // In `spaced` text a plus starts a suffix in its own letters, as in `+ها` and `+s`.
        let is_token = |token: &str| {
            is_affix(token)
                && (token.starts_with('*') || token[1..].starts_with(char::is_uppercase))
        };
        match self.format.unwrap_or_else(|| format_of_line(self.text)) {
            Format::Analysed | Format::Conllu => true,
            Format::Plus => self.format.is_some() || !self.text.split_whitespace().any(is_affix),
            Format::Spaced => self.scheme.is_none() && !self.text.split_whitespace().any(is_token),
            _ => false,
        }
    }
}
