//! What a table's rows are like lower down, where no title or header reaches.

use super::delimited::Row;
use super::dialect::{body, width_of};
use super::script::{Script, ends_sentence, is_code};
use std::collections::BTreeMap;

/// What programs write for a missing value.
const MISSING: [&str; 9] = [
    "NA", "N/A", "n/a", "NaN", "nan", "null", "NULL", "None", "-",
];

/// What the cells of one column are like, lower down.
#[derive(Default)]
struct Column<'a> {
    cells: Vec<&'a str>,
    /// The script of nine cells in ten, if there is one.
    script: Option<Script>,
    /// Whether most have several words.
    has_sentences: bool,
}

/// What the rows of a table are like, lower down.
pub(super) struct Profile<'a> {
    pub width: usize,
    columns: BTreeMap<usize, Column<'a>>,
    /// Whether empty lines stand between its rows.
    pub has_gaps: bool,
    /// Whether some row has only one cell, and so lacks a side.
    pub has_halves: bool,
}

impl<'a> Profile<'a> {
    pub fn new(sample: &'a [Row]) -> Self {
        let body = body(sample);
        let width = width_of(body);
        let mut columns: BTreeMap<usize, Column<'_>> = BTreeMap::new();
        // A file of one row has nothing to hold that against.
        for row in body
            .iter()
            .filter(|row| row.width >= width && sample.len() > 1)
        {
            for (index, cell) in row.filled().filter(|(_, cell)| !MISSING.contains(cell)) {
                columns.entry(index).or_default().cells.push(cell);
            }
        }
        for column in columns.values_mut() {
            let mut scripts: Vec<Script> =
                column.cells.iter().map(|cell| Script::of(cell)).collect();
            scripts.sort_unstable();
            let commonest = scripts
                .chunk_by(|a, b| a == b)
                .max_by_key(|run| (run.len(), run[0]));
            // In a small table a cell or two in another script do not change what the column is.
            let is_usual = |run: &&[Script]| {
                10 * run.len() >= 9 * scripts.len()
                    || run.len() + 2 >= scripts.len() && run[0] > Script::Latin
            };
            column.script = commonest.filter(is_usual).map(|run| run[0]);
            column.has_sentences = 2 * column
                .cells
                .iter()
                .filter(|cell| cell.contains(' '))
                .count()
                > column.cells.len();
        }
        Self {
            width,
            columns,
            has_gaps: body
                .iter()
                .skip(1)
                .any(|row| row.follows_gap || row.cells.is_empty()),
            has_halves: sample.len() > 1 && body.iter().any(|row| row.filled().count() == 1),
        }
    }

    /// The script of each column that has one.
    pub fn scripts(&self) -> BTreeMap<usize, Script> {
        self.columns
            .iter()
            .filter_map(|(&index, column)| Some((index, column.script?)))
            .collect()
    }

    pub fn script(&self, column: usize) -> Option<Script> {
        self.columns.get(&column)?.script
    }

    /// Whether a column has several cells, and every one ends as a sentence does.
    pub fn has_stops(&self, column: usize) -> bool {
        let all_stop = |own: &Column<'_>| {
            own.cells.len() > 1 && own.cells.iter().all(|cell| ends_sentence(cell))
        };
        self.columns.get(&column).is_some_and(all_stop)
    }

    /// Whether a cell is in another script than its column, or has letters where that has none.
    pub fn is_unlike(&self, column: usize, cell: &str) -> bool {
        !MISSING.contains(&cell)
            && self
                .script(column)
                .is_some_and(|usual| usual != Script::of(cell))
    }

    /// Whether a header lacks a name for the first column, as R writes it.
    pub fn is_shifted(&self, header: &Row) -> bool {
        let first = self.columns.get(&0);
        header.width + 1 == self.width
            && first.is_some_and(|first| first.cells.iter().all(|cell| is_code(cell)))
    }

    /// Whether most cells of a column have several words.
    pub fn has_sentences(&self, column: usize) -> bool {
        self.columns
            .get(&column)
            .is_some_and(|own| own.has_sentences)
    }

    /// Whether most rows have this very cell in this column.
    pub fn repeats(&self, column: usize, cell: &str) -> bool {
        let is_common = |own: &Column<'_>| {
            2 * own.cells.iter().filter(|&&other| other == cell).count() > own.cells.len()
        };
        self.columns.get(&column).is_some_and(is_common)
    }
}
