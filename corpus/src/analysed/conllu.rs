//! Turning CoNLL-U sentences into lines of analysed text.

use crate::NO_POS;
use crate::conllu::{Id, Row, is_break};
use crate::normalise::trim;
use morphcut_runtime::{Lines, Result};

/// The comment on a sentence that morphcut wrote. Only range lines make its words, and its own
/// tags are in XPOS.
pub(super) const SIGNATURE: &str = "# segmenter = morphcut";
/// Starts the note that gives a word's normal spelling, where it was typed otherwise.
pub(super) const NORMAL_FORM: &str = "NormalForm=";

/// Whether a line is meant as a row, even if it is a faulty one.
pub(super) fn is_row(line: &str) -> bool {
    let line = trim(line);
    let id = line.split('\t').next().unwrap_or_default();
    id.starts_with(|c: char| c.is_ascii_digit())
        && !id.contains(' ')
        && line.split('\t').count() == 10
}

/// One analysed line for each sentence of `lines`, and the line on which each starts.
pub(super) fn to_analysed(lines: &Lines) -> Result<(String, Vec<u64>)> {
    let mut text = String::new();
    let mut starts = Vec::new();
    let mut open = false;
    let mut separator = "";
    let mut range_end = 0;
    let mut unspaced = false;
    let mut is_ours = false;
    for (index, line) in lines.iter().enumerate() {
        if is_break(line) {
            if std::mem::take(&mut open) {
                text.push('\n');
            }
            continue;
        }
        if !std::mem::replace(&mut open, true) {
            starts.push(lines.first() + index as u64);
            separator = "";
            range_end = 0;
            unspaced = false;
            is_ours = false;
        }
        is_ours |= trim(line) == SIGNATURE;
        let Some(row) = Row::parse(line).map_err(|error| lines.locate(index, error))? else {
            continue;
        };
        // Some treebanks have no range lines, and mark a clitic only by the missing space.
        if !is_ours && !matches!(row.id, Id::Word(id) if id <= range_end) {
            if unspaced && row.form.starts_with(is_spaced_letter) {
                separator = " ";
            }
            unspaced = row.misc.contains("SpaceAfter=No") && row.form.ends_with(is_spaced_letter);
        }
        match row.id {
            Id::Range(_, last) => range_end = last,
            Id::Word(id) => {
                text.push_str(separator);
                let form = normal_form(&row).filter(|_| is_ours);
                let form = form.as_deref().unwrap_or(row.form);
                let tag = if is_ours && row.xpos != NO_POS {
                    row.xpos
                } else {
                    row.tag()
                };
                text.push_str(&form.replace(char::is_whitespace, "_"));
                text.push('|');
                text.push_str(&tag.replace(|c: char| c.is_whitespace() || c == '|', "_"));
                separator = if id < range_end { " " } else { " ||| " };
            }
        }
    }
    if open {
        text.push('\n');
    }
    Ok((text, starts))
}

fn normal_form(row: &Row<'_>) -> Option<String> {
    let mut notes = row.misc.split('|');
    let escaped = notes.find_map(|note| note.strip_prefix(NORMAL_FORM))?;
    let parts = escaped.split(r"\\").map(|part| part.replace(r"\p", "|"));
    Some(parts.collect::<Vec<_>>().join("\\")).filter(|form| !form.is_empty())
}

/// The scripts from Thai on, Chinese among them, mostly have no spaces between words either.
fn is_spaced_letter(c: char) -> bool {
    c.is_alphabetic() && c < '\u{e00}'
}
