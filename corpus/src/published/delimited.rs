//! The rows of TSV and CSV, read in one given dialect.
//!
//! CSV libraries let a stray quotation mark swallow the lines after it. Here that is an error.

use super::table_format::{Escaping, Quoting};
use morphcut_runtime::input::MAX_LINE_BYTES;
use morphcut_runtime::{Error, Result, Source};

/// One record of a table.
#[derive(Clone, Default)]
pub(super) struct Row {
    /// The line on which it starts.
    pub line: u64,
    /// Its cells, trimmed, up to the last that is not empty.
    pub cells: Vec<String>,
    /// How many cells it has, empty ones included.
    pub width: usize,
    /// Whether an empty line stands before it.
    pub follows_gap: bool,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The column and text of each cell that is not empty.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        let cells = self.cells.iter().map(String::as_str).enumerate();
        cells.filter(|(_, cell)| !cell.is_empty())
    }
}

/// How the cells so far were quoted, which shows whether a program for tables wrote them.
#[derive(Clone, Copy, Default)]
pub(super) struct Habits {
    /// Cells that could not have been written without quotation marks or escapes.
    pub needed: u64,
    /// Other quoted cells, without and with a comma. Excel quotes those with one even in TSV.
    pub needless: [u64; 2],
    /// Unquoted cells with letters, without and with a comma.
    pub bare: [u64; 2],
    /// Unquoted cells with a quotation mark, which such a program would have quoted.
    pub bare_marks: u64,
}

impl Habits {
    pub fn quotes_all_text(self) -> bool {
        self.bare == [0, 0] && self.needed + self.needless[0] + self.needless[1] > 0
    }

    /// Whether the quotation marks are those of a program, and not part of the text.
    pub fn are_consistent(self) -> bool {
        let is_like_excel = self.needless[0] == 0 && self.needless[1] > 0 && self.bare[1] == 0;
        self.bare_marks == 0 && (self.needed > 0 || self.quotes_all_text() || is_like_excel)
    }
}

pub(super) struct Rows {
    file: String,
    lines: Box<dyn Iterator<Item = Result<(u64, String)>>>,
    delimiter: &'static str,
    quoting: Quoting,
    /// The line in hand, and how much of it has been read.
    text: String,
    at: usize,
    /// The lines so far that were not empty, and their bytes.
    pub lines_read: u64,
    pub bytes_read: usize,
    pub habits: Habits,
    /// Whether an unquoted `NA` is a missing value, as it is where R has quoted all text.
    pub drops_na: bool,
}

impl Rows {
    /// The rows after the first `skip` lines.
    pub fn new(
        file: &Source,
        delimiter: &'static str,
        quoting: Quoting,
        skip: u64,
    ) -> Result<Self> {
        let is_skipped =
            move |line: &Result<(u64, String)>| line.as_ref().is_ok_and(|line| line.0 <= skip);
        Ok(Self {
            file: file.name().to_owned(),
            lines: Box::new(file.lines()?.numbered().skip_while(is_skipped)),
            delimiter,
            quoting,
            text: String::new(),
            at: 0,
            lines_read: 0,
            bytes_read: 0,
            habits: Habits::default(),
            drops_na: false,
        })
    }

    /// Takes the next line in hand, and gives its number.
    fn advance(&mut self) -> Result<Option<u64>> {
        let Some((number, text)) = self.lines.next().transpose()? else {
            return Ok(None);
        };
        self.lines_read += u64::from(!is_padding(&text));
        self.bytes_read += text.len();
        (self.text, self.at) = (text, 0);
        Ok(Some(number))
    }

    fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    /// Passes over `text`, if that comes next.
    fn take(&mut self, text: &str) -> bool {
        let is_next = self.rest().starts_with(text);
        self.at += if is_next { text.len() } else { 0 };
        is_next
    }

    fn next_row(&mut self) -> Result<Option<Row>> {
        let mut row = Row::default();
        loop {
            let Some(line) = self.advance()? else {
                return Ok(None);
            };
            row.line = line;
            if !is_padding(&self.text) {
                break;
            }
            row.follows_gap = true;
        }
        loop {
            let cell = self
                .cell()?
                .ok_or_else(|| unclosed().at(&self.file, row.line))?;
            let trimmed = cell.trim_matches([' ', '\t', '\r', '\n']);
            if !trimmed.is_empty() {
                row.cells.resize(row.width, String::new());
                row.cells.push(if trimmed.len() == cell.len() {
                    cell
                } else {
                    trimmed.into()
                });
            }
            row.width += 1;
            if self.rest().is_empty() {
                return Ok(Some(row));
            } else if !self.take(self.delimiter) {
                return Err(unclosed().at(&self.file, row.line));
            }
        }
    }

