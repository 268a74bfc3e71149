//! The choices of how text is reduced.

use crate::{Error, Format, Result};

/// How to reduce text.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReduceOptions {
    /// Delete an affix if its probability of deletion is above this. With none, the model's own
    /// threshold applies; and if it has none, its best path.
    pub threshold: Option<f32>,
    /// Forms and tags of affixes that are never deleted, besides negations and the model's own.
    /// A name that ends in `*` matches every tag that starts so.
    pub keep: Vec<String>,
    /// Leave the tokens in their order, even if the model carries a reorderer.
    pub no_reorder: bool,
    /// Show each deleted morpheme in place, as `[form:probability]`, and each glued one as
    /// `[+form:probability]`.
    pub explain: bool,
    /// Write the characters that Moses reserves as XML entities.
    pub escape_moses: bool,
    /// The form of the input. It is detected if none is given.
    pub format: Option<Format>,
}

pub(crate) fn check_threshold(threshold: Option<f32>) -> Result<()> {
    match threshold {
        Some(threshold) if !(0.0..=1.0).contains(&threshold) => Err(Error::options(
            format!("the threshold {threshold} is no probability"),
            "give a number from 0 to 1",
        )),
        _ => Ok(()),
    }
}
