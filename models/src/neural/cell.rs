//! One step of an LSTM (Hochreiter and Schmidhuber, 1997), and its derivative.
//!
//! The gates are the input, forget, candidate and output gates, in that order:
//!
//! ```text
//! i, f, o = σ(·)    g = tanh(·)    c′ = f c + i g    h′ = o tanh c′
//! ```

use multiversion::multiversion;

/// How many gates a unit has.
pub const GATES: usize = 4;
/// The place of the forget gate among them.
pub const FORGET: usize = 1;

/// Lambert's continued fraction x / (1 + x² / (3 + x² / (5 + … x² / 17))), multiplied out.
/// It reaches 1 at about 6.3, and is within 0.00001 of tanh throughout.
#[inline(always)]
fn tanh(x: f32) -> f32 {
    const ABOVE: [f32; 4] = [990.0, 135_135.0, 4_729_725.0, 34_459_424.0];
    const BELOW: [f32; 4] = [13_860.0, 945_945.0, 16_216_200.0, 34_459_424.0];
    let x = x.clamp(-6.29, 6.29);
    let mut above = 1.0f32;
    let mut below = 45.0f32;
    for power in 0..4 {
        above = above.mul_add(x * x, ABOVE[power]);
        below = below.mul_add(x * x, BELOW[power]);
    }
    x * above / below
}

#[inline(always)]
fn sigmoid(x: f32) -> f32 {
    tanh(0.5 * x).mul_add(0.5, 0.5)
}

#[inline(always)]
fn quarters(gates: &mut [f32], units: usize) -> [&mut [f32]; GATES] {
    let (input, rest) = gates.split_at_mut(units);
    let (forget, rest) = rest.split_at_mut(units);
    let (candidate, output) = rest.split_at_mut(units);
    [input, forget, candidate, &mut output[..units]]
}

/// Turns the gates' sums into their values, advances the `cell`, and sets the `state`.
#[multiversion(targets("x86_64+avx2+fma"))]
pub fn step(gates: &mut [f32], cell: &mut [f32], state: &mut [f32]) {
    let units = cell.len();
    let [input, forget, candidate, output] = quarters(gates, units);
    let state = &mut state[..units];
    for gate in [&mut *input, &mut *forget, &mut *output] {
        for value in gate {
            *value = sigmoid(*value);
        }
    }
    for unit in 0..units {
        candidate[unit] = tanh(candidate[unit]);
        cell[unit] = forget[unit] * cell[unit] + input[unit] * candidate[unit];
    }
    for unit in 0..units {
        state[unit] = output[unit] * tanh(cell[unit]);
    }
}

/// Undoes a [`step`] from the cell `before`. Replaces the gates' values by the derivative for
/// their sums, and that for the new cell by that for the old.
#[multiversion(targets("x86_64+avx2+fma"))]
pub fn step_back(gates: &mut [f32], before: &[f32], by_state: &[f32], by_cell: &mut [f32]) {
    let units = before.len();
    let [input, forget, candidate, output] = quarters(gates, units);
    let by_state = &by_state[..units];
    let by_cell = &mut by_cell[..units];
    for unit in 0..units {
        let i = input[unit];
        let f = forget[unit];
        let g = candidate[unit];
        let o = output[unit];
        let squashed = tanh(f * before[unit] + i * g);
        let total = by_cell[unit] + by_state[unit] * o * (1.0 - squashed * squashed);
        input[unit] = total * g * i * (1.0 - i);
        forget[unit] = total * before[unit] * f * (1.0 - f);
        candidate[unit] = total * i * (1.0 - g * g);
        output[unit] = by_state[unit] * squashed * o * (1.0 - o);
        by_cell[unit] = total * f;
    }
}

#[test]
fn tanh_is_close_everywhere() {
    for x in (-3000..3000).map(|step| step as f32 / 200.0) {
        assert!((tanh(x) - x.tanh()).abs() < 1e-5, "{x}");
    }
}
