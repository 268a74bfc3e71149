//! A line's tokens with their descriptions, from which its walls and blocks are found.

use crate::Sentence;
use morphcut_corpus::clause::{ClauseToken, describe_units};
use morphcut_corpus::trees::Tree;
use morphcut_corpus::units::Unit;
use morphcut_morph::blocks::{self, Line, Vocabulary};
use morphcut_reorder::TaggedLine;
use std::borrow::Cow;

/// The tokens of one line, and the morphemes that each stands for.
pub(crate) struct Described<'a> {
    pub(super) sentence: Cow<'a, Sentence>,
    pub(super) units: Cow<'a, [Unit]>,
    pub(super) tokens: Vec<ClauseToken<'a>>,
    /// Whether each token is a wall.
    pub(super) walls: Vec<bool>,
}

impl<'a> Described<'a> {
    /// Describes the `units` of a sentence by the tags, roles and words that it comes with.
    pub fn of_units(sentence: &'a Sentence, units: impl Into<Cow<'a, [Unit]>>) -> Self {
        let units = units.into();
        let tokens = describe_units(sentence, &units);
        Self {
            walls: tokens
                .iter()
                .map(|token| blocks::is_wall(&token.form))
                .collect(),
            sentence: Cow::Borrowed(sentence),
            units,
            tokens,
        }
    }

    pub(super) fn line(&self) -> Line<'_> {
        Line {
            sentence: &self.sentence,
            units: &self.units,
            tokens: &self.tokens,
        }
    }

    /// The line as a model sees it. Without a vocabulary it has no walls or blocks.
    pub fn tagged(&self, vocabulary: Option<&Vocabulary>, tree: Option<&Tree>) -> TaggedLine {
        let line = TaggedLine::new(&self.tokens, tree);
        match vocabulary {
            Some(vocabulary) => {
                line.with_bonds(blocks::bonds(self.line(), &self.walls, vocabulary))
            }
            None => line,
        }
    }
}
