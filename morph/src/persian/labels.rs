//! The tagger's labels: a part of speech, and what else only context can tell.

use super::reading::Reading;
use crate::analysis::{Affix, Person};
use morphcut_corpus::Upos;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Label {
    pub pos: Upos,
    pub shape: Shape,
}

/// The kinds of reading among which the tagger chooses. Within a kind, the cheapest wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// No verb, and neither of the next two.
    Plain,
    /// مردی as "a man", rather than "manliness".
    Indefinite,
    /// معلمم as "I am a teacher", rather than "my teacher".
    Copula,
    Verb,
    /// می‌رسید as "you arrive", rather than "he was arriving".
    SecondPlural,
}

impl Shape {
    pub const ALL: [Self; 5] = [
        Self::Plain,
        Self::Indefinite,
        Self::Copula,
        Self::Verb,
        Self::SecondPlural,
    ];

    pub fn of(reading: &Reading) -> Self {
        match reading.parts.last().map(|part| part.affix) {
            _ if reading.has(Affix::Ending(Person::SecondPlural)) => Self::SecondPlural,
            _ if reading.is_verb() => Self::Verb,
            Some(Affix::Copula(_)) => Self::Copula,
            Some(Affix::Indefinite) if reading.parts.len() == 1 => Self::Indefinite,
            _ => Self::Plain,
        }
    }
}

impl Label {
    pub fn name(self) -> String {
        format!("{}+{}", self.pos.name(), self.shape as usize)
    }

    pub fn from_name(name: &str) -> Option<Self> {
        let (pos, shape) = name.split_once('+')?;
        Some(Self {
            pos: Upos::from_name(pos)?,
            shape: *Shape::ALL.get(shape.parse::<usize>().ok()?)?,
        })
    }
}
