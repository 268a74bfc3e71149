//! The word aligner, and the labels that follow from its links.
//!
//! A *link* joins a source token with the target token that translates it. The [`aligner`] proposes
//! links in two *directions*, and [`symmetrise`] chooses among them. [`labels`] then calls an affix
//! Retained if it has a link, and Deleted if it has none. [`glue`] saves those of the Deleted
//! ones that English expresses inside another word.
//!
//! Internal to morphcut: depend on the `morphcut` crate, whose API is stable.

pub mod aligner;
pub mod glue;
pub mod labels;
pub mod pieces;
pub mod shortlist;
pub mod symmetrise;
