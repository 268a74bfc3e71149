//! Parallel corpora as they are published, in one file: TSV, CSV, JSON Lines or TMX.
//!
//! Each form gives *records* of *fields*. The first records show which two fields are the sides, and
//! those are then copied to scratch, a record a line. Where two readings remain, the file is refused.

mod delimited;
mod dialect;
mod flatten;
mod header;
mod inline;
mod json_lines;
mod names;
mod profile;
mod records;
mod script;
mod sides;
mod table;
mod table_format;
mod tally;
mod tmx;
mod verdict;

use morphcut_runtime::store::{ScratchText, compress_scratch};
use morphcut_runtime::wording::with_commas;
use morphcut_runtime::{Budget, Error, Result, Source};
use records::Names;
pub use sides::Wanted;
use std::cell::Cell;
use std::rc::Rc;
use tally::Tally;

const PIECE_BYTES: usize = 1 << 18;
const UNSEGMENTED: &str = "`tuv` elements with no `seg`, and so no text";

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Delimited,
    JsonLines,
    Tmx,
}

fn form_of(file: &Source) -> Result<Form> {
    let start = file.lines()?.next_markup()?;
    let lines = start
        .lines()
        .map(str::trim_start)
        .filter(|line| !json_lines::is_remark(line));
    let opens = |line: &str, marks: &[&str]| {
        let start: String = line
            .chars()
            .filter(|c| !c.is_whitespace())
            .take(8)
            .collect();
        marks.iter().any(|mark| start.starts_with(mark))
    };
    let lines: Vec<&str> = lines.take(10).collect();
    let whole = lines
        .iter()
        .map(|line| &line[..line.floor_char_boundary(100)])
        .collect::<String>();
    let objects = lines.iter().filter(|line| opens(line, &["{\"", "{'"]));
    Ok(if opens(&whole, &["<?xml", "<tmx", "<!DOCTYP", "<!--"]) {
        Form::Tmx
    } else if opens(&whole, &["{\"", "{}", "[{", "[\""])
        || 2 * objects.count() >= lines.len().max(1)
    {
        Form::JsonLines
    } else {
        Form::Delimited
    })
}

/// Whether a file, which can be read again, seems to hold both sides of a corpus.
pub fn recognises(file: &Source) -> Result<bool> {
    if form_of(file)? != Form::Delimited {
        return Ok(true);
    }
    let lines = file.lines()?.take(20)?;
    let tabbed = lines.iter().filter(|line| line.trim().contains('\t'));
    let name = file.file_name().to_lowercase();
    let is_named = name.split('.').skip(1).any(|ending| ending == "csv");
    Ok(2 * tabbed.count() > lines.len() || is_named)
}

/// The two sides of a corpus, in scratch.
pub struct Split {
    /// The source and the target.
    pub sides: [Source; 2],
    /// How the file was read, with its first pair. The user should see it, whatever else is hidden.
    pub choice: String,
    /// Whether nine pairs in ten have Latin letters on one side, and another script on the other.
    pub has_two_scripts: bool,
    /// What was odd in the file.
    pub warnings: Vec<String>,
}

/// Copies the two sides of a corpus to scratch, under `names`.
pub fn split(file: &Source, wanted: &Wanted, names: [String; 2], budget: &Budget) -> Result<Split> {
    let file = &file.rereadable(budget)?;
    let oddities = Rc::new(Cell::new(0));
    let form = wanted
        .format
        .as_ref()
        .map_or_else(|| form_of(file), |_| Ok(Form::Delimited))?;
    let found = match form {
        Form::Delimited => table::pairs(file, wanted, budget)?,
        Form::JsonLines => records::pairs(
            file,
            json_lines::records(file, oddities.clone())?,
            Names::Keys,
            wanted,
        )?,
        Form::Tmx => {
            let units = tmx::Units::open(file, oddities.clone())?;
            records::pairs(file, units, Names::Languages, wanted).map_err(|error| match oddities
                .get()
            {
                0 => error,
                _ if error.line().is_some() => error,
                count => Error::input(
                    format!("{UNSEGMENTED}: {count}"),
                    "put each language's text inside `<seg>`",
                )
                .in_file(file.name()),
            })?
        }
    };

    let mut sides = [ScratchText::new(budget)?, ScratchText::new(budget)?];
    let mut texts = [String::new(), String::new()];
    let mut tally = Tally::default();
    for pair in found.pairs {
        let pair = pair?;
        tally.add(&pair);
        for ((side, text), field) in sides.iter_mut().zip(&mut texts).zip(&pair) {
            push_line(field, text);
            if text.len() > PIECE_BYTES {
                budget.proceed()?;
                side.append(&compress_scratch(&std::mem::take(text)))?;
            }
        }
    }
    for (side, text) in sides.iter_mut().zip(&texts) {
        side.append(&compress_scratch(text))?;
    }
    let name = file.name();
    let mut warnings = Vec::from_iter(tally.swapped().map_err(|error| error.in_file(name))?);
    if oddities.get() > 0 {
        let kind = if form == Form::Tmx {
            UNSEGMENTED
        } else {
            "halves of characters, each read as U+FFFD"
        };
        warnings.push(format!("{kind}: {}", with_commas(oddities.get())));
    }
    let [source, target] = sides;
    Ok(Split {
        sides: [source.into_source(&names[0]), target.into_source(&names[1])],
        choice: format!(
            "{name}: read as {}; {}",
            found.reading,
            tally.describe(&found.names)
        ),
        has_two_scripts: tally.has_two_scripts(),
        warnings: warnings
            .into_iter()
            .map(|warning| format!("{name}: {warning}"))
            .collect(),
    })
}

/// A break inside a field becomes a space, with any indentation around it.
fn push_line(field: &str, out: &mut String) {
    let parts = field.split(['\n', '\r', '\t', '\0']);
    let parts = parts.map(|part| part.trim_matches(' '));
    for (index, part) in parts.filter(|part| !part.is_empty()).enumerate() {
        out.extend([if index == 0 { "" } else { " " }, part]);
    }
    out.push('\n');
}
