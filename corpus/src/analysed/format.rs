//! The forms of analysed text.

use morphcut_runtime::{Error, Result};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// A way to write words as morphemes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// `ال|DET كتاب|NOUN ||| جديد|ADJ`, or the same with bare forms.
    Analysed,
    /// Farasa's `ال+كتاب جديد`.
    Plus,
    /// Farasa's `ال+كتاب/DET+NOUN جديد/ADJ`.
    Tagged,
    /// CAMeL's `ل+_ان_+ني`.
    Camel,
    /// `و+ كتب +ها`.
    Spaced,
    /// CoNLL-U, where a range line is a word.
    Conllu,
    /// Nothing is split: each token is a word.
    Tokens,
}

const NAMES: [(Format, &str); 7] = [
    (Format::Analysed, "analysed"),
    (Format::Plus, "plus"),
    (Format::Tagged, "tagged"),
    (Format::Camel, "camel"),
    (Format::Spaced, "spaced"),
    (Format::Conllu, "conllu"),
    (Format::Tokens, "tokens"),
];

impl fmt::Display for Format {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(NAMES[*self as usize].1)
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = NAMES.iter().find(|(_, known)| *known == name);
        found.map(|&(format, _)| format).ok_or_else(|| {
            let names = NAMES.map(|(_, name)| name).join(", ");
            Error::options(
                format!("`{name}` is no format"),
                format!("use one of {names}"),
            )
        })
    }
}