    /// The next cell, or `None` if it is not written in this dialect.
    fn cell(&mut self) -> Result<Option<String>> {
        if self.rest().is_empty() || self.rest().starts_with(self.delimiter) {
            return Ok(Some(String::new()));
        }
        let Some(mark) = self.quoting.mark() else {
            return Ok(Some(self.up_to_delimiter()));
        };
        let spaces = self.rest().len() - self.rest().trim_start_matches(' ').len();
        if !self.rest()[spaces..].starts_with(mark) {
            return self.bare_cell(mark);
        }
        self.at += spaces + mark.len();
        let Some(cell) = self.quoted_cell(mark)? else {
            return Ok(None);
        };
        while self.delimiter != " " && self.take(" ") {}
        if cell.contains(mark) || cell.contains(['\n', '\r']) || cell.contains(self.delimiter) {
            self.habits.needed += 1;
        } else if !cell.is_empty() && cell.trim() == cell {
            self.habits.needless[usize::from(cell.contains(','))] += 1;
        }
        Ok(Some(cell))
    }

    fn up_to_delimiter(&mut self) -> String {
        let cell = self
            .rest()
            .split(self.delimiter)
            .next()
            .unwrap_or_default()
            .to_owned();
        self.at += cell.len();
        cell
    }

    fn bare_cell(&mut self, mark: &str) -> Result<Option<String>> {
        let start = self.at;
        let mut cell = self.up_to_delimiter();
        if self.quoting == Quoting::Backslash(Escaping::All) && cell.contains('\\') {
            self.at = start;
            self.habits.needed += 1;
            return self.escaped_cell();
        }
        self.habits.bare_marks += u64::from(cell.contains(mark));
        if cell == "NA" {
            cell.retain(|_| !self.drops_na);
        } else if cell.contains(char::is_alphabetic)
            && !["TRUE", "FALSE", "True", "False"].contains(&&*cell)
        {
            self.habits.bare[usize::from(cell.contains(','))] += 1;
        }
        Ok(Some(cell))
    }

    /// An unquoted cell in which a backslash protects what follows it.
    fn escaped_cell(&mut self) -> Result<Option<String>> {
        let mut cell = String::new();
        while let Some(next) = self
            .rest()
            .chars()
            .next()
            .filter(|_| !self.rest().starts_with(self.delimiter))
        {
            self.at += next.len_utf8();
            self.habits.bare_marks += u64::from(next == '"');
            if next != '\\' {
                cell.push(next);
            } else if let Some(sign) = ["\"", "\\", self.delimiter]
                .into_iter()
                .find(|sign| self.take(sign))
            {
                cell.push_str(sign);
            } else if self.rest().is_empty()
                && cell.len() <= MAX_LINE_BYTES
                && self.advance()?.is_some()
            {
                cell.push('\n');
            } else {
                return Ok(None);
            }
        }
        Ok(Some(cell))
    }

    /// Reads to the closing mark, which may be on a later line.
    fn quoted_cell(&mut self, mark: &str) -> Result<Option<String>> {
        let escaping = match self.quoting {
            Quoting::Backslash(escaping) => Some(escaping),
            _ => None,
        };
        let is_special =
            |byte: u8| byte == mark.as_bytes()[0] || byte == b'\\' && escaping.is_some();
        let mut cell = String::new();
        while cell.len() <= MAX_LINE_BYTES {
            let Some(length) = self.rest().bytes().position(is_special) else {
                cell.extend([self.rest(), "\n"]);
                if self.advance()?.is_none() {
                    break;
                }
                continue;
            };
            cell.push_str(&self.rest()[..length]);
            self.at += length;
            let is_mark = self.take(mark);
            self.at += usize::from(!is_mark);
            if is_mark && escaping.is_some() {
                return Ok(Some(cell));
            } else if self.take(mark) {
                cell.push_str(mark);
            } else if is_mark {
                return Ok(Some(cell));
            } else if escaping == Some(Escaping::Marks) || self.take("\\") {
                cell.push('\\');
            } else {
                break;
            }
        }
        Ok(None)
    }
}

impl Iterator for Rows {
    type Item = Result<Row>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_row().transpose()
    }
}

fn unclosed() -> Error {
    let cause = "a field starts with a quotation mark, but does not end with one";
    let remedy = "put the whole field in quotation marks, and double those inside it; \
                  or if no field is quoted, give the option `corpus_format=unquoted`";
    Error::input(cause, remedy)
}

/// Whether a line is empty, or the fence of a code block that the table was copied from.
pub(super) fn is_padding(line: &str) -> bool {
    let line = line.trim_matches(' ');
    let fence = line.strip_prefix("```");
    line.is_empty() || fence.is_some_and(|kind| kind.chars().all(|c| c.is_ascii_alphabetic()))
}
