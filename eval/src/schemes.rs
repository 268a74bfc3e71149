//! The table that sets schemes side by side.

use crate::table;
use serde::Serialize;

/// What one scheme does to a corpus.
#[derive(Clone, Debug, Serialize)]
pub struct SchemeRow {
    /// The scheme's name.
    pub scheme: String,
    /// The source's tokens.
    pub source_tokens: u64,
    /// The source's types.
    pub source_types: u64,
    /// The target's tokens.
    pub target_tokens: u64,
    /// The target's types.
    pub target_types: u64,
    /// The test set's tokens, if there is one.
    pub test_tokens: Option<u64>,
    /// How many of the test set's tokens the source lacks.
    pub unknown_tokens: Option<u64>,
    /// The share of tokens in a group of one source and one target token.
    pub one_to_one: f64,
    /// The share in a group of one source token and several target tokens.
    pub one_to_many: f64,
    /// The share in a group of several source tokens and one target token.
    pub many_to_one: f64,
    /// The share in a group of several of each.
    pub many_to_many: f64,
    /// The share of tokens with no link.
    pub unlinked: f64,
}

/// The table as CSV.
pub fn to_csv(rows: &[SchemeRow]) -> Vec<u8> {
    table::to_csv(rows.iter().map(|row| SchemeRow {
        scheme: table::as_text(&row.scheme),
        ..row.clone()
    }))
}
