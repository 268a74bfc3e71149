//! Scores, corpus statistics and reports.
//!
//! - A *tally* adds up what was right and wrong, batch by batch, and then gives *scores*. *Gold* is
//!   the right answer.
//! - [`links`] has the alignment error rate (Och and Ney, 2003), [`order`] the crossing links,
//!   [`tagging`] accuracy and chunk F1, and [`bootstrap`] the paired bootstrap (Koehn, 2004).
//! - A [`report`] is what a run found. [`html`] shows it.
//!
//! Internal to morphcut: depend on the `morphcut` crate, whose API is stable.

pub mod baseline;
pub mod bootstrap;
mod chunks;
pub mod comparison;
pub mod html;
pub mod links;
pub mod order;
mod rates;
pub mod report;
pub mod schemes;
pub mod segments;
mod table;
pub mod tagging;
pub mod vocabulary;

pub use rates::{Matches, Rates, ratio};
