//! A line as it was typed: its normalised letters, and the vowel marks that were taken off them.

use super::orthography::{Mark, Orthography, Typed};
use crate::spans::range_in;
use crate::tokenise::tokens;

/// A normalised line, with the marks that it had.
#[derive(Default)]
pub(super) struct MarkedLine {
    pub text: String,
    pub marks: Vec<Mark>,
}

impl MarkedLine {
    pub fn read(&mut self, line: &str, rules: Orthography) {
        rules.normalise_marked(line, &mut self.text, &mut self.marks);
    }

    /// Its tokens, each with the hints that its marks give.
    pub fn tokens(&self, rules: Orthography) -> impl Iterator<Item = Typed<'_>> {
        let mut rest = &self.marks[..];
        tokens(&self.text).map(move |token| {
            let span = range_in(&self.text, token);
            let stray = rest
                .iter()
                .take_while(|mark| mark.end <= span.start)
                .count();
            let count = rest.iter().take_while(|mark| mark.end <= span.end).count();
            let marks = &rest[stray..count];
            rest = &rest[count..];
            let hints = if marks.is_empty() {
                0
            } else {
                rules.hints(token, span.start, marks)
            };
            Typed { token, hints }
        })
    }
}

impl<'a> Typed<'a> {
    /// The token and its hints as one text, by which caches know it.
    pub(super) fn name(self, spare: &'a mut String) -> &'a str {
        if self.hints == 0 {
            return self.token;
        }
        spare.clear();
        spare.push_str(self.token);
        spare.extend([' ', char::from(self.hints)]);
        spare
    }
}
