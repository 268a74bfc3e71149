//! Sentences whose tokens have any number of attributes with real values, and CRFsuite's files of
//! them: a token a line, with its label first and then `name` or `name:value`, between tabs.

use morphcut_runtime::values::{ValueReader, Values};
use morphcut_runtime::{Error, Lines, Result, Source, quote};
use std::borrow::Cow;
use std::collections::BTreeSet;

/// This many rows are enough to tell whether a file is in CRFsuite's format.
const SAMPLE_ROWS: usize = 2000;
/// A line that starts so gives the weight of its sentence.
const WEIGHT: &str = "@weight:";
const MOST_WEIGHT: f32 = 1e6;

/// The attributes of each token of one sentence.
///
/// ```
/// # use morphcut_corpus::Attributes;
/// let mut sentence = Attributes::default();
/// sentence.push("word=dog", 1.0);
/// sentence.push("length", 0.3);
/// sentence.end_token();
/// assert_eq!(sentence.token(0).last(), Some(("length", 0.3)));
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Attributes {
    /// With none, the weight is 1.
    weight: Option<f32>,
    names: String,
    /// Where each attribute's name ends, and its value.
    entries: Vec<(usize, f32)>,
    token_ends: Vec<usize>,
}

impl Attributes {
    /// Gives the open token an attribute. One that is simply present has the value 1.
    #[inline]
    pub fn push(&mut self, name: &str, value: f32) {
        self.names.push_str(name);
        self.entries.push((self.names.len(), value));
    }

    /// Closes the open token, which may have no attribute.
    pub fn end_token(&mut self) {
        self.token_ends.push(self.entries.len());
    }

    /// Makes the sentence count `weight` times in training, instead of once.
    pub fn set_weight(&mut self, weight: f32) {
        self.weight = Some(weight);
    }

    /// How many times it counts in training.
    pub fn weight(&self) -> f32 {
        self.weight.unwrap_or(1.0)
    }

    /// Empties it, keeping its buffers.
    #[doc(hidden)]
    pub fn clear(&mut self) {
        self.weight = None;
        self.names.clear();
        self.entries.clear();
        self.token_ends.clear();
    }

    /// Appends all but its weight, for a later step to [`Self::load`].
    #[doc(hidden)]
    pub fn store(&self, values: &mut Values) {
        values.push_number(self.len());
        for token in 0..self.len() {
            for (name, value) in self.token(token) {
                // 0 ends a token, and the usual value takes one byte.
                values.push_number(1 + (value.to_bits() ^ 1f32.to_bits()) as usize);
                values.push_text(name);
            }
            values.push_number(0);
        }
    }

    /// Reads what [`Self::store`] wrote.
    #[doc(hidden)]
    pub fn load(values: &mut ValueReader<'_>) -> Self {
        let mut sentence = Self::default();
        for _ in 0..values.number() {
            while let Some(bits) = values.number().checked_sub(1) {
                sentence.push(values.text(), f32::from_bits(bits as u32 ^ 1f32.to_bits()));
            }
            sentence.end_token();
        }
        sentence
    }

    /// How many tokens it has.
    pub fn len(&self) -> usize {
        self.token_ends.len()
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.token_ends.is_empty()
    }

    /// The names and values of one token's attributes.
    ///
    /// # Panics
    ///
    /// If `index` is not below [`Self::len`].
    #[inline]
    pub fn token(&self, index: usize) -> impl Iterator<Item = (&str, f32)> {
        let before = index.checked_sub(1);
        let first = before.map_or(0, |token| self.token_ends[token]);
        let mut start = self.entries[..first].last().map_or(0, |entry| entry.0);
        let entries = self.entries[first..self.token_ends[index]].iter();
        entries
            .map(move |&(end, value)| (&self.names[std::mem::replace(&mut start, end)..end], value))
    }

    /// Refuses a value that is not a number, or is so large that scores would overflow.
    #[doc(hidden)]
    pub fn check(&self) -> Result<()> {
        if !(0.0..=MOST_WEIGHT).contains(&self.weight()) {
            let cause = format!("the sentence has the weight {}", self.weight());
            return Err(Error::input(cause, "give a number from 0 to a million"));
        }
        if self.entries.iter().all(|entry| entry.1.abs() <= 1e12) {
            return Ok(());
        }
        let mut all = (0..self.len()).flat_map(|token| self.token(token));
        let found = all.find(|(_, value)| value.is_nan() || value.abs() > 1e12);
        let (name, value) = found.unwrap_or_default();
        let cause = format!("the attribute {} has the value {value}", quote(name));
        let remedy = "give numbers of at most 1e12, and leave out missing ones";
        Err(Error::input(cause, remedy))
    }
}

/// One sentence of a file.
pub struct AttributeRows<'a> {
    /// The sentence's lines, as they stand in the file.
    pub lines: Vec<&'a str>,
    /// The attributes of each token.
    pub attributes: Attributes,
    /// The index in its batch of its first line.
    pub first: usize,
    /// The lines that gave its weight.
    pub declarations: Vec<&'a str>,
    /// The index of the first line, if any, on which what follows a colon is no number.
    pub odd_value: Option<usize>,
}

