//! The languages that have a built-in analyser.

use morphcut_runtime::{Error, Result};
use std::fmt;
use std::str::FromStr;

/// A language that has a built-in analyser.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// `ar`.
    Arabic,
    /// `fa`.
    Persian,
    /// `en`.
    English,
}

impl Language {
    pub(crate) const ALL: [Self; 3] = [Self::Arabic, Self::Persian, Self::English];

    #[doc(hidden)]
    pub fn code(self) -> &'static str {
        ["ar", "fa", "en"][self as usize]
    }
}

impl FromStr for Language {
    type Err = Error;

    fn from_str(code: &str) -> Result<Self> {
        let found = Self::ALL
            .into_iter()
            .find(|language| language.code() == code);
        found.ok_or_else(|| Error::options(
            format!("there is no built-in analyser for `{code}`"),
            "use ar, fa or en; for another language, leave out the option `lang` and give the model that `train-analyser` or `discover` made",
        ))
    }
}

impl fmt::Display for Language {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{self:?}")
    }
}
