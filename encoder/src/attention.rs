//! Self-attention within each window of a batch. Windows stand one under another, with no padding.

use crate::elementwise::{softmax, softmax_back};
use crate::matrix::{Matrix, View};
use crate::product::Threads;
use std::ops::Range;

pub struct Attention<'a> {
    /// Each piece's query, key and value, side by side.
    pub inputs: View<'a>,
    /// The rows of each window.
    pub windows: &'a [Range<usize>],
    pub heads: usize,
    pub threads: Threads,
}

impl Attention<'_> {
    fn width(&self) -> usize {
        self.inputs.columns / 3
    }

    fn scale(&self) -> f32 {
        1.0 / ((self.width() / self.heads) as f32).sqrt()
    }

    /// The rows and columns of one head in one window. The heads of a window have numbers in a run.
    fn place(&self, number: usize) -> (Range<usize>, Range<usize>) {
        let size = self.width() / self.heads;
        let first = number % self.heads * size;
        (
            self.windows[number / self.heads].clone(),
            first..first + size,
        )
    }

    /// One head's queries, keys and values, and the share of each value that each piece takes.
    fn head(&self, number: usize) -> [Matrix; 4] {
        let (rows, columns) = self.place(number);
        let [queries, keys, values] = [0, 1, 2].map(|third| {
            let offset = third * self.width();
            self.inputs
                .part(rows.clone(), offset + columns.start..offset + columns.end)
        });
        let mut shares = Matrix::zeros(rows.len(), rows.len());
        Threads::One.add_transposed_product(queries.view(), keys.view(), shares.view_mut());
        softmax(&mut shares, self.scale());
        [queries, keys, values, shares]
    }

    /// Puts what `work` gives for each head into a matrix, its `N` parts side by side.
    fn gather<const N: usize>(&self, work: impl Fn(usize) -> [Matrix; N] + Sync + Send) -> Matrix {
        let mut whole = Matrix::zeros(self.inputs.rows, N * self.width());
        let heads = self.threads.map(self.windows.len() * self.heads, work);
        for (number, parts) in heads.iter().enumerate() {
            let (rows, columns) = self.place(number);
            for (index, part) in parts.iter().enumerate() {
                whole.set_part(
                    rows.start,
                    index * self.width() + columns.start,
                    part.view(),
                );
            }
        }
        whole
    }

    pub fn forward(&self) -> Matrix {
        self.gather(|number| {
            let [_, _, values, shares] = self.head(number);
            [Threads::One.product(shares.view(), values.view())]
        })
    }

    /// The derivative for the inputs. The shares are cheap to compute again, and large to keep.
    pub fn backward(&self, by_outputs: View<'_>) -> Matrix {
        let product =
            |left: &Matrix, right: &Matrix| Threads::One.product(left.view(), right.view());
        self.gather(|number| {
            let [queries, keys, values, shares] = self.head(number);
            let (rows, columns) = self.place(number);
            let by_outputs = by_outputs.part(rows, columns);
            let mut by_scores = Matrix::zeros(shares.rows, shares.rows);
            Threads::One.add_transposed_product(
                by_outputs.view(),
                values.view(),
                by_scores.view_mut(),
            );
            softmax_back(&shares, self.scale(), &mut by_scores);
            [
                product(&by_scores, &keys),
                product(&by_scores.transposed(), &queries),
                product(&shares.transposed(), &by_outputs),
            ]
        })
    }
}
