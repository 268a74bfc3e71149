//! What an analyser found in a line, before any scheme is applied.

mod affix;
mod line;
mod word;

pub use affix::{Affix, AffixKind, Person};
pub use line::Analysis;
pub use word::Word;
pub(crate) use word::{Part, count_prefixes};
