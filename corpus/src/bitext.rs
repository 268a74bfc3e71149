//! A parallel corpus in one file, with ` ||| ` or a tab between the sides.

use morphcut_runtime::store::{ScratchText, compress_scratch};
use morphcut_runtime::{Budget, Error, Result, Source};

/// Copies each side of a one-file corpus to scratch, line for line.
pub fn split(source: &Source, budget: &Budget) -> Result<[Source; 2]> {
    let mut sides = [ScratchText::new(budget)?, ScratchText::new(budget)?];
    let mut reader = source.lines()?;
    let mut separator = None;
    while let Some(lines) = reader.next_lines()? {
        let mut texts = [String::new(), String::new()];
        for (index, line) in lines.iter().enumerate() {
            let mut pair = ["", ""];
            if !line.trim().is_empty() {
                let separator = *separator.get_or_insert_with(|| separator_of(line));
                pair = split_line(line, separator).map_err(|error| lines.locate(index, error))?;
            }
            for (text, side) in texts.iter_mut().zip(pair) {
                text.extend([side, "\n"]);
            }
        }
        for (side, text) in sides.iter_mut().zip(&texts) {
            side.append(&compress_scratch(text))?;
        }
    }
    Ok(sides.map(|side| side.into_source(source.name())))
}

/// Chooses the separator. A tab wins unless it only pads `|||`, since analysed text has bars too.
fn separator_of(line: &str) -> &'static str {
    let pads =
        |side: &str| side.trim_start().starts_with("|||") || side.trim_end().ends_with("|||");
    if line.trim_end().contains('\t') && !line.split('\t').any(pads) || !line.contains("|||") {
        "\t"
    } else {
        "|||"
    }
}

fn split_line<'a>(line: &'a str, separator: &str) -> Result<[&'a str; 2]> {
    match line.split_once(separator) {
        Some((source, target)) if !target.trim_end().contains(separator) => Ok([source, target]),
        _ => {
            let name = if separator == "\t" { "tab" } else { "`|||`" };
            let found = line.matches(separator).count();
            let cause = format!("expected one {name} between the sides, and found {found}");
            let remedy =
                "mend the line, or give the sides as the option `source` and the option `target`";
            Err(Error::input(cause, remedy))
        }
    }
}
