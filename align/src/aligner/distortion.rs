//! Each common word's distortion and fertility: how far the next link jumps from it, and how many
//! tokens link to it.

use super::fertility::FERTILITIES;
use super::transitions::JUMPS;
use bytemuck::{Pod, Zeroable};

/// The row of the distortion table that all rare and unknown words share.
pub const RARE: u32 = 0;
/// The row of the HMM's start state, which stands before the sentence.
pub const START: u32 = 1;
/// The row of the commonest word. Those of the next commonest follow.
pub const COMMONEST: u32 = 2;

/// A word's distributions are smoothed with this many observations of the average word's.
const JUMP_PRIOR: f32 = 20.0;
const FERTILITY_PRIOR: f32 = 5.0;

/// No probability falls below this, so that every alignment stays possible.
pub const LEAST_PROBABILITY: f32 = 1e-9;

/// One word's distributions over jumps and over fertilities.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Distortion {
    pub jumps: [f32; JUMPS],
    pub fertilities: [f32; FERTILITIES],
}

/// Expected counts, summed over a pass.
#[derive(Clone, Copy, Default)]
pub struct DistortionCounts {
    jumps: [f64; JUMPS],
    fertilities: [f64; FERTILITIES],
}

impl DistortionCounts {
    pub fn add(&mut self, observed: &Distortion) {
        add(&mut self.jumps, observed.jumps);
        add(&mut self.fertilities, observed.fertilities);
    }
}

/// Estimates each word's distributions, smoothed towards those of all words.
pub fn estimate(counts: &[DistortionCounts]) -> Vec<Distortion> {
    let mut jumps = [1.0; JUMPS];
    let mut fertilities = [1.0; FERTILITIES];
    for word in counts {
        add(&mut jumps, word.jumps);
        add(&mut fertilities, word.fertilities);
    }
    let distortion = counts.iter().map(|word| Distortion {
        jumps: smoothed(word.jumps, jumps, JUMP_PRIOR),
        fertilities: smoothed(word.fertilities, fertilities, FERTILITY_PRIOR),
    });
    distortion.collect()
}

fn add<const N: usize>(sums: &mut [f64; N], values: [impl Into<f64>; N]) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += value.into();
    }
}

fn smoothed<const N: usize>(word: [f64; N], all: [f64; N], prior: f32) -> [f32; N] {
    let scale = f64::from(prior) / all.iter().sum::<f64>();
    let total = word.iter().sum::<f64>() + f64::from(prior);
    let probability = |index: usize| ((word[index] + scale * all[index]) / total) as f32;
    std::array::from_fn(|index| probability(index).clamp(LEAST_PROBABILITY, 1.0))
}
