//! Reading the pairs of a corpus in batches, each with its links.

use super::batch::{Pair, Sides};
use super::giza::GizaReader;
use super::giza_matching::GizaPairs;
use super::misfit;
use super::store::PairStore;
use crate::analysed::{AnalysedReader, Format, Parser};
use crate::links::Numbering;
use crate::normalise::Spacing;
use crate::{Links, limits};
use morphcut_runtime::input::match_lengths;
use morphcut_runtime::{Error, LineReader, Lines, Result, Source};
use std::sync::Arc;

/// The two sides of a corpus as files that can be read again.
#[derive(Clone)]
pub struct PairFiles {
    /// The source, as analysed text.
    pub source: Source,
    /// The target, as tokenised text.
    pub target: Source,
    /// The source's form.
    pub format: Format,
    /// How to find its stems.
    pub parser: Parser,
}

/// The files of a corpus's links, which can be read again.
#[derive(Clone, Default)]
pub struct LinkFiles {
    /// One Pharaoh file, the parts of a GIZA++ file, or nothing.
    pub files: Vec<Source>,
    /// How Pharaoh links count.
    pub numbering: Numbering,
}

impl LinkFiles {
    fn pharaoh(&self) -> Result<Option<&Source>> {
        match self.files.as_slice() {
            [only] if !GizaReader::recognises(only)? => Ok(Some(only)),
            _ => Ok(None),
        }
    }
}

/// Where the sides of a corpus are.
#[derive(Clone)]
pub enum PairText {
    /// In the user's files.
    Files(PairFiles),
    /// In scratch, as values.
    Stored(Arc<PairStore>),
}

/// A parallel corpus whose parts have equal lengths.
#[derive(Clone)]
pub struct Pairs {
    /// Where its sources and targets are.
    pub text: PairText,
    /// Its links, unless it has none or they are stored with the sides.
    pub links: LinkFiles,
    /// The names of the source and the target.
    pub names: [String; 2],
    /// How many pairs it has.
    pub count: u64,
}

impl Pairs {
    /// Counts the pairs, and refuses files of unequal length. `files` is left as it will be read.
    pub fn of_files(files: &mut PairFiles, mut links: LinkFiles) -> Result<Self> {
        let count = AnalysedReader::open(&files.source, Some(files.format))?.count()?;
        let pharaoh = usize::from(links.pharaoh()?.is_some());
        let mut all = vec![&mut files.source, &mut files.target];
        all.extend(&mut links.files[..pharaoh]);
        let count = match_lengths(&mut all, count)?;
        let with = |files: &PairFiles| Self {
            names: [&files.source, &files.target].map(|file| file.name().to_owned()),
            text: PairText::Files(files.clone()),
            links: links.clone(),
            count,
        };
        // fast_align and GIZA++ split at ASCII white space only. Links from an aligner that splits
        // at any count more tokens, and so do not fit.
        if !links.files.is_empty()
            && (has_odd_space(&files.source)? || has_odd_space(&files.target)?)
        {
            files.parser.spacing = Spacing::Ascii;
            let ascii = with(files);
            let reads_whole = || -> Result<()> {
                let mut reader = ascii.open()?;
                while reader.next_batch()?.is_some() {}
                Ok(())
            };
            let fits = if pharaoh == 1 {
                ascii.links_fit()
            } else {
                reads_whole().is_ok()
            };
            if !fits {
                files.parser.spacing = Spacing::Unicode;
            }
        }
        Ok(with(files))
    }

    /// The pairs of a store, under the names that messages are to give their sides.
    pub fn of_store(store: PairStore, names: [String; 2], links: LinkFiles) -> Self {
        Self {
            count: store.pairs(),
            text: PairText::Stored(store.into()),
            links,
            names,
        }
    }

    /// Starts reading.
    pub fn open(&self) -> Result<PairReader<'_>> {
        let links = match self.links.pharaoh()? {
            Some(links) => LinkReader::Pharaoh(Box::new(links.lines()?)),
            None if self.links.files.is_empty() => LinkReader::Absent,
            None => LinkReader::Giza(GizaPairs::open(&self.links.files)?),
        };
        let sides = match &self.text {
            PairText::Files(files) => {
                let source = AnalysedReader::open(&files.source, Some(files.format))?;
                SideReader::Text(Box::new((source, files.target.lines()?)), &files.parser)
            }
            PairText::Stored(store) => SideReader::Stored(store, 0),
        };
        Ok(PairReader {
            pairs: self,
            sides,
            links,
            done: 0,
        })
    }

    /// Whether the links are Pharaoh links, and all fit their sentences.
    pub fn links_fit(&self) -> bool {
        self.all_fit(self.links.numbering)
    }

    fn all_fit(&self, numbering: Numbering) -> bool {
        let check = || -> Result<bool> {
            let mut reader = self.open()?;
            let mut fit = true;
            while fit && let Some(batch) = reader.next_batch()? {
                let BatchLinks::Pharaoh(lines) = &batch.links else {
                    return Ok(false);
                };
                let mut lines = lines.iter();
                batch.sides.for_each(batch.first, |pair, _| {
                    let links = Links::parse(lines.next().unwrap_or_default(), numbering)?;
                    let sources = pair.sentence.positions();
                    fit &= links.out_of_range(sources, pair.target.len()).is_none();
                    Ok(())
                })?;
            }
            Ok(fit)
        };
        check().unwrap_or(false)
    }
}

