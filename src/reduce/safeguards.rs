//! Deleting only what is redundant.
//!
//! The tagger predicts whether an affix would have a link, but its two errors do not cost the same.
//! A needless token costs a translation little, and a deleted subject cannot be got back. So what
//! the tagger would delete is checked against the kind of affix and its context.

use crate::{Label, Morpheme, Sentence, Word};
use morphcut_morph::affixes::{affix_kind, belongs_inside, is_redundant, makes_another_word};
use morphcut_morph::analysis::AffixKind;

/// Corrects the labels that the tagger and the glue gave. A protected affix keeps its label.
pub(super) fn apply(
    sentence: &Sentence,
    is_protected: impl Fn(Morpheme<'_>) -> bool,
    labels: &mut [Label],
) {
    let words: Vec<Word<'_>> = sentence.words().collect();
    for (at, range) in sentence.word_ranges().enumerate() {
        let stem = sentence.stem_of(range.clone());
        for index in range.clone().filter(|&index| index != stem) {
            let affix = sentence.morpheme(index);
            let kind = affix_kind(affix);
            // A scheme's marked token, such as `*Jam`, is meant to stand alone.
            let is_marked = affix.form.starts_with(['*', '+']);
            let may_go = || is_redundant(affix, kind, &words, at);
            labels[index] = match (kind, labels[index]) {
                (_, Label::Deleted)
                    if index == stem + 1
                        && !is_marked
                        && makes_another_word(affix, sentence.morpheme(stem)) =>
                {
                    Label::Merged
                }
                (AffixKind::Article | AffixKind::Other, _) => continue,
                (AffixKind::Inflection, _)
                    if index < stem
                        && !is_protected(affix)
                        && !is_marked
                        && belongs_inside(affix, sentence.morpheme(stem)) =>
                {
                    Label::Deleted
                }
                (_, Label::Merged) => continue,
                // Persian می‌ده is no word without its person.
                (AffixKind::Person, Label::Deleted)
                    if labels[range.start..stem].contains(&Label::Merged) =>
                {
                    Label::Merged
                }
                (_, Label::Deleted) if may_go() => continue,
                _ if is_marked => Label::Retained,
                // Gluing loses nothing, and adds no token.
                (AffixKind::Person, Label::Deleted) => Label::Merged,
                (AffixKind::Inflection | AffixKind::Case, _) if !is_protected(affix) => {
                    Label::Merged
                }
                _ => Label::Retained,
            };
        }
        close_gaps(sentence, (range.start..stem).rev(), labels);
        close_gaps(sentence, stem + 1..range.end, labels);
    }
}

/// Makes each glued affix on one side of a stem touch it, so that the token is a piece of the word
/// that was written. `outwards` gives the affixes from the nearest.
fn close_gaps(
    sentence: &Sentence,
    outwards: impl Iterator<Item = usize> + Clone,
    labels: &mut [Label],
) {
    let mut is_beyond_a_token = false;
    for (count, index) in outwards.clone().enumerate() {
        let affix = sentence.morpheme(index);
        let must_touch = || affix_kind(affix) == AffixKind::Inflection;
        match labels[index] {
            Label::Deleted => {}
            Label::Merged if !is_beyond_a_token || must_touch() => {
                outwards
                    .clone()
                    .take(count)
                    .for_each(|inner| labels[inner] = Label::Merged);
                is_beyond_a_token = false;
            }
            _ => {
                labels[index] = Label::Retained;
                is_beyond_a_token = true;
            }
        }
    }
}
