//! A tree as a value, and its limits.

use morphcut_runtime::{Error, Result};
use std::fmt;
use std::ops::Range;

/// The most brackets, or heads, above a word.
pub const MAX_DEPTH: usize = 256;
/// The most words in a tree.
pub const MAX_WORDS: usize = 1024;
/// The most text for one tree.
pub const MAX_TREE_BYTES: usize = 1 << 20;

/// A way to write trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `(S (NP (PRP I)) (VP (VBP see)))`.
    Penn,
    /// Dependencies, a word a row.
    Conllu,
}

impl fmt::Display for Notation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Penn => "Penn brackets",
            Self::Conllu => "CoNLL-U",
        })
    }
}

/// A word of a tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leaf {
    /// Its spelling.
    pub form: String,
    /// The finest part of speech that the parser gave, which may be empty.
    pub tag: String,
}

/// A bracket, or a word together with its dependents.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Phrase {
    /// Its leaves, of which there is at least one.
    pub span: Range<usize>,
    /// A category such as `NP`, or a relation such as `nsubj`.
    pub label: String,
    /// The leaf that heads it, where the notation says.
    pub head: Option<usize>,
}

/// One sentence's parse.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tree {
    /// The words in order.
    pub leaves: Vec<Leaf>,
    /// From left to right, each before those inside it. No two overlap in part.
    pub phrases: Vec<Phrase>,
}

impl Tree {
    pub(super) fn push_leaf(&mut self, form: &str, tag: &str) -> Result<()> {
        if self.leaves.len() == MAX_WORDS {
            return Err(past_limit(MAX_WORDS, "words"));
        }
        self.leaves.push(Leaf {
            form: form.to_owned(),
            tag: tag.to_owned(),
        });
        Ok(())
    }
}

pub(super) fn broken(cause: impl Into<String>) -> Error {
    Error::input(cause, "parse the sentence again")
}

pub(super) fn past_limit(limit: usize, unit: &str) -> Error {
    let cause = format!("the tree passes the limit of {limit} {unit}");
    Error::input(cause, "split the sentence")
}
