//! Parallel corpora as they are published, in one file: TSV, CSV, JSON Lines or TMX.
//!
//! Each form gives *records* of named *fields*. The first records show which two fields are the
//! sides, and those are then copied to scratch, a record a line.

mod delimited;
mod header;
mod json_lines;
mod names;
mod sides;
mod tmx;

use morphcut_runtime::store::{ScratchText, compress_scratch};
use morphcut_runtime::wording::with_commas;
use morphcut_runtime::{Budget, Error, Result, Source};
use sides::Record;
pub use sides::Wanted;

/// The sides are chosen from this many records, or from fewer if they reach this many bytes.
const SAMPLE_RECORDS: usize = 1000;
const SAMPLE_BYTES: usize = 4 << 20;
const PIECE_BYTES: usize = 1 << 18;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Delimited,
    JsonLines,
    Tmx,
}

fn form_of(file: &Source) -> Result<Form> {
    let lines = file.lines()?.take(10)?;
    let text = lines.iter().filter(|line| !json_lines::is_remark(line));
    let chars = text.flat_map(str::chars).filter(|c| !c.is_whitespace());
    let start: String = chars.take(8).collect();
    let has = |marks: &[&str]| marks.iter().any(|mark| start.starts_with(mark));
    Ok(if has(&["<?xml", "<tmx", "<!DOCTYP", "<!--"]) {
        Form::Tmx
    } else if has(&["{\"", "{}", "[{", "[\""]) {
        Form::JsonLines
    } else {
        Form::Delimited
    })
}

/// Whether a file, which can be read again, seems to hold both sides of a corpus.
pub fn recognises(file: &Source) -> Result<bool> {
    let lines = file.lines()?.take(20)?;
    let tabbed = lines.iter().filter(|line| line.trim().contains('\t'));
    let name = file.file_name().to_lowercase();
    let is_named = name.split('.').skip(1).any(|ending| ending == "csv");
    Ok(form_of(file)? != Form::Delimited || 2 * tabbed.count() > lines.len() || is_named)
}

/// Copies the two sides of a corpus to scratch, under `names`.
pub fn split(
    file: &Source,
    wanted: &Wanted,
    names: [String; 2],
    budget: &Budget,
) -> Result<[Source; 2]> {
    let file = &file.rereadable(budget)?;
    let mut records: Box<dyn Iterator<Item = Result<Record>>> = match form_of(file)? {
        Form::Delimited => Box::new(header::Table::open(file, wanted)?),
        Form::JsonLines => Box::new(json_lines::records(file)?),
        Form::Tmx => Box::new(tmx::Units::open(file)?),
    };
    let mut sample = Vec::new();
    let mut bytes = 0;
    while sample.len() < SAMPLE_RECORDS
        && bytes < SAMPLE_BYTES
        && let Some(record) = records.next().transpose()?
    {
        let sizes = record.iter().map(|(name, text)| name.len() + text.len());
        bytes += sizes.sum::<usize>();
        sample.push(record);
    }
    if sample.is_empty() {
        return Err(Error::input("the corpus has no pairs", "check the path").in_file(file.name()));
    }
    let fields = sides::choose(&sample, wanted).map_err(|error| error.in_file(file.name()))?;

    let mut sides = [ScratchText::new(budget)?, ScratchText::new(budget)?];
    let mut texts = [String::new(), String::new()];
    let mut pairs = 0;
    let mut halves = 0;
    for record in sample.into_iter().map(Ok).chain(records) {
        let record = record?;
        let pair = [0, 1].map(|side| sides::text_of(&record, &fields[side]));
        pairs += 1;
        halves += u64::from(pair.contains(&""));
        for ((side, text), field) in sides.iter_mut().zip(&mut texts).zip(pair) {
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
    let halves = if halves == 0 {
        String::new()
    } else {
        format!(", {} with an empty side", with_commas(halves))
    };
    let [source, target] = fields.map(|field| morphcut_runtime::quote(&field));
    file.note(&format!(
        "{} pairs{halves}; the source is field {source}, and the target {target}",
        with_commas(pairs)
    ));
    let [source, target] = sides;
    Ok([source.into_source(&names[0]), target.into_source(&names[1])])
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
