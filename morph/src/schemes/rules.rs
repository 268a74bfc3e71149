//! A scheme's rules for one language: which affixes are cut, and their tokens.

use crate::Language;
use crate::analysis::{Affix, Part, Person};
use morphcut_corpus::Role;

/// A scheme's rules for each language, in the order of [`Language::ALL`].
pub(super) type AllRules = [Rules; Language::ALL.len()];

#[derive(Clone, Debug, Default)]
pub(super) struct Rules {
    /// Of two that fit, the later counts.
    pub cuts: Vec<Cut>,
    pub compounds: Compounds,
    /// The Arabic clitics that are cut.
    pub clitics: Vec<Clitic>,
}

/// A kind of Arabic clitic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Clitic {
    Conjunction,
    Particle,
    Article,
    Pronoun,
}

impl Clitic {
    /// Each with its name in scheme files.
    pub(super) const NAMES: [(Self, &str); 4] = [
        (Self::Conjunction, "conjunction"),
        (Self::Particle, "particle"),
        (Self::Article, "article"),
        (Self::Pronoun, "pronoun"),
    ];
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
    /// Whether a scheme file can name `affix` for this language.
    pub(super) fn has(self, affix: Affix) -> bool {
        use Affix::*;
        match self {
            Self::Persian => affix != Ing,
            Self::English => matches!(
                affix,
                Plural | Comparative | Superlative | Ing | Ending(Person::ThirdSingular)
            ),
            _ => false,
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
