//! Carrying links from the tokens that were aligned to the tokens that the user's system reads.

use crate::Link;
use morphcut_align::pieces::{PieceFinder, overlapping};
use morphcut_corpus::normalise::is_alphanumeric;
use std::ops::Range;

/// One side of a pair: where each aligned token lies, and which of the user's tokens it reaches.
#[derive(Default)]
pub(super) struct Projection {
    /// The bytes of each aligned token in the side's text.
    pub aligned: Vec<Range<usize>>,
    /// The same for the user's tokens.
    wanted: Vec<Range<usize>>,
    reached: Vec<Range<usize>>,
    finder: PieceFinder,
}

impl Projection {
    /// Places the aligned `tokens` in the raw `text` that they were cut from.
    pub fn find(&mut self, tokens: &[&str], text: &str) {
        self.finder.locate(text, tokens, &mut self.aligned);
    }

    /// Makes a text of the aligned `tokens`, which came from none.
    pub fn spell(&mut self, tokens: &[&str]) -> String {
        let mut text = String::new();
        self.aligned.clear();
        for token in tokens {
            self.aligned.push(text.len()..text.len() + token.len());
            text.extend([token, " "]);
        }
        text
    }

    /// Aims the aligned `tokens` at the `pieces` of `text`, or else at its white-space tokens.
    /// Returns those, unless the pieces are of another text.
    pub fn aim<'a>(
        &mut self,
        tokens: &[&str],
        text: &'a str,
        pieces: Option<&'a str>,
    ) -> Option<Vec<&'a str>> {
        let wanted: Vec<&str> = pieces.unwrap_or(text).split_whitespace().collect();
        if pieces.is_some() {
            self.finder
                .locate(text, &wanted, &mut self.wanted)
                .then_some(())?;
        } else {
            let start = |word: &str| word.as_ptr().addr() - text.as_ptr().addr();
            self.wanted.clear();
            self.wanted.extend(
                wanted
                    .iter()
                    .map(|word| start(word)..start(word) + word.len()),
            );
        }
        let is_word = |token: &str| token.contains(is_alphanumeric);
        self.reached.clear();
        self.reached
            .extend(tokens.iter().zip(&self.aligned).map(|(token, span)| {
                let reached = overlapping(span, &self.wanted);
                // A link between two commas says nothing of the words that they cling to.
                let is_misleading =
                    !is_word(token) && wanted[reached.clone()].iter().any(|one| is_word(one));
                if is_misleading { 0..0 } else { reached }
            }));
        Some(wanted)
    }
}

/// The links between the user's tokens that one link between aligned tokens gives.
pub(super) fn project(
    [source, target]: &[Projection; 2],
    link: Link,
) -> impl Iterator<Item = Link> {
    let targets = &target.reached[link.target as usize];
    source.reached[link.source as usize]
        .clone()
        .flat_map(move |source| {
            targets.clone().map(move |target| Link {
                source: source as u32,
                target: target as u32,
            })
        })
}
