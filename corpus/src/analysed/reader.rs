//! Reading analysed text in batches, one sentence a line whatever its form.

use super::detect::{Votes, has_several_words};
use super::{Format, Parser, conllu, format_of_line};
use crate::Sentence;
use crate::normalise::trim;
use morphcut_runtime::{Error, LineReader, Lines, Result, Source};

/// A file's form is that of the lines which hold its first so many tokens.
const SAMPLE_TOKENS: usize = 5000;
/// CoNLL-U has no more comments than this before its first row.
const MAX_PREAMBLE: usize = 100;

/// Sentences that are read but not yet parsed.
pub struct Batch {
    lines: Lines,
    format: Option<Format>,
    /// For CoNLL-U, the line of the file on which each sentence starts.
    starts: Option<Vec<u64>>,
}

impl Batch {
    /// One line for each sentence.
    pub fn lines(&self) -> &Lines {
        &self.lines
    }

    /// The form of all its lines, unless each is to be judged alone.
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    /// Fills `sentence` from one of the batch's lines, and returns the form that it was read in.
    pub fn parse(&self, line: &str, parser: &Parser, sentence: &mut Sentence) -> Format {
        let format = self.format.unwrap_or_else(|| parser.format_of(line));
        parser.parse(line, format, sentence);
        format
    }

    /// The file and line of sentence `index`, as `file:line`.
    pub fn place(&self, index: usize) -> String {
        format!("{}:{}", self.lines.file(), self.line(index))
    }

    /// Places an error at sentence `index`.
    pub fn locate(&self, index: usize, error: Error) -> Error {
        error.at(self.lines.file(), self.line(index))
    }

    /// The line of the file on which sentence `index` starts.
    pub fn line(&self, index: usize) -> u64 {
        match &self.starts {
            Some(starts) => starts[index],
            None => self.lines.first() + index as u64,
        }
    }
}

/// Reads analysed text, detecting its form unless told.
pub struct AnalysedReader {
    reader: LineReader,
    format: Option<Format>,
    /// What was read to find the form.
    ahead: Option<Lines>,
    /// The form was given as `analysed`, and no line has yet borne that out.
    is_in_doubt: bool,
}

impl AnalysedReader {
    /// Opens a file that is all in one form, as the side of a corpus is.
    pub fn open(source: &Source, format: Option<Format>) -> Result<Self> {
        let mut reader = Self::line_by_line(source, format)?;
        if reader.format.is_none() {
            let mut votes = Votes::default();
            reader.look_ahead(|line| {
                votes.add(line);
                votes.tokens >= SAMPLE_TOKENS
            })?;
            reader.format = Some(votes.format_of_file());
        }
        Ok(reader)
    }

    /// Opens a file in which each line is judged alone, so that its result cannot depend on its
    /// neighbours. Only CoNLL-U, whose sentences take several lines, is told from the file's start.
    pub fn line_by_line(source: &Source, format: Option<Format>) -> Result<Self> {
        let mut reader = Self {
            reader: source.lines()?,
            format,
            ahead: None,
            is_in_doubt: format == Some(Format::Analysed),
        };
        if format.is_none() {
            let mut comments = 0;
            let mut is_conllu = false;
            let is_whole = source.stored_bytes() > 0;
            reader.look_ahead(|line| {
                comments += 1;
                is_conllu = conllu::is_row(line) || trim(line) == conllu::SIGNATURE;
                // On a pipe, an empty line or a hashtag is answered at once, as any other line is.
                let is_comment = trim(line).starts_with("# ")
                    || trim(line).starts_with('#') && line.contains('=');
                is_conllu
                    || !(is_comment || is_whole && trim(line).is_empty())
                    || comments > MAX_PREAMBLE
            })?;
            reader.format = is_conllu.then_some(Format::Conllu);
        }
        Ok(reader)
    }

    /// The form of the whole file, unless each line is judged alone.
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    /// The sentences that have arrived.
    pub fn next_batch(&mut self) -> Result<Option<Batch>> {
        let next = self
            .ahead
            .take()
            .map_or_else(|| self.reader.next_lines(), |lines| Ok(Some(lines)));
        let Some(mut lines) = next? else {
            return Ok(None);
        };
        self.is_in_doubt = self.is_in_doubt
            && !lines
                .iter()
                .any(|line| format_of_line(line) == Format::Analysed);
        if self.is_in_doubt
            && let Some(index) = lines.iter().position(has_several_words)
        {
            return Err(lines.locate(index, not_analysed()));
        }
        let mut starts = None;
        if self.format == Some(Format::Conllu) {
            if lines
                .iter()
                .last()
                .is_some_and(|line| !line.trim().is_empty())
                && let Some(rest) = self.reader.next_sentences(0)?
            {
                lines = joined(&lines, &rest);
            }
            let (text, found) = conllu::to_analysed(&lines)?;
            lines = Lines::new(lines.file().into(), lines.first(), text);
            starts = Some(found);
        }
        Ok(Some(Batch {
            lines,
            format: self.format,
            starts,
        }))
    }

    /// Reads to the end, and returns how many sentences there were.
    pub fn count(&mut self) -> Result<u64> {
        let mut count = 0;
        while let Some(batch) = self.next_batch()? {
            count += batch.lines.len() as u64;
        }
        Ok(count)
    }

    /// Shows `is_enough` the lines from the first on, without using them up.
    fn look_ahead(&mut self, mut is_enough: impl FnMut(&str) -> bool) -> Result<()> {
        let mut is_done = self.ahead.iter().flat_map(Lines::iter).any(&mut is_enough);
        while !is_done && let Some(more) = self.reader.next_lines()? {
            is_done = more.iter().any(&mut is_enough);
            let all = self
                .ahead
                .take()
                .map_or(more.clone(), |ahead| joined(&ahead, &more));
            // Only a file of empty lines gets so far without showing its form.
            is_done |= all.len() > SAMPLE_TOKENS * 200;
            self.ahead = Some(all);
        }
        Ok(())
    }
}

/// The error for several words on a line that was said to be analysed, and would be read as one.
pub fn not_analysed() -> Error {
    Error::input(
        "the line is not in the form `analysed`: it has several words, and no ` ||| ` between them",
        "leave out the option `format` if the text is raw",
    )
}

fn joined(first: &Lines, second: &Lines) -> Lines {
    let text = [first.text(), second.text()].concat();
    Lines::new(first.file().into(), first.first(), text)
}
