//! Cutting a file into trees, and dealing them out to the sentences of a text.

use super::tree::{MAX_TREE_BYTES, Notation, Tree};
use crate::normalise::{is_unseen, trim};
use morphcut_runtime::{Error, LineReader, Result, Source};
use std::collections::VecDeque;

const SAMPLE_LINES: usize = 1000;

/// A file of trees that has been checked against the length of its text.
pub struct TreeFile {
    source: Source,
    /// How its trees are written, unless it has none.
    pub notation: Option<Notation>,
    /// Whether a spare empty line stands for a sentence without a tree.
    keeps_gaps: bool,
    /// How many trees are left out with nothing in their place.
    pub lacking: u64,
}

/// One tree, read but not yet parsed.
pub struct TreeText {
    text: String,
    line: u64,
    notation: Notation,
}

impl TreeFile {
    /// Counts the trees of `source`, which must be rereadable, against the `lines` of the file
    /// `name`.
    pub fn survey(source: &Source, name: &str, lines: u64) -> Result<Self> {
        let notation = detect(source)?;
        let mut cutter = Cutter::open(source, notation)?;
        let mut trees = 0;
        let mut gaps = 0;
        while let Some(tree) = cutter.next()? {
            *(if tree.is_gap() { &mut gaps } else { &mut trees }) += 1;
        }
        if trees > lines {
            let cause = format!("there are {trees} trees, but {name} has {lines} lines");
            let remedy = "give one tree for each line; tell the parser not to split sentences";
            return Err(Error::input(cause, remedy).in_file(source.name()));
        }
        let keeps_gaps = trees + gaps == lines;
        Ok(Self {
            source: source.clone(),
            notation,
            keeps_gaps,
            lacking: if keeps_gaps { 0 } else { lines - trees },
        })
    }

    /// The name of the file.
    pub fn name(&self) -> &str {
        self.source.name()
    }

    /// Starts at the first sentence.
    pub fn open(&self) -> Result<TreeReader> {
        Ok(TreeReader {
            cutter: Cutter::open(&self.source, self.notation)?,
            keeps_gaps: self.keeps_gaps,
            lacking: self.lacking,
        })
    }

    /// Parses one of its trees and lays it over `tokens`.
    pub fn fit(&self, tree: &TreeText, tokens: &[&str]) -> Result<Tree> {
        let fitted = tree.parse().and_then(|tree| tree.fitted(tokens));
        fitted.map_err(|error| error.at(self.name(), tree.line))
    }
}

impl TreeText {
    fn parse(&self) -> Result<Tree> {
        Tree::parse(&self.text, self.notation)
    }

    fn is_gap(&self) -> bool {
        self.text.is_empty()
    }
}

/// Gives each sentence in turn its tree.
pub struct TreeReader {
    cutter: Cutter,
    keeps_gaps: bool,
    lacking: u64,
}

impl TreeReader {
    /// The tree of the next sentence, unless it is missing. While the file has fewer trees than
    /// sentences, a tree whose words do not match is kept for a later sentence.
    pub fn next_for(&mut self, sentence: &str) -> Result<Option<TreeText>> {
        let mut next = self.cutter.next()?;
        while !self.keeps_gaps && next.as_ref().is_some_and(TreeText::is_gap) {
            next = self.cutter.next()?;
        }
        let Some(tree) = next.filter(|tree| !tree.is_gap()) else {
            return Ok(None);
        };
        if self.lacking > 0 {
            let tokens: Vec<&str> = sentence.split_whitespace().collect();
            if tokens.is_empty() || tree.parse().is_ok_and(|tree| tree.fitted(&tokens).is_err()) {
                self.lacking -= 1;
                self.cutter.ready.push_front(tree);
                return Ok(None);
            }
        }
        Ok(Some(tree))
    }
}

/// An empty line ends a CoNLL-U tree. A Penn tree goes on only over indented lines, so that a
/// lost bracket spoils one tree and not the rest.
struct Cutter {
    reader: LineReader,
    notation: Notation,
    ready: VecDeque<TreeText>,
    open: Option<TreeText>,
    open_brackets: i64,
}

impl Cutter {
    fn open(source: &Source, notation: Option<Notation>) -> Result<Self> {
        Ok(Self {
            reader: source.lines()?,
            notation: notation.unwrap_or(Notation::Penn),
            ready: VecDeque::new(),
            open: None,
            open_brackets: 0,
        })
    }

    fn next(&mut self) -> Result<Option<TreeText>> {
        while self.ready.is_empty() {
            let Some(lines) = self.reader.next_lines()? else {
                return Ok(self.open.take());
            };
            for (number, line) in (lines.first()..).zip(lines.iter()) {
                // Leading white space is kept, since it continues a Penn tree.
                let line = line.trim_start_matches(is_unseen);
                let line = line.trim_end_matches(|c: char| c.is_whitespace() || is_unseen(c));
                self.push(line, number);
            }
        }
        Ok(self.ready.pop_front())
    }

    fn push(&mut self, line: &str, number: u64) {
        if self.notation == Notation::Penn {
            if self.open_brackets <= 0 || !line.starts_with(char::is_whitespace) {
                self.ready.extend(self.open.take());
                self.open_brackets = 0;
            }
            self.open_brackets += line.matches('(').count() as i64;
            self.open_brackets -= line.matches(')').count() as i64;
        }
        let tree = self.open.get_or_insert(TreeText {
            text: String::new(),
            line: number,
            notation: self.notation,
        });
        if line.is_empty() {
            self.ready.extend(self.open.take());
        } else if tree.text.len() <= MAX_TREE_BYTES {
            tree.text.extend([line, "\n"]);
        }
    }
}

/// The notation that most of the first lines with any text are in.
fn detect(source: &Source) -> Result<Option<Notation>> {
    let mut reader = source.lines()?;
    let mut brackets = 0;
    let mut rows = 0;
    let mut seen = 0;
    while seen < SAMPLE_LINES
        && let Some(lines) = reader.next_lines()?
    {
        for line in lines.iter().map(trim).filter(|line| !line.is_empty()) {
            let is_row = line.starts_with(|c: char| c.is_ascii_digit()) && line.contains('\t');
            brackets += usize::from(line.starts_with('('));
            rows += usize::from(is_row || line.starts_with('#'));
            seen += 1;
        }
    }
    match (brackets, rows) {
        _ if seen == 0 => Ok(None),
        (0, 0) => {
            let cause = "these are neither Penn brackets nor CoNLL-U";
            Err(Error::input(cause, "check the path of the option `trees`").at(source.name(), 1))
        }
        _ if brackets > rows => Ok(Some(Notation::Penn)),
        _ => Ok(Some(Notation::Conllu)),
    }
}
