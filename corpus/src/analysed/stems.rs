//! Choosing each word's stem, and dropping its case endings.

use super::length::letters;
use super::tags::{Class, DERIVATIONAL, classify};
use crate::normalise::{Spacing, is_unseen};
use crate::{Role, Sentence};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::cmp::Ordering;

/// A user's own tags. A name that ends in `*` matches every tag that starts so.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StemRules {
    /// Tags that mark a stem, ahead of the built-in ones.
    pub stem_tags: Vec<String>,
    /// Tags of case endings, instead of the built-in `CASE` and `CASE_*`.
    pub case_tags: Vec<String>,
}

/// What is needed to make words of morphemes that come without roles.
#[derive(Clone, Debug)]
pub struct Parser {
    /// The user's own tags.
    pub rules: StemRules,
    /// Whether a form with no tag is a common affix on that side of a stem.
    pub is_affix: fn(&str, Role) -> bool,
    /// What parts tokens.
    pub spacing: Spacing,
}

/// A morpheme as a file gives it.
pub(super) struct Piece<'a> {
    pub form: Cow<'a, str>,
    pub pos: &'a str,
    /// The file marks it as an affix, as in `و+` or `+ها`.
    pub bound: bool,
}

impl<'a> Piece<'a> {
    pub fn new(form: Cow<'a, str>, pos: &'a str) -> Self {
        let bound = false;
        Self { form, pos, bound }
    }

    /// A direction mark between spaces. Like a case ending, only links count it.
    fn is_stray(&self) -> bool {
        shows_nothing(&self.form) && self.pos == crate::NO_POS
    }
}

pub(super) fn shows_nothing(token: &str) -> bool {
    token.chars().all(is_unseen)
}

impl StemRules {
    #[doc(hidden)]
    pub fn is_empty(&self) -> bool {
        self.stem_tags.is_empty() && self.case_tags.is_empty()
    }

    fn class(&self, tag: &str) -> Class {
        match classify(tag) {
            _ if names(&self.case_tags, tag) => Class::Case,
            Class::Case if !self.case_tags.is_empty() => Class::Affix,
            class => class,
        }
    }

    /// Copies a sentence that has its roles, without its case endings and with the user's stems.
    #[doc(hidden)]
    pub fn apply(&self, sentence: &Sentence, out: &mut Sentence) {
        out.clear();
        let mut forms = sentence.forms_by_position();
        let catch_up = |out: &mut Sentence, forms: &[&str], end: usize| {
            forms[out.positions()..end]
                .iter()
                .for_each(|form| out.push_dropped(form));
        };
        for word in sentence.words() {
            let named = word
                .morphemes()
                .rev()
                .filter(|m| names(&self.stem_tags, m.pos));
            let stem = named.max_by_key(|m| letters(m.form)).unwrap_or(word.stem());
            let fused = (word.morphemes())
                .find(|affix| self.fuses(affix.pos, affix.position, stem.position));
            let fused = fused.inspect(|affix| forms[affix.position] = "");
            for morpheme in word.morphemes() {
                let role = role_at(morpheme.position, stem.position);
                let is_fused = fused.is_some_and(|affix| affix.position == morpheme.position);
                if is_fused || role != Role::Stem && self.class(morpheme.pos) == Class::Case {
                    continue;
                }
                catch_up(out, &forms, morpheme.position);
                match fused.filter(|_| role == Role::Stem) {
                    Some(affix) => {
                        let [first, last] = if affix.position < stem.position {
                            [affix, stem]
                        } else {
                            [stem, affix]
                        };
                        let span = first.span().start..last.span().end;
                        out.push_at(&[first.form, last.form].concat(), stem.pos, role, span);
                    }
                    None => out.push_at(morpheme.form, morpheme.pos, role, morpheme.span()),
                }
            }
            out.end_word();
        }
        catch_up(out, &forms, forms.len());
    }

    /// Whether the affix with this tag and place is a part of the stem at the place `stem`.
    #[doc(hidden)]
    pub fn fuses(&self, tag: &str, place: usize, stem: usize) -> bool {
        tag == DERIVATIONAL && place.abs_diff(stem) == 1 && self.case_tags.is_empty()
    }
}

fn role_at(index: usize, stem: usize) -> Role {
    match index.cmp(&stem) {
        Ordering::Less => Role::Prefix,
        Ordering::Equal => Role::Stem,
        Ordering::Greater => Role::Suffix,
    }
}

impl Parser {
    /// Moves the pieces of one word into `sentence`.
    pub(super) fn add_word(&self, word: &mut Vec<Piece<'_>>, sentence: &mut Sentence) {
        if word.iter().all(Piece::is_stray) {
            return word
                .drain(..)
                .for_each(|piece| sentence.push_dropped(&piece.form));
        }
        let mut stem = if word.len() == 1 { 0 } else { self.stem(word) };
        let fused = (0..word.len()).find(|&index| self.rules.fuses(word[index].pos, index, stem));
        if let Some(affix) = fused {
            // The affix leaves an empty case ending behind, since links count it.
            let first = affix.min(stem);
            let form = [&*word[first].form, &*word[first + 1].form].concat();
            word[first] = Piece::new(form.into(), word[stem].pos);
            word[first + 1] = Piece::new("".into(), "CASE");
            stem = first;
        }
        for (index, piece) in word.iter().enumerate() {
            match role_at(index, stem) {
                role if role != Role::Stem && self.class(piece) == Class::Case => {
                    sentence.push_dropped(&piece.form)
                }
                role => sentence.push(&piece.form, piece.pos, role),
            }
        }
        sentence.end_word();
        word.clear();
    }

    fn class(&self, piece: &Piece<'_>) -> Class {
        if piece.is_stray() {
            Class::Case
        } else {
            self.rules.class(piece.pos)
        }
    }

    /// The piece with the best claim; among equals, the first.
    fn stem(&self, word: &[Piece<'_>]) -> usize {
        let claim = |index: usize| {
            let piece = &word[index];
            let class = self.class(piece);
            let length = || letters(&piece.form);
            let is_suffix = || index > 0 && (self.is_affix)(&piece.form, Role::Suffix);
            let is_prefix = || index + 1 < word.len() && (self.is_affix)(&piece.form, Role::Prefix);
            let (rank, measure) = match class {
                Class::Case => return (false, 0, usize::from(!piece.is_stray())),
                _ if names(&self.rules.stem_tags, piece.pos) => return (true, 5, length()),
                Class::Content => (4, length()),
                Class::Unknown if !is_prefix() && !is_suffix() => (3, length()),
                Class::Function if length() > 1 => (2, 0),
                Class::Pronoun if index == 0 => (2, 0),
                _ => (1, index),
            };
            (!piece.bound, rank, measure)
        };
        let best = (0..word.len()).rev().max_by_key(|&index| claim(index));
        best.unwrap_or(0)
    }
}

fn names(patterns: &[String], tag: &str) -> bool {
    patterns.iter().any(|name| match name.strip_suffix('*') {
        Some(start) => tag.starts_with(start),
        None => tag == name,
    })
}
