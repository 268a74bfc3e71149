//! The cells that describe a word to a CRF: as text for training, and as hashes for tagging.

use morphcut_corpus::table::Table;
use morphcut_features::TextHash;
use std::ops::Range;

/// A cell that many words have, and so is hashed once.
pub(super) struct CommonCell(String, TextHash);

impl From<String> for CommonCell {
    fn from(text: String) -> Self {
        let hash = TextHash::of(&text);
        Self(text, hash)
    }
}

/// What cells are written to.
pub(super) trait CellSink {
    fn push(&mut self, cell: &str);

    fn push_common(&mut self, cell: &CommonCell);

    fn push_letters(&mut self, letters: impl Iterator<Item = char>);

    /// Appends copies of earlier cells. The range must not start at 0.
    fn repeat(&mut self, cells: Range<usize>);

    /// Adds a cell that stands for some small numbers.
    #[inline]
    fn push_numbers<const N: usize>(&mut self, numbers: [u32; N]) {
        let letter = |n| char::from_u32(n + if n < 64 { 0x30 } else { 0x100 }).unwrap_or('?');
        self.push_letters(numbers.into_iter().map(letter));
    }
}

impl CellSink for Vec<TextHash> {
    #[inline]
    fn push(&mut self, cell: &str) {
        Vec::push(self, TextHash::of(cell));
    }

    #[inline]
    fn push_common(&mut self, cell: &CommonCell) {
        Vec::push(self, cell.1);
    }

    #[inline]
    fn push_letters(&mut self, letters: impl Iterator<Item = char>) {
        Vec::push(self, TextHash::of_letters(letters));
    }

    fn repeat(&mut self, cells: Range<usize>) {
        self.extend_from_within(cells);
    }
}

/// A table of text cells that keeps its buffers.
#[derive(Default)]
pub(super) struct Cells {
    text: String,
    ends: Vec<usize>,
}

impl CellSink for Cells {
    fn push(&mut self, cell: &str) {
        self.text.push_str(cell);
        self.ends.push(self.text.len());
    }

    fn push_common(&mut self, cell: &CommonCell) {
        self.push(&cell.0);
    }

    fn push_letters(&mut self, letters: impl Iterator<Item = char>) {
        self.text.extend(letters);
        self.ends.push(self.text.len());
    }

    fn repeat(&mut self, cells: Range<usize>) {
        for cell in cells {
            self.text
                .extend_from_within(self.ends[cell - 1]..self.ends[cell]);
            self.ends.push(self.text.len());
        }
    }
}

impl Cells {
    pub fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }

    #[inline]
    pub fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[index]]
    }

    /// Appends the cells as rows, each with its label, and ends the sequence.
    pub fn write(&self, labels: impl ExactSizeIterator<Item = usize>, table: &mut Table) {
        let width = self.ends.len() / labels.len();
        let mut cells = (0..self.ends.len()).map(|index| self.get(index));
        for label in labels {
            table.push_labelled(cells.by_ref().take(width), &label.to_string());
        }
        table.end_sentence();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hashes_are_those_of_the_text() {
        fn fill<Sink: CellSink + Default>() -> Sink {
            let mut cells = Sink::default();
            cells.push("göz");
            cells.push_common(&String::from("lerPL-").into());
            cells.push_numbers([0, 63, 64, 70_000]);
            cells.push_letters("Cö.".chars());
            cells.repeat(1..3);
            cells
        }
        let text = fill::<Cells>();
        let hashes = fill::<Vec<TextHash>>();
        let of_text: Vec<_> = (0..6).map(|cell| TextHash::of(text.get(cell))).collect();
        assert_eq!(hashes, of_text);
    }
}
