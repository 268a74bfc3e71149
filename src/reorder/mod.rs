//! Putting the tokens of a sentence into the order of its translation.

mod described;
mod reorderer;
mod stream;
mod train;
mod trees;
mod view;
mod vocabulary;

pub(crate) use described::Described;
pub(crate) use morphcut_reorder::Method;
pub use reorderer::Reorderer;
pub(crate) use train::{finish_training, train};
pub(crate) use view::View;
pub(crate) use vocabulary::learn_vocabulary;
