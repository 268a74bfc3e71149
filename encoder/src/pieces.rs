//! From a sentence's rows to the encoder's pieces.
//!
//! An encoder has learnt from whole words, so morphemes are spelt as words again first.

use morphcut_corpus::Role;
use morphcut_corpus::columns::Rows;
use morphcut_models::neural::Pieces;
use morphcut_morph::affixes::spell_word;
use morphcut_runtime::{Error, Result};
use std::ops::Range;
use std::path::Path;
use tokenizers::Tokenizer;

/// Of a word with more, only the first and the last half of these are read.
pub const MOST_PIECES_A_WORD: usize = 8;
/// Of a longer word, only so many characters are cut into pieces.
const MOST_CHARACTERS: usize = 100;

pub struct Cutter {
    tokenizer: Tokenizer,
    /// The pieces that start and end a window.
    pub marks: [u32; 2],
}

fn failure(error: tokenizers::Error) -> Error {
    let remedy =
        "download the encoder again, or save its tokenizer with transformers' `save_pretrained`";
    Error::model(
        format!("the encoder's tokenizer cannot be used: {error}"),
        remedy,
    )
}

impl Cutter {
    pub fn open(path: &Path) -> Result<Self> {
        let open = || {
            let mut tokenizer: Tokenizer = std::fs::read_to_string(path)?.parse()?;
            tokenizer.with_padding(None).with_truncation(None)?;
            // A user's `[SEP]` is text.
            tokenizer.set_encode_special_tokens(true);
            let marks = tokenizer.encode("", true)?.get_ids().try_into();
            let marks = marks.map_err(|_| "it does not mark a text's start and end")?;
            Ok(Self { tokenizer, marks })
        };
        open().map_err(|error| failure(error).in_file(&path.to_string_lossy()))
    }

    /// The pieces of some of a sentence's rows. With `has_roles`, several rows can be one word.
    pub fn cut(&self, rows: Rows<'_>, range: Range<usize>, has_roles: bool) -> Result<Pieces> {
        let mut pieces = Pieces::default();
        let mut text = String::new();
        let mut start = range.start;
        while start < range.end {
            let mut end = start + 1;
            while has_roles
                && end < range.end
                && (rows.role(end - 1)? == Role::Prefix || rows.role(end)? == Role::Suffix)
            {
                end += 1;
            }
            // RoBERTa tells the start of a word by the space before it, which others ignore.
            text.replace_range(.., " ");
            let morphemes =
                (start..end).map(|row| (rows.cell(row, 0), rows.cell(row, usize::from(has_roles))));
            spell_word(morphemes, &mut text);
            let first = pieces.numbers.len() as u32;
            let ends = self.add_word(&text, &mut pieces.numbers)?;
            let last = pieces.numbers.len() as u32 - 1;
            let mut offset = 1;
            for row in start..end {
                let length = rows.cell(row, 0).len();
                // A suffix goes by its last letter, and the rest by their first.
                let is_suffix = has_roles && rows.role(row)? == Role::Suffix;
                let letter = offset
                    + if is_suffix {
                        length.saturating_sub(1)
                    } else {
                        0
                    };
                let own = first + ends.partition_point(|&end| end <= letter) as u32;
                pieces.of_token.push([first, last, own.min(last)]);
                offset += length;
            }
            start = end;
        }
        Ok(pieces)
    }

    /// Appends at least one piece, and gives the byte of the word at which each ends.
    fn add_word(&self, word: &str, numbers: &mut Vec<u32>) -> Result<Vec<usize>> {
        let length = word
            .char_indices()
            .nth(MOST_CHARACTERS)
            .map_or(word.len(), |(index, _)| index);
        let cut = self
            .tokenizer
            .encode(&word[..length], false)
            .map_err(failure)?;
        let ends = cut.get_offsets().iter().map(|offsets| offsets.1);
        let mut pieces: Vec<(u32, usize)> = cut.get_ids().iter().copied().zip(ends).collect();
        let half = MOST_PIECES_A_WORD / 2;
        if pieces.len() > MOST_PIECES_A_WORD {
            pieces.drain(half..pieces.len() - half);
        } else if pieces.is_empty() {
            // A tokenizer drops some invisible characters, and the word still needs a state.
            pieces.push((self.marks[1], length));
        }
        numbers.extend(pieces.iter().map(|piece| piece.0));
        Ok(pieces.iter().map(|piece| piece.1).collect())
    }
}
