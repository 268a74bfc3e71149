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

use super::lanes::{Lanes, Matrix, set_lane, zero};
use multiversion::multiversion;
use std::hint::black_box;

/// The fertilities that are told apart: 0, 1, 2, 3, and 4 or more.
pub const FERTILITIES: usize = 5;
const LAST: usize = FERTILITIES - 1;
const FACTORIALS: [f32; FERTILITIES] = [1.0, 1.0, 2.0, 6.0, 24.0];
/// Fertility scales an emission by at most this factor, so that it cannot overrule the lexicon.
const MAX_FACTOR: f32 = 1e3;
const LEAST_MASS: f32 = 1e-15;

/// A value for each fertility.
pub type ByFertility<V> = [V; FERTILITIES];

#[derive(Default)]
pub struct Fertility<V> {
    /// The weights f(φ) of the formula above, for each token that can be chosen.
    weights: Vec<ByFertility<V>>,
    /// The distribution of the links from the tokens before each one.
    earlier: Vec<ByFertility<V>>,
}

impl<V: Lanes> Fertility<V> {
    /// Makes room for sentences of at most so many `tokens`.
    pub fn reset(&mut self, tokens: usize) {
        self.weights.clear();
        self.weights.resize(tokens, [V::all(1.0); FERTILITIES]);
    }

    /// Gives a lane the distribution of each of its tokens.
    pub fn set<'a>(&mut self, lane: usize, tokens: impl Iterator<Item = &'a ByFertility<f32>>) {
        for (weights, distribution) in self.weights.iter_mut().zip(tokens) {
            let own = std::array::from_fn(|links| distribution[links] * FACTORIALS[links]);
            set_lane(weights, lane, &own);
        }
    }
}

/// Multiplies each emission by its word's message.
#[multiversion(targets("x86_64+avx2+popcnt"))]
pub fn reweigh<V: Lanes>(
    fertility: &mut Fertility<V>,
    posteriors: &Matrix<V>,
    emissions: &mut Matrix<V>,
) {
    zero(&mut fertility.earlier, posteriors.rows());
    for (column, &weights) in fertility.weights.iter().enumerate() {
        let mut distribution = no_links();
        for (row, earlier) in fertility.earlier.iter_mut().enumerate() {
            *earlier = distribution;
            // Left to itself, the compiler takes these vectors apart between the rows.
            add_token(black_box(&mut distribution), posteriors.at(row, column));
        }
        // later[k] = E f(k + the links from the tokens after this one)
        let mut later = weights;
        for (row, earlier) in fertility.earlier.iter().enumerate().rev() {
            let linked = posteriors.at(row, column);
            let unlinked = complement(linked);
            let mut without = earlier[LAST] * later[LAST];
            let mut with = without;
            for links in 0..LAST {
                without += earlier[links] * later[links];
                with += earlier[links] * later[links + 1];
                later[links] = unlinked * later[links] + linked * later[links + 1];
            }
            let message = (with / without).map(|ratio| ratio.clamp(1.0 / MAX_FACTOR, MAX_FACTOR));
            let emission = emissions.at_mut(row, column);
            *emission = *emission * message;
        }
    }
}

/// The distribution of the number of links of the token in one column.
#[multiversion(targets("x86_64+avx2+popcnt"))]
pub fn distribution<V: Lanes>(posteriors: &Matrix<V>, column: usize) -> ByFertility<V> {
    let mut distribution = no_links();
    for row in 0..posteriors.rows() {
        add_token(black_box(&mut distribution), posteriors.at(row, column));
    }
    distribution
}

#[inline(always)]
fn no_links<V: Lanes>() -> ByFertility<V> {
    let mut distribution = [V::zeroed(); FERTILITIES];
    distribution[0] = V::all(1.0);
    distribution
}

#[inline(always)]
fn add_token<V: Lanes>(distribution: &mut ByFertility<V>, linked: V) {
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
fn complement<V: Lanes>(probability: V) -> V {
    (V::all(1.0) - probability).flushed(0.0)
}
