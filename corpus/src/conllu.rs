//! One row of CoNLL-U, for every reader of treebanks.

use crate::normalise::trim;
use morphcut_runtime::{Error, Result, quote};

/// What a row stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Id {
    /// A syntactic word, from 1.
    Word(u32),
    /// The first and last of the words that are written as one.
    Range(u32, u32),
}

/// The columns that morphcut reads. `_` stands for no value.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    /// Whether the row is a word or a range of words, and its number.
    pub id: Id,
    /// Its spelling.
    pub form: &'a str,
    /// Its dictionary form.
    pub lemma: &'a str,
    /// Its universal part of speech.
    pub upos: &'a str,
    /// Its tag in the treebank's own set.
    pub xpos: &'a str,
    /// Features such as `Number=Plur`, with bars between.
    pub features: &'a str,
    /// The number of its head, which is 0 for a root.
    pub head: Option<u32>,
    /// Its relation to its head.
    pub relation: &'a str,
    /// Notes such as `SpaceAfter=No`.
    pub misc: &'a str,
}

impl<'a> Row<'a> {
    /// The row on a line, unless that is empty, a comment or an empty node.
    pub fn parse(line: &'a str) -> Result<Option<Self>> {
        let line = trim(line);
        if line.is_empty() || line.starts_with('#') {
            return Ok(None);
        }
        let malformed = || {
            let cause = format!("{} is not a CoNLL-U row", quote(line));
            let remedy = "write an ID and nine more columns, with tabs between and _ for no value";
            Error::input(cause, remedy)
        };
        let cells: Vec<&str> = line.split('\t').map(str::trim).take(11).collect();
        let [id, form, lemma, upos, xpos, features, head, relation, ..] = cells[..] else {
            return Err(malformed());
        };
        let [_, misc] = cells[8..] else {
            return Err(malformed());
        };
        let number = |text: &str| text.parse::<u32>().map_err(|_| malformed());
        let id = match (id.split_once('-'), id.split_once('.')) {
            (Some((first, last)), _) => Id::Range(number(first)?, number(last)?),
            (_, Some((word, node))) => return number(word).and(number(node)).map(|_| None),
            (None, None) => Id::Word(number(id)?),
        };
        if form.is_empty() {
            return Err(malformed());
        }
        let filled = |cell: &'a str| if cell.is_empty() { "_" } else { cell };
        Ok(Some(Self {
            id,
            form,
            lemma: filled(lemma),
            upos: filled(upos),
            xpos: filled(xpos),
            features,
            head: head.parse().ok(),
            relation,
            misc,
        }))
    }

    /// Its universal part of speech or, with none, the treebank's own.
    pub fn tag(&self) -> &'a str {
        if self.upos == "_" {
            self.xpos
        } else {
            self.upos
        }
    }
}

/// Whether a line ends a sentence.
pub fn is_break(line: &str) -> bool {
    trim(line).is_empty()
}
