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
    /// The form of the output.
    pub to: Layout,
}

/// How reduced text is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// The tokens alone, in the target's order if the model has a reorderer.
    #[default]
    Text,
    /// `token|dAFFIXES|pPLACE` in the source's order, from which [`join_factors`](crate::join_factors)
    /// gives the sentence back.
    Factors,
    /// One JSON object, whose `tokens` each have their `form`, `pos`, `start` and `end` in the
    /// line's characters, `dropped` affixes, and `position` in the target's order.
    Jsonl,
}

impl ReduceOptions {
    pub(super) fn check(&self) -> Result<()> {
        if self.to != Layout::Text && (self.explain || self.escape_moses) {
            let cause = "the option `explain` and the option `escape_moses` are for plain text";
            return Err(Error::options(cause, "leave them out, or the option `to`"));
        }
        check_threshold(self.threshold)
    }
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
