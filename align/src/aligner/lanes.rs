//! Eight floats handled as one, and matrices of them.
//!
//! The lane count is fixed and nothing is fused, so every instruction set gives the same bits.

use bytemuck::{Pod, Zeroable};
use std::array::from_fn;
use std::hint::black_box;
use std::ops::{Add, AddAssign, Div, Mul, Sub};

pub const LANES: usize = 8;

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C, align(32))]
pub struct Lanes(pub [f32; LANES]);

macro_rules! lane_by_lane {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for lane in 0..LANES {
                    self.0[lane] = self.0[lane].$method(other.0[lane]);
                }
                self
            }
        }
    )*};
}

lane_by_lane!(Add add, Sub sub, Mul mul, Div div);

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Lanes {
    pub const ZERO: Self = Self::all(0.0);
    pub const ONE: Self = Self::all(1.0);

    #[inline(always)]
    pub const fn all(value: f32) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub fn sum(self) -> f32 {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }

    #[inline(always)]
    pub fn map(mut self, change: impl Fn(f32) -> f32) -> Self {
        for lane in 0..LANES {
            self.0[lane] = change(self.0[lane]);
        }
        self
    }

    /// Zero where a lane is below `least`. Subnormal numbers would slow every later step.
    #[inline(always)]
    pub fn flushed(self, least: f32) -> Self {
        self.map(|value| if value < least { 0.0 } else { value })
    }

    /// Each lane plus all before it, going rightwards for a `STEP` of 1 and leftwards for -1.
    #[inline(always)]
    pub fn running_sum<const STEP: isize>(self, masks: &[Self; 3]) -> Self {
        let add_moved = |sums: Self, by: isize, mask: Self| {
            let moved = |lane: usize| sums.0[lane.wrapping_add_signed(-by * STEP) % LANES];
            sums + mask * Self(from_fn(moved))
        };
        let sums = add_moved(self, 1, masks[0]);
        let sums = add_moved(sums, 2, masks[1]);
        add_moved(sums, 4, masks[2])
    }

    /// What [`Self::running_sum`] multiplies by, to drop the lanes that wrap round. They are hidden
    /// from the compiler, which would treat those lanes apart, one number at a time.
    #[inline(always)]
    pub fn masks<const STEP: isize>() -> &'static [Self; 3] {
        black_box(
            &const {
                let mut masks = [Self::ONE; 3];
                let mut lane = 0;
                while lane < 4 {
                    let place = if STEP > 0 { lane } else { LANES - 1 - lane };
                    masks[0].0[place] = (lane >= 1) as u8 as f32;
                    masks[1].0[place] = (lane >= 2) as u8 as f32;
                    masks[2].0[place] = 0.0;
                    lane += 1;
                }
                masks
            },
        )
    }

    /// The eight values that start `shift` places after the start of `window[1]`.
    #[inline(always)]
    pub fn shifted(window: &[Self; 3], shift: isize) -> Self {
        let values: &[f32; 3 * LANES] = bytemuck::must_cast_ref(window);
        let start = LANES.wrapping_add_signed(shift);
        Self(from_fn(|lane| values[start + lane]))
    }
}

#[inline(always)]
pub fn flat(blocks: &[Lanes]) -> &[f32] {
    bytemuck::must_cast_slice(blocks)
}

#[inline(always)]
pub fn flat_mut(blocks: &mut [Lanes]) -> &mut [f32] {
    bytemuck::must_cast_slice_mut(blocks)
}

/// Makes `values` a run of `length` zeros, keeping its allocation.
pub fn zero<T: Zeroable + Copy>(values: &mut Vec<T>, length: usize) {
    values.clear();
    values.resize(length, T::zeroed());
}

/// A row for each choosing token, and a column for each state of the HMM.
///
/// State 0 stands before the sentence, and state `i + 1` is its token `i`.
#[derive(Default)]
pub struct Matrix {
    values: Vec<Lanes>,
    rows: usize,
    tokens: usize,
    blocks: usize,
}

impl Matrix {
    /// Zeros for `rows` tokens that choose among `tokens`.
    pub fn reset(&mut self, rows: usize, tokens: usize) {
        self.rows = rows;
        self.tokens = tokens;
        self.blocks = blocks_for(tokens);
        zero(&mut self.values, rows * self.blocks);
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    /// How many tokens there are to choose among.
    pub fn tokens(&self) -> usize {
        self.tokens
    }

    pub fn blocks(&self) -> usize {
        self.blocks
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[Lanes] {
        &self.values[row * self.blocks..][..self.blocks]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [Lanes] {
        &mut self.values[row * self.blocks..][..self.blocks]
    }

    #[inline(always)]
    pub fn copy_row(&mut self, from: usize, to: usize) {
        let row = from * self.blocks..(from + 1) * self.blocks;
        self.values.copy_within(row, to * self.blocks);
    }

    /// A row without the start state and the padding.
    #[inline(always)]
    pub fn choices(&self, row: usize) -> &[f32] {
        &flat(self.row(row))[1..=self.tokens]
    }

    /// Each row's value for one token.
    #[inline(always)]
    pub fn column(&self, token: usize) -> impl Iterator<Item = f32> {
        let rows = flat(&self.values).chunks_exact(self.blocks * LANES);
        rows.map(move |row| row[token + 1])
    }

    #[inline(always)]
    pub fn at(&self, row: usize, token: usize) -> f32 {
        flat(&self.values)[row * self.blocks * LANES + token + 1]
    }

    #[inline(always)]
    pub fn at_mut(&mut self, row: usize, token: usize) -> &mut f32 {
        &mut flat_mut(&mut self.values)[row * self.blocks * LANES + token + 1]
    }
}

/// How many blocks hold the states of a sentence of `tokens`.
pub fn blocks_for(tokens: usize) -> usize {
    (tokens + 1).div_ceil(LANES)
}
