//! The rows of TSV and CSV, and finding out how a file writes them.
//!
//! CSV libraries let a stray quotation mark swallow the lines after it. Here that is an error.

use morphcut_runtime::input::MAX_LINE_BYTES;
use morphcut_runtime::{Error, Result, Source};
use std::collections::BTreeMap;

/// The delimiters that are tried. The earlier wins a tie.
const DELIMITERS: [&str; 5] = ["\t", "|||", ";", ",", "|"];
const SAMPLE_ROWS: usize = 200;

/// A row's cells, and the line on which it starts.
pub(super) type Row = (u64, Vec<String>);

pub(super) struct Rows {
    file: String,
    lines: Box<dyn Iterator<Item = Result<(u64, String)>>>,
    delimiter: &'static str,
    quoted: bool,
    /// How many quoted cells needed their quotation marks.
    needed: u64,
    /// How many cells with letters were not quoted.
    bare_cells: u64,
    /// How many unquoted cells hold a quotation mark, which a writer of CSV would have quoted.
    bare_marks: u64,
}

impl Rows {
    /// Opens a file that can be read again.
    pub fn open(file: &Source) -> Result<Self> {
        let mut best = (0, "\t");
        for delimiter in DELIMITERS {
            let agreeing = |quoted| -> Result<usize> {
                let rows = Self::new(file, delimiter, quoted)?.take(SAMPLE_ROWS);
                let widths = rows.map_while(Result::ok).map(|(_, cells)| cells.len());
                let widths: Vec<usize> = widths.filter(|&width| width > 1).collect();
                // Commas occur in text by chance and tabs do not, so rows with tabs count more.
                Ok(if is_plain(delimiter) {
                    widths.len() * 3 / 2
                } else {
                    commonest(widths).1
                })
            };
            let score = agreeing(true)?.max(agreeing(false)?);
            if score > best.0 {
                best = (score, delimiter);
            }
        }
        let quoted =
            !is_plain(best.1) || best.1 == "\t" && Self::new(file, "\t", true)?.is_quoted();
        Self::new(file, best.1, quoted)
    }

    fn new(file: &Source, delimiter: &'static str, quoted: bool) -> Result<Self> {
        let lines = Box::new(file.lines()?.numbered());
        Ok(Self {
            file: file.name().to_owned(),
            lines,
            delimiter,
            quoted,
            needed: 0,
            bare_cells: 0,
            bare_marks: 0,
        })
    }

    /// Spreadsheets and pandas quote TSV, and Tatoeba does not. Only the whole file can tell.
    fn is_quoted(&mut self) -> bool {
        while let Some(row) = self.next() {
            if row.is_err() || self.bare_marks > 0 {
                return false;
            }
        }
        self.needed > 0 || self.bare_cells == 0
    }

    fn row(&mut self, number: u64, mut line: String) -> Result<Vec<String>> {
        let mut cells = Vec::new();
        let mut at = 0;
        loop {
            let rest = &line[at..];
            let opened = rest.trim_start_matches(' ').strip_prefix('"');
            if let Some(inner) = opened.filter(|_| self.quoted) {
                at = line.len() - inner.len();
                let cell = self.quoted_cell(&mut line, &mut at)?;
                let cell = cell.ok_or_else(|| unclosed().at(&self.file, number))?;
                self.needed += u64::from(cell.contains(['"', '\t', '\n']));
                cells.push(cell);
                at = line.len() - line[at..].trim_start_matches(' ').len();
            } else {
                let cell = rest.split(self.delimiter).next().unwrap_or_default();
                self.bare_marks += u64::from(cell.contains('"'));
                self.bare_cells += u64::from(cell.contains(char::is_alphabetic));
                at += cell.len();
                cells.push(cell.to_owned());
            }
            match line[at..].strip_prefix(self.delimiter) {
                Some(_) => at += self.delimiter.len(),
                None if at == line.len() => return Ok(cells),
                None => return Err(unclosed().at(&self.file, number)),
            }
        }
    }

    /// Reads from `at` to the closing mark, which may be on a later line.
    fn quoted_cell(&mut self, line: &mut String, at: &mut usize) -> Result<Option<String>> {
        let mut cell = String::new();
        while cell.len() <= MAX_LINE_BYTES {
            let Some((text, after)) = line[*at..].split_once('"') else {
                cell.extend([&line[*at..], "\n"]);
                let Some((_, next)) = self.lines.next().transpose()? else {
                    break;
                };
                (*line, *at) = (next, 0);
                continue;
            };
            cell.push_str(text);
            *at += text.len() + 1;
            if !after.starts_with('"') {
                return Ok(Some(cell));
            }
            cell.push('"');
            *at += 1;
        }
        Ok(None)
    }
}

impl Iterator for Rows {
    type Item = Result<Row>;

    fn next(&mut self) -> Option<Self::Item> {
        let is_blank =
            |line: &Result<(u64, String)>| line.as_ref().is_ok_and(|line| is_padding(&line.1));
        let line = self.lines.find(|line| !is_blank(line))?;
        Some(line.and_then(|(number, line)| Ok((number, self.row(number, line)?))))
    }
}

fn is_plain(delimiter: &str) -> bool {
    matches!(delimiter, "\t" | "|||")
}

/// The commonest width, or the greatest of several, and its count.
pub(super) fn commonest(widths: impl IntoIterator<Item = usize>) -> (usize, usize) {
    let mut counts = BTreeMap::new();
    for width in widths {
        *counts.entry(width).or_insert(0) += 1;
    }
    let most = counts.into_iter().max_by_key(|&(_, count)| count);
    most.unwrap_or_default()
}

fn unclosed() -> Error {
    let remedy = "put the whole field in quotation marks, and double those inside it";
    let cause = "a field starts with a quotation mark, but does not end with one";
    Error::input(cause, remedy)
}

/// Whether a line is empty, or the fence of a code block that the table was copied from.
pub(super) fn is_padding(line: &str) -> bool {
    let line = line.trim_matches(' ');
    let fence = line.strip_prefix("```");
    line.is_empty() || fence.is_some_and(|kind| kind.chars().all(|c| c.is_ascii_alphabetic()))
}
