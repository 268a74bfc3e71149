//! The HMM's jumps between the positions of one sentence.
//!
//! Each near jump has its own probability, and the far ones in either direction share theirs
//! evenly. The matrix is thus a band and two running sums, and a step costs linear time.

use super::lanes::{LANES, Lanes, blocks_for, zero};
use bytemuck::{Pod, Zeroable};
use multiversion::multiversion;
use std::array::from_fn;

/// The longest near jump.
pub const REACH: usize = 5;
/// Far back, the near jumps from `-REACH` to `REACH`, and far ahead.
pub const JUMPS: usize = 2 * REACH + 3;
pub const FAR_BACK: usize = 0;
pub const FAR_AHEAD: usize = JUMPS - 1;
const STAY: usize = REACH + 1;
/// The share of jumps that land anywhere.
pub const UNIFORM: f32 = 0.1;

/// A value for each kind of jump, for eight states.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct ByJump(pub [Lanes; JUMPS]);

/// The kind of jump that leads from one state to another.
pub fn jump(from: usize, to: usize) -> usize {
    (to + STAY).saturating_sub(from).min(FAR_AHEAD)
}

#[derive(Default)]
pub struct Transitions {
    /// The probability of going from a state to any one state that a kind of jump reaches.
    leaving: Vec<ByJump>,
    /// The same probabilities for near jumps, indexed by the state that they reach.
    arriving: Vec<ByJump>,
    /// The vector being multiplied and its two running sums, with a block of zeros at each end.
    padded: [Vec<Lanes>; 3],
}

impl Transitions {
    /// Sets up a sentence of `tokens`, from the jump distribution of each state.
    #[inline(always)]
    pub fn reset<'a>(&mut self, tokens: usize, states: impl Iterator<Item = &'a [f32; JUMPS]>) {
        let blocks = blocks_for(tokens);
        zero(&mut self.leaving, blocks);
        zero(&mut self.arriving, blocks);
        for padded in &mut self.padded {
            zero(padded, blocks + 2);
        }
        for (from, weights) in states.enumerate() {
            for (lanes, &weight) in self.leaving[from / LANES].0.iter_mut().zip(weights) {
                lanes.0[from % LANES] = weight;
            }
        }
        normalise(&mut self.leaving, &mut self.arriving, tokens);
    }

    /// The probability of going from a state to any one state that a jump of `kind` reaches.
    pub fn probability(&self, from: usize, kind: usize) -> f32 {
        self.leaving[from / LANES].0[kind].0[from % LANES]
    }

    /// `arrived[to] = Σ mass[from] · p(from → to)`, for the states that are tokens.
    #[inline(always)]
    pub fn push(&mut self, mass: &[Lanes], arrived: &mut [Lanes]) {
        let [near, rising, falling] = &mut self.padded;
        for (block, (&mass, leaving)) in mass.iter().zip(&self.leaving).enumerate() {
            near[block + 1] = mass;
            rising[block + 1] = mass * leaving.0[FAR_AHEAD];
            falling[block + 1] = mass * leaving.0[FAR_BACK];
        }
        running_sums(rising, falling);
        for (block, (arrived, arriving)) in arrived.iter_mut().zip(&self.arriving).enumerate() {
            let around = self.around(block);
            let mut sum = around[FAR_BACK] + around[FAR_AHEAD];
            for kind in 1..FAR_AHEAD {
                // A jump ahead arrives from behind.
                sum += arriving.0[kind] * around[FAR_AHEAD - kind];
            }
            *arrived = sum;
        }
    }

    /// `pulled[from] = Σ p(from → to) · values[to]`. Shows `visit` each block's terms by jump.
    #[inline(always)]
    pub fn pull(
        &mut self,
        values: &[Lanes],
        pulled: &mut [Lanes],
        mut visit: impl FnMut(usize, usize, Lanes),
    ) {
        let [near, rising, falling] = &mut self.padded;
        for (block, &value) in values.iter().enumerate() {
            near[block + 1] = value;
            rising[block + 1] = value;
            falling[block + 1] = value;
        }
        running_sums(rising, falling);
        for (block, (pulled, leaving)) in pulled.iter_mut().zip(&self.leaving).enumerate() {
            let around = self.around(block);
            let mut sum = Lanes::ZERO;
            for (kind, &reached) in around.iter().enumerate() {
                let term = leaving.0[kind] * reached;
                visit(block, kind, term);
                sum += term;
            }
            *pulled = sum;
        }
    }

    /// What lies at the end of each kind of jump from the states of a block.
    #[inline(always)]
    fn around(&self, block: usize) -> [Lanes; JUMPS] {
        let [near, rising, falling] = &self.padded;
        let near = window(near, block);
        let far = STAY as isize;
        let mut around = [Lanes::ZERO; JUMPS];
        for (kind, values) in around.iter_mut().enumerate() {
            *values = Lanes::shifted(near, kind as isize - far);
        }
        around[FAR_BACK] = Lanes::shifted(window(rising, block), -far);
        around[FAR_AHEAD] = Lanes::shifted(window(falling, block), far);
        around
    }
}

