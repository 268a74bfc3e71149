//! The word aligner, and the labels that follow from its links.
//!
//! A *link* joins a source token with the target token that translates it. The [`aligner`] proposes
//! links in two *directions*, and [`symmetrise`] chooses among them. [`labels`] then calls an affix
//! Retained if it has a link, and Deleted if it has none.
//!
//! Internal to morphcut: depend on the `morphcut` crate, whose API is stable.

pub mod aligner;
pub mod labels;
pub mod symmetrise;
