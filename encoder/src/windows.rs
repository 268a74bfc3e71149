//! Reading texts of any length in overlapping windows.

use std::ops::Range;

/// Texts that have been cut into windows, which stand one under another.
#[derive(Default)]
pub struct Windows {
    /// The pieces of all windows, each window between its two marks.
    pub pieces: Vec<u32>,
    /// The rows of each window.
    pub rows: Vec<Range<usize>>,
    /// For each piece of the texts, the row that gives its state: that with the most context.
    pub row_of_piece: Vec<usize>,
}

impl Windows {
    /// The pieces of each window.
    pub fn each(&self) -> Vec<&[u32]> {
        let pieces_of = |rows: &Range<usize>| &self.pieces[rows.clone()];
        self.rows.iter().map(pieces_of).collect()
    }

    /// Adds a text, in windows of at most `length` rows. Each starts and ends with one of `marks`.
    pub fn add(&mut self, text: &[u32], marks: [u32; 2], length: usize) {
        let room = length - marks.len();
        // No state is taken from so near to a cut.
        let margin = room / 6;
        let mut done = 0;
        while done < text.len() {
            let start = done
                .saturating_sub(margin)
                .min(text.len().saturating_sub(room));
            let end = text.len().min(start + room);
            let read_to = if end == text.len() { end } else { end - margin };
            let first = self.pieces.len();
            self.pieces
                .extend([&marks[..1], &text[start..end], &marks[1..]].concat());
            self.rows.push(first..self.pieces.len());
            self.row_of_piece
                .extend((done..read_to).map(|piece| first + 1 + piece - start));
            done = read_to;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_piece_is_read_once_with_context_on_both_sides() {
        for count in 0..70 {
            let text: Vec<u32> = (0..count).collect();
            let mut windows = Windows::default();
            windows.add(&text, [100, 101], 14);
            let read: Vec<u32> = windows
                .row_of_piece
                .iter()
                .map(|&row| windows.pieces[row])
                .collect();
            assert_eq!(read, text);
            assert!(windows.rows.iter().all(|rows| rows.len() <= 14));
            for piece in 2..count.saturating_sub(2) {
                let row = windows.row_of_piece[piece as usize];
                assert_eq!(
                    windows.pieces[row - 2..=row + 2],
                    text[piece as usize - 2..][..5]
                );
            }
        }
    }
}
