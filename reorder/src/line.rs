//! A line as reordering sees it: described tokens, and perhaps a tree over them.

use crate::syntax::Syntax;
use crate::word::Word;
use morphcut_corpus::clause::ClauseToken;
use morphcut_corpus::trees::Tree;
use std::ops::Range;

/// No word moves out of a stretch of this many, which keeps the time for a line linear.
pub const MAX_STRETCH: usize = 128;

/// A sentence to reorder or to learn from.
pub struct TaggedLine {
    pub(crate) words: Vec<Word>,
    pub(crate) syntax: Option<Syntax>,
}

impl TaggedLine {
    /// A `tree` must have a leaf for each token.
    pub fn new(tokens: &[ClauseToken<'_>], tree: Option<&Tree>) -> Self {
        let words: Vec<Word> = tokens.iter().map(Word::new).collect();
        Self {
            syntax: tree.map(|tree| Syntax::new(tree, &words)),
            words,
        }
    }

    /// The end of at most `count` words from `start`, of which only the last may end a sentence.
    pub(crate) fn reach(&self, start: usize, count: usize) -> usize {
        let end = self.words.len().min(start + count);
        let stop = (start..end).find(|&word| self.words[word].ends_sentence);
        stop.map_or(end, |word| word + 1)
    }

    /// Its sentences or, of one that is too long, pieces that end at its strongest pauses.
    pub(crate) fn stretches(&self) -> impl Iterator<Item = Range<usize>> {
        let mut start = 0;
        std::iter::from_fn(move || {
            let mut end = self.reach(start, MAX_STRETCH + 1);
            if end - start > MAX_STRETCH {
                let lasts = start + MAX_STRETCH / 2..start + MAX_STRETCH;
                end = 1 + lasts.max_by_key(|&last| self.words[last].pause as u8)?;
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
