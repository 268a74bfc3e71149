//! Cutting a stream into batches of whole lines or whole sentences.

use super::decode::TextDecoder;
use super::lines::Lines;
use crate::{Error, Result};
use std::io::{self, Read};
use std::sync::Arc;

/// The longest line. The longest books have about 10 MB.
pub const MAX_LINE_BYTES: usize = 32 << 20;
/// The most rows in one sentence of a column file.
pub const MAX_SENTENCE_ROWS: usize = 100_000;
const CHUNK_BYTES: usize = 128 << 10;

/// Reads text in batches. Only LF ends a line, or CR in a file that has no LF.
pub struct LineReader {
    file: Arc<str>,
    input: Box<dyn Read + Send>,
    decoder: TextDecoder,
    chunk: Vec<u8>,
    buffer: Vec<u8>,
    /// Where the lines not yet handed out begin in `buffer`.
    start: usize,
    ending: Option<u8>,
    exhausted: bool,
    next_line: u64,
    last_line: u64,
}

impl LineReader {
    pub(super) fn new(
        file: Arc<str>,
        input: Box<dyn Read + Send>,
        decoder: TextDecoder,
        last_line: u64,
    ) -> Self {
        Self {
            file,
            input,
            decoder,
            last_line,
            chunk: vec![0; CHUNK_BYTES],
            buffer: Vec::new(),
            start: 0,
            ending: None,
            exhausted: false,
            next_line: 1,
        }
    }

    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The whole lines that have arrived, waiting only if there is none.
    pub fn next_lines(&mut self) -> Result<Option<Lines>> {
        let Some(first_end) = self.line_end(0, 0)? else {
            return Ok(None);
        };
        let pending = self.pending();
        let window = &pending[..pending.len().min(first_end + CHUNK_BYTES)];
        let last = match usize::try_from(self.last_line - self.next_line) {
            Ok(more) if more < window.len() => {
                memchr::memchr_iter(b'\n', window).take(more + 1).last()
            }
            _ => memchr::memrchr(b'\n', window),
        };
        let end = last.map_or(first_end, |last| last + 1);
        self.take_bytes(end).map(Some)
    }

    /// Some more of an XML file, whose lines may have any length, or nothing at its end.
    /// The text ends with a tag or a line.
    pub fn next_markup(&mut self) -> Result<String> {
        let mut searched = 0;
        let end = loop {
            let pending = self.pending();
            let window = &pending[..pending.len().min(searched + CHUNK_BYTES)];
            match memchr::memrchr2(b'>', b'\n', &window[searched..]) {
                Some(last) => break searched + last + 1,
                None if window.len() > MAX_LINE_BYTES => return Err(self.locate(0, too_long())),
                None if window.len() < pending.len() => searched = window.len(),
                None if self.exhausted => break window.len(),
                None => {
                    searched = window.len();
                    self.fill()?;
                }
            }
        };
        let text = self.decoder.text(&self.buffer[self.start..], end);
        let text = text.map_err(|(offset, error)| self.locate_byte(offset, error))?;
        self.start += end;
        self.next_line += memchr::memchr_iter(b'\n', text.as_bytes()).count() as u64;
        Ok(text)
    }

    /// Each line with its number, for a parser that goes line by line. It ends at the first error.
    pub fn numbered(self) -> impl Iterator<Item = Result<(u64, String)>> {
        let mut reader = Some(self);
        let batches = std::iter::from_fn(move || {
            let lines = match reader.as_mut()?.next_lines().transpose()? {
                Ok(lines) => lines,
                Err(error) => return reader.take().map(|_| vec![Err(error)]),
            };
            let texts = lines.iter().map(String::from);
            Some((lines.first()..).zip(texts).map(Ok).collect())
        });
        batches.flatten()
    }

    /// The next `count` lines, or fewer at the end of the file.
    pub fn take(&mut self, count: usize) -> Result<Lines> {
        let mut end = 0;
        for index in 0..count {
            match self.line_end(end, index)? {
                Some(next) => end = next,
                None => break,
            }
        }
        self.take_bytes(end)
    }

    /// Whole sentences of a column file, with at least `rows` rows unless the file ends.
    ///
    /// The cuts depend on the rows alone, not on how the file was saved.
    pub fn next_sentences(&mut self, rows: usize) -> Result<Option<Lines>> {
        self.sentences(|_, seen, _| seen >= rows)
    }

    /// The whole sentences that have arrived, up to about `bytes`, waiting only if there is none.
    pub fn arrived_sentences(&mut self, bytes: usize) -> Result<Option<Lines>> {
        let mut arrived = 0;
        self.sentences(|reader, _, end| {
            if arrived <= end {
                arrived = end + end_of_sentences(&reader.pending()[end..]);
            }
            end >= bytes.min(CHUNK_BYTES) || arrived == end
        })
    }

