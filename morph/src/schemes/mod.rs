//! One analysis of a line, and the schemes that say which of its affixes become tokens.

mod affix;
mod analysis;
mod apply;
mod built_in;
mod parse;
mod rules;
mod scheme;

pub use affix::{Affix, Person};
pub(crate) use analysis::Part;
pub use analysis::{Analysis, Word};
pub use scheme::Scheme;
