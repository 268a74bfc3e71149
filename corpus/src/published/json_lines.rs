//! JSON Lines: an object a line, flat or nested. A field is named by its path, as `translation.ar`.

use super::delimited::is_padding;
use super::sides::Record;
use morphcut_runtime::{Error, Result, Source};
use serde_json::Value;

pub(super) fn records(file: &Source) -> Result<impl Iterator<Item = Result<Record>> + use<>> {
    let name = file.name().to_owned();
    let parse = move |line: Result<(u64, String)>| match line {
        Ok((_, text)) if is_remark(&text) => None,
        Ok((number, text)) => Some(record(&text).map_err(|error| error.at(&name, number))),
        Err(error) => Some(Err(error)),
    };
    Ok(file.lines()?.numbered().filter_map(parse))
}

pub(super) fn is_remark(line: &str) -> bool {
    is_padding(line.trim()) || line.starts_with('#') || line.starts_with("//")
}

fn record(line: &str) -> Result<Record> {
    let remedy = "write one whole object on each line; `jq -c '.[]'` makes that of an array, and `jq -c .` of indented objects";
    // Python writes a missing value as NaN, which JSON lacks.
    let parsed = serde_json::from_str(line)
        .or_else(|error| serde_json::from_str(&without_nan(line)).map_err(|_| error));
    let value: Value = parsed.map_err(|error| {
        let why = error.to_string();
        let why = why.split(" at line").next().unwrap_or_default();
        let cause = format!("the line is not JSON: {why}, at byte {}", error.column());
        Error::input(cause, remedy)
    })?;
    if !(value.is_object() || value.is_array() && value[0].is_string()) {
        return Err(Error::input("the line is not one record", remedy));
    }
    let mut record = Record::new();
    flatten(String::new(), value, &mut record);
    Ok(record)
}

fn without_nan(line: &str) -> String {
    let mut out = String::new();
    let mut rest = line;
    let mut in_string = false;
    while let Some(first) = rest.chars().next() {
        let taken = match first {
            'N' if !in_string && rest.starts_with("NaN") => {
                out.push_str("null");
                rest = &rest[3..];
                continue;
            }
            '\\' => rest.ceil_char_boundary(2),
            _ => first.len_utf8(),
        };
        in_string ^= first == '"';
        out.push_str(&rest[..taken]);
        rest = &rest[taken..];
    }
    out
}

fn flatten(path: String, value: Value, record: &mut Record) {
    // Paths are repeated for each field, so a long one could multiply the line's size.
    let path = &path[path.ceil_char_boundary(path.len().saturating_sub(100))..];
    let dot = if path.is_empty() { "" } else { "." };
    let below = |name: String| [path, dot, &name].concat();
    match value {
        Value::Object(fields) => fields
            .into_iter()
            .for_each(|(name, value)| flatten(below(name), value, record)),
        Value::Array(items) => (1..).zip(items).for_each(|(number, value): (u32, _)| {
            flatten(below(number.to_string()), value, record)
        }),
        Value::Null => {}
        Value::String(text) => record.push((path.to_owned(), text)),
        other => record.push((path.to_owned(), other.to_string())),
    }
}
