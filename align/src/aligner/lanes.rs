//! One number for each of several sentence pairs, handled as one, and matrices of them.
//!
//! Each pair has a *lane*, and no lane ever meets another. Nothing is fused either, so a pair gets
//! the same bits in any company and on every instruction set.

use bytemuck::{Pod, Zeroable};
use std::array::from_fn;
use std::ops::{Add, AddAssign, Div, Mul, Sub};

/// The most pairs that are worked on together.
pub const MOST_LANES: usize = 8;

/// A number in each lane. `f32` is the single lane that a long pair gets, to save memory.
pub trait Lanes:
    Pod
    + Default
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + AddAssign
{
    const COUNT: usize;

    fn from_fn(of_lane: impl Fn(usize) -> f32) -> Self;

    fn lane(&self, lane: usize) -> f32;

    fn lane_mut(&mut self, lane: usize) -> &mut f32;

    #[inline(always)]
    fn all(value: f32) -> Self {
        Self::from_fn(|_| value)
    }

    #[inline(always)]
    fn map(self, change: impl Fn(f32) -> f32) -> Self {
        Self::from_fn(|lane| change(self.lane(lane)))
    }

    /// Zero where a lane is below `least`. Subnormal numbers would slow every later step.
    #[inline(always)]
    fn flushed(self, least: f32) -> Self {
        self.map(|value| if value < least { 0.0 } else { value })
    }

    /// A bit for each lane that is above `least`.
    #[inline(always)]
    fn above(self, least: f32) -> u32 {
        let mut bits = 0;
        for lane in 0..Self::COUNT {
            bits |= u32::from(self.lane(lane) > least) << lane;
        }
        bits
    }
}

impl Lanes for f32 {
    const COUNT: usize = 1;

    #[inline(always)]
    fn from_fn(of_lane: impl Fn(usize) -> f32) -> Self {
        of_lane(0)
    }

    #[inline(always)]
    fn lane(&self, _: usize) -> f32 {
        *self
    }

    #[inline(always)]
    fn lane_mut(&mut self, _: usize) -> &mut f32 {
        self
    }
}

/// As many lanes as fill a vector register.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C, align(32))]
pub struct Wide([f32; MOST_LANES]);

impl Lanes for Wide {
    const COUNT: usize = MOST_LANES;

    #[inline(always)]
    fn from_fn(of_lane: impl Fn(usize) -> f32) -> Self {
        let mut lanes = [0.0; MOST_LANES];
        for (lane, value) in lanes.iter_mut().enumerate() {
            *value = of_lane(lane);
        }
        Self(lanes)
    }

    #[inline(always)]
    fn lane(&self, lane: usize) -> f32 {
        self.0[lane % MOST_LANES]
    }

    #[inline(always)]
    fn lane_mut(&mut self, lane: usize) -> &mut f32 {
        &mut self.0[lane % MOST_LANES]
    }
}

macro_rules! lane_by_lane {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Wide {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for lane in 0..MOST_LANES {
                    self.0[lane] = self.0[lane].$method(other.0[lane]);
                }
                self
            }
        }
    )*};
}

lane_by_lane!(Add add, Sub sub, Mul mul, Div div);

impl AddAssign for Wide {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// Writes one pair's `values` into their lane.
#[inline(always)]
pub fn set_lane<V: Lanes, const N: usize>(all: &mut [V; N], lane: usize, values: &[f32; N]) {
    for (lanes, &value) in all.iter_mut().zip(values) {
        *lanes.lane_mut(lane) = value;
    }
}

/// Reads what [`set_lane`] wrote.
#[inline(always)]
pub fn get_lane<V: Lanes, const N: usize>(all: &[V; N], lane: usize) -> [f32; N] {
    from_fn(|index| all[index].lane(lane))
}

/// Makes `values` a run of `length` zeros, keeping its allocation.
pub fn zero<T: Zeroable + Copy>(values: &mut Vec<T>, length: usize) {
    values.clear();
    values.resize(length, T::zeroed());
}

/// A row for each choosing token, and a column for each token that it may choose. The matrix is
/// as large as its largest pair needs.
#[derive(Default)]
pub struct Matrix<V> {
    values: Vec<V>,
    rows: usize,
    columns: usize,
}

impl<V: Lanes> Matrix<V> {
    /// Gives the matrix a size. Its values are then whatever was left in its buffer.
    pub fn resize(&mut self, rows: usize, columns: usize) {
        self.rows = rows;
        self.columns = columns;
        if self.values.len() < rows * columns {
            self.values.resize(rows * columns, V::zeroed());
        }
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[V] {
        &self.values[row * self.columns..][..self.columns]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [V] {
        &mut self.values[row * self.columns..][..self.columns]
    }

    #[inline(always)]
    pub fn at(&self, row: usize, column: usize) -> V {
        self.values[row * self.columns + column]
    }

    #[inline(always)]
    pub fn at_mut(&mut self, row: usize, column: usize) -> &mut V {
        &mut self.values[row * self.columns + column]
    }
}
