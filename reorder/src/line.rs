//! A line as reordering sees it: described tokens, and perhaps a tree over them.

use crate::syntax::Syntax;
use crate::word::Word;
use morphcut_corpus::clause::{Bond, ClauseToken};
use morphcut_corpus::trees::Tree;
use std::ops::Range;

/// No word moves out of a stretch of this many, which keeps the time for a line linear.
pub const MAX_STRETCH: usize = 128;

/// A sentence to reorder or to learn from.
pub struct TaggedLine {
    pub(crate) words: Vec<Word>,
    /// The bond between each word and the one before.
    pub(crate) bonds: Vec<Bond>,
    pub(crate) syntax: Option<Syntax>,
}

impl TaggedLine {
    /// A `tree` must have a leaf for each token.
    pub fn new(tokens: &[ClauseToken<'_>], tree: Option<&Tree>) -> Self {
        let words: Vec<Word> = tokens.iter().map(Word::new).collect();
        Self {
            syntax: tree.map(|tree| Syntax::new(tree, &words)),
            bonds: vec![Bond::Free; words.len()],
            words,
        }
    }

    /// The same line with a bond between each token and the one before.
    pub fn with_bonds(self, bonds: Vec<Bond>) -> Self {
        assert_eq!(bonds.len(), self.words.len(), "each token has a bond");
        Self { bonds, ..self }
    }

    /// The blocks that cover a stretch. A word that is joined to no other is a block by itself.
    pub(crate) fn blocks(&self, stretch: Range<usize>) -> Vec<Range<usize>> {
        let mut start = stretch.start;
        let blocks = self.bonds[stretch].chunk_by(|_, &next| next == Bond::Joined);
        blocks
            .map(|block| {
                start += block.len();
                start - block.len()..start
            })
            .collect()
    }

    /// Whether the bonds leave open which of two words of a stretch comes first.
    pub(crate) fn may_swap(&self, left: usize, right: usize) -> bool {
        self.bonds[left + 1..=right].contains(&Bond::Free)
    }

    /// The end of at most `count` words from `start`, stopping at a wall or a sentence's end.
    pub(crate) fn reach(&self, start: usize, count: usize) -> usize {
        let end = self.words.len().min(start + count);
        let stop = (start..end).find(|&word| match self.bonds.get(word + 1) {
            Some(Bond::Wall) => true,
            Some(Bond::Joined) => false,
            _ => self.words[word].ends_sentence,
        });
        stop.map_or(end, |word| word + 1)
    }

    /// The parts between its walls and sentence ends. One that is too long is cut at its strongest
    /// pause, outside any block.
    pub(crate) fn stretches(&self) -> impl Iterator<Item = Range<usize>> {
        let mut start = 0;
        std::iter::from_fn(move || {
            let mut end = self.reach(start, MAX_STRETCH + 1);
            if end - start > MAX_STRETCH {
                let lasts = start + MAX_STRETCH / 2..start + MAX_STRETCH;
                let ends_block = |last: usize| self.bonds[last + 1] != Bond::Joined;
                end = 1 + lasts
                    .max_by_key(|&last| (ends_block(last), self.words[last].pause as u8))?;
            }
            (start < end).then(|| std::mem::replace(&mut start, end)..end)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use morphcut_corpus::clause::describe_units;
    use morphcut_corpus::{Role, Sentence, units};

    #[test]
    fn morphemes_stay_in_their_sentence() {
        let mut sentence = Sentence::default();
        let mut found = Vec::new();
        for form in "جاء ، ثم ذهب . أين ؟ هنا".split(' ') {
            sentence.push_word(&[(form, "_", Role::Stem)]).unwrap();
        }
        units::find(&sentence, &[], &mut found);
        let line = TaggedLine::new(&describe_units(&sentence, &found), None);
        assert_eq!(line.stretches().collect::<Vec<_>>(), [0..5, 5..7, 7..8]);
    }
}
