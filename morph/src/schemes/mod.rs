//! Schemes, which say which affixes of an analysis become tokens.

mod apply;
mod built_in;
mod parse;
mod rules;
mod scheme;
mod tokens;

pub(crate) use rules::Clitic;
pub use scheme::Scheme;
pub use tokens::TokenLine;
