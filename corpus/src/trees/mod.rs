//! Parse trees from a user's parser, as Penn brackets or CoNLL-U.
//!
//! Both become a flat list of nested spans, so nothing here recurses.

mod conllu;
mod file;
mod fit;
mod parse;
mod penn;
mod tree;

pub use file::{TreeFile, TreeReader, TreeText};

pub use tree::{Leaf, MAX_DEPTH, MAX_TREE_BYTES, MAX_WORDS, Notation, Phrase, Tree};
