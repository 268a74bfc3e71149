//! Which tokens reordering must leave in place, and which it must keep together.
//!
//! A *wall* is a bracket, a quotation mark, a tag or a placeholder: nothing crosses one. A *block*
//! moves as one, in its own order: a name, a run of Latin words, a number with its unit, or a
//! negation with its verb. Both are given as a [`Bond`](morphcut_corpus::clause::Bond) between each
//! token and the one before.
//!
//! Reorderers of format version 3 were trained under these rules, so changing them needs a new one.

mod lists;
mod rules;
mod vocabulary;
mod walls;
mod word;

pub use rules::bonds;
pub use vocabulary::{StemCounts, StemUse, Vocabulary};
pub use walls::{is_typed_wall, is_wall};
pub use word::Line;
