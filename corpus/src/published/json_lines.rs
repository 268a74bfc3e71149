//! JSON Lines: an object a line, flat or nested. A field is named by its path, as `translation.ar`.

use super::delimited::is_padding;
use super::flatten::Flattener;
use super::records::Record;
use morphcut_runtime::{Error, Result, Source};
use serde::de::DeserializeSeed;
use std::cell::Cell;
use std::rc::Rc;

/// `halves` counts the halves of characters that were replaced.
pub(super) fn records(
    file: &Source,
    halves: Rc<Cell<u64>>,
) -> Result<impl Iterator<Item = Result<Record>> + use<>> {
    let name = file.name().to_owned();
    let parse = move |line: Result<(u64, String)>| match line {
        Ok((_, text)) if is_remark(&text) => None,
        Ok((number, text)) => Some(
            fields(&text, &halves)
                .map(|fields| (number, fields))
                .map_err(|error| error.at(&name, number)),
        ),
        Err(error) => Some(Err(error)),
    };
    Ok(file.lines()?.numbered().filter_map(parse))
}

pub(super) fn is_remark(line: &str) -> bool {
    is_padding(line.trim()) || line.starts_with('#') || line.starts_with("//")
}

fn fields(line: &str, halves: &Cell<u64>) -> Result<Vec<(String, String)>> {
    let remedy = "write one whole object on each line; `jq -c '.[]'` makes that of an array, and `jq -c .` of indented objects";
    // Files joined by `cat` keep their byte-order marks.
    let line = line.trim_start_matches('\u{feff}');
    let parse = |text: &str| {
        let mut fields = Vec::new();
        let mut parser = serde_json::Deserializer::from_str(text);
        Flattener {
            path: "",
            fields: &mut fields,
        }
        .deserialize(&mut parser)?;
        parser.end().map(|()| fields)
    };
    let parsed = parse(line).or_else(|error| parse(&mended(line, halves)).map_err(|_| error));
    let fields = parsed.map_err(|error| {
        let why = error.to_string();
        let why = why.split(" at line").next().unwrap_or_default();
        Error::input(
            format!("the line is not JSON: {why}, at byte {}", error.column()),
            remedy,
        )
    })?;
    let start = line.trim_start();
    let is_list_of_texts = start
        .strip_prefix('[')
        .is_some_and(|rest| !rest.trim_start().starts_with(['{', '[']));
    if !(start.starts_with('{') || is_list_of_texts) {
        return Err(Error::input("the line is not one record", remedy));
    }
    Ok(fields)
}

/// A line without what Python writes and JSON lacks: numbers that are not finite, and the half of a
/// character that is left where a text was cut short.
fn mended(line: &str, halves: &Cell<u64>) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut out = String::new();
    let mut rest = line;
    let mut in_string = false;
    while let Some(first) = rest.chars().next() {
        let (taken, replacement) = match (first, unit(rest)) {
            (_, Some(0xd800..0xdc00)) if matches!(unit(&rest[6..]), Some(0xdc00..0xe000)) => {
                (12, None)
            }
            (_, Some(0xd800..0xe000)) => {
                halves.set(halves.get() + 1);
                (6, Some("\u{fffd}"))
            }
            ('\\', _) => (rest.ceil_char_boundary(2), None),
            ('N' | 'I' | '-' | '0'..='9', _) if !in_string => {
                let length = rest
                    .find(|c: char| !c.is_ascii_alphanumeric() && !"+-.".contains(c))
                    .unwrap_or(rest.len());
                (
                    length,
                    rest[..length]
                        .parse()
                        .is_ok_and(|number: f64| !number.is_finite())
                        .then_some("null"),
                )
            }
            _ => (first.len_utf8(), None),
        };
        in_string ^= first == '"';
        out.push_str(replacement.unwrap_or(&rest[..taken]));
        rest = &rest[taken..];
    }
    out
}
