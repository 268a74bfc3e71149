//! Matrix products in which every sum has one order.
//!
//! A row of the result has the same bits whatever rows are multiplied with it, on any number of
//! threads and with any instruction set.

use multiversion::multiversion;
use std::array::from_fn;

const LANES: usize = 16;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Lanes([f32; LANES]);

/// The right-hand matrix of a product, cut into panels of 16 columns that are read straight down.
pub struct Packed {
    panels: Vec<Lanes>,
    depth: usize,
    width: usize,
}

impl Packed {
    /// The matrix whose rows of `width` numbers are `values`.
    pub fn new(values: &[f32], width: usize) -> Self {
        let depth = values.len() / width;
        let mut panels = Vec::with_capacity(width.div_ceil(LANES) * depth);
        for first in (0..width).step_by(LANES) {
            panels.extend(values.chunks_exact(width).map(|row| {
                let padded = || from_fn(|lane| row.get(first + lane).copied().unwrap_or(0.0));
                Lanes(row[first..].first_chunk().copied().unwrap_or_else(padded))
            }));
        }
        Self {
            panels,
            depth,
            width,
        }
    }

    /// The transpose of the matrix whose rows of `depth` numbers are `values`.
    pub fn transposed(values: &[f32], depth: usize) -> Self {
        let width = values.len() / depth;
        let mut panels = vec![Lanes::default(); width.div_ceil(LANES) * depth];
        for (panel, rows) in panels.chunks_mut(depth).zip(values.chunks(LANES * depth)) {
            for (lane, row) in rows.chunks_exact(depth).enumerate() {
                for (lanes, &value) in panel.iter_mut().zip(row) {
                    lanes.0[lane % LANES] = value;
                }
            }
        }
        Self {
            panels,
            depth,
            width,
        }
    }

    /// Adds to each row of `out` the product of that row of `left` with this matrix.
    pub fn add_product(&self, left: &[f32], out: &mut [f32]) {
        assert_eq!(left.len() * self.width, out.len() * self.depth);
        add_product(self, left, out);
    }

    /// The same for one row, again and again. At every other `turn` it takes the panels last
    /// to first, and so starts with those that are still in the fastest cache.
    pub fn add_row_product(&self, turn: usize, row: &[f32], out: &mut [f32]) {
        assert_eq!((row.len(), out.len()), (self.depth, self.width));
        add_row_product(self, turn % 2 == 1, row, out);
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn add_row_product(right: &Packed, is_reversed: bool, row: &[f32], out: &mut [f32]) {
    strip::<1, 4>(right, is_reversed, row, out);
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn add_product(right: &Packed, mut left: &[f32], mut out: &mut [f32]) {
    while !out.is_empty() {
        // Fewer rows take more panels at once, so that enough sums are under way.
        let rows = match out.len() / right.width {
            1 => strip::<1, 4>(right, false, left, out),
            2 => strip::<2, 2>(right, false, left, out),
            3 => strip::<3, 2>(right, false, left, out),
            4 | 7 | 8 => strip::<4, 1>(right, false, left, out),
            5 => strip::<5, 1>(right, false, left, out),
            _ => strip::<6, 1>(right, false, left, out),
        };
        left = &left[rows * right.depth..];
        out = &mut out[rows * right.width..];
    }
}

#[inline(always)]
fn strip<const ROWS: usize, const PANELS: usize>(
    right: &Packed,
    is_reversed: bool,
    left: &[f32],
    out: &mut [f32],
) -> usize {
    let count = right.width.div_ceil(LANES);
    let whole = count - count % PANELS;
    for first in (0..whole).step_by(PANELS) {
        let first = if is_reversed {
            whole - PANELS - first
        } else {
            first
        };
        tile::<ROWS, PANELS>(right, first, left, out);
    }
    for first in whole..count {
        tile::<ROWS, 1>(right, first, left, out);
    }
    ROWS
}

/// A piece of the product whose sums all stay in registers.
#[inline(always)]
fn tile<const ROWS: usize, const PANELS: usize>(
    right: &Packed,
    first: usize,
    left: &[f32],
    out: &mut [f32],
) {
    let Packed { depth, width, .. } = *right;
    let rows: [&[f32]; ROWS] = from_fn(|row| &left[row * depth..][..depth]);
    let panels: [&[Lanes]; PANELS] =
        from_fn(|panel| &right.panels[(first + panel) * depth..][..depth]);
    let mut sums = [[[0.0f32; LANES]; PANELS]; ROWS];
    for step in 0..depth {
        for row in 0..ROWS {
            let factor = rows[row][step];
            for panel in 0..PANELS {
                let sum = &mut sums[row][panel];
                let lanes = &panels[panel][step].0;
                for lane in 0..LANES {
                    sum[lane] = factor.mul_add(lanes[lane], sum[lane]);
                }
            }
        }
    }
    for (out, sums) in out.chunks_exact_mut(width).zip(sums) {
        let out = &mut out[first * LANES..];
        let sums = sums.as_flattened();
        // All but the last panel are whole, and a known length is quicker.
        let length = sums.len().min(out.len());
        if length == PANELS * LANES {
            (0..PANELS * LANES).for_each(|lane| out[lane] += sums[lane]);
        } else {
            (0..length).for_each(|lane| out[lane] += sums[lane]);
        }
    }
}
