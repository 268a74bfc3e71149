//! A table's rows as records: finding its header, if it has one, and keeping rows in their columns.

use super::delimited::{Row, Rows, commonest};
use super::names::{self, Script};
use super::sides::{Record, Wanted};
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
        let widths = sample.iter().map(|(_, cells)| cells.len());
        let (width, _) = commonest(widths.filter(|&width| width > 1));
        if width == 0 && !sample.is_empty() {
            let remedy = "give TSV, CSV, JSON Lines or TMX, or two files as the option `source` and the option `target`";
            return Err(Error::input("no line has two fields", remedy).in_file(file.name()));
        }
        let is_title = |row: &&Row| {
            filled(&row.1).count() < 2 || row.1[0].starts_with('#') && row.1.len() != width
        };
        let top = sample.iter().take(MOST_TITLE_ROWS);
        let titles = top.take_while(is_title).count();
        // A row with one cell may be a pair with a missing side, unless a header follows it.
        let header = (0..(titles + 2).min(sample.len())).find(|&index| {
            let (_, cells) = &sample[index];
            let has_known_names = cells.iter().filter(|cell| names::is_known(cell)).count() > 1;
            (index == titles || index > titles && has_known_names)
                && is_header(cells, &sample[index + 1..], wanted)
        });
        let mut names = vec![String::new(); width];
        if let Some(index) = header {
            let (line, cells) = sample.drain(..=index).next_back().unwrap_or_default();
            let header = quote(&cells.join(", "));
            file.note(&format!("line {line} is taken as the header: {header}"));
            names = cells;
        } else if let count @ 1.. = titles_above_numbers(&sample, titles, width) {
            let (line, _) = sample[count.min(sample.len() - 1)];
            file.note(&format!("the rows before line {line} are taken as a title"));
            sample.drain(..count);
        }
        let sample: Vec<Result<Row>> = sample.into_iter().map(Ok).collect();
        Ok(Self {
            file: file.name().to_owned(),
            rows: sample.into_iter().chain(rows),
            names: names.iter().map(|name| name.trim().to_owned()).collect(),
            has_header: header.is_some(),
        })
    }

    fn record(&self, (line, mut cells): Row) -> Result<Record> {
        let extra = cells.get(self.names.len()..).unwrap_or_default();
        if filled(extra).next().is_some() {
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

/// How many rows at the top of a table with no header are a title. A title can be told only where
/// the first column holds numbers. The first `short` rows have too few cells for a pair.
fn titles_above_numbers(sample: &[Row], short: usize, width: usize) -> usize {
    let has_letters = |row: &Row| Script::of(&row.1[0]) != Script::None;
    let cells = |row: &Row| filled(&row.1).count();
    let body = sample.get(short + 2..).unwrap_or_default();
    if body.is_empty() || body.iter().any(has_letters) {
        return 0;
    }
    let is_title = |row: &&Row| (has_letters(row) || cells(row) == 0) && cells(row) < width;
    let top = sample.iter().take(MOST_TITLE_ROWS);
    let count = top.take_while(is_title).count();
    let is_numbered = |row: &Row| !row.1[0].trim().is_empty() || cells(row) == 0;
    let all_numbered = sample[count..].iter().all(is_numbered);
    if all_numbered { count } else { 0 }
}

fn filled(cells: &[String]) -> impl Iterator<Item = &str> {
    let trimmed = cells.iter().map(|cell| cell.trim());
    trimmed.filter(|cell| !cell.is_empty())
}

/// A header's cells are short and differ, and one at least is a known name or unlike its column.
fn is_header(cells: &[String], below: &[Row], wanted: &Wanted) -> bool {
    let is_name = |cell: &str| {
        cell.split_whitespace().count() <= MOST_NAME_WORDS && !cell.ends_with(['.', '?', '!', '؟'])
    };
    let all: Vec<&str> = filled(cells).collect();
    let differ = (0..all.len()).all(|index| !all[..index].contains(&all[index]));
    let mut known = 0;
    let mut unlike = 0;
    let mut like = 0;
    let trimmed = cells.iter().map(|cell| cell.trim()).enumerate();
    for (index, cell) in trimmed.filter(|(_, cell)| !cell.is_empty()) {
        let column = below.iter().filter_map(|(_, cells)| cells.get(index));
        let column: Vec<&str> = column.map(|cell| cell.trim()).collect();
        let mut asked = wanted.fields.iter().flatten();
        let is_asked =
            asked.any(|field| field.parse::<u32>().is_err() && field.eq_ignore_ascii_case(cell));
        let script = Script::of(cell);
        let usual = Script::of(&column.concat());
        // A cell that most rows repeat, as Tatoeba's `ara` and `eng`, is data and not a name.
        if 2 * column.iter().filter(|&&other| other == cell).count() > column.len().max(1) {
            return false;
        } else if is_asked || names::is_known(cell) {
            known += 1 + usize::from(script != usual && usual != Script::None);
        } else if script != usual && script != Script::None {
            unlike += 1;
        } else {
            like += usize::from(script != Script::Latin);
        }
    }
    // pandas numbers the columns of a frame that has no names.
    let is_numbered = (0..all.len()).all(|index| all[index].parse() == Ok(index));
    is_numbered
        || differ
            && all.iter().all(|cell| is_name(cell))
            && (known > 1 || like == 0 && known + unlike > 0)
}
