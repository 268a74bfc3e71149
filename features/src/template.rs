//! Parsing CRF++ templates, and our macros for the parts of a word and the letters of a cell.

use crate::key::{Order, TextHash};
use crate::letters::Letters;
use morphcut_corpus::columns::{MAX_COLUMNS, ROLE_COLUMN};
use morphcut_corpus::normalise::trim;
use morphcut_runtime::{Error, Result, Source, quote};
use std::fmt::Write;

const MAX_TEMPLATES: usize = 1024;
const MAX_TEMPLATE_BYTES: usize = 1024;
const MAX_OFFSET: u32 = 64;

/// What a macro reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    /// `%x`: a row.
    Row,
    /// A function of the cell in a row.
    Letters(Letters),
    Stem,
    Prefixes,
    Suffixes,
}

impl Part {
    fn named(name: &str) -> Option<Self> {
        match name {
            "x" => Some(Self::Row),
            "stem" => Some(Self::Stem),
            "prefixes" => Some(Self::Prefixes),
            "suffixes" => Some(Self::Suffixes),
            _ => Letters::named(name).map(Self::Letters),
        }
    }

    /// Whether it has a value for each word, and not for each row.
    pub fn is_of_words(self) -> bool {
        matches!(self, Self::Stem | Self::Prefixes | Self::Suffixes)
    }
}

/// One value for each row, or for each word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Track {
    pub part: Part,
    pub column: usize,
}

/// A macro, with the literal text before it.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub before: String,
    pub before_hash: TextHash,
    pub track: usize,
    pub offset: isize,
}

#[derive(Clone, Debug)]
pub(crate) struct Template {
    pub steps: Vec<Step>,
    pub after: String,
    pub after_hash: TextHash,
    line: u64,
}

/// A parsed template file.
#[derive(Clone, Debug)]
pub struct Templates {
    file: String,
    text: String,
    by_order: [Vec<Template>; 2],
    pub(crate) tracks: Vec<Track>,
    /// The hashes of `_B-reach` to `_B-1`, then of `_B+1` to `_B+reach`.
    pub(crate) margins: Vec<TextHash>,
}

impl Templates {
    /// Reads a template file, naming any line that is wrong.
    pub fn read(source: &Source) -> Result<Self> {
        let mut templates = Self {
            file: source.name().to_owned(),
            text: String::new(),
            by_order: Default::default(),
            tracks: Vec::new(),
            margins: Vec::new(),
        };
        let mut reader = source.lines()?;
        while let Some(lines) = reader.next_lines()? {
            for (index, line) in lines.iter().map(trim).enumerate() {
                if !line.is_empty() && !line.starts_with('#') {
                    let added = templates.add(line, lines.first() + index as u64);
                    added.map_err(|error| lines.locate(index, error))?;
                }
            }
        }
        if templates.text.is_empty() {
            let remedy = "write one a line, such as `U00:%x[0,0]` or `B`";
            return Err(Error::input("the file has no template", remedy).in_file(source.name()));
        }
        let reach = templates
            .steps()
            .map(|step| step.offset.abs())
            .max()
            .unwrap_or(0);
        let outside = (-reach..=reach).filter(|&distance| distance != 0);
        templates.margins = outside
            .map(|distance| TextHash::of(&margin(distance)))
            .collect();
        Ok(templates)
    }

    /// The templates, one a line, without comments.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// How many templates of one order there are.
    pub fn count(&self, order: Order) -> usize {
        self.of(order).len()
    }

    /// Whether every edge has the same features.
    pub fn has_constant_edges(&self) -> bool {
        self.of(Order::Edge)
            .iter()
            .all(|template| template.steps.is_empty())
    }

    /// Whether a macro reads words, which needs the role column.
    pub fn reads_words(&self) -> bool {
        self.tracks.iter().any(|track| track.part.is_of_words())
    }

    /// Whether a macro reads the letters of a cell, which CRF++ cannot.
    pub fn reads_letters(&self) -> bool {
        (self.tracks.iter()).any(|track| matches!(track.part, Part::Letters(_)))
    }

    /// Refuses a macro that reads past the first `columns` columns.
    pub fn check_columns(&self, columns: usize, data: &str) -> Result<()> {
        for template in self.by_order.iter().flatten() {
            let read = template
                .steps
                .iter()
                .map(|step| self.tracks[step.track].column);
            if let Some(column) = read.max().filter(|&column| column >= columns) {
                let cause = format!(
                    "the template reads column {column}, but {data} has only {columns} \
                     before its label"
                );
                let remedy = "columns count from 0, and the label cannot be read";
                return Err(Error::input(cause, remedy).at(&self.file, template.line));
            }
        }
        Ok(())
    }

    /// How many of a row's first columns they read.
    pub fn columns_read(&self) -> usize {
        let last_column = |track: &Track| {
            if track.part.is_of_words() {
                track.column.max(ROLE_COLUMN)
            } else {
                track.column
            }
        };
        self.tracks
            .iter()
            .map(|track| last_column(track) + 1)
            .max()
            .unwrap_or(0)
    }