impl<'a> AttributeRows<'a> {
    /// Each token's label, without its escapes. One that `known` has with them keeps them.
    pub fn labels(&self, known: &[String]) -> Vec<Cow<'a, str>> {
        let label = |line: &&'a str| {
            let label = line.split('\t').next().unwrap_or_default();
            if !label.contains('\\') || known.iter().any(|name| name == label) {
                return Cow::Borrowed(label);
            }
            let parts = label.split("\\\\").map(|part| part.replace("\\:", ":"));
            Cow::Owned(Vec::from_iter(parts).join("\\"))
        };
        self.lines.iter().map(label).collect()
    }
}

/// Calls `visit` with each sentence of `lines`, and whether an empty line ended it.
/// A further empty line is a sentence with no tokens.
pub fn for_each_sentence<'a>(
    lines: &'a Lines,
    mut visit: impl FnMut(&AttributeRows<'a>, bool) -> Result<()>,
) -> Result<()> {
    let open = |first| AttributeRows {
        lines: Vec::new(),
        attributes: Attributes::default(),
        first,
        declarations: Vec::new(),
        odd_value: None,
    };
    let mut rows = open(0);
    let mut name = String::new();
    for (index, line) in lines.iter().enumerate() {
        if line.trim().is_empty() {
            visit(&std::mem::replace(&mut rows, open(index + 1)), true)?;
            continue;
        }
        if let Some(weight) = line.strip_prefix(WEIGHT) {
            rows.attributes
                .set_weight(weight.trim().parse().unwrap_or(f32::NAN));
            rows.attributes
                .check()
                .map_err(|error| lines.locate(index, error))?;
            rows.declarations.push(line);
            continue;
        }
        for cell in line.split('\t').skip(1).filter(|cell| !cell.is_empty()) {
            let value = parse(cell, &mut name).map_or(1.0, |text| {
                text.trim().parse().unwrap_or_else(|_| {
                    rows.odd_value.get_or_insert(index);
                    leading_number(text)
                })
            });
            rows.attributes.push(&name, value);
        }
        rows.attributes.end_token();
        rows.lines.push(line);
    }
    if rows.lines.is_empty() && rows.declarations.is_empty() {
        Ok(())
    } else {
        visit(&rows, false)
    }
}

/// Leaves an attribute's name in `name`, and returns the text of its value, if it has one.
fn parse<'a>(cell: &'a str, name: &mut String) -> Option<&'a str> {
    name.clear();
    let mut rest = cell;
    while let Some(at) = rest.find([':', '\\']) {
        name.push_str(&rest[..at]);
        let after = &rest[at + 1..];
        if rest[at..].starts_with(':') {
            return Some(after);
        }
        let is_escape = after.starts_with([':', '\\']);
        name.push_str(if is_escape { &after[..1] } else { "\\" });
        rest = &after[usize::from(is_escape)..];
    }
    name.push_str(rest);
    None
}

/// What CRFsuite makes of a value that is no number: 1 of nothing, and else the number that it starts
/// with, or 0.
fn leading_number(text: &str) -> f32 {
    let start = text.trim_start();
    let digits = start
        .bytes()
        .take(40)
        .take_while(|byte| b"+-.eE0123456789".contains(byte))
        .count();
    let longest = (1..=digits)
        .rev()
        .find_map(|length| start[..length].parse().ok());
    longest.unwrap_or(f32::from(text.is_empty()))
}

/// Whether a file, which can be read again, has the label first and then attributes.
pub fn recognises(source: &Source) -> Result<bool> {
    Ok(looks_like_attributes(&source.lines()?.take(SAMPLE_ROWS)?))
}

fn looks_like_attributes(lines: &Lines) -> bool {
    let rows = lines.iter().map(str::trim_end);
    let rows = rows.filter(|line| !line.is_empty() && !line.starts_with(WEIGHT));
    let rows: Vec<Vec<&str>> = rows.map(|line| line.split('\t').collect()).collect();
    let most =
        |is: &dyn Fn(&[&str]) -> bool| 2 * rows.iter().filter(|row| is(row)).count() > rows.len();
    let is_named = |cell: &&str| {
        let value = cell.rsplit_once(':').map(|(_, value)| value);
        let has_value = value.is_some_and(|value| value.parse::<f32>().is_ok());
        has_value || cell.len() > 2 && cell.contains('=') || cell.starts_with("__")
    };
    if !most(&|row| row.len() > 1 && !row[0].contains(' ')) {
        return false;
    }
    let firsts = BTreeSet::from_iter(rows.iter().map(|row| row[0])).len();
    let lasts = BTreeSet::from_iter(rows.iter().map(|row| row[row.len() - 1])).len();
    // A label such as `Case=Nom` stands last in a column file too, but there the first column varies more.
    let is_mostly_named = most(&|row| {
        !is_named(&row[0])
            && 2 * row[1..].iter().copied().filter(is_named).count() >= row.len() - 1
            && is_named(&row[row.len() - 1])
    });
    let repeats_first = 4 * firsts <= rows.len();
    let is_ragged = 4 * rows.iter().filter(|row| row.len() != rows[0].len()).count() > rows.len();
    is_mostly_named && (repeats_first || rows.len() < 40 || firsts <= lasts)
        || repeats_first && (is_ragged || lasts > 8 * firsts.max(8))
}
