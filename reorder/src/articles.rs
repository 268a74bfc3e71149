//! Keeping an article on its noun's side of a verb.
//!
//! The search weighs each pair of words by itself. It can therefore move an article ahead of a verb
//! and leave the noun behind, which gives "the said president".

use crate::line::MAX_STRETCH;
use crate::word::Word;
use morphcut_corpus::{Role, Upos};

/// Moves each article that a verb parts from the rest of its word to just after that verb.
pub fn rejoin(words: &[Word], order: &mut [usize]) {
    for place in (0..order.len()).rev() {
        let article = &words[order[place]];
        let is_prefix = (article.in_word).is_some_and(|in_word| in_word.role == Role::Prefix);
        if !is_prefix || article.tag != Upos::Determiner {
            continue;
        }
        let rest = &mut order[place..];
        let noun = rest
            .iter()
            .take(MAX_STRETCH)
            .position(|&word| word == rest[0] + 1);
        let between = &rest[..noun.unwrap_or(0)];
        if let Some(verb) = between
            .iter()
            .rposition(|&word| words[word].tag == Upos::Verb)
        {
            rest[..=verb].rotate_left(1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::TaggedLine;
    use morphcut_corpus::clause::describe_units;
    use morphcut_corpus::{Sentence, units};

    #[test]
    fn only_a_verb_sends_an_article_back() {
        let mut sentence = Sentence::default();
        for word in [
            &[("قال", "V", Role::Stem)][..],
            &[("ال", "DET", Role::Prefix), ("رئيس", "NOUN", Role::Stem)],
            &[("جديد", "ADJ", Role::Stem)],
        ] {
            sentence.push_word(word).unwrap();
        }
        let mut found = Vec::new();
        units::find(&sentence, &[], &mut found);
        let line = TaggedLine::new(&describe_units(&sentence, &found), None);
        for (mut order, wanted) in [
            ([1, 0, 3, 2], [0, 1, 3, 2]),
            ([1, 3, 2, 0], [1, 3, 2, 0]),
            ([0, 1, 2, 3], [0, 1, 2, 3]),
        ] {
            rejoin(&line.words, &mut order);
            assert_eq!(order, wanted);
        }
    }
}
