//! The words of a line, which are its tokens with their spacing mended.

use super::fusing::Gap;
use super::grammar::Grammar;
use super::marks;
use super::normalise::{HALF_SPACE, HAMZA, Mark, Spelling, joins_next, push_key};
use super::parting::two_words;
use super::reading::MAX_WORD;
use super::version2;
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
    /// Whether the user's tokens stay as they are, neither joined nor parted.
    pub keeps_tokens: bool,
}

/// A token in its line.
struct Token<'a> {
    line: &'a str,
    marks: &'a [Mark],
    token: &'a str,
    following: &'a str,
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

    /// Finds the words of a normalised line, from which some vowel `marks` were taken.
    pub fn read(&mut self, grammar: &Grammar, line: &str, marks: &[Mark]) {
        self.text.clear();
        self.ends.clear();
        self.spans.clear();
        let mut tokens = tokens(line).peekable();
        while let Some(token) = tokens.next() {
            let following = tokens.peek().copied().unwrap_or_default();
            let parts = (!self.keeps_tokens).then(|| two_words(grammar, token));
            let mut push = |token, following| {
                self.push(
                    grammar,
                    Token {
                        line,
                        marks,
                        token,
                        following,
                    },
                )
            };
            match parts.flatten() {
                Some((first, second)) => {
                    push(first, second);
                    push(second, following);
                }
                None => push(token, following),
            }
        }
    }

    fn push(&mut self, grammar: &Grammar, next: Token<'_>) {
        let Token {
            line,
            marks,
            token,
            following,
        } = next;
        // The ezafe of خانه‌ی is that of خانهٔ.
        let before_ezafe = token
            .strip_suffix("\u{200c}ی")
            .filter(|stem| stem.ends_with('ه'));
        self.text.push_str(before_ezafe.unwrap_or(token));
        self.text.push_str(before_ezafe.map_or("", |_| HAMZA));
        self.ends.push(self.text.len());
        let mut span = range_in(line, token);
        // Twice, for بر می گردد.
        while !self.keeps_tokens
            && !self.are_marked_apart(marks, &span)
            && self.last_two_are_one(grammar, following)
        {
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

    /// Whether only a short one of the last word and the token at `span` has a vowel mark. That is
    /// how a writer tells the name مِی from the prefix, or سِت from the suffix.
    fn are_marked_apart(&self, marks: &[Mark], span: &Range<usize>) -> bool {
        let Some(last) = self.spans.last().filter(|_| !marks.is_empty()) else {
            return false;
        };
        let is_marked = |span: &Range<usize>| !marks::within(marks, span.clone()).is_empty();
        let marked = if is_marked(last) { last } else { span };
        is_marked(last) != is_marked(span) && marked.len() <= 4
    }

    fn last_two_are_one(&mut self, grammar: &Grammar, following: &str) -> bool {
        let Some(index) = self.len().checked_sub(2) else {
            return false;
        };
        let mut pair = std::mem::take(&mut self.pair);
        let first = self.get(index);
        let second = self.get(index + 1);
        pair.clear();
        push_key(first, &mut pair);
        let seam = pair.len();
        push_key(second, &mut pair);
        let before = index.checked_sub(1).map_or("", |before| self.get(before));
        let are_one = pair.len() <= MAX_WORD
            && first.ends_with(is_arabic_letter)
            && second.starts_with(is_arabic_letter)
            && match grammar.spelling {
                Spelling::Version2 => version2::is_one_word(grammar, &pair, seam, following),
                Spelling::AsTyped => Gap {
                    pair: &pair,
                    seam,
                    before,
                    following,
                }
                .is_within_word(grammar),
            };
        self.pair = pair;
        are_one
    }
}
