//! The words of a line, which are its tokens with their spacing mended.

use super::grammar::Grammar;
use super::normalise::{HALF_SPACE, HAMZA, joins_next};
use super::reading::MAX_WORD;
use super::seams::{is_one_word, two_words};
use crate::spans::range_in;
use crate::tokenise::{is_arabic_letter, tokens};
use std::ops::Range;

/// The words of one line.
#[derive(Default)]
pub(super) struct Words {
    text: String,
    ends: Vec<usize>,
    /// Where each word stands in the line.
    pub spans: Vec<Range<usize>>,
    /// The keys of the last word and of the next token, end to end.
    pair: String,
}

impl Words {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[index]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// Finds the words of a normalised line.
    pub fn read(&mut self, grammar: &Grammar, line: &str) {
        self.text.clear();
        self.ends.clear();
        self.spans.clear();
        let mut tokens = tokens(line).peekable();
        while let Some(token) = tokens.next() {
            let following = tokens.peek().copied().unwrap_or_default();
            match two_words(grammar, token) {
                Some((first, second)) => {
                    self.push(grammar, line, first, second);
                    self.push(grammar, line, second, following);
                }
                None => self.push(grammar, line, token, following),
            }
        }
    }

    fn push(&mut self, grammar: &Grammar, line: &str, token: &str, following: &str) {
        // The ezafe of خانه‌ی is that of خانهٔ.
        let before_ezafe = token
            .strip_suffix("\u{200c}ی")
            .filter(|stem| stem.ends_with('ه'));
        self.text.push_str(before_ezafe.unwrap_or(token));
        self.text.push_str(before_ezafe.map_or("", |_| HAMZA));
        self.ends.push(self.text.len());
        let mut span = range_in(line, token);
        // Twice, for بر می گردد.
        while self.last_two_are_one(grammar, following) {
            self.ends.pop();
            span.start = self.spans.pop().map_or(span.start, |first| first.start);
            let seam = self.ends.pop().unwrap_or(0);
            if self.text[..seam].ends_with('ه') && &self.text[seam..] == "ی" {
                self.text.replace_range(seam.., HAMZA);
            } else if joins_next(&self.text[..seam]) {
                self.text.insert(seam, HALF_SPACE);
            }
            self.ends.push(self.text.len());
        }
        self.spans.push(span);
    }

    fn last_two_are_one(&mut self, grammar: &Grammar, following: &str) -> bool {
        let Some(first) = self.len().checked_sub(2) else {
            return false;
        };
        let mut pair = std::mem::take(&mut self.pair);
        let (first, second) = (self.get(first), self.get(first + 1));
        pair.clear();
        pair.extend(first.split(HALF_SPACE));
        let seam = pair.len();
        pair.extend(second.split(HALF_SPACE));
        let are_one = pair.len() <= MAX_WORD
            && first.ends_with(is_arabic_letter)
            && second.starts_with(is_arabic_letter)
            && is_one_word(grammar, &pair, seam, following);
        self.pair = pair;
        are_one
    }
}
