//! Rows of cells as values: what a trainer reads, whether or not it came from a column file.

use crate::columns::{self, Rows};
use morphcut_runtime::container::{Container, ContainerWriter};
use morphcut_runtime::store::Store;
use morphcut_runtime::values::Values;
use morphcut_runtime::{Budget, Lines, Result};

/// A block ends with the sentence that reaches this many rows. The weights that one block uses then
/// fit in the cache, and number under 65,536.
pub const ROWS_PER_BLOCK: usize = 16_384;

/// Some sentences, each a row of cells for each token.
#[derive(Clone, Default)]
pub struct Table {
    /// Each row is its number of cells and then the cells. A 0 ends each sentence.
    values: Values,
    rows: usize,
}

impl Table {
    /// The sentences of some lines of a column file, whose rows must have `width` cells.
    pub fn parse(lines: &Lines, width: usize) -> Result<Self> {
        let mut table = Self::default();
        columns::for_each_sentence(lines, width, |rows, _| {
            table.push_sentence(rows);
            Ok(())
        })?;
        Ok(table)
    }

    /// Adds a row, of at least one cell, to the open sentence.
    pub fn push_row(&mut self, cells: &[&str]) {
        self.values.push_number(cells.len());
        cells.iter().for_each(|cell| self.values.push_text(cell));
        self.rows += 1;
    }

    /// Closes the open sentence, which may have no rows.
    pub fn end_sentence(&mut self) {
        self.values.push_number(0);
    }

    /// Adds a row of `cells` and their `label`.
    pub fn push_labelled<'a>(&mut self, cells: impl IntoIterator<Item = &'a str>, label: &str) {
        let mut row: Vec<&str> = cells.into_iter().collect();
        row.push(label);
        self.push_row(&row);
    }

    /// Adds the sentences of another table.
    pub fn append(&mut self, other: &Self) {
        self.values.append(&other.values);
        self.rows += other.rows;
    }

    /// Whether it has no sentence.
    pub fn is_empty(&self) -> bool {
        self.values.bytes() == 0
    }

    /// Adds a whole sentence.
    pub fn push_sentence(&mut self, rows: Rows<'_>) {
        (0..rows.len()).for_each(|row| self.push_row(rows.row(row)));
        self.end_sentence();
    }

    /// Calls `visit` with each sentence, placed as in a column file that has them from `line` on.
    /// Returns the line after the last.
    pub fn for_each_sentence(
        &self,
        (file, mut line): (&str, u64),
        mut visit: impl FnMut(Rows<'_>) -> Result<()>,
    ) -> Result<u64> {
        let mut reader = self.values.reader();
        let mut cells = Vec::new();
        let mut width = 1;
        while !reader.is_empty() {
            match reader.number() {
                0 => {
                    let rows = Rows::new(&cells, width).at(file, line);
                    line += rows.len() as u64 + 1;
                    visit(rows)?;
                    cells.clear();
                }
                count => {
                    width = count;
                    cells.extend((0..count).map(|_| reader.text()));
                }
            }
        }
        Ok(line)
    }

    /// The checksum that its column file would have, by which a checkpoint knows its input.
    pub fn checksum(&self) -> Result<u32> {
        let mut text = String::with_capacity(self.values.bytes());
        self.for_each_sentence(("", 1), |rows| {
            rows.write(&mut text);
            Ok(())
        })?;
        Ok(crc32fast::hash(text.as_bytes()))
    }

    /// Compresses the table for storing.
    pub fn compressed(&self) -> Vec<u8> {
        self.values.compressed()
    }

    /// Record `index` of a store of [`Self::compressed`] tables.
    pub fn load(store: &Store, index: usize) -> Result<Self> {
        Ok(Self {
            values: store.values(index)?,
            rows: 0,
        })
    }
}

/// Any number of sentences, in blocks in scratch.
pub struct TableStore {
    name: String,
    store: Store,
    /// The line on which each block would start in a column file.
    first_lines: Vec<u64>,
    open: Table,
    next_line: u64,
}

impl TableStore {
    /// An empty store, with the name that messages are to give it.
    pub fn new(name: &str, budget: &Budget) -> Self {
        Self {
            name: name.to_owned(),
            store: Store::new(budget, 0),
            first_lines: vec![1],
            open: Table::default(),
            next_line: 1,
        }
    }

    /// How many sections [`Self::write`] writes.
    pub const SECTIONS: usize = 3;

    /// Writes it to a container.
    pub fn write(&self, file: &mut ContainerWriter<'_>) -> Result<()> {
        let sizes = (&self.first_lines, self.open.rows, self.next_line);
        file.section(&serde_json::to_vec(&sizes).expect("numbers are plain data"))?;
        file.section(&self.open.compressed())?;
        self.store.write(file)
    }

    /// Reads what [`Self::write`] wrote, from section `first` on.
    pub fn read(name: &str, file: &Container, first: usize, budget: &Budget) -> Result<Self> {
        let (first_lines, rows, next_line) =
            serde_json::from_slice(&file.section(first)?).map_err(|_| file.malformed())?;
        let values =
            Values::decompressed(&file.section(first + 1)?).map_err(|_| file.malformed())?;
        Ok(Self {
            name: name.to_owned(),
            store: Store::read(file, first + 2, budget)?,
            first_lines,
            open: Table { values, rows },
            next_line,
        })
    }

    /// The name that messages give it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Adds a sentence.
    pub fn push(&mut self, rows: Rows<'_>) -> Result<()> {
        self.open.push_sentence(rows);
        self.next_line += rows.len() as u64 + 1;
        self.close_if_full()
    }

    /// Adds the sentences of a table.
    pub fn append(&mut self, table: &Table) -> Result<()> {
        let mut reader = table.values.reader();
        let mut start = reader;
        while !reader.is_empty() {
            let cells = reader.number();
            for _ in 0..cells {
                reader.text();
            }
            self.next_line += 1;
            self.open.rows += usize::from(cells > 0);
            if cells == 0 && (self.open.rows >= ROWS_PER_BLOCK || reader.is_empty()) {
                self.open.values.append_between(start, reader);
                start = reader;
                self.close_if_full()?;
            }
        }
        Ok(())
    }

    fn close_if_full(&mut self) -> Result<()> {
        if self.open.rows >= ROWS_PER_BLOCK {
            self.store
                .push(&std::mem::take(&mut self.open).compressed())?;
            self.first_lines.push(self.next_line);
        }
        Ok(())
    }

    /// Whether any of its sentences has a row.
    pub fn has_rows(&self) -> bool {
        !self.store.is_empty() || self.open.rows > 0
    }

    /// How many blocks there are.
    pub fn blocks(&self) -> usize {
        self.store.len() + usize::from(!self.open.is_empty())
    }

    /// The [stored form](Table::compressed) of block `index`.
    pub fn compressed(&self, index: usize) -> Result<Vec<u8>> {
        if index < self.store.len() {
            Ok(self.store.get(index, &mut Default::default())?.to_vec())
        } else {
            Ok(self.open.compressed())
        }
    }

    /// Block `index`, and the line on which it starts.
    pub fn block(&self, index: usize) -> Result<(Table, u64)> {
        let table = if index < self.store.len() {
            Table::load(&self.store, index)?
        } else {
            self.open.clone()
        };
        Ok((table, self.first_lines[index]))
    }
}
