//! Linking the morphemes of a sentence with the words of its translation.

mod aligner;
mod linker;
mod projection;
mod stream;
mod writing;

pub use aligner::{AlignOptions, Aligner};
pub(crate) use linker::{Linker, Linking};
pub(crate) use stream::Aligning;
pub use stream::align;

// The command also takes both sides in one file.
pub(crate) use morphcut_corpus::bitext::split as split_sides;