/// Turns each state's weights into probabilities over the states that it can reach.
#[multiversion(targets("x86_64+avx2+popcnt"))]
fn normalise(leaving: &mut [ByJump], arriving: &mut [ByJump], tokens: usize) {
    let last = tokens as f32;
    let uniform = Lanes::all(UNIFORM / tokens as f32);
    let one_if = |holds: bool| f32::from(u8::from(holds));
    for (block, ByJump(weights)) in leaving.iter_mut().enumerate() {
        let from = Lanes(from_fn(|lane| (block * LANES + lane) as f32));
        // How many states each kind of jump reaches.
        let mut reached = [Lanes::ZERO; JUMPS];
        for (kind, reached) in reached.iter_mut().enumerate() {
            let jump = kind as f32 - STAY as f32;
            *reached = from.map(|from| one_if((from + jump >= 1.0) & (from + jump <= last)));
        }
        reached[FAR_BACK] = from.map(|from| from - STAY as f32).flushed(0.0);
        reached[FAR_AHEAD] = from.map(|from| last - from - REACH as f32).flushed(0.0);
        let is_state = from.map(|from| one_if(from <= last));
        let is_open = |kind: usize| is_state * reached[kind].map(|count| one_if(count > 0.0));
        let mut total = Lanes::ZERO;
        for (kind, &weight) in weights.iter().enumerate().take(FAR_AHEAD).skip(1) {
            total += weight * is_open(kind);
        }
        total += weights[FAR_BACK] * is_open(FAR_BACK) + weights[FAR_AHEAD] * is_open(FAR_AHEAD);
        let scale = Lanes::all(1.0 - UNIFORM) / (total + (Lanes::ONE - is_state));
        for (kind, weight) in weights.iter_mut().enumerate() {
            let among = reached[kind] + (Lanes::ONE - reached[kind]).flushed(0.0);
            *weight = (scale * *weight / among + uniform) * is_open(kind);
        }
    }
    let none = ByJump::zeroed();
    for (block, ByJump(arriving)) in arriving.iter_mut().enumerate() {
        let at = |block: usize| leaving.get(block).unwrap_or(&none);
        let blocks = [at(block.wrapping_sub(1)), at(block), at(block + 1)];
        for (kind, arriving) in arriving.iter_mut().enumerate().take(FAR_AHEAD).skip(1) {
            let around = [blocks[0].0[kind], blocks[1].0[kind], blocks[2].0[kind]];
            *arriving = Lanes::shifted(&around, STAY as isize - kind as isize);
        }
    }
}

#[inline(always)]
fn window(padded: &[Lanes], block: usize) -> &[Lanes; 3] {
    padded[block..].first_chunk().expect("a block each side")
}

/// Sums `rising` from the left and `falling` from the right, leaving the padding alone.
#[inline(always)]
fn running_sums(rising: &mut [Lanes], falling: &mut [Lanes]) {
    let inner = 1..rising.len() - 1;
    let rightwards = Lanes::masks::<1>();
    let leftwards = Lanes::masks::<-1>();
    let mut left = Lanes::ZERO;
    let mut right = Lanes::ZERO;
    for block in &mut rising[inner.clone()] {
        let sums = block.running_sum::<1>(rightwards);
        *block = sums + left;
        left = Lanes::all(sums.0[LANES - 1]) + left;
    }
    for block in falling[inner].iter_mut().rev() {
        let sums = block.running_sum::<-1>(leftwards);
        *block = sums + right;
        right = Lanes::all(sums.0[0]) + right;
    }
}
