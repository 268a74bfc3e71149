//! One language's half of a scheme: which affixes are cut, and their tokens.

use super::{Affix, Part, Person};
use crate::Language;
use crate::arabic::clitics::Clitic;
use morphcut_corpus::Role;

/// One language's half of a scheme.
#[derive(Clone, Debug, Default)]
pub(super) struct Rules {
    /// Of two that fit, the later counts.
    pub cuts: Vec<Cut>,
    pub compounds: Compounds,
    /// For Arabic, which shares the first half.
    pub clitics: Vec<Clitic>,
}

#[derive(Clone, Debug)]
pub(super) struct Cut {
    pub affix: Affix,
    pub place: Place,
    /// None keeps the affix on its word.
    pub token: Option<String>,
}

/// The neighbour that an affix must have for a rule to fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Anywhere,
    Before(Affix),
    After(Affix),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Compounds {
    #[default]
    Apart,
    Whole,
    Split,
}

impl Language {
    /// Where its rules stand in a scheme.
    pub(super) fn half(self) -> usize {
        usize::from(self == Self::English)
    }

    pub(super) fn has(self, affix: Affix) -> bool {
        use Affix::*;
        match self {
            Self::Arabic => false,
            Self::Persian => affix != Ing,
            Self::English => matches!(
                affix,
                Plural | Comparative | Superlative | Ing | Ending(Person::ThirdSingular)
            ),
        }
    }
}

impl Rules {
    /// The token for affix `index` of a word, if it is cut.
    pub fn token(&self, parts: &[Part], index: usize) -> Option<&str> {
        let at = |index: usize| parts.get(index).map(|part| part.affix);
        let fits = |cut: &&Cut| {
            cut.affix == parts[index].affix
                && match cut.place {
                    Place::Anywhere => true,
                    Place::Before(next) => at(index + 1) == Some(next),
                    Place::After(last) => index.checked_sub(1).and_then(at) == Some(last),
                }
        };
        self.cuts.iter().rfind(fits)?.token.as_deref()
    }
}

/// The character that starts an affix's token.
pub(super) fn marker(affix: Affix) -> char {
    if affix.role() == Role::Prefix {
        '+'
    } else {
        '*'
    }
}
