//! From the top layer's states to what is added to each token's input.
//!
//! A token reads three pieces: its word's first and last, and the one that it stands in. Each of
//! the three has a linear map of its own, and the maps stand side by side in one matrix.

use crate::config::Config;
use crate::matrix::{Matrix, PANEL, Row, add};
use crate::windows::Windows;
use morphcut_models::neural::Pieces;

/// The length of a token's input.
pub const INPUT: usize = PANEL;

/// The shape of the projection's matrix, with its bias.
pub fn shape(config: &Config) -> [usize; 2] {
    [config.hidden_size + 1, 3 * INPUT]
}

/// For each token of some texts, the three rows of their windows that it reads.
pub struct Reads(Vec<[usize; 3]>);

impl Reads {
    pub fn new<'a>(texts: impl IntoIterator<Item = &'a Pieces>, windows: &Windows) -> Self {
        let mut reads = Vec::new();
        let mut rows = &windows.row_of_piece[..];
        for text in texts {
            reads.extend(
                text.of_token
                    .iter()
                    .map(|pieces| pieces.map(|piece| rows[piece as usize])),
            );
            rows = &rows[text.numbers.len()..];
        }
        Self(reads)
    }

    /// Each token's input, given the `projected` state in each row.
    pub fn inputs(&self, projected: &Matrix) -> Vec<f32> {
        let input = |rows: &[usize; 3]| {
            let mut sum: Row = [0.0; INPUT];
            (0..3).for_each(|map| add(&mut sum, &projected.panel(map)[rows[map]]));
            sum
        };
        self.0.iter().flat_map(input).collect()
    }

    /// The derivative for the projected states in so many `rows`, given that for the inputs.
    pub fn by_projected(&self, by_inputs: &[f32], rows: usize) -> Matrix {
        let mut sums = Matrix::zeros(rows, 3 * INPUT);
        for (read, terms) in self.0.iter().zip(by_inputs.chunks(INPUT)) {
            (0..3).for_each(|map| add(&mut sums.data[map * rows + read[map]], terms));
        }
        sums
    }
}
