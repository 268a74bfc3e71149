//! Products of large matrices, in which every sum has one order.
//!
//! A row of the result has the same bits whatever rows are multiplied with it, on any number of
//! threads and with any instruction set.

use crate::matrix::{Matrix, PANEL, Row, View, ViewMut, add, transpose_block};
use morphcut_runtime::prefetch::prefetch;
use multiversion::multiversion;
use multiversion::target::target_cfg_f;
use rayon::prelude::*;

const LANES: usize = 16;
/// With 64 columns, so many rows of sums fill the registers of AVX-512, and with 16 those of AVX2.
const TILE_ROWS: usize = 6;

/// Which threads do a piece of work.
#[derive(Clone, Copy)]
pub enum Threads {
    /// The caller's alone, where every thread has sentences of its own.
    One,
    All,
}

impl Threads {
    /// Calls `work` with the number and the rows of each panel.
    pub fn for_each_panel(self, matrix: ViewMut<'_>, work: impl Fn(usize, &mut [Row]) + Sync) {
        let work = |(index, panel)| work(index, panel);
        match self {
            Self::One => matrix
                .data
                .chunks_mut(matrix.rows)
                .enumerate()
                .for_each(work),
            Self::All => matrix
                .data
                .par_chunks_mut(matrix.rows)
                .enumerate()
                .for_each(work),
        }
    }

    pub fn map<T: Send>(self, count: usize, work: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
        match self {
            Self::One => (0..count).map(work).collect(),
            Self::All => (0..count).into_par_iter().map(work).collect(),
        }
    }

    /// `inputs · weights + bias`, where the bias is the last row of the weights.
    pub fn affine(self, inputs: View<'_>, weights: View<'_>) -> Matrix {
        let mut outputs = Matrix::zeros(inputs.rows, weights.columns);
        self.for_each_panel(outputs.view_mut(), |index, out| {
            out.fill(weights.panel(index)[inputs.columns]);
            add_panel(inputs, weights, index, out);
        });
        outputs
    }

    /// Adds to `gradient` the derivative for the weights of [`Self::affine`].
    pub fn add_by_weights(self, inputs: View<'_>, by_outputs: View<'_>, gradient: ViewMut<'_>) {
        let transposed = inputs.transposed();
        self.for_each_panel(gradient, |index, out| {
            let (by_weights, by_bias) = out.split_at_mut(inputs.columns);
            add_panel(transposed.view(), by_outputs, index, by_weights);
            (by_outputs.panel(index).iter()).for_each(|row| add(&mut by_bias[0], row));
        });
    }

    pub fn product(self, left: View<'_>, right: View<'_>) -> Matrix {
        let mut out = Matrix::zeros(left.rows, right.columns);
        self.for_each_panel(out.view_mut(), |index, out| {
            add_panel(left, right, index, out)
        });
        out
    }

    /// Adds `left` times the transpose of `right` to `out`. Of `right` it uses as many rows as
    /// `out` has columns, which leaves a bias out.
    pub fn add_transposed_product(self, left: View<'_>, right: View<'_>, out: ViewMut<'_>) {
        let columns = out.columns;
        self.for_each_panel(out, |index, out| {
            let rows = index * PANEL..columns.min((index + 1) * PANEL);
            let mut block = [[0.0; PANEL]; PANEL];
            for (step, left_panel) in left.data.chunks(left.rows).enumerate() {
                let block = &mut block[..PANEL.min(left.columns - step * PANEL)];
                transpose_block(&right.panel(step)[rows.clone()], block);
                let next = right.data.get((step + 1) * right.rows + rows.start..);
                add_block(left_panel, block, next.unwrap_or_default(), out);
            }
        });
    }
}

/// Adds the product of `left` and one panel of `right`, in blocks that fit the fastest cache.
fn add_panel(left: View<'_>, right: View<'_>, index: usize, out: &mut [Row]) {
    for (step, left_panel) in left.data.chunks(left.rows).enumerate() {
        let rest = &right.data[index * right.rows + step * PANEL..];
        let (block, next) = rest.split_at(PANEL.min(left.columns - step * PANEL));
        add_block(left_panel, block, next, out);
    }
}

/// Adds `left · right` to `out`, and meanwhile fetches the `next` block from memory.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2+fma"))]
fn add_block(left: &[Row], right: &[Row], next: &[Row], out: &mut [Row]) {
    if target_cfg_f!(target_feature = "avx512f") {
        add_tiles::<4>(left, right, next, out);
    } else {
        add_tiles::<1>(left, right, next, out);
    }
}

#[inline(always)]
fn add_tiles<const GROUPS: usize>(left: &[Row], right: &[Row], next: &[Row], out: &mut [Row]) {
    let (tiles, rest) = left.as_chunks::<TILE_ROWS>();
    let (out_tiles, out_rest) = out.as_chunks_mut::<TILE_ROWS>();
    for (number, (left, out)) in tiles.iter().zip(out_tiles).enumerate() {
        // Each of the first four tiles asks for a quarter of the next block.
        let ahead = next.get(number.min(3) * PANEL / 4..).unwrap_or_default();
        tile::<TILE_ROWS, GROUPS>(left, right, ahead.as_flattened(), out);
    }
    let (pairs, last) = rest.as_chunks::<2>();
    let (out_pairs, out_last) = out_rest.as_chunks_mut::<2>();
    for (left, out) in pairs.iter().zip(out_pairs) {
        tile::<2, GROUPS>(left, right, right.as_flattened(), out);
    }
    if let (Some(left), Some(out)) = (last.first_chunk(), out_last.first_chunk_mut()) {
        tile::<1, GROUPS>(left, right, right.as_flattened(), out);
    }
}

/// Some rows of a product, `GROUPS` vectors of columns at a time, with all their sums in registers.
#[inline(always)]
fn tile<const ROWS: usize, const GROUPS: usize>(
    left: &[Row; ROWS],
    right: &[Row],
    ahead: &[f32],
    out: &mut [Row; ROWS],
) {
    for first in (0..PANEL / LANES).step_by(GROUPS) {
        let mut sums = [[[0.0f32; LANES]; GROUPS]; ROWS];
        for (step, right) in right.iter().enumerate().take(PANEL) {
            prefetch(ahead, step * LANES);
            let right = &right.as_chunks::<LANES>().0[first..][..GROUPS];
            for row in 0..ROWS {
                let factor = left[row][step];
                for group in 0..GROUPS {
                    let sum = &mut sums[row][group];
                    for lane in 0..LANES {
                        sum[lane] = factor.mul_add(right[group][lane], sum[lane]);
                    }
                }
            }
        }
        for row in 0..ROWS {
            let out = &mut out[row].as_chunks_mut::<LANES>().0[first..][..GROUPS];
            for group in 0..GROUPS {
                for lane in 0..LANES {
                    out[group][lane] += sums[row][group][lane];
                }
            }
        }
    }
}
