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
    #[doc(hidden)]
    pub fn code(self) -> &'static str {
        ["ar", "fa", "en"][self as usize]
    }
}

impl FromStr for Language {
    type Err = Error;

    fn from_str(code: &str) -> Result<Self> {
        match code {
            "ar" => Ok(Self::Arabic),
            "fa" => Ok(Self::Persian),
            "en" => Ok(Self::English),
            _ => Err(Error::options(
                format!("there is no built-in analyser for `{code}`"),
                "use ar, fa or en; for another language, leave out the option `lang` and give the model that `train-analyser` or `discover` made",
            )),
        }
    }
}

impl fmt::Display for Language {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{self:?}")
    }
}
