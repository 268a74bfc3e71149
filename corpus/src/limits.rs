//! The limits on sentences and words, wherever one costs far more memory than its text.

use morphcut_runtime::input::MAX_SENTENCE_ROWS;
use morphcut_runtime::{Error, Result};

/// The longest line of a parallel corpus.
pub const MAX_PAIR_LINE_BYTES: usize = 8 << 20;
/// The most morphemes in a word. Each has features that spell out all the others.
pub const MAX_WORD_MORPHEMES: usize = 1024;
/// The longest word. It stands in the names of dozens of features.
pub const MAX_WORD_BYTES: usize = 1 << 20;

/// The most scores in a lattice: one for each token and label, and one for each pair of labels
/// wherever the `B` templates give other features. Decoding takes up to 16 bytes for each.
pub const MAX_SCORES: usize = 1 << 25;

const SPLIT_THE_LINE: &str = "put each sentence on a line of its own, in both files";

/// Refuses a line of a parallel corpus that is too long even to split into tokens.
pub fn check_line(line: &str) -> Result<()> {
    if line.len() <= MAX_PAIR_LINE_BYTES {
        return Ok(());
    }
    let cause = format!(
        "the line passes the limit of {} MiB for a sentence of a parallel corpus",
        MAX_PAIR_LINE_BYTES >> 20
    );
    Err(Error::input(cause, SPLIT_THE_LINE))
}

/// Refuses a sentence of a parallel corpus with more tokens than a column file can hold.
pub fn check_sentence(tokens: usize) -> Result<()> {
    if tokens <= MAX_SENTENCE_ROWS {
        return Ok(());
    }
    let cause = format!("the sentence has {tokens} tokens, and the limit is {MAX_SENTENCE_ROWS}");
    Err(Error::input(cause, SPLIT_THE_LINE))
}

/// Refuses a word that is too long to train on.
pub fn check_word(morphemes: usize, bytes: usize) -> Result<()> {
    if morphemes <= MAX_WORD_MORPHEMES && bytes <= MAX_WORD_BYTES {
        return Ok(());
    }
    let cause = format!(
        "a word passes the limit of {MAX_WORD_MORPHEMES} morphemes or {} MiB",
        MAX_WORD_BYTES >> 20
    );
    let remedy = "check that the sentence is cut into words, or leave it out";
    Err(Error::input(cause, remedy))
}

/// Refuses a sentence whose lattice would hold too many `scores`.
pub fn check_lattice(scores: usize) -> Result<()> {
    if scores <= MAX_SCORES {
        return Ok(());
    }
    let cause = format!(
        "with so many labels, the sentence that starts here passes the limit of {MAX_SCORES} scores"
    );
    let remedy = "split the sentence; or use fewer labels, or fewer B templates with macros";
    Err(Error::input(cause, remedy))
}
