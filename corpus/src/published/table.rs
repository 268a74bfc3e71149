//! The pairs in a table: its dialect and header are found, and each row is kept in its columns.

use super::delimited::{Row, Rows};
use super::dialect::{self, SAMPLE_BYTES, SAMPLE_ROWS, cells};
use super::header;
use super::names::Meaning;
use super::profile::Profile;
use super::script::Script;
use super::sides::{self, Field, Pairs, Wanted};
use super::table_format::TableFormat;
use morphcut_runtime::{Budget, Error, Result, Source, quote};
use std::collections::BTreeMap;

pub(super) fn pairs(file: &Source, wanted: &Wanted, budget: &Budget) -> Result<Pairs> {
    let format = TableFormat::parse(wanted.format.as_deref().unwrap_or_default())?;
    let (mut rows, mut reading) = dialect::open(file, format, budget)?;
    let mut sample = take_sample(&mut rows)?;
    let profile = Profile::new(&sample);
    let asked = wanted
        .fields
        .iter()
        .flatten()
        .filter(|field| field.parse::<u32>().is_err());
    let top = header::top(
        &profile,
        &sample,
        format,
        &Vec::from_iter(asked.map(String::as_str)),
        file.name(),
    )?;
    let mut layout = Layout {
        file: file.name().to_owned(),
        width: profile.width,
        header: top.header.map(|index| sample[index].clone()),
        scripts: profile.scripts(),
    };
    let mut names = Vec::new();
    if let Some(header) = &layout.header {
        names.extend(profile.is_shifted(header).then(String::new));
        names.extend(header.cells.iter().cloned());
        // A header that is a title with a delimiter in it has a width of its own.
        let is_title =
            format.has_header.is_none() && !names.iter().any(|name| Meaning::of(name).is_known);
        if !is_title && !profile.is_shifted(header) {
            layout.width = header.width;
        }
        reading += &format!(", with the header on line {}", header.line);
    }
    if top.rows > usize::from(top.header.is_some())
        && let Some(first) = sample.get(top.rows)
    {
        reading += &format!(", from line {}", first.line);
    }
    sample.drain(..top.rows);
    sample.retain(|row| !layout.repeats_header(row));
    sample.iter().try_for_each(|row| layout.check(row, false))?;

    let mut texts: BTreeMap<usize, Vec<(usize, &str)>> = (0..names.len())
        .map(|column| (column, Vec::new()))
        .collect();
    for (number, row) in sample.iter().enumerate() {
        row.filled()
            .for_each(|(column, cell)| texts.entry(column).or_default().push((number, cell)));
    }
    let field = |(column, texts)| {
        Field::new(
            names.get(column).map_or("", String::as_str),
            column + 1,
            texts,
        )
    };
    let fields: Vec<Field<'_>> = texts.into_iter().map(field).collect();
    let chosen = sides::choose(&fields, wanted).map_err(|error| error.in_file(file.name()))?;
    let columns = chosen.map(|index| fields[index].number - 1);
    let names = chosen.map(|index| fields[index].label());

    let mut rest = sample.into_iter().map(Ok).chain(rows).peekable();
    let checked = std::iter::from_fn(move || {
        let row = rest.next()?;
        let is_last = rest.peek().is_none();
        Some(row.map(|row| (row, is_last)))
    });
    // Spreadsheets leave empty rows at the end, so such a row counts only once another follows.
    let mut waiting = 0;
    let pairs = checked.flat_map(move |row| {
        let pair = match row.and_then(|(row, is_last)| layout.check(&row, is_last).map(|()| row)) {
            Ok(row) if row.cells.is_empty() || layout.repeats_header(&row) => {
                waiting += usize::from(row.cells.is_empty());
                None
            }
            row => Some(row.map(|row| columns.map(|column| row.cell(column).to_owned()))),
        };
        let empty = pair.as_ref().map_or(0, |_| std::mem::take(&mut waiting));
        std::iter::repeat_with(|| Ok(Default::default()))
            .take(empty)
            .chain(pair)
    });
    Ok(Pairs {
        reading,
        names,
        pairs: Box::new(pairs),
    })
}

fn take_sample(rows: &mut Rows) -> Result<Vec<Row>> {
    let mut sample = Vec::new();
    while sample.len() < SAMPLE_ROWS
        && (rows.bytes_read < SAMPLE_BYTES || sample.len() < 2)
        && let Some(row) = rows.next()
    {
        sample.push(row?);
    }
    Ok(sample)
}

/// What every row must keep to.
struct Layout {
    file: String,
    width: usize,
    header: Option<Row>,
    /// The script of each column that has one.
    scripts: BTreeMap<usize, Script>,
}

impl Layout {
    /// Files joined by `cat` repeat their header, with its byte-order mark.
    fn repeats_header(&self, row: &Row) -> bool {
        let cells = row
            .cells
            .iter()
            .map(|cell| cell.trim_start_matches('\u{feff}'));
        (self.header.as_ref()).is_some_and(|header| cells.eq(&header.cells))
    }

    /// Refuses a row with too many cells, or with too few unless those it has are in their places.
    fn check(&self, row: &Row, is_last: bool) -> Result<()> {
        let is_misplaced = |&(column, cell): &(usize, &str)| {
            let script = Script::of(cell);
            script != Script::None
                && self
                    .scripts
                    .get(&column)
                    .is_some_and(|&usual| usual != script)
        };
        let mut words = row
            .filled()
            .filter(|(_, cell)| Script::of(cell) != Script::None);
        if is_last
            && row.filled().count() > 1
            && words.next().is_some_and(|first| is_misplaced(&first))
            && words.next().is_none()
        {
            let cause = format!(
                "the last row looks like a total, and not like a pair: {}",
                cells(row)
            );
            return Err(Error::input(cause, "remove the line").at(&self.file, row.line));
        }
        let (count, remedy) = if row.cells.len() > self.width {
            (
                row.width,
                "put quotation marks around a field that holds the delimiter, or take it out"
                    .to_owned(),
            )
        } else if row.width < self.width
            && !self.repeats_header(row)
            && let Some((_, cell)) = row.filled().find(is_misplaced)
        {
            (
                row.width,
                format!(
                    "remove the line, or give {} its column; a field with a line break needs quotation marks",
                    quote(cell)
                ),
            )
        } else {
            return Ok(());
        };
        let cause = format!(
            "the row has {count} fields, but the table has {} columns: {}",
            self.width,
            cells(row)
        );
        Err(Error::input(cause, remedy).at(&self.file, row.line))
    }
}
