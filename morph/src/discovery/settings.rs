//! The methods of discovery, and what can be set in each.

use serde::{Deserialize, Serialize};
use std::fmt;

/// How to discover morphemes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    /// The method, with its own settings.
    #[serde(flatten)]
    pub method: Method,
    /// Decides the order in which words are visited.
    pub seed: u64,
}

/// A way to split a list of words.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "method", rename_all = "lowercase")]
pub enum Method {
    /// A lexicon each for prefixes, stems and suffixes.
    Roles(Roles),
    /// Recursive splitting by description length, starting from [`Mdl::PLAIN`].
    Mdl(Mdl),
    /// Recursive splitting with all four refinements, starting from [`Mdl::REWARDED`].
    Rewarded(Mdl),
}

impl Default for Method {
    fn default() -> Self {
        Self::Roles(Roles::default())
    }
}

/// The settings of [`Method::Roles`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Roles {
    /// Multiplies the probability of each affix.
    pub affix_weight: f64,
    /// Multiplies the odds that a stem is itself made of two morphs.
    pub stem_splitting: f64,
}

impl Default for Roles {
    fn default() -> Self {
        Self {
            affix_weight: 1.3,
            stem_splitting: 0.2,
        }
    }
}

/// Description length, with any of its four refinements.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mdl {
    /// How much a word's frequency counts.
    pub counts: Counts,
    /// C: a split into frequent parts is rewarded, the right part this many times more.
    pub reward: Option<f64>,
    /// T: only a chunk that is rarer than this is split.
    pub frequency_limit: Option<u64>,
    /// The bits for cutting off one last letter. A first letter costs twice as many.
    pub letter_penalty: Option<f64>,
    /// Whether a part draws only on the morphs seen on its side of a word.
    pub side_lists: bool,
}

impl Mdl {
    /// Plain description length, with no refinement.
    pub const PLAIN: Self = Self {
        counts: Counts::Tokens,
        reward: None,
        frequency_limit: None,
        letter_penalty: None,
        side_lists: false,
    };

    /// All four refinements, with the published C and T.
    pub const REWARDED: Self = Self {
        counts: Counts::Tokens,
        reward: Some(8.0),
        frequency_limit: Some(4),
        letter_penalty: Some(2.0),
        side_lists: true,
    };
}

/// How much a word's frequency counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Counts {
    /// Each occurrence counts.
    Tokens,
    /// A word counts as the logarithm of its frequency.
    Log,
    /// Each distinct word counts once.
    Types,
}

impl Counts {
    pub(super) fn dampen(self, count: u64) -> u64 {
        match self {
            Self::Tokens => count,
            Self::Log => u64::from(count.ilog2()) + 1,
            Self::Types => 1,
        }
    }
}

/// Writes the flags that choose this method and its settings.
impl fmt::Display for Method {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, mdl) = match self {
            Self::Roles(roles) => {
                return write!(
                    out,
                    "--method roles --affix-weight {} --stem-splitting {}",
                    roles.affix_weight, roles.stem_splitting
                );
            }
            Self::Mdl(mdl) => ("mdl", mdl),
            Self::Rewarded(mdl) => ("rewarded", mdl),
        };
        fn or_off(value: Option<impl ToString>) -> String {
            value.map_or("off".to_owned(), |value| value.to_string())
        }
        write!(
            out,
            "--method {name} --counts {} --reward {} --frequency-limit {} --letter-penalty {} \
             --side-lists {}",
            format!("{:?}", mdl.counts).to_lowercase(),
            or_off(mdl.reward),
            or_off(mdl.frequency_limit),
            or_off(mdl.letter_penalty),
            or_off(mdl.side_lists.then_some("on")),
        )
    }
}
