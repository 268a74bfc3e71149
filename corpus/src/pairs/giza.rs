//! Reading GIZA++ and MGIZA Viterbi files (`A3.final`).

use crate::{Link, Links};
use morphcut_runtime::{Error, LineReader, Lines, Result, Source};

const HEADER: &str = "# Sentence pair (";
const REMEDY: &str = "give GIZA++'s A3.final file, whole and unchanged";

/// One sentence pair as GIZA++ saw it.
pub struct Entry {
    number: u64,
    lines: Lines,
}

/// An entry's tokens and links. A link's source is in `inner`, and its target in `outer`.
pub struct Viterbi<'a> {
    /// The tokens of the second line.
    pub outer: Vec<&'a str>,
    /// The tokens of the third line, without `NULL`.
    pub inner: Vec<&'a str>,
    /// The links between them.
    pub links: Links,
}

impl Entry {
    /// Places an error at this entry.
    pub fn locate(&self, error: Error) -> Error {
        self.lines.locate(0, error)
    }

    /// Parses the two lines of tokens.
    pub fn viterbi(&self) -> Result<Viterbi<'_>> {
        let mut lines = self.lines.iter().skip(1).map(str::split_ascii_whitespace);
        let outer: Vec<&str> = lines.next().into_iter().flatten().collect();
        let mut tokens = lines.next().into_iter().flatten();
        let malformed = || {
            let cause = "expected `NULL ({ })`, then each word with positions in the line above";
            self.lines.locate(2, Error::input(cause, REMEDY))
        };
        let mut inner = Vec::new();
        let mut links = Vec::new();
        // A word is known by its place alone, since it may itself be `({` or `})`.
        while let Some(word) = tokens.next() {
            if tokens.next() != Some("({") || (inner.is_empty() && word != "NULL") {
                return Err(malformed());
            }
            loop {
                let token = tokens.next().ok_or_else(malformed)?;
                if token == "})" {
                    break;
                }
                let fits = |&position: &u32| (1..=outer.len()).contains(&(position as usize));
                let target = token.parse().ok().filter(fits).ok_or_else(malformed)? - 1;
                if let Some(source) = (inner.len() as u32).checked_sub(1) {
                    links.push(Link { source, target });
                }
            }
            inner.push(word);
        }
        if inner.is_empty() {
            return Err(malformed());
        }
        inner.remove(0);
        let links = links.into_iter().collect();
        Ok(Viterbi {
            outer,
            inner,
            links,
        })
    }
}

/// Reads one file, or MGIZA's parts merged by pair number.
pub struct GizaReader {
    parts: Vec<(LineReader, Option<Entry>)>,
    last_number: u64,
}

impl GizaReader {
    /// Whether `source`, which must be rereadable, is such a file.
    pub fn recognises(source: &Source) -> Result<bool> {
        Ok(source.lines()?.take(1)?.text().starts_with(HEADER))
    }

    /// Opens the parts.
    pub fn open(sources: &[Source]) -> Result<Self> {
        let parts = sources.iter().map(|source| {
            let mut reader = source.lines()?;
            let first = read_entry(&mut reader)?;
            Ok((reader, first))
        });
        Ok(Self {
            parts: parts.collect::<Result<_>>()?,
            last_number: 0,
        })
    }

    /// The entry with the next pair number.
    pub fn next_entry(&mut self) -> Result<Option<Entry>> {
        let live = self.parts.iter_mut().filter(|(_, entry)| entry.is_some());
        let Some((reader, slot)) = live.min_by_key(|(_, entry)| entry.as_ref().map(|e| e.number))
        else {
            return Ok(None);
        };
        let entry = std::mem::replace(slot, read_entry(reader)?);
        if let Some(entry) = &entry {
            if entry.number <= self.last_number {
                let last = self.last_number;
                let cause = format!("pair {} comes after pair {last}", entry.number);
                let remedy =
                    "give each MGIZA part once, as a file of its own in the option `links`";
                return Err(entry.locate(Error::input(cause, remedy)));
            }
            self.last_number = entry.number;
        }
        Ok(entry)
    }
}

fn read_entry(reader: &mut LineReader) -> Result<Option<Entry>> {
    let mut lines = reader.take(3)?;
    while lines.text().trim().is_empty() {
        if lines.is_empty() {
            return Ok(None);
        }
        lines = reader.take(3)?;
    }
    let header = lines.text().strip_prefix(HEADER);
    let number = header.and_then(|rest| rest.split_once(')')?.0.parse().ok());
    match number {
        Some(number) if lines.len() == 3 => Ok(Some(Entry { number, lines })),
        _ => {
            let cause = "expected `# Sentence pair (N)` and two more lines";
            Err(lines.locate(0, Error::input(cause, REMEDY)))
        }
    }
}
