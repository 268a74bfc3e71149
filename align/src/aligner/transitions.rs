//! The HMM's jumps between the positions of a sentence.
//!
//! State 0 stands before the sentence, and state `i + 1` is its token `i`. Each near jump has its
//! own probability, and the far ones in either direction share theirs evenly. The matrix is thus a
//! band and two running sums, and a step costs linear time.

use super::lanes::{Lanes, set_lane, zero};
use multiversion::multiversion;

/// The longest near jump.
pub const REACH: usize = 5;
/// Far back, the near jumps from `-REACH` to `REACH`, and far ahead.
pub const JUMPS: usize = 2 * REACH + 3;
pub const FAR_BACK: usize = 0;
pub const FAR_AHEAD: usize = JUMPS - 1;
/// The kind of jump that goes nowhere, which is also the length of the shortest far one.
pub const STAY: usize = REACH + 1;
/// The share of jumps that land anywhere.
pub const UNIFORM: f32 = 0.1;

/// A value for each kind of jump.
pub type ByJump<V> = [V; JUMPS];

/// The kind of jump that leads from one state to another.
pub fn jump(from: usize, to: usize) -> usize {
    (to + STAY).saturating_sub(from).min(FAR_AHEAD)
}

/// The probability of going from each state to any one state that a kind of jump reaches.
#[derive(Default)]
pub struct Transitions<V> {
    /// The states have [`STAY`] rows of zeros on each side, so that no jump leaves the table.
    padded: Vec<ByJump<V>>,
    /// How many tokens each lane's sentence has.
    lengths: V,
}

impl<V: Lanes> Transitions<V> {
    /// Makes room for sentences of at most so many `tokens`.
    pub fn reset(&mut self, tokens: usize) {
        zero(&mut self.padded, tokens + 1 + 2 * STAY);
        self.lengths = V::zeroed();
    }

    /// Gives a lane the jump distribution of each of its states. [`normalise`] must follow.
    #[inline(always)]
    pub fn set<'a>(&mut self, lane: usize, states: impl Iterator<Item = &'a ByJump<f32>>) {
        let mut count = 0;
        for (row, weights) in self.padded[STAY..].iter_mut().zip(states) {
            set_lane(row, lane, weights);
            count += 1;
        }
        *self.lengths.lane_mut(lane) = (count - 1) as f32;
    }

    /// The rows of the states, with their padding.
    #[inline(always)]
    pub fn padded(&self) -> &[ByJump<V>] {
        &self.padded
    }

    pub fn probability(&self, lane: usize, from: usize, kind: usize) -> f32 {
        self.padded[STAY + from][kind].lane(lane)
    }
}

/// Turns each state's weights into probabilities over the states that it can reach.
#[multiversion(targets("x86_64+avx2+popcnt"))]
pub fn normalise<V: Lanes>(transitions: &mut Transitions<V>) {
    let last = transitions.lengths;
    let one = V::all(1.0);
    let uniform = V::all(UNIFORM) / last.map(|tokens| if tokens < 1.0 { 1.0 } else { tokens });
    let is_positive = |lanes: V| lanes.map(|value| if value > 0.0 { 1.0 } else { 0.0 });
    let end = transitions.padded.len() - STAY;
    for (from, weights) in transitions.padded[STAY..end].iter_mut().enumerate() {
        let from = from as f32;
        let is_state = is_positive(last - V::all(from - 1.0));
        // How many states each kind of jump reaches.
        let mut reached = [V::zeroed(); JUMPS];
        for (kind, reached) in reached.iter_mut().enumerate() {
            let to = from + kind as f32 - STAY as f32;
            *reached = is_positive(V::all(to)) * is_positive(last - V::all(to - 1.0));
        }
        reached[FAR_BACK] = V::all(from - STAY as f32).flushed(0.0);
        reached[FAR_AHEAD] = (last - V::all(from + REACH as f32)).flushed(0.0);
        let mut total = one - is_state;
        for (&weight, &reached) in weights.iter().zip(&reached) {
            total += weight * is_positive(reached);
        }
        // A lane with no sentence has no jump at all.
        let scale = V::all(1.0 - UNIFORM) / (total + (one - is_positive(total)));
        for far in [FAR_BACK, FAR_AHEAD] {
            weights[far] = weights[far] / (reached[far] + (one - is_positive(reached[far])));
        }
        for (weight, &reached) in weights.iter_mut().zip(&reached) {
            *weight = (scale * *weight + uniform) * is_state * is_positive(reached);
        }
    }
}
