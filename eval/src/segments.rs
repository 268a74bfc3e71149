//! Scoring a segmentation against a gold one.

use crate::{Matches, ratio};
use morphcut_corpus::{NO_POS, Sentence};
use serde::Serialize;
use std::ops::Range;

/// Counts that add up over sentences.
#[derive(Clone, Copy, Debug, Default)]
pub struct SegmentTally {
    boundaries: Matches,
    words: u64,
    exact: u64,
    tagged: u64,
    right_tags: u64,
}

/// How well a segmentation agrees with a gold one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct SegmentScores {
    /// The words scored.
    pub words: u64,
    /// The share of them with exactly the gold morphemes.
    pub word_accuracy: f64,
    /// The precision of the boundaries inside words.
    pub precision: f64,
    /// The recall of those boundaries.
    pub recall: f64,
    /// The F1 of those boundaries.
    pub f1: f64,
    /// Where both have tags, the share of gold morphemes found with the right one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pos_accuracy: Option<f64>,
}

impl SegmentTally {
    /// Adds two analyses with the same number of words.
    pub fn add(&mut self, gold: &Sentence, found: &Sentence) {
        for (gold_word, found_word) in gold.word_ranges().zip(found.word_ranges()) {
            let gold = pieces(gold, gold_word);
            let found = pieces(found, found_word);
            let cuts =
                |pieces: &[Piece<'_>]| pieces[1..].iter().map(|piece| piece.0).collect::<Vec<_>>();
            self.boundaries += Matches::between(&cuts(&gold), &cuts(&found));
            self.words += 1;
            let forms = gold.iter().map(|piece| piece.1);
            self.exact += u64::from(forms.eq(found.iter().map(|piece| piece.1)));
            if gold[0].2 != NO_POS && found[0].2 != NO_POS {
                self.tagged += gold.len() as u64;
                self.right_tags += Matches::between(&gold, &found).right;
            }
        }
    }

    /// The scores of all the sentences added.
    pub fn scores(self) -> SegmentScores {
        let rates = self.boundaries.rates();
        SegmentScores {
            words: self.words,
            word_accuracy: ratio(self.exact, self.words),
            precision: rates.precision,
            recall: rates.recall,
            f1: rates.f1,
            pos_accuracy: (self.tagged > 0).then(|| ratio(self.right_tags, self.tagged)),
        }
    }
}

/// A morpheme's offset in its word, in characters, with its form and tag.
type Piece<'a> = (usize, &'a str, &'a str);

fn pieces(sentence: &Sentence, word: Range<usize>) -> Vec<Piece<'_>> {
    let mut offset = 0;
    let pieces = word.map(|index| sentence.morpheme(index)).map(|morpheme| {
        let start = offset;
        offset += morpheme.form.chars().count();
        (start, morpheme.form, morpheme.pos)
    });
    pieces.collect()
}