    /// Reads on until `enough` accepts the rows and bytes so far, at an empty line.
    fn sentences(
        &mut self,
        mut enough: impl FnMut(&Self, usize, usize) -> bool,
    ) -> Result<Option<Lines>> {
        let mut end = 0;
        let mut lines = 0;
        let mut rows = 0;
        let mut sentence_start = 0;
        let mut sentence_rows = 0;
        while let Some(next) = self.line_end(end, lines)? {
            let blank = is_blank(&self.pending()[end..next]);
            end = next;
            lines += 1;
            if blank {
                sentence_start = end;
                sentence_rows = 0;
                if enough(self, rows, end) || end > MAX_LINE_BYTES {
                    break;
                }
                continue;
            }
            rows += 1;
            sentence_rows += 1;
            if sentence_rows > MAX_SENTENCE_ROWS || end - sentence_start > MAX_LINE_BYTES {
                let cause = format!(
                    "the sentence that starts here passes the limit of {MAX_SENTENCE_ROWS} rows \
                     or {} MiB",
                    MAX_LINE_BYTES >> 20
                );
                let error = Error::input(cause, "end each sentence with an empty line");
                return Err(self.locate(lines - sentence_rows, error));
            }
        }
        (end > 0).then(|| self.take_bytes(end)).transpose()
    }

    fn pending(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// Where pending line `index`, which starts at `from`, ends.
    #[inline]
    fn line_end(&mut self, from: usize, index: usize) -> Result<Option<usize>> {
        if self.next_line + index as u64 > self.last_line {
            return Ok(None);
        }
        let mut searched = from;
        loop {
            let found = memchr::memchr(b'\n', &self.pending()[searched..]);
            let end = found.map_or(self.pending().len(), |offset| searched + offset);
            if end - from > MAX_LINE_BYTES {
                return Err(self.locate(index, too_long()));
            }
            if found.is_some() {
                return Ok(Some(end + 1));
            }
            if self.exhausted {
                return Ok(None);
            }
            searched = end;
            self.fill()?;
        }
    }

    /// Reads more, and goes on until the file's line ending is known.
    fn fill(&mut self) -> Result<()> {
        self.buffer.drain(..std::mem::take(&mut self.start));
        let old = self.buffer.len();
        loop {
            let before = self.buffer.len();
            self.read_chunk()?;
            if self.ending.is_none() {
                if memchr::memchr(b'\n', &self.buffer[before..]).is_some() {
                    self.ending = Some(b'\n');
                } else if self.exhausted || self.buffer.len() > MAX_LINE_BYTES {
                    self.ending = Some(b'\r');
                }
            }
            if self.ending.is_some() {
                break;
            }
        }
        if self.ending == Some(b'\r') {
            let returns = self.buffer[old..].iter_mut().filter(|byte| **byte == b'\r');
            returns.for_each(|byte| *byte = b'\n');
        }
        if self.exhausted && self.buffer.last().is_some_and(|&byte| byte != b'\n') {
            self.buffer.push(b'\n');
        }
        Ok(())
    }

    fn read_chunk(&mut self) -> Result<()> {
        let count = loop {
            match self.input.read(&mut self.chunk) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result.map_err(|error| Error::reading(&self.file, &error))?,
            }
        };
        self.exhausted = count == 0;
        if self.decoder.append(&self.chunk[..count], &mut self.buffer) {
            return Ok(());
        }
        let error = Error::input("the UTF-16 is broken", "save the file again, as UTF-8");
        Err(self.locate_byte(self.pending().len(), error))
    }

    fn take_bytes(&mut self, end: usize) -> Result<Lines> {
        let text = self.decoder.text(&self.buffer[self.start..], end);
        let text = text.map_err(|(offset, error)| self.locate_byte(offset, error))?;
        let lines = Lines::new(self.file.clone(), self.next_line, text);
        self.start += end;
        self.next_line += lines.len() as u64;
        Ok(lines)
    }

    fn locate(&self, index: usize, error: Error) -> Error {
        error.at(&self.file, self.next_line + index as u64)
    }

    fn locate_byte(&self, offset: usize, error: Error) -> Error {
        let index = memchr::memchr_iter(b'\n', &self.pending()[..offset]).count();
        self.locate(index, error)
    }
}

/// Where the last empty line of some text ends, or 0.
fn end_of_sentences(text: &[u8]) -> usize {
    let mut end = text.len();
    let lines = text.split_inclusive(|&byte| byte == b'\n');
    for line in lines.rev() {
        if line.ends_with(b"\n") && is_blank(line) {
            break;
        }
        end -= line.len();
    }
    end
}

fn is_blank(line: &[u8]) -> bool {
    line.iter()
        .all(|b| matches!(b, b' ' | b'\t' | b'\r' | b'\n'))
}

/// Refuses a line from memory that a file could not have.
pub fn check_length(line: &str) -> Result<()> {
    if line.len() > MAX_LINE_BYTES {
        return Err(too_long());
    }
    Ok(())
}

fn too_long() -> Error {
    let cause = format!("the line passes the limit of {} MiB", MAX_LINE_BYTES >> 20);
    Error::input(cause, "put each sentence on a line of its own")
}
