//! Sums over shards that come out the same in any order.
//!
//! Each term is first rounded to a multiple of 2⁻²². A 64-bit float holds sums of those exactly
//! up to 2³¹, so addition is associative, and threads need only keep out of each other's way.

use crate::layout::Layout;
use morphcut_runtime::parallel::lock;
use morphcut_runtime::prefetch::{AHEAD, prefetch, prefetch_row};
use multiversion::multiversion;
use std::sync::Mutex;

/// Adding and taking away 1.5·2³⁰ rounds to a multiple of 2⁻²².
const ROUNDER: f64 = 1.5 * (1u64 << 30) as f64;
const FIRST_STRIPE_ROWS: usize = 256;
/// Rows of one number go by so fast that they are asked for earlier.
const FAR_AHEAD: usize = 128;

/// A vector of sums, cut into stripes that each have a lock.
pub struct Totals<'a> {
    pub edges: Stripes<'a>,
    pub nodes: Stripes<'a>,
}

impl<'a> Totals<'a> {
    pub fn new(sums: &'a mut [f64], layout: &Layout<'_>) -> Self {
        let (edges, nodes) = sums.split_at_mut(layout.nodes_start);
        Self {
            edges: Stripes::new(edges, layout.widths.edge),
            nodes: Stripes::new(nodes, layout.widths.node),
        }
    }
}

pub struct Stripes<'a> {
    width: usize,
    /// Each stripe's first row and its sums.
    stripes: Vec<(usize, Mutex<&'a mut [f64]>)>,
}

impl<'a> Stripes<'a> {
    /// Rows are in order of frequency, so stripes that grow steadily are about equally busy.
    fn new(mut sums: &'a mut [f64], width: usize) -> Self {
        let mut stripes = Vec::new();
        let mut first = 0;
        while !sums.is_empty() {
            let rows = (first / 4).max(FIRST_STRIPE_ROWS).min(sums.len() / width);
            let (stripe, rest) = sums.split_at_mut(rows * width);
            stripes.push((first, Mutex::new(stripe)));
            sums = rest;
            first += rows;
        }
        Self { width, stripes }
    }

    /// Adds terms, which stand `stride` apart, to `rows`, which are in order.
    pub fn add(&self, mut rows: &[u32], mut terms: &[f32], stride: usize) {
        while let Some(&row) = rows.first() {
            let index = self
                .stripes
                .partition_point(|&(first, _)| first <= row as usize)
                - 1;
            let (first, stripe) = &self.stripes[index];
            let mut sums = lock(stripe);
            let end = first + sums.len() / self.width;
            let count = rows.partition_point(|&row| (row as usize) < end);
            add_rows(&mut sums, *first, self.width, &rows[..count], terms, stride);
            rows = &rows[count..];
            terms = &terms[count * stride..];
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn add_rows(
    sums: &mut [f64],
    first: usize,
    width: usize,
    rows: &[u32],
    terms: &[f32],
    stride: usize,
) {
    let rounded = |term: f32| (f64::from(term) + ROUNDER) - ROUNDER;
    if stride == 1 {
        for (index, (&row, &term)) in rows.iter().zip(terms).enumerate() {
            if let Some(&later) = rows.get(index + FAR_AHEAD) {
                prefetch(sums, later as usize - first);
            }
            sums[row as usize - first] += rounded(term);
        }
        return;
    }
    let mut later = rows
        .iter()
        .skip(AHEAD)
        .map(|&row| (row as usize - first) * width);
    for (&row, terms) in rows.iter().zip(terms.chunks_exact(stride)) {
        prefetch_row(sums, later.next().unwrap_or(0), width);
        let sums = &mut sums[(row as usize - first) * width..][..width];
        for (sum, &term) in sums.iter_mut().zip(terms) {
            *sum += rounded(term);
        }
    }
}
