//! Gold links in the form of the NAACL 2003 shared task (Mihalcea and Pedersen, 2003).
//!
//! A line is one link: the sentence's number, two positions from 1, and perhaps `S` or `P` and a
//! confidence. Position 0 is the null word.

use crate::links::tokens;
use morphcut_runtime::{Error, Result, Source, quote};
use std::collections::BTreeMap;

/// The same links as a Pharaoh file of `sentences` lines that counts from 0, if `gold` has this form.
pub fn to_pharaoh(gold: &Source, sentences: u64) -> Result<Option<Source>> {
    let mut links = BTreeMap::<u64, String>::new();
    for line in gold.lines()?.numbered() {
        let (number, line) = line?;
        match parse(&line) {
            Some((sentence, link)) => links.entry(sentence).or_default().push_str(&link),
            None if line.trim().is_empty() || line.starts_with('#') => {}
            None if links.is_empty() => return Ok(None),
            None => {
                let remedy = "write a sentence's number, two positions, and perhaps S or P";
                let cause = format!("{} is not a link", quote(&line));
                return Err(Error::input(cause, remedy).at(gold.name(), number));
            }
        }
    }
    let (Some(&first), Some(&last)) = (links.keys().next(), links.keys().next_back()) else {
        return Ok(None);
    };
    // A test set's numbers may continue those of its trial set, and so start above 1.
    let first = if last - first + 1 == sentences {
        first
    } else {
        first.min(1)
    };
    if last - first >= sentences {
        let cause = format!(
            "the links go up to sentence {last}, but the file to score has {sentences} lines"
        );
        let remedy = "give a line of links for each gold sentence";
        return Err(Error::input(cause, remedy).in_file(gold.name()));
    }
    let lines = (0..sentences).map(|index| links.remove(&first.saturating_add(index)));
    let text: String = lines.map(|line| line.unwrap_or_default() + "\n").collect();
    Ok(Some(Source::memory(gold.name(), text)))
}

fn parse(line: &str) -> Option<(u64, String)> {
    let mut cells = tokens(line);
    let mut number = || cells.next()?.parse::<u32>().ok();
    let sentence = number()?;
    let source = number()?;
    let target = number()?;
    let mark = match cells.next() {
        Some("P" | "p") => '?',
        Some("S" | "s") | None => '-',
        Some(confidence) => confidence.parse::<f32>().ok().map(|_| '-')?,
    };
    let link = source.checked_sub(1).zip(target.checked_sub(1));
    let link = link.map(|(source, target)| format!("{source}{mark}{target} "));
    Some((sentence.into(), link.unwrap_or_default()))
}