    /// How many rows away the farthest `%x` looks.
    pub fn row_reach(&self) -> usize {
        let of_rows = self
            .steps()
            .filter(|step| self.tracks[step.track].part == Part::Row);
        of_rows
            .map(|step| step.offset.unsigned_abs())
            .max()
            .unwrap_or(0)
    }

    /// The templates as CRF++ can read them: word macro `i` of [`Self::word_macros`]
    /// becomes column `columns + i`.
    pub fn for_crfpp(&self, columns: usize) -> String {
        let word_macros = self.word_macros();
        let mut text = String::new();
        for template in self.by_order.iter().flatten() {
            for step in &template.steps {
                let (row, column) = match word_macros.binary_search(&(step.track, step.offset)) {
                    Ok(index) => (0, columns + index),
                    Err(_) => (step.offset, self.tracks[step.track].column),
                };
                write!(text, "{}%x[{row},{column}]", step.before).expect("a string takes any text");
            }
            text.push_str(&template.after);
            text.push('\n');
        }
        text
    }

    /// The track and offset of each distinct macro that reads a word.
    pub fn word_macros(&self) -> Vec<(usize, isize)> {
        let steps = self
            .steps()
            .filter(|step| self.tracks[step.track].part.is_of_words());
        let mut macros: Vec<_> = steps.map(|step| (step.track, step.offset)).collect();
        macros.sort_unstable();
        macros.dedup();
        macros
    }

    pub(crate) fn of(&self, order: Order) -> &[Template] {
        &self.by_order[order as usize]
    }

    fn steps(&self) -> impl Iterator<Item = &Step> {
        self.by_order
            .iter()
            .flatten()
            .flat_map(|template| &template.steps)
    }

    fn add(&mut self, text: &str, line: u64) -> Result<()> {
        let order = match text.as_bytes()[0] {
            b'U' => Order::Node,
            b'B' => Order::Edge,
            _ => {
                let cause = format!("{} is not a template", quote(text));
                return Err(Error::input(
                    cause,
                    "start it with U or B, or with # for a comment",
                ));
            }
        };
        let count = self.count(Order::Node) + self.count(Order::Edge);
        if count == MAX_TEMPLATES || text.len() > MAX_TEMPLATE_BYTES {
            let cause = format!(
                "the file passes the limit of {MAX_TEMPLATES} templates of \
                 {MAX_TEMPLATE_BYTES} bytes"
            );
            return Err(Error::input(cause, "use fewer or shorter templates"));
        }
        let mut steps = Vec::new();
        let mut rest = text;
        while let Some(start) = rest.find('%') {
            let (track, offset, after) = parse_macro(&rest[start..])?;
            if !self.tracks.contains(&track) {
                self.tracks.push(track);
            }
            steps.push(Step {
                before: rest[..start].to_owned(),
                before_hash: TextHash::of(&rest[..start]),
                track: self
                    .tracks
                    .iter()
                    .take_while(|&&known| known != track)
                    .count(),
                offset,
            });
            rest = after;
        }
        // `x[0,1]` without its `%` would quietly be the same feature everywhere.
        if let Some(literal) = steps
            .iter()
            .map(|step| &*step.before)
            .chain([rest])
            .find(|l| l.contains("x["))
        {
            return Err(bad_macro(literal));
        }
        self.by_order[order as usize].push(Template {
            steps,
            after: rest.to_owned(),
            after_hash: TextHash::of(rest),
            line,
        });
        self.text.push_str(text);
        self.text.push('\n');
        Ok(())
    }
}

/// What a macro gives `distance` places outside the sentence.
pub(crate) fn margin(distance: isize) -> String {
    format!("_B{distance:+}")
}

fn parse_macro(text: &str) -> Result<(Track, isize, &str)> {
    let parsed = text[1..].split_once('[').and_then(|(name, rest)| {
        let part = Part::named(name)?;
        let (arguments, after) = rest.split_once(']')?;
        let (offset, column) = arguments.split_once(',')?;
        let offset: i32 = offset.trim().parse().ok()?;
        let column = column
            .trim()
            .parse()
            .ok()
            .filter(|&column| column < MAX_COLUMNS)?;
        Some((Track { part, column }, offset, after))
    });
    let (track, offset, after) = parsed.ok_or_else(|| bad_macro(text))?;
    if offset.unsigned_abs() > MAX_OFFSET {
        let cause = format!("the macro looks {offset} places away, and the limit is {MAX_OFFSET}");
        return Err(Error::input(cause, "use a nearer row"));
    }
    Ok((track, offset as isize, after))
}

fn bad_macro(text: &str) -> Error {
    Error::input(
        format!("{} is not a macro", quote(text)),
        "write %x[row,column], as in %x[-1,0]; likewise %lower, %shape, %first1 to %first9 \
         or %last1 to %last9; or %stem, %prefixes or %suffixes[word,column]",
    )
}
