//! GELU, softmax and layer normalisation, with their derivatives.
//!
//! The system's `exp` and `erf` differ between platforms and do not vectorise, so both are
//! approximated here, to about one part in a million.

use crate::matrix::{Matrix, PANEL, Row, View};
use multiversion::multiversion;
use std::f32::consts::{FRAC_1_SQRT_2, FRAC_2_SQRT_PI, LN_2, LOG2_E};

/// e to a power that is not positive.
#[inline(always)]
fn exp(power: f32) -> f32 {
    // Adding this rounds a small number to an integer, which then stands in the lowest bits.
    const ROUNDER: f32 = 1.5 * (1 << 23) as f32;
    // Anything smaller would soon give subnormal numbers, on which processors are very slow.
    const LOWEST: f32 = -40.0;
    let power = if power < LOWEST { LOWEST } else { power };
    let rounded = power.mul_add(LOG2_E, ROUNDER);
    let rest = (rounded - ROUNDER).mul_add(-LN_2, power);
    let series = [1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0]
        .iter()
        .fold(1.0 / 720.0, |sum: f32, &term| sum.mul_add(rest, term));
    series * f32::from_bits(rounded.to_bits().wrapping_add(127) << 23)
}

/// GELU and its slope. The normal distribution is formula 7.1.26 of Abramowitz and Stegun (1964).
#[inline(always)]
fn gelu(input: f32) -> (f32, f32) {
    let bell = exp(-0.5 * input * input);
    let t = 1.0 / input.abs().mul_add(0.327_591_1 * FRAC_1_SQRT_2, 1.0);
    let series = [-1.453_152_1, 1.421_413_8, -0.284_496_72, 0.254_829_6, 0.0]
        .iter()
        .fold(1.061_405_4, |sum: f32, &term| sum.mul_add(t, term));
    let tail = 0.5 * series * bell;
    let below = if input < 0.0 { tail } else { 1.0 - tail };
    let density = bell * (0.5 * FRAC_2_SQRT_PI * FRAC_1_SQRT_2);
    (input * below, input.mul_add(density, below))
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2+fma"))]
pub fn activate(inputs: &[Row], outputs: &mut [Row]) {
    for (input, output) in inputs.as_flattened().iter().zip(outputs.as_flattened_mut()) {
        *output = gelu(*input).0;
    }
}

/// Turns the derivative for the outputs of [`activate`] into that for its inputs.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2+fma"))]
pub fn activate_back(inputs: &[Row], derivative: &mut [Row]) {
    for (input, term) in inputs
        .as_flattened()
        .iter()
        .zip(derivative.as_flattened_mut())
    {
        *term *= gelu(*input).1;
    }
}

/// Sums in halves, which vectorises and fixes the order.
#[inline(always)]
fn total(mut lanes: Row) -> f32 {
    for half in [32, 16, 8, 4, 2, 1] {
        for lane in 0..half {
            lanes[lane] += lanes[lane + half];
        }
    }
    lanes[0]
}

/// The sum, over one row, of what `term` makes of the numbers of two matrices of the same shape.
#[inline(always)]
fn row_sum(matrices: [View<'_>; 2], row: usize, term: impl Fn(f32, f32) -> f32) -> f32 {
    let mut lanes = [0.0; PANEL];
    for index in (row..matrices[0].data.len()).step_by(matrices[0].rows) {
        let [left, right] = matrices.map(|matrix| &matrix.data[index]);
        (0..PANEL).for_each(|lane| lanes[lane] += term(left[lane], right[lane]));
    }
    total(lanes)
}

/// Calls `change` with each part of one row, and its index in the data. Then clears the columns
/// past the last again.
#[inline(always)]
fn change_row(matrix: &mut Matrix, row: usize, mut change: impl FnMut(&mut Row, usize)) {
    for index in (row..matrix.data.len()).step_by(matrix.rows) {
        change(&mut matrix.data[index], index);
    }
    let last = matrix.data.len() - matrix.rows + row;
    matrix.data[last][(matrix.columns - 1) % PANEL + 1..].fill(0.0);
}

/// Replaces each row with the softmax of `scale` times itself.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2+fma"))]
pub fn softmax(scores: &mut Matrix, scale: f32) {
    let mut values = vec![0.0; scores.columns];
    for row in 0..scores.rows {
        scores.read(row, 0, &mut values);
        let top = values.iter().copied().fold(f32::MIN, f32::max);
        change_row(scores, row, |lanes, _| {
            lanes
                .iter_mut()
                .for_each(|lane| *lane = exp((*lane - top) * scale));
        });
        let share = 1.0 / row_sum([scores.view(); 2], row, |value, _| value);
        change_row(scores, row, |lanes, _| {
            lanes.iter_mut().for_each(|lane| *lane *= share)
        });
    }
}

/// Turns the derivative for the `shares` that [`softmax`] gave into that for its scores.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2+fma"))]
pub fn softmax_back(shares: &Matrix, scale: f32, derivative: &mut Matrix) {
    for row in 0..shares.rows {
        let mean = row_sum([shares.view(), derivative.view()], row, |share, term| {
            share * term
        });
        change_row(derivative, row, |lanes, index| {
            for (lane, share) in lanes.iter_mut().zip(&shares.data[index]) {
                *lane = (*lane - mean) * share * scale;
            }
        });
    }
}

/// Rows that have been given a mean of 0 and a variance of 1 (Ba, Kiros and Hinton, 2016).
pub struct Standardised {
    values: Matrix,
    /// What each row was multiplied by.
    factors: Vec<f32>,
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2+fma"))]
pub fn standardise(mut values: Matrix, epsilon: f32) -> Standardised {
    let share = 1.0 / values.columns as f32;
    let mut factors = Vec::with_capacity(values.rows);
    for row in 0..values.rows {
        let mean = share * row_sum([values.view(); 2], row, |value, _| value);
        change_row(&mut values, row, |lanes, _| {
            lanes.iter_mut().for_each(|lane| *lane -= mean)
        });
        let variance = share * row_sum([values.view(); 2], row, |value, _| value * value);
        let factor = 1.0 / (variance + epsilon).sqrt();
        change_row(&mut values, row, |lanes, _| {
            lanes.iter_mut().for_each(|lane| *lane *= factor)
        });
        factors.push(factor);
    }
    Standardised { values, factors }
}

/// Each row times a gain, plus a bias. `norm` has a row of each for every panel.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2+fma"))]
pub fn rescale(rows: &Standardised, norm: &[Row]) -> Matrix {
    let mut outputs = rows.values.clone();
    for (panel, [gain, bias]) in outputs
        .data
        .chunks_mut(outputs.rows)
        .zip(norm.as_chunks().0)
    {
        for lanes in panel {
            (0..PANEL).for_each(|lane| lanes[lane] = lanes[lane].mul_add(gain[lane], bias[lane]));
        }
    }
    outputs
}

/// Turns the derivative for what [`rescale`] gave into that for what [`standardise`] took, and adds
/// the one for `norm` to `gradient`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2+fma"))]
pub fn normalise_back(
    rows: &Standardised,
    norm: &[Row],
    derivative: &mut Matrix,
    gradient: &mut [Row],
) {
    let values = rows.values.view();
    for (index, panel) in derivative.data.chunks_mut(values.rows).enumerate() {
        let gain = norm[2 * index];
        let [mut by_gain, mut by_bias] = [0, 1].map(|row| gradient[2 * index + row]);
        for (terms, values) in panel.iter_mut().zip(values.panel(index)) {
            for lane in 0..PANEL {
                by_gain[lane] += terms[lane] * values[lane];
                by_bias[lane] += terms[lane];
                terms[lane] *= gain[lane];
            }
        }
        gradient[2 * index..][..2].copy_from_slice(&[by_gain, by_bias]);
    }
    let share = 1.0 / values.columns as f32;
    for (row, factor) in rows.factors.iter().enumerate() {
        let both = [derivative.view(), values];
        let mean = share * row_sum(both, row, |term, _| term);
        let slope = share * row_sum(both, row, |term, value| term * value);
        change_row(derivative, row, |lanes, index| {
            for (lane, value) in lanes.iter_mut().zip(&values.data[index]) {
                *lane = (*lane - mean - value * slope) * factor;
            }
        });
    }
}
