//! Reading a treebank's words together with their spelling in the text, which range lines give.

use super::gold::{GoldReader, Word, refuse_rows};
use morphcut_corpus::conllu::{Id, Row, is_break};
use morphcut_runtime::{Lines, Result};

/// A word as it is written, and the form and tag of each row that it covers.
struct Token<'a> {
    surface: String,
    rows: Vec<(&'a str, &'a str)>,
}

/// The sentences of a CoNLL-U file.
pub(super) fn read(lines: &Lines, reader: &GoldReader) -> Result<Vec<Vec<Word>>> {
    let mut sentences = Vec::new();
    let mut tokens = Vec::<Token<'_>>::new();
    let mut faults = Vec::new();
    let mut range_end = 0;
    let mut unspaced = false;
    for (index, line) in lines.iter().chain([""]).enumerate() {
        if is_break(line) {
            sentences.push(tokens.drain(..).filter_map(|t| word(t, reader)).collect());
            range_end = 0;
            unspaced = false;
        }
        let Ok(Some(row)) = Row::parse(line).map_err(|error| faults.push((index, error))) else {
            continue;
        };
        let (Id::Word(last) | Id::Range(_, last)) = row.id;
        let is_range = matches!(row.id, Id::Range(..));
        if is_range || last > range_end || tokens.is_empty() {
            // Some treebanks have no range lines, and mark a clitic only by the missing space.
            match tokens.last_mut() {
                Some(host) if unspaced && row.form.starts_with(char::is_alphabetic) => {
                    host.surface += row.form
                }
                _ => tokens.push(Token {
                    surface: row.form.to_owned(),
                    rows: Vec::new(),
                }),
            }
            unspaced =
                row.misc.contains("SpaceAfter=No") && row.form.ends_with(char::is_alphabetic);
            range_end = last;
        }
        if let Some(token) = tokens.last_mut().filter(|_| !is_range) {
            token.rows.push((row.form, row.tag()));
        }
    }
    refuse_rows(lines, &faults).map(|()| sentences)
}

fn word(token: Token<'_>, reader: &GoldReader) -> Option<Word> {
    let surface = reader
        .orthography
        .normalised(&token.surface.replace(char::is_whitespace, "_"));
    let word = reader.word(token.rows.into_iter())?;
    (!surface.is_empty()).then_some(Word { surface, ..word })
}
