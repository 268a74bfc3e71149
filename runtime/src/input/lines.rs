//! A batch of whole lines that knows where it came from.

use crate::Error;
use std::sync::Arc;

/// Consecutive lines of one file: the unit of work for a thread.
#[derive(Clone, Debug)]
pub struct Lines {
    file: Arc<str>,
    first: u64,
    count: usize,
    text: String,
}

impl Lines {
    /// Lines whose first is number `first` of `file`.
    pub fn new(file: Arc<str>, first: u64, mut text: String) -> Self {
        if !text.is_empty() && !text.ends_with('\n') {
            text.push('\n');
        }
        Self {
            file,
            first,
            count: memchr::memchr_iter(b'\n', text.as_bytes()).count(),
            text,
        }
    }

    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The number, from 1, of the first line.
    pub fn first(&self) -> u64 {
        self.first
    }

    /// How many lines there are.
    pub fn len(&self) -> usize {
        self.count
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// All the text, each line ended by LF or CRLF.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Each line without its ending.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        let mut start = 0;
        memchr::memchr_iter(b'\n', self.text.as_bytes()).map(move |end| {
            let line = &self.text[start..end];
            start = end + 1;
            // Files joined by `cat` have byte-order marks in the middle.
            let line = line.strip_prefix("\u{feff}").unwrap_or(line);
            line.trim_end_matches('\r')
        })
    }

    /// Places an error at the batch's line `index`, from 0.
    pub fn locate(&self, index: usize, error: Error) -> Error {
        error.at(&self.file, self.first + index as u64)
    }
}
