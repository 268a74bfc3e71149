//! Finding a table's delimiter and its way of quoting, by reading it in each.
//!
//! The right reading gives a regular table: rows of one width, and columns of one script. The first
//! rows tell the delimiter. Only the whole file can tell the quoting, since few cells may need any.

use super::delimited::{Habits, Row, Rows};
use super::script::Letters;
use super::table_format::{DELIMITERS, QUOTINGS, Quoting, TableFormat, ambiguous};
use morphcut_runtime::{Budget, Error, Result, Source, quote};
use std::collections::BTreeMap;

/// A table is judged by this many rows, or by fewer if they reach this many bytes.
pub(super) const SAMPLE_ROWS: usize = 1000;
pub(super) const SAMPLE_BYTES: usize = 4 << 20;
/// A line that is out of shape counts as much against a reading as so many letters out of place.
const LETTERS_A_LINE: u64 = 20;
/// Titles and comments above a table take no more rows than this.
pub(super) const MOST_TITLE_ROWS: usize = 20;

/// One way to read a file, and how well it fits.
struct Reading {
    delimiter: (&'static str, &'static str),
    quoting: (&'static str, Quoting),
    sample: Vec<Row>,
    width: usize,
    rows: u64,
    /// The lines that are in no row of that width.
    irregular: u64,
    /// The letters that are not in the script of their column.
    foreign: u64,
    habits: Habits,
    /// The first row that could not be read, below any title.
    failure: Option<Error>,
    /// A checksum of all cells.
    digest: u32,
}

struct Trial<'a> {
    file: &'a Source,
    format: TableFormat,
    budget: &'a Budget,
    /// Whether to read past the sample.
    is_whole: bool,
}

/// The rows of a file that can be read again, and the name of their dialect.
pub(super) fn open(file: &Source, format: TableFormat, budget: &Budget) -> Result<(Rows, String)> {
    let mut trial = Trial {
        file,
        format,
        budget,
        is_whole: false,
    };
    let delimiter = trial.delimiter()?;
    trial.is_whole = true;
    let mut readings = trial.readings(delimiter, &trial.signs()?)?;
    if let [first, second, ..] = &readings[..] {
        return Err(trial.refuse(first, second));
    }
    let chosen = readings.remove(0);
    let mut rows = trial.rows(chosen.delimiter.1, chosen.quoting.1)?;
    rows.drops_na = chosen.habits.quotes_all_text();
    Ok((rows, chosen.name()))
}

impl Reading {
    fn name(&self) -> String {
        format!("{},{}", self.delimiter.0, self.quoting.0)
    }

    fn cost(&self) -> u64 {
        self.irregular * LETTERS_A_LINE + self.foreign
    }

    fn is_tidy(&self) -> bool {
        self.failure.is_none() && self.habits.are_consistent()
    }

    /// Whether most rows hold a surer delimiter than this reading's, which no quoting explains.
    fn misses_a_delimiter(&self) -> bool {
        let surer = DELIMITERS[..3]
            .iter()
            .take_while(|other| other.1 != self.delimiter.1);
        let holds = |row: &&Row| {
            surer
                .clone()
                .any(|other| row.filled().any(|(_, cell)| cell.contains(other.1)))
        };
        !self.is_tidy() && 2 * self.sample.iter().filter(holds).count() > self.sample.len()
    }

    fn has_two_texts(&self) -> bool {
        let texts = |row: &Row| {
            row.filled()
                .filter(|(_, cell)| cell.contains(char::is_alphabetic))
                .count()
        };
        self.sample.iter().any(|row| texts(row) > 1)
    }
}

/// Keeps those that pass a test, if any do.
pub(super) fn prefer<T>(items: &mut Vec<T>, test: impl Fn(&T) -> bool) {
    if items.iter().any(&test) {
        items.retain(test);
    }
}

fn keep_least<T>(items: &mut Vec<T>, cost: impl Fn(&T) -> u64) {
    let least = items.iter().map(&cost).min();
    items.retain(|item| Some(cost(item)) == least);
}

/// The lower half of a sample, which titles and headers do not reach.
pub(super) fn body(sample: &[Row]) -> &[Row] {
    let end = sample
        .iter()
        .rposition(|row| !row.cells.is_empty())
        .map_or(0, |last| last + 1);
    &sample[(end / 2).min(MOST_TITLE_ROWS)..end]
}

