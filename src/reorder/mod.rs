//! Putting the tokens of a sentence into the order of its translation.

mod reorderer;
mod stream;
mod train;
mod trees;

pub(crate) use morphcut_reorder::Method;
pub use reorderer::Reorderer;
pub(crate) use train::train;
