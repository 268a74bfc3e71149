//! CRF++ column files: one token a line, and an empty line after each sentence.

use crate::normalise::{clean_in_place, may_need_cleaning};
use crate::{Label, Role, Sentence};
use morphcut_runtime::parallel::map_in_order;
use morphcut_runtime::{Error, Lines, Result, Source, quote};
use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;

/// The most columns in a file.
pub const MAX_COLUMNS: usize = 1024;
/// Where `label` writes a morpheme's role, after its form and part of speech.
pub const ROLE_COLUMN: usize = 2;
/// Where `label --soft` writes the probability that a morpheme is kept.
pub const SOFT_COLUMN: usize = 3;

/// One sentence as a table of cells.
#[derive(Clone, Copy, Debug)]
pub struct Rows<'a> {
    cells: &'a [&'a str],
    width: usize,
    count: usize,
    file: &'a str,
    first_line: u64,
    /// Whether [`Self::cleaned`] may have anything to do.
    may_need_cleaning: bool,
}

impl<'a> Rows<'a> {
    /// Rows that come from no file.
    pub fn new(cells: &'a [&'a str], width: usize) -> Self {
        Self {
            cells,
            width,
            count: cells.len() / width.max(1),
            file: "sentence",
            first_line: 1,
            may_need_cleaning: false,
        }
    }

    /// The same rows, as standing at a place that errors are to name.
    pub fn at(self, file: &'a str, first_line: u64) -> Self {
        Self {
            file,
            first_line,
            ..self
        }
    }

    /// How many rows there are.
    pub fn len(&self) -> usize {
        self.count
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// How many columns there are.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The line of the first row.
    pub fn first_line(&self) -> u64 {
        self.first_line
    }

    /// The cells of row `row`.
    pub fn row(&self, row: usize) -> &'a [&'a str] {
        &self.cells[row * self.width..][..self.width]
    }

    /// One cell.
    #[inline]
    pub fn cell(&self, row: usize, column: usize) -> &'a str {
        self.cells[row * self.width + column]
    }

    /// The last cell of a row.
    pub fn label(&self, row: usize) -> &'a str {
        self.cell(row, self.width - 1)
    }

    /// The role of a row that `label` wrote.
    #[inline]
    pub fn role(&self, row: usize) -> Result<Role> {
        let name = self.row(row).get(ROLE_COLUMN).copied().unwrap_or_default();
        Role::from_name(name).ok_or_else(|| {
            let name = quote(name);
            self.not_labelled(
                row,
                format!("the third column is {name}, not prefix, stem or suffix"),
            )
        })
    }

    /// The label of a row that `label` wrote.
    pub fn deletion_label(&self, row: usize) -> Result<Label> {
        Label::from_name(self.label(row)).ok_or_else(|| {
            let label = quote(self.label(row));
            let cause = format!("the last column is {label}, not Deleted, Merged or Retained");
            self.not_labelled(row, cause)
        })
    }

    fn not_labelled(&self, row: usize, cause: String) -> Error {
        let remedy =
            "make the columns with `morphcut label`, or train with the option `task=plain`";
        self.locate(row, Error::input(cause, remedy))
    }

    /// The probability that a morpheme is kept, in a row that `label --soft` wrote.
    pub fn kept(&self, row: usize) -> Result<f32> {
        let cell = self.cell(row, SOFT_COLUMN);
        let kept = cell.parse().ok().filter(|kept| (0.0..=1.0).contains(kept));
        kept.ok_or_else(|| {
            let cause = format!("the fourth column is {}, not a probability", quote(cell));
            let remedy = "give a number from 0 to 1 in every row";
            self.locate(row, Error::input(cause, remedy))
        })
    }

    /// Appends the rows as a sentence of a column file.
    pub fn write(&self, out: &mut String) {
        for row in 0..self.len() {
            write_row(self.row(row), out);
        }
        out.push('\n');
    }

    /// Whether these rows look like the output of `label`.
    pub fn look_labelled_for_deletion(&self) -> bool {
        let fits = |rows: Rows<'_>, row| rows.role(row).is_ok() && rows.deletion_label(row).is_ok();
        self.width > ROLE_COLUMN + 1
            && self.cleaned(true, |rows| (0..rows.len()).all(|row| fits(rows, row)))
    }

    /// Calls `visit` with the rows. Rows `of_morphemes` are first cleaned as analysed text is;
    /// any others are taken exactly as they are, as in CRF++.
    pub fn cleaned<T>(&self, of_morphemes: bool, visit: impl FnOnce(Rows<'_>) -> T) -> T {
        let is_suspect = of_morphemes && self.may_need_cleaning;
        if !is_suspect || !self.cells.iter().any(|cell| may_need_cleaning(cell)) {
            return visit(*self);
        }
        let cleaned: Vec<_> = self.cells.iter().map(|cell| clean_in_place(cell)).collect();
        let cells: Vec<&str> = cleaned.iter().map(Cow::as_ref).collect();
        visit(Rows {
            cells: &cells,
            may_need_cleaning: false,
            ..*self
        })
    }

    /// Places an error at a row.
    pub fn locate(&self, row: usize, error: Error) -> Error {
        error.at(self.file, self.first_line + row as u64)
    }
}

