//! The labelled rows that a tagger is trained on: a column file, or tables from an earlier step.

use crate::{Shape, Task};
use morphcut_corpus::columns;
use morphcut_corpus::table::{ROWS_PER_BLOCK, Table, TableStore};
use morphcut_runtime::{Error, LineReader, Lines, Result, Source};
use std::ops::Range;

/// Labelled rows that are ready to be read once, and whose shape is known.
pub struct TrainingRows<'a> {
    /// Their task and columns.
    pub shape: Shape,
    origin: Origin<'a>,
}

enum Origin<'a> {
    /// With the block that was read to find the shape.
    File(Box<LineReader>, Option<Lines>),
    /// With the blocks still to come.
    Tables(&'a TableStore, Range<usize>),
}

/// A block of whole sentences that is read but not yet parsed or unpacked.
pub enum UnreadBlock<'a> {
    /// Lines of a column file.
    Text(Lines, Shape),
    /// The block with this number.
    Stored(&'a TableStore, usize),
}

impl UnreadBlock<'_> {
    /// The stored form of its table, if it has one already.
    pub(crate) fn compressed(&self) -> Result<Option<Vec<u8>>> {
        match *self {
            Self::Text(..) => Ok(None),
            Self::Stored(tables, index) => tables.compressed(index).map(Some),
        }
    }

    /// Its table, the line on which that starts, and its checksum.
    pub fn read(self) -> Result<(Table, u64, u32)> {
        match self {
            Self::Text(mut lines, shape) => {
                if shape.task == Task::Deletion {
                    lines = columns::clean_cells(lines);
                }
                let checksum = crc32fast::hash(lines.text().as_bytes());
                Ok((Table::parse(&lines, shape.width)?, lines.first(), checksum))
            }
            Self::Stored(tables, index) => {
                let (table, line) = tables.block(index)?;
                let checksum = table.checksum()?;
                Ok((table, line, checksum))
            }
        }
    }
}

impl<'a> TrainingRows<'a> {
    /// Opens a column file and looks at its first sentence.
    pub fn open(source: &Source, task: Option<Task>) -> Result<Self> {
        let mut reader = source.lines()?;
        while let Some(lines) = reader.next_sentences(ROWS_PER_BLOCK)? {
            let Some(width) = columns::width_of(&lines)? else {
                continue;
            };
            let mut shape = None;
            columns::for_each_sentence(&lines, width, |rows, _| {
                if shape.is_none() && !rows.is_empty() {
                    shape = Some(Shape::of(rows, task)?);
                }
                Ok(())
            })?;
            if let Some(shape) = shape {
                let origin = Origin::File(Box::new(reader), Some(lines));
                return Ok(Self { shape, origin });
            }
        }
        Err(nothing_to_train_on(source.name()))
    }

    /// Tables whose rows all have this `shape`.
    pub fn of_tables(tables: &'a TableStore, shape: Shape) -> Result<Self> {
        let origin = Origin::Tables(tables, 0..tables.blocks());
        if tables.has_rows() {
            Ok(Self { shape, origin })
        } else {
            Err(nothing_to_train_on(tables.name()))
        }
    }

    /// The name that messages give them.
    pub fn file(&self) -> &str {
        match &self.origin {
            Origin::File(reader, _) => reader.file(),
            Origin::Tables(tables, _) => tables.name(),
        }
    }

    /// The next block.
    pub fn next_block(&mut self) -> Result<Option<UnreadBlock<'a>>> {
        Ok(match &mut self.origin {
            Origin::File(reader, first) => {
                let lines = first.take().map_or_else(
                    || reader.next_sentences(ROWS_PER_BLOCK),
                    |lines| Ok(Some(lines)),
                );
                lines?.map(|lines| UnreadBlock::Text(lines, self.shape))
            }
            Origin::Tables(tables, rest) => {
                rest.next().map(|index| UnreadBlock::Stored(tables, index))
            }
        })
    }

    /// Refuses a corpus in which no label is left to decide.
    pub fn require_nodes(&self, nodes: u64) -> Result<()> {
        if nodes > 0 {
            return Ok(());
        }
        let remedy = "deletion decides only affixes; split the words with the option `lang`, or for another \
                      language with -m and a model from `discover`";
        Err(Error::input("no word has an affix", remedy).in_file(self.file()))
    }
}

fn nothing_to_train_on(name: &str) -> Error {
    let remedy = "give labelled rows, such as the output of `morphcut label`";
    Error::input("there is nothing to train on", remedy).in_file(name)
}
