//! A table's rows as records: finding its header, if it has one, and keeping rows in their columns.

use super::delimited::{Row, Rows, commonest};
use super::names::{self, Script};
use super::{Record, Wanted};
use morphcut_runtime::{Error, Result, Source, quote};

const SAMPLE_ROWS: usize = 200;
/// A title or comments above the header take no more rows than this.
const MOST_TITLE_ROWS: usize = 20;
const MOST_NAME_WORDS: usize = 4;

pub(super) struct Table {
    file: String,
    rows: std::iter::Chain<std::vec::IntoIter<Result<Row>>, Rows>,
    names: Vec<String>,
    has_header: bool,
}

impl Table {
    pub fn open(file: &Source, wanted: &Wanted) -> Result<Self> {
        let mut rows = Rows::open(file)?;
        let mut sample: Vec<Row> = rows.by_ref().take(SAMPLE_ROWS).collect::<Result<_>>()?;
        let width = commonest(
            sample
                .iter()
                .map(|row| row.1.len())
                .filter(|&width| width > 1),
        )
        .0;
        if width == 0 && !sample.is_empty() {
            let remedy = "give TSV, CSV, JSON Lines or TMX, or two files as the option `source` and the option `target`";
            return Err(Error::input("no line has two fields", remedy).in_file(file.name()));
        }
        let is_title = |row: &&Row| {
            filled(&row.1).count() < 2 || row.1[0].starts_with('#') && row.1.len() != width
        };
        let titles = sample
            .iter()
            .take(MOST_TITLE_ROWS)
            .take_while(is_title)
            .count();
        // A row with one cell may be a pair with a missing side, unless a header follows it.
        let header = (0..(titles + 2).min(sample.len())).find(|&index| {
            let is_plain = sample[index]
                .1
                .iter()
                .filter(|cell| names::is_known(cell))
                .count()
                > 1;
            (index == titles || index > titles && is_plain)
                && is_header(&sample[index].1, &sample[index + 1..], wanted)
        });
        let mut names = vec![String::new(); width];
        if let Some(index) = header {
            let (line, cells) = sample.drain(..=index).next_back().unwrap_or_default();
            file.note(&format!(
                "line {line} is taken as the header: {}",
                quote(&cells.join(", "))
            ));
            names = cells;
        } else if let count @ 1.. = titles_above_numbers(&sample, titles, width) {
            file.note(&format!(
                "the rows before line {} are taken as a title",
                sample[count.min(sample.len() - 1)].0
            ));
            sample.drain(..count);
        }
        Ok(Self {
            file: file.name().to_owned(),
            rows: sample
                .into_iter()
                .map(Ok)
                .collect::<Vec<_>>()
                .into_iter()
                .chain(rows),
            names: names.iter().map(|name| name.trim().to_owned()).collect(),
            has_header: header.is_some(),
        })
    }

    fn record(&self, (line, mut cells): Row) -> Result<Record> {
        if filled(cells.get(self.names.len()..).unwrap_or_default())
            .next()
            .is_some()
        {
            let cause = format!(
                "the row has {} fields, but the table has {} columns",
                cells.len(),
                self.names.len()
            );
            let remedy =
                "put quotation marks around a field that holds the delimiter, or take it out";
            return Err(Error::input(cause, remedy).at(&self.file, line));
        }
        cells.resize(self.names.len(), String::new());
        let name = |(index, name): (usize, &String)| {
            if name.is_empty() || self.names[..index].contains(name) {
                (index + 1).to_string()
            } else {
                name.clone()
            }
        };
        Ok(self.names.iter().enumerate().map(name).zip(cells).collect())
    }
}

impl Iterator for Table {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        // Files joined by `cat` repeat their header.
        let is_header =
            |row: &Row| self.has_header && row.1.iter().map(|cell| cell.trim()).eq(&self.names);
        let row = self.rows.find(|row| !row.as_ref().is_ok_and(is_header))?;
        Some(row.and_then(|row| self.record(row)))
    }
}

/// How many rows are a title, of a table with no header whose first `short` rows may be one.
/// It then shows only by standing in a first column of numbers.
fn titles_above_numbers(sample: &[Row], short: usize, width: usize) -> usize {
    let has_letters = |row: &Row| Script::of(&row.1[0]) != Script::None;
    let cells = |row: &Row| filled(&row.1).count();
    let body = sample.get(short + 2..).unwrap_or_default();
    if body.is_empty() || body.iter().any(has_letters) {
        return 0;
    }
    let is_title = |row: &&Row| (has_letters(row) || cells(row) == 0) && cells(row) < width;
    let count = sample
        .iter()
        .take(MOST_TITLE_ROWS)
        .take_while(is_title)
        .count();
    let is_numbered = |row: &Row| !row.1[0].trim().is_empty() || cells(row) == 0;
    if sample[count..].iter().all(is_numbered) {
        count
    } else {
        0
    }
}

fn filled(cells: &[String]) -> impl Iterator<Item = &str> {
    cells
        .iter()
        .map(|cell| cell.trim())
        .filter(|cell| !cell.is_empty())
}

/// A header's cells are short and differ, and one at least is a known name or unlike its column.
fn is_header(cells: &[String], below: &[Row], wanted: &Wanted) -> bool {
    let is_name = |cell: &str| {
        cell.split_whitespace().count() <= MOST_NAME_WORDS && !cell.ends_with(['.', '?', '!', '؟'])
    };
    let all: Vec<&str> = filled(cells).collect();
    let differ = all
        .iter()
        .enumerate()
        .all(|(index, cell)| !all[..index].contains(cell));
    let mut known = 0;
    let mut unlike = 0;
    let mut like = 0;
    for (index, cell) in cells
        .iter()
        .map(|cell| cell.trim())
        .enumerate()
        .filter(|cell| !cell.1.is_empty())
    {
        let column: Vec<&str> = below
            .iter()
            .filter_map(|row| Some(row.1.get(index)?.trim()))
            .collect();
        let is_asked = wanted
            .fields
            .iter()
            .flatten()
            .any(|field| field.parse::<u32>().is_err() && field.eq_ignore_ascii_case(cell));
        let own = Script::of(cell);
        let usual = Script::of(&column.concat());
        // Tatoeba has `ara` and `eng` in every row.
        if 2 * column.iter().filter(|&&other| other == cell).count() > column.len().max(1) {
            return false;
        } else if is_asked || names::is_known(cell) {
            known += 1 + usize::from(own != usual && usual != Script::None);
        } else if own != usual && own != Script::None {
            unlike += 1;
        } else {
            like += usize::from(own != Script::Latin);
        }
    }
    // pandas numbers the columns of a frame that has no names.
    let is_numbered = all
        .iter()
        .enumerate()
        .all(|(index, cell)| cell.parse() == Ok(index));
    is_numbered
        || differ
            && all.iter().all(|cell| is_name(cell))
            && (known > 1 || like == 0 && known + unlike > 0)
}
