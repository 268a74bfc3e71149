//! What a reorderer sees of a line of tokens.

use super::described::Described;
use crate::{Language, Result, Sentence, Source};
use morphcut_corpus::clause::{ClauseToken, Pause, describe_units};
use morphcut_corpus::units::{self, Unit};
use morphcut_corpus::{NO_POS, Role};
use morphcut_morph::blocks::is_typed_wall;
use morphcut_morph::english::English;
use morphcut_morph::splitter::{self, Purpose, Splitter};
use morphcut_reorder::OrderModel;
use std::borrow::Cow;
use std::sync::Arc;

/// The language of each view's analyser, by the view's number in a model file.
const NUMBERED: [Option<Language>; 4] = [
    Some(Language::English),
    None,
    Some(Language::Arabic),
    Some(Language::Persian),
];

/// How tokens are described.
#[derive(Clone)]
pub(crate) enum View {
    /// By the English tagger.
    English(Arc<English>),
    /// By the tags, roles and words that they come with, if any.
    Morphemes,
    /// By what an analyser finds inside each.
    Words(Arc<Splitter>),
}

#[derive(Default)]
pub(super) struct Workspace {
    english: morphcut_morph::Workspace,
    splitter: splitter::Workspace,
}

impl View {
    pub fn of(language: Language) -> Result<Self> {
        Ok(match language {
            Language::English => Self::English(English::built_in()?.into()),
            _ => Self::Words(Splitter::built_in(language)?.into()),
        })
    }

    /// The view of a stored model, unless that names an unknown one.
    ///
    /// A reorderer's file carries no analyser. One from before format version 3 gets the analyser
    /// that was built in when it was trained, so that it orders text as it did.
    pub fn of_model(model: &OrderModel) -> Option<Result<Self>> {
        let is_old = model.vocabulary.is_none();
        let earlier: &[u8] = match NUMBERED.get(usize::from(model.view))? {
            Some(Language::Arabic) if is_old => include_bytes!("../weights/ar-v2.analyser"),
            Some(Language::Persian) if is_old => include_bytes!("../weights/fa-v2.analyser"),
            language => return Some(language.map_or(Ok(Self::Morphemes), Self::of)),
        };
        let splitter = Splitter::open(&Source::memory("the built-in analyser", earlier));
        Some(splitter.map(|splitter| Self::Words(splitter.into())))
    }

    /// The number by which a model file names this view.
    pub fn number(&self) -> u8 {
        let number = NUMBERED
            .iter()
            .position(|&listed| listed == self.language());
        number.expect("every built-in language is numbered") as u8
    }

    pub fn language(&self) -> Option<Language> {
        match self {
            Self::English(_) => Some(Language::English),
            Self::Morphemes => None,
            Self::Words(splitter) => splitter.analyser.language(),
        }
    }

    /// Describes each morpheme of a sentence.
    pub(super) fn of_sentence<'a>(
        &self,
        sentence: &'a Sentence,
        workspace: &mut Workspace,
    ) -> Result<Described<'a>> {
        let Self::Morphemes = self else {
            return self.of_tokens(
                &sentence.morphemes().map(|m| m.form).collect::<Vec<_>>(),
                workspace,
            );
        };
        let mut units = Vec::new();
        units::find(sentence, &[], &mut units);
        Ok(Described::of_units(sentence, units))
    }

    /// Describes tokens as they were typed.
    pub(super) fn of_tokens(
        &self,
        tokens: &[&str],
        workspace: &mut Workspace,
    ) -> Result<Described<'static>> {
        let mut sentence = Sentence::default();
        let described = match self {
            Self::English(english) => {
                let described = english.clause_tokens(tokens, &mut workspace.english)?;
                for token in &described {
                    sentence.push(&token.form, NO_POS, Role::Stem);
                    sentence.end_word();
                }
                described
            }
            Self::Morphemes => {
                sentence = one_word_each(tokens, &sentence);
                describe_words(tokens, &sentence)
            }
            Self::Words(splitter) => {
                let line = tokens.join(" ");
                splitter.split(
                    &line,
                    Purpose::Showing,
                    &mut workspace.splitter,
                    &mut sentence,
                )?;
                sentence = one_word_each(tokens, &sentence);
                describe_words(tokens, &sentence)
            }
        };
        Ok(Described {
            units: word_units(&sentence).into(),
            sentence: Cow::Owned(sentence),
            tokens: described,
            walls: tokens.iter().map(|token| is_typed_wall(token)).collect(),
        })
    }
}

/// A sentence with one word for each token: the longest word of `analysed` that overlaps it.
fn one_word_each(tokens: &[&str], analysed: &Sentence) -> Sentence {
    let words = analysed.words().collect::<Vec<_>>();
    let mut sentence = Sentence::default();
    let mut start = 0;
    for token in tokens {
        let end = start + token.len();
        let rest = &words[words.partition_point(|word| word.span().end <= start)..];
        let overlapping = rest.iter().take_while(|word| word.span().start < end);
        match overlapping.max_by_key(|word| word.span().len()) {
            Some(word) => word
                .morphemes()
                .for_each(|m| sentence.push(m.form, m.pos, m.role)),
            None => sentence.push(token, NO_POS, Role::Stem),
        }
        sentence.end_word();
        start = end + 1;
    }
    sentence
}

/// Each word of a sentence as one unit.
fn word_units(sentence: &Sentence) -> Vec<Unit> {
    let units = sentence.word_ranges().map(|morphemes| Unit {
        head: sentence.stem_of(morphemes.clone()),
        morphemes,
    });
    units.collect()
}

/// Describes each token by its word in `sentence`, and by the marks that cling to it.
fn describe_words(tokens: &[&str], sentence: &Sentence) -> Vec<ClauseToken<'static>> {
    let described = describe_units(sentence, &word_units(sentence));
    let owned = described
        .into_iter()
        .zip(tokens)
        .map(|(described, token)| ClauseToken {
            form: described.form.into_owned().into(),
            pause: Pause::after(token),
            ..described
        });
    owned.collect()
}
