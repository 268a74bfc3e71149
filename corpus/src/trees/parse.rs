//! Reading one tree in either notation.

use super::tree::{MAX_TREE_BYTES, Notation, Tree, broken, past_limit};
use super::{conllu, penn};
use morphcut_runtime::Result;

impl Tree {
    /// Reads the text of one tree.
    pub fn parse(text: &str, notation: Notation) -> Result<Self> {
        if text.len() > MAX_TREE_BYTES {
            return Err(past_limit(MAX_TREE_BYTES, "bytes"));
        }
        let tree = match notation {
            Notation::Penn => penn::parse(text),
            Notation::Conllu => conllu::parse(text),
        }?;
        if tree.leaves.is_empty() {
            Err(broken("the tree has no words"))
        } else {
            Ok(tree)
        }
    }
}