/// The commonest width, or the greatest of several.
pub(super) fn width_of(rows: &[Row]) -> usize {
    let mut counts = BTreeMap::new();
    rows.iter()
        .for_each(|row| *counts.entry(row.width).or_insert(0) += 1);
    counts
        .into_iter()
        .max_by_key(|&(_, count)| count)
        .map_or(0, |(width, _)| width)
}

impl Trial<'_> {
    fn rows(&self, delimiter: &'static str, quoting: Quoting) -> Result<Rows> {
        Rows::new(self.file, delimiter, quoting, self.format.skip.unwrap_or(0))
    }

    /// Which of the texts that matter to some dialect the file holds. No other is worth a reading.
    fn signs(&self) -> Result<Vec<String>> {
        let mut absent: Vec<String> = ["\"", "\\\"", "\\\n", "\\\r", "\n'"]
            .map(String::from)
            .into();
        for (_, delimiter) in DELIMITERS {
            absent.extend([
                delimiter.to_owned(),
                format!("\\{delimiter}"),
                format!("{delimiter}'"),
            ]);
        }
        let mut found = Vec::new();
        let mut reader = self.file.lines()?;
        let mut bytes = 0;
        while (self.is_whole || bytes < SAMPLE_BYTES)
            && let Some(lines) = reader.next_lines()?
        {
            self.budget.proceed()?;
            let text = ["\n", lines.text()].concat();
            bytes += text.len();
            found.extend(absent.extract_if(.., |sign| {
                memchr::memmem::find(text.as_bytes(), sign.as_bytes()).is_some()
            }));
        }
        Ok(found)
    }

    fn delimiter(&self) -> Result<(&'static str, &'static str)> {
        let signs = self.signs()?;
        let mut readings = Vec::new();
        for delimiter in DELIMITERS {
            let is_given = self.format.delimiter == Some(delimiter.0);
            if is_given
                || self.format.delimiter.is_none() && signs.iter().any(|sign| sign == delimiter.1)
            {
                let best = self.readings(delimiter, &signs)?.remove(0);
                // A space parts cells only where all text is quoted, as R writes it.
                let is_possible = is_given || delimiter.1 != " " || best.habits.quotes_all_text();
                readings.extend(Some(best).filter(|best| is_possible && best.width > 1));
            }
        }
        prefer(&mut readings, Reading::has_two_texts);
        keep_least(&mut readings, Reading::cost);
        prefer(&mut readings, Reading::is_tidy);
        prefer(&mut readings, |reading| !reading.misses_a_delimiter());
        // Three bars are also single bars round two empty cells.
        if readings.iter().any(|reading| reading.delimiter.1 == "|||") {
            readings.retain(|reading| reading.delimiter.1 != "|");
        }
        match &readings[..] {
            [only] => Ok(only.delimiter),
            [first, second, ..] => Err(self.refuse(first, second)),
            [] => {
                let remedy = "give TSV, CSV, JSON Lines or TMX, or two files as the option `source` and the option `target`";
                Err(Error::input("most lines do not have two fields", remedy)
                    .in_file(self.file.name()))
            }
        }
    }

    /// The best ways of quoting with one delimiter: at least one, and each with other cells.
    fn readings(
        &self,
        delimiter: (&'static str, &'static str),
        signs: &[String],
    ) -> Result<Vec<Reading>> {
        let has = |wanted: &[&str]| signs.iter().any(|sign| wanted.contains(&&**sign));
        let is_worth_reading =
            |&(name, quoting): &(&str, Quoting)| match (self.format.quoting, quoting) {
                (Some(given), _) => given == name,
                (None, Quoting::None) => true,
                (None, Quoting::Doubled) => has(&["\""]),
                (None, Quoting::Apostrophes) => has(&["\n'", &format!("{}'", delimiter.1)]),
                (None, Quoting::Backslash(_)) => {
                    has(&["\\\"", "\\\n", "\\\r", &format!("\\{}", delimiter.1)])
                }
            };
        let quotings = QUOTINGS.into_iter().filter(is_worth_reading);
        let mut all: Vec<Reading> = quotings
            .map(|quoting| self.read(delimiter, quoting))
            .collect::<Result<_>>()?;
        if self.format.quoting.is_none() {
            // These are rare, and need more evidence than that they can be read.
            all.retain(|reading| {
                matches!(reading.quoting.1, Quoting::None | Quoting::Doubled) || reading.is_tidy()
            });
            if rules_out_unquoted(&all, delimiter.1) {
                all.retain(|reading| reading.quoting.1 != Quoting::None);
            }
        }
        prefer(&mut all, |reading| reading.failure.is_none());
        keep_least(&mut all, |reading| reading.irregular);
        if all.iter().any(|reading| reading.rows != all[0].rows) {
            // One takes a quotation over several rows for a cell, or the other a cell's lines for rows.
            keep_least(&mut all, |reading| reading.foreign);
        } else {
            prefer(&mut all, Reading::is_tidy);
            prefer(&mut all, |reading| {
                reading.is_tidy() || reading.quoting.1 == Quoting::None
            });
        }
        all.dedup_by(|later, earlier| {
            later.digest == earlier.digest || later.quoting.0 == earlier.quoting.0
        });
        Ok(all)
    }

    fn read(
        &self,
        delimiter: (&'static str, &'static str),
        quoting: (&'static str, Quoting),
    ) -> Result<Reading> {
        let mut rows = self.rows(delimiter.1, quoting.1)?;
        let (mut sample, mut failure, mut count) = (Vec::new(), None, 0);
        let mut lines_by_width = BTreeMap::new();
        let mut columns: Vec<Letters> = Vec::new();
        let mut digest = crc32fast::Hasher::new();
        // In the whole file, only which readings fail matters.
        let mut is_sampling = true;
        while is_sampling || self.is_whole && failure.is_none() {
            self.budget.proceed()?;
            let before = rows.lines_read;
            let Some(row) = rows.next() else { break };
            is_sampling = count < SAMPLE_ROWS as u64 && rows.bytes_read < SAMPLE_BYTES
                || sample.is_empty() && count < 2;
            count += 1;
            let row = match row {
                Ok(row) => row,
                Err(error) => {
                    failure.get_or_insert(error);
                    continue;
                }
            };
            *lines_by_width.entry(row.width).or_insert(0) += rows.lines_read - before;
            columns.resize(columns.len().max(row.cells.len()), Letters::default());
            for (column, cell) in row.filled() {
                columns[column].add(cell);
                digest.update(cell.as_bytes());
                digest.update(&column.to_le_bytes());
            }
            sample.extend(is_sampling.then_some(row));
        }
        let width = width_of(body(&sample));
        Ok(Reading {
            delimiter,
            quoting,
            width,
            rows: count,
            irregular: rows.lines_read - lines_by_width.get(&width).unwrap_or(&0),
            foreign: columns.iter().map(Letters::foreign).sum(),
            habits: rows.habits,
            failure,
            digest: digest.finalize(),
            sample,
        })
    }

    /// Shows the first row on which two readings differ.
    fn refuse(&self, first: &Reading, second: &Reading) -> Error {
        let rows = |reading: &Reading| {
            self.rows(reading.delimiter.1, reading.quoting.1)
                .into_iter()
                .flatten()
                .map_while(Result::ok)
        };
        let differing = rows(first)
            .zip(rows(second))
            .find(|(one, other)| one.cells != other.cells);
        let (one, other) = differing.unwrap_or_default();
        let readings = [(first, &one), (second, &other)]
            .map(|(reading, row)| (reading.name(), format!("it has {}", cells(row))));
        ambiguous(readings).at(self.file.name(), one.line.max(1))
    }
}

/// Whether the file is clearly quoted, so that a row that breaks the rules is an error.
fn rules_out_unquoted(readings: &[Reading], delimiter: &str) -> bool {
    let Some(quoted) = readings
        .iter()
        .find(|reading| reading.quoting.1 == Quoting::Doubled)
    else {
        return false;
    };
    let Habits {
        needed, bare_marks, ..
    } = quoted.habits;
    if [",", ";", " "].contains(&delimiter) {
        needed > 0 || bare_marks == 0
    } else {
        // Tatoeba's TSV is not quoted, though a sentence may be. One such could be chance, but not three.
        quoted.habits.are_consistent() && needed > 2
    }
}

/// A row's first cells, for a message.
pub(super) fn cells(row: &Row) -> String {
    Vec::from_iter(row.filled().take(4).map(|(_, cell)| quote(cell))).join(" ")
}