/// The number of columns in the first row, if there is a row.
pub fn width_of(lines: &Lines) -> Result<Option<usize>> {
    let widths = lines.iter().map(|line| cells(line).count());
    match widths.enumerate().find(|&(_, width)| width > 0) {
        Some((index, width)) if width > MAX_COLUMNS => {
            let cause = format!("the row has {width} columns, and the limit is {MAX_COLUMNS}");
            Err(lines.locate(index, Error::input(cause, "put each token on its own line")))
        }
        found => Ok(found.map(|(_, width)| width)),
    }
}

/// Calls `visit` with each sentence of `lines`, and whether an empty line ended it.
/// A further empty line is a sentence with no rows.
pub fn for_each_sentence(
    lines: &Lines,
    width: usize,
    mut visit: impl FnMut(Rows<'_>, bool) -> Result<()>,
) -> Result<()> {
    let mut table = Vec::new();
    let text = lines.text();
    let mut start = 0;
    // One search over all the lines is quicker than one in each.
    let mut gaps = memchr::memchr2_iter(b' ', b'\t', text.as_bytes()).peekable();
    let may_need_cleaning = may_need_cleaning(lines.text());
    let mut finish = |table: &[&str], start: usize, ended| {
        let rows = Rows {
            file: lines.file(),
            first_line: lines.first() + start as u64,
            may_need_cleaning,
            ..Rows::new(table, width)
        };
        visit(rows, ended)
    };
    for (index, line) in lines.iter().enumerate() {
        let before = table.len();
        let mut from = line.as_ptr().addr() - text.as_ptr().addr();
        let end = from + line.len();
        while from < end {
            let to = gaps.next_if(|&gap| gap < end).unwrap_or(end);
            if to > from && table.len() - before <= MAX_COLUMNS {
                table.push(&text[from..to]);
            }
            from = to + 1;
        }
        let found = table.len() - before;
        if found == 0 {
            finish(&table, start, true)?;
            table.clear();
            start = index + 1;
        } else if found != width {
            let cause = format!(
                "the row {} has {found} columns, but the first row has {width}",
                quote(line)
            );
            let remedy = "give every row the same columns; tabs and spaces both separate \
                          them, so a cell can hold neither and cannot be empty";
            return Err(lines.locate(index, Error::input(cause, remedy)));
        }
    }
    if table.is_empty() {
        return Ok(());
    }
    finish(&table, start, false)
}

/// Cleans every cell of some lines, as [`Rows::cleaned`] does for morphemes.
pub fn clean_cells(lines: Lines) -> Lines {
    if !may_need_cleaning(lines.text()) {
        return lines;
    }
    let mut text = String::with_capacity(lines.text().len());
    for (line, saved) in lines.iter().zip(lines.text().split_inclusive('\n')) {
        if may_need_cleaning(line) && cells(line).any(|cell| clean_in_place(cell) != cell) {
            cells(line).for_each(|cell| text.extend([&*clean_in_place(cell), "\t"]));
            text.pop();
            text.push('\n');
        } else {
            text.push_str(saved);
        }
    }
    Lines::new(lines.file().into(), lines.first(), text)
}

/// Streams a column file through all threads. `visit` folds each sentence, as in
/// [`for_each_sentence`], into its batch's result, and `write` gets the results in order.
pub fn map_sentences<State: Default, Fold: Default + Send>(
    source: &Source,
    visit: impl Fn(&mut State, &mut Fold, Rows<'_>, bool) -> Result<()> + Sync,
    write: impl FnMut(Fold) -> Result<()> + Send,
) -> Result<()> {
    map_batches(source, usize::MAX, visit, write)
}

/// As [`map_sentences`], in batches of about `bytes`, for results far larger than their sentences.
pub fn map_batches<State: Default, Fold: Default + Send>(
    source: &Source,
    bytes: usize,
    visit: impl Fn(&mut State, &mut Fold, Rows<'_>, bool) -> Result<()> + Sync,
    write: impl FnMut(Fold) -> Result<()> + Send,
) -> Result<()> {
    let mut reader = source.lines()?;
    let mut width = None;
    let read = || {
        let Some(lines) = reader.arrived_sentences(bytes)? else {
            return Ok(None);
        };
        if width.is_none() {
            width = width_of(&lines)?;
        }
        Ok(Some((lines, width.unwrap_or(0))))
    };
    let work = |state: &mut State, (lines, width)| {
        let mut fold = Fold::default();
        for_each_sentence(&lines, width, |rows, ended| {
            visit(state, &mut fold, rows, ended)
        })?;
        Ok(fold)
    };
    map_in_order(read, work, write)
}

fn cells(line: &str) -> impl Iterator<Item = &str> {
    let is_gap = |byte: &u8| matches!(byte, b' ' | b'\t');
    let mut rest = line;
    std::iter::from_fn(move || {
        rest = &rest[rest.as_bytes().iter().position(|byte| !is_gap(byte))?..];
        let end = rest.as_bytes().iter().position(is_gap);
        let (cell, after) = rest.split_at(end.unwrap_or(rest.len()));
        rest = after;
        Some(cell)
    })
}

/// Calls `visit` with each morpheme's row: form, tag, role, its `soft` probability of being kept if
/// that is given, and label.
pub fn labelled_rows(
    sentence: &Sentence,
    labels: &[Label],
    soft: Option<&[f32]>,
    mut visit: impl FnMut(&[&str]),
) {
    let mut kept = String::new();
    for (index, (morpheme, label)) in sentence.morphemes().zip(labels).enumerate() {
        let form = morpheme.form;
        let pos = morpheme.pos;
        let role = morpheme.role.name();
        match soft.map(|soft| soft[index]) {
            None => visit(&[form, pos, role, label.name()]),
            Some(1.0) => visit(&[form, pos, role, "1.000", label.name()]),
            Some(share) => {
                kept.clear();
                write!(kept, "{share:.3}").expect("a string takes any text");
                visit(&[form, pos, role, &kept, label.name()]);
            }
        }
    }
}

/// Appends a row of a column file.
pub fn write_row(cells: &[&str], out: &mut String) {
    for cell in cells {
        out.push_str(cell);
        out.push('\t');
    }
    out.pop();
    out.push('\n');
}

/// The form, part of speech and role of some morphemes, for [`Rows::new`] with width 3.
pub fn sentence_cells(sentence: &Sentence, morphemes: Range<usize>) -> Vec<&str> {
    let mut cells = Vec::with_capacity(3 * morphemes.len());
    for morpheme in morphemes.map(|index| sentence.morpheme(index)) {
        cells.extend([morpheme.form, morpheme.pos, morpheme.role.name()]);
    }
    cells
}
