//! The ways in which a table can be written, and the words by which a user can name them.

use morphcut_runtime::{Error, Result, quote};

/// Each delimiter's name and text. Text seldom holds the first three by chance.
pub(super) const DELIMITERS: [(&str, &str); 7] = [
    ("tab", "\t"),
    ("ctrl-a", "\u{1}"),
    ("bars", "|||"),
    ("comma", ","),
    ("semicolon", ";"),
    ("bar", "|"),
    ("space", " "),
];

/// How a cell is kept whole when it holds the delimiter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quoting {
    /// It is not: quotation marks are text.
    None,
    /// In quotation marks, with those inside doubled, as spreadsheets write.
    Doubled,
    /// The same with apostrophes.
    Apostrophes,
    /// In quotation marks, with a backslash before those inside.
    Backslash(Escaping),
}

/// What else a backslash protects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Escaping {
    /// Itself and the delimiter, in any cell, as with Python's `escapechar`.
    All,
    /// Itself, in a quoted cell, as in Spark.
    Quoted,
    /// Nothing, as in R.
    Marks,
}

/// Of those with a backslash the strictest is first, since that it fits is the best evidence.
pub(super) const QUOTINGS: [(&str, Quoting); 6] = [
    ("quoted", Quoting::Doubled),
    ("backslash", Quoting::Backslash(Escaping::All)),
    ("backslash", Quoting::Backslash(Escaping::Quoted)),
    ("backslash", Quoting::Backslash(Escaping::Marks)),
    ("apostrophes", Quoting::Apostrophes),
    ("unquoted", Quoting::None),
];

impl Quoting {
    pub fn mark(self) -> Option<&'static str> {
        match self {
            Self::None => None,
            Self::Apostrophes => Some("'"),
            Self::Doubled | Self::Backslash(_) => Some("\""),
        }
    }
}

/// What the user has said of a table. The rest is found out.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct TableFormat {
    /// The name of the delimiter.
    pub delimiter: Option<&'static str>,
    /// The name of the way of quoting.
    pub quoting: Option<&'static str>,
    pub has_header: Option<bool>,
    /// How many lines stand above the table.
    pub skip: Option<u64>,
}

impl TableFormat {
    /// Parses words such as `tab,unquoted,no-header`.
    pub fn parse(words: &str) -> Result<Self> {
        let mut format = Self::default();
        for word in words
            .split(',')
            .map(str::trim)
            .filter(|word| !word.is_empty())
        {
            if let Some((name, _)) = DELIMITERS.iter().find(|(name, _)| *name == word) {
                format.delimiter = Some(name);
            } else if let Some((name, _)) = QUOTINGS.iter().find(|(name, _)| *name == word) {
                format.quoting = Some(name);
            } else if ["header", "no-header"].contains(&word) {
                format.has_header = Some(word == "header");
            } else if let Some(Ok(lines)) = word.strip_prefix("skip=").map(str::parse) {
                format.skip = Some(lines);
            } else {
                let cause = format!("the option `corpus_format` cannot hold {}", quote(word));
                let remedy = "give any of: tab, comma, semicolon, bar, bars, space or ctrl-a; quoted, backslash, \
                              apostrophes or unquoted; header or no-header; skip=LINES";
                return Err(Error::options(cause, remedy));
            }
        }
        Ok(format)
    }
}

/// Refuses a table that can be read in two ways. Each is the words that choose it, and what it gives.
pub(super) fn ambiguous(readings: [(String, String); 2]) -> Error {
    let [(first, one), (second, other)] = readings;
    Error::input(
        format!("the table can be read in two ways: as {first}, {one}; as {second}, {other}"),
        format!("give the option `corpus_format={first}` or the option `corpus_format={second}`"),
    )
}
