//! Fertility: how many tokens choose a word (Brown and others, 1993).
//!
//! An HMM cannot count them, so each word sends it one round of belief propagation. The word
//! weighs φ links by f(φ) = φ! · p(φ), which is its own distribution over the Poisson that the
//! HMM implies. Given the other tokens' posteriors, one more link changes that weight by
//!
//! ```text
//! E f(others + 1) / E f(others)
//! ```
//!
//! and the emission of that link is multiplied by as much.

use super::lanes::{LANES, Lanes, Matrix, zero};
use multiversion::multiversion;

/// The fertilities that are told apart: 0, 1, 2, 3, and 4 or more.
pub const FERTILITIES: usize = 5;
const LAST: usize = FERTILITIES - 1;
const FACTORIALS: [f32; FERTILITIES] = [1.0, 1.0, 2.0, 6.0, 24.0];
/// Fertility scales an emission by at most this factor, so that it cannot overrule the lexicon.
const MAX_FACTOR: f32 = 1e3;
const LEAST_MASS: f32 = 1e-15;

/// A value for each fertility, for eight states.
pub type ByFertility = [Lanes; FERTILITIES];

const NO_LINKS: ByFertility = {
    let mut distribution = [Lanes::ZERO; FERTILITIES];
    distribution[0] = Lanes::ONE;
    distribution
};

#[derive(Default)]
pub struct Fertility {
    /// The weights f(φ) of the formula above, for each block of states.
    weights: Vec<ByFertility>,
    /// The distribution of the links from the tokens before each one.
    earlier: Vec<ByFertility>,
}

impl Fertility {
    /// Sets up a sentence from each token's distribution.
    pub fn reset<'a>(
        &mut self,
        blocks: usize,
        tokens: impl Iterator<Item = &'a [f32; FERTILITIES]>,
    ) {
        self.weights.clear();
        self.weights.resize(blocks, [Lanes::ONE; FERTILITIES]);
        for (distribution, state) in tokens.zip(1..) {
            for (links, weight) in self.weights[state / LANES].iter_mut().enumerate() {
                weight.0[state % LANES] = distribution[links] * FACTORIALS[links];
            }
        }
    }
}

/// Multiplies each emission by its word's message.
#[multiversion(targets("x86_64+avx2+popcnt"))]
pub fn reweigh(fertility: &mut Fertility, posteriors: &Matrix, emissions: &mut Matrix) {
    zero(&mut fertility.earlier, posteriors.rows());
    for (block, &weights) in fertility.weights.iter().enumerate() {
        let mut distribution = NO_LINKS;
        for (row, earlier) in fertility.earlier.iter_mut().enumerate() {
            *earlier = distribution;
            // Left to itself, the compiler takes these vectors apart between the rows.
            add_token(
                std::hint::black_box(&mut distribution),
                posteriors.row(row)[block],
            );
        }
        // later[k] = E f(k + the links from the tokens after this one)
        let mut later = weights;
        for (row, earlier) in fertility.earlier.iter().enumerate().rev() {
            let linked = posteriors.row(row)[block];
            let unlinked = complement(linked);
            let mut without = earlier[LAST] * later[LAST];
            let mut with = without;
            for links in 0..LAST {
                without += earlier[links] * later[links];
                with += earlier[links] * later[links + 1];
                later[links] = unlinked * later[links] + linked * later[links + 1];
            }
            let message = (with / without).map(|ratio| ratio.clamp(1.0 / MAX_FACTOR, MAX_FACTOR));
            let emission = &mut emissions.row_mut(row)[block];
            *emission = *emission * message;
        }
    }
}

/// The distribution of the number of links of each state in a block.
#[multiversion(targets("x86_64+avx2+popcnt"))]
pub fn distribution(posteriors: &Matrix, block: usize) -> ByFertility {
    let mut distribution = NO_LINKS;
    for row in 0..posteriors.rows() {
        add_token(&mut distribution, posteriors.row(row)[block]);
    }
    distribution
}

#[inline(always)]
fn add_token(distribution: &mut ByFertility, linked: Lanes) {
    let unlinked = complement(linked);
    distribution[LAST] += distribution[LAST - 1] * linked;
    for links in (1..LAST).rev() {
        let mass = distribution[links] * unlinked + distribution[links - 1] * linked;
        distribution[links] = mass.flushed(LEAST_MASS);
    }
    distribution[0] = (distribution[0] * unlinked).flushed(LEAST_MASS);
}

/// Rounding can carry a posterior just past 1.
#[inline(always)]
fn complement(probability: Lanes) -> Lanes {
    (Lanes::ONE - probability).flushed(0.0)
}
