//! What the rules for blocks know of each word of a line.

use super::lists::{Kind, Kinds};
use crate::affixes::{affix_kind, is_negation};
use crate::analysis::AffixKind;
use crate::tokenise::is_arabic_letter;
use morphcut_corpus::clause::{ClauseToken, Pause};
use morphcut_corpus::normalise::is_alphanumeric;
use morphcut_corpus::units::Unit;
use morphcut_corpus::{Role, Sentence, Upos};
use morphcut_runtime::hash::Fnv;
use std::ops::Range;

/// Names end in these letters too, so cutting one off does not show that a word is no name.
const DOUBTFUL_ENDINGS: [&str; 7] = ["ان", "ين", "ون", "و", "ي", "ی", "ا"];

/// A sentence with the tokens that are to be ordered.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// All its morphemes, deleted ones too.
    pub sentence: &'a Sentence,
    /// The morphemes of each token.
    pub units: &'a [Unit],
    /// The description of each token.
    pub tokens: &'a [ClauseToken<'a>],
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Script {
    Digits,
    Latin,
    OtherLetters,
    Marks,
}

pub(super) struct Word<'a> {
    /// The token that holds its stem.
    pub token: usize,
    /// The token that holds its last ending, or else [`Self::token`].
    pub last_token: usize,
    /// The token that holds an affix which negates it, or else [`Self::token`].
    pub negation: usize,
    pub stem: &'a str,
    pub tag: Upos,
    pub script: Script,
    pub kinds: Kinds,
    pub has_and: bool,
    pub has_preposition: bool,
    pub has_article: bool,
    /// Whether it has an ending or a pronoun that a name would not have.
    pub has_ending: bool,
    /// Whether that ending is ة or ات, which makes it another word than its bare stem.
    pub is_feminine: bool,
    /// Whether it is raw text with a comma or the like clinging to its end.
    pub ends_in_pause: bool,
}

impl<'a> Line<'a> {
    pub(super) fn words(self) -> Vec<Word<'a>> {
        let mut spelling = String::new();
        let mut words = Vec::with_capacity(self.tokens.len());
        let ranges = self.sentence.word_ranges();
        words.extend(ranges.filter_map(|word| self.word(word, &mut spelling)));
        words
    }

    fn token_of(self, morpheme: usize) -> usize {
        self.units
            .partition_point(|unit| unit.morphemes.end <= morpheme)
    }

    /// `spelling` is a buffer.
    fn word(self, morphemes: Range<usize>, spelling: &mut String) -> Option<Word<'a>> {
        let stem_index = self.sentence.stem_of(morphemes.clone());
        let stem = self.sentence.morpheme(stem_index).form;
        let token = self.token_of(stem_index);
        let described = self.tokens.get(token)?;
        let script = Script::of(stem);
        let mut word = Word {
            token,
            last_token: token,
            negation: token,
            stem,
            tag: described.tag,
            script,
            kinds: Kinds::default(),
            has_and: false,
            has_preposition: false,
            has_article: false,
            has_ending: false,
            is_feminine: false,
            ends_in_pause: described.pause != Pause::None && script != Script::Marks,
        };
        spelling.clear();
        spelling.push_str(stem);
        for index in morphemes.filter(|&index| index != stem_index) {
            let affix = self.sentence.morpheme(index);
            if is_negation(affix) && word.negation == token {
                word.negation = self.token_of(index).min(self.units.len() - 1);
            }
            match (affix.role, affix_kind(affix)) {
                (Role::Prefix, AffixKind::Conjunction) => word.has_and = true,
                (Role::Prefix, AffixKind::Preposition) => word.has_preposition = true,
                (Role::Prefix, AffixKind::Article) => word.has_article = true,
                (Role::Suffix, kind) => {
                    if !matches!(kind, AffixKind::Pronoun | AffixKind::Person) {
                        word.last_token = self.token_of(index).min(self.units.len() - 1);
                    }
                    word.has_ending |= !DOUBTFUL_ENDINGS.contains(&affix.form);
                    word.is_feminine |=
                        kind == AffixKind::Inflection && ["ة", "ت", "ات"].contains(&affix.form);
                    // With an ezafe or an indefinite ی, a Persian unit is still that unit.
                    if !matches!(affix.pos, "EZ" | "INDEF") {
                        spelling.push_str(affix.form);
                    }
                }
                _ => {}
            }
        }
        word.kinds = Kinds::of(spelling);
        Some(word)
    }
}

impl Word<'_> {
    /// The hash under which a vocabulary knows its stem. The two lowest bits are left free.
    pub fn key(&self) -> u32 {
        Fnv::of(self.stem).short() & !3
    }

    pub fn is(&self, kind: Kind) -> bool {
        self.kinds.has(kind)
    }

    pub fn is_inflected(&self) -> bool {
        self.has_article || self.has_ending
    }

    /// Whether it is a noun with no affix that a surname would lack.
    pub fn is_bare_noun(&self) -> bool {
        self.tag.is_nominal() && !self.is_inflected() && !self.has_proclitic()
    }

    /// Whether it begins with "and" or a preposition.
    pub fn has_proclitic(&self) -> bool {
        self.has_and || self.has_preposition
    }
}

impl Script {
    fn of(stem: &str) -> Self {
        match stem.chars().find(|&c| is_alphanumeric(c)) {
            None => Self::Marks,
            Some(c) if is_arabic_letter(c) => Self::OtherLetters,
            Some(c) if c.is_numeric() => Self::Digits,
            Some(..='\u{2ff}' | '\u{1e00}'..='\u{1eff}') => Self::Latin,
            Some(_) => Self::OtherLetters,
        }
    }
}