/// Reads a parallel corpus in batches.
pub struct PairReader<'a> {
    pairs: &'a Pairs,
    sides: SideReader<'a>,
    links: LinkReader,
    done: u64,
}

enum SideReader<'a> {
    Text(Box<(AnalysedReader, LineReader)>, &'a Parser),
    /// A store, and the number of its next record.
    Stored(&'a PairStore, usize),
}

enum LinkReader {
    Absent,
    Pharaoh(Box<LineReader>),
    Giza(GizaPairs),
}

impl<'a> PairReader<'a> {
    /// The next pairs.
    pub fn next_batch(&mut self) -> Result<Option<PairBatch<'a>>> {
        let Some(sides) = self.sides.next()? else {
            if let LinkReader::Giza(giza) = &self.links {
                giza.finish()?;
            }
            return Ok(None);
        };
        let mut batch = PairBatch {
            pairs: self.pairs,
            first: self.done,
            sides,
            links: BatchLinks::Absent,
        };
        self.done += batch.len() as u64;
        batch.links = match &mut self.links {
            LinkReader::Absent => BatchLinks::Absent,
            LinkReader::Pharaoh(reader) => BatchLinks::Pharaoh(take_exactly(reader, batch.len())?),
            LinkReader::Giza(giza) => {
                let mut matched = Vec::new();
                batch.sides.for_each(batch.first, |pair, _| {
                    let source = pair.sentence.forms_by_position();
                    matched.push(giza.links(&source, pair.target, &batch.place(pair, 0))?);
                    Ok(())
                })?;
                BatchLinks::Matched(matched)
            }
        };
        Ok(Some(batch))
    }
}

impl<'a> SideReader<'a> {
    fn next(&mut self) -> Result<Option<Sides<'a>>> {
        match self {
            Self::Text(readers, parser) => {
                let Some(source) = readers.0.next_batch()? else {
                    return Ok(None);
                };
                let target = take_exactly(&mut readers.1, source.lines().len())?;
                for (index, (line, other)) in source.lines().iter().zip(target.iter()).enumerate() {
                    limits::check_line(line).map_err(|error| source.locate(index, error))?;
                    limits::check_line(other).map_err(|error| target.locate(index, error))?;
                }
                Ok(Some(Sides::Text(source, target, parser)))
            }
            Self::Stored(store, next) => {
                let record = store.record(*next)?;
                *next += 1;
                Ok(record.map(|(record, pairs)| Sides::Stored(store, record, pairs)))
            }
        }
    }
}

fn has_odd_space(file: &Source) -> Result<bool> {
    let mut reader = file.lines()?;
    let mut found = false;
    while !found && let Some(lines) = reader.next_lines()? {
        found = lines.iter().any(Spacing::matters);
    }
    Ok(found)
}

fn take_exactly(reader: &mut LineReader, count: usize) -> Result<Lines> {
    let lines = reader.take(count)?;
    if lines.len() < count {
        let remedy = "leave the files unchanged while morphcut reads them";
        let error = Error::input("the file ends before the source does", remedy);
        return Err(lines.locate(lines.len(), error));
    }
    Ok(lines)
}

/// Pairs that are read but not yet parsed.
pub struct PairBatch<'a> {
    pairs: &'a Pairs,
    first: u64,
    /// Their sources and targets.
    pub sides: Sides<'a>,
    links: BatchLinks,
}

enum BatchLinks {
    Absent,
    Pharaoh(Lines),
    Matched(Vec<Option<Links>>),
}

impl PairBatch<'_> {
    /// How many pairs it has.
    pub fn len(&self) -> usize {
        self.sides.len()
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Calls `visit` with each pair, and its links if the corpus has all of them.
    pub fn for_each(
        &self,
        mut visit: impl FnMut(&Pair<'_>, Option<&Links>) -> Result<()>,
    ) -> Result<()> {
        let numbering = self.pairs.links.numbering;
        let mut pharaoh = match &self.links {
            BatchLinks::Pharaoh(lines) => Some((lines, lines.iter())),
            _ => None,
        };
        self.sides.for_each(self.first, |pair, stored| {
            let index = (pair.number - self.first) as usize;
            pair.check().map_err(|(side, error)| {
                let (file, line) = self.line_of(pair, side);
                error.at(file, line)
            })?;
            if let Some((lines, rest)) = &mut pharaoh {
                let links = Links::parse(rest.next().unwrap_or_default(), numbering);
                let links = links.map_err(|error| lines.locate(index, error))?;
                // One line can fit another numbering by chance; the whole file cannot.
                let all_fit = |other| self.pairs.all_fit(other);
                let place = |side| self.place(pair, side);
                match misfit::explain(pair, &links, numbering, place, all_fit) {
                    Some(error) => Err(lines.locate(index, error)),
                    None => visit(pair, Some(&links)),
                }
            } else if let BatchLinks::Matched(all) = &self.links {
                visit(pair, all[index].as_ref())
            } else {
                visit(pair, stored.as_ref())
            }
        })
    }

    /// The file and line of one side of a pair.
    fn line_of(&self, pair: &Pair<'_>, side: usize) -> (&str, u64) {
        let line = match &self.sides {
            Sides::Text(source, ..) if side == 0 => {
                source.line((pair.number - self.first) as usize)
            }
            _ => pair.number + 1,
        };
        (&self.pairs.names[side], line)
    }

    fn place(&self, pair: &Pair<'_>, side: usize) -> String {
        let (file, line) = self.line_of(pair, side);
        format!("{file}:{line}")
    }
}
