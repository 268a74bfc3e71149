//! Forward-backward for one direction of the HMM of Vogel, Ney and Tillmann (1996).
//!
//! The state is the position chosen last. A token that chooses the null word leaves it as it is:
//!
//! ```text
//! α'(i) = emission(i) · Σ α(k) · p(k → i)  +  null · α(i)
//! ```
//!
//! Each step is scaled to sum to 1, and the first term times β is the posterior of the link.

use super::emissions::Emissions;
use super::lanes::{Lanes, Matrix, zero};
use super::transitions::{ByJump, Transitions};
use multiversion::multiversion;

/// A posterior below this is written as 0.
const LEAST_POSTERIOR: f32 = 1e-5;
const LEAST_MASS: f32 = 1e-20;

#[derive(Default)]
pub struct Hmm {
    /// α before each token.
    before: Matrix,
    scales: Vec<f32>,
    /// α in the forward sweep, and β in the backward one.
    current: Vec<Lanes>,
    /// β times the emission: the value of arriving at each state.
    arriving: Vec<Lanes>,
    /// Those values summed over the jumps that leave each state.
    leaving: Vec<Lanes>,
}

/// Writes the posterior of each link and, if asked, how often each state took each jump.
#[multiversion(targets("x86_64+avx2+popcnt"))]
pub fn forward_backward(
    hmm: &mut Hmm,
    emissions: &Emissions,
    transitions: &mut Transitions,
    posteriors: &mut Matrix,
    jumps: Option<&mut Vec<ByJump>>,
) {
    hmm.forward(emissions, transitions, posteriors);
    let blocks = posteriors.blocks();
    let Some(jumps) = jumps else {
        return hmm.backward::<false>(emissions, transitions, posteriors, &mut []);
    };
    zero(jumps, blocks);
    hmm.backward::<true>(emissions, transitions, posteriors, jumps);
}

/// The logarithm of the likelihood of the tokens that choose, in the units of the emissions.
#[multiversion(targets("x86_64+avx2+popcnt"))]
pub fn log_likelihood(
    hmm: &mut Hmm,
    emissions: &Emissions,
    transitions: &mut Transitions,
    spare: &mut Matrix,
) -> f32 {
    hmm.forward(emissions, transitions, spare);
    hmm.scales.iter().map(|scale| -scale.ln()).sum()
}

impl Hmm {
    #[inline(always)]
    fn forward(
        &mut self,
        emissions: &Emissions,
        transitions: &mut Transitions,
        links: &mut Matrix,
    ) {
        let words = &emissions.words;
        links.reset(words.rows(), words.tokens());
        self.before.reset(words.rows(), words.tokens());
        self.scales.clear();
        zero(&mut self.current, words.blocks());
        self.current[0].0[0] = 1.0;
        for (row, &null) in emissions.null.iter().enumerate() {
            let linked = links.row_mut(row);
            let before = self.before.row_mut(row);
            transitions.push(&self.current, linked);
            let mut total = Lanes::ZERO;
            for (linked, &emission) in linked.iter_mut().zip(words.row(row)) {
                *linked = *linked * emission;
                total += *linked;
            }
            // α sums to 1, so the null word adds just its own emission.
            let scale = 1.0 / (total.sum() + null);
            self.scales.push(scale);
            for ((alpha, linked), before) in self.current.iter_mut().zip(linked).zip(before) {
                *before = *alpha;
                *linked = *linked * Lanes::all(scale);
                *alpha = (*linked + *alpha * Lanes::all(null * scale)).flushed(LEAST_MASS);
            }
        }
    }

    #[inline(always)]
    fn backward<const COUNT: bool>(
        &mut self,
        emissions: &Emissions,
        transitions: &mut Transitions,
        links: &mut Matrix,
        jumps: &mut [ByJump],
    ) {
        self.current.fill(Lanes::ONE);
        zero(&mut self.arriving, links.blocks());
        zero(&mut self.leaving, links.blocks());
        for (row, &scale) in self.scales.iter().enumerate().rev() {
            let cells = links.row_mut(row).iter_mut().zip(emissions.words.row(row));
            let states = self.current.iter().zip(&mut self.arriving);
            for ((linked, &emission), (&beta, arriving)) in cells.zip(states) {
                *linked = (*linked * beta).flushed(LEAST_POSTERIOR);
                *arriving = (beta * emission * Lanes::all(scale)).flushed(LEAST_MASS);
            }
            let before = self.before.row(row);
            transitions.pull(&self.arriving, &mut self.leaving, |block, kind, term| {
                if COUNT {
                    jumps[block].0[kind] += before[block] * term;
                }
            });
            let null = Lanes::all(emissions.null[row] * scale);
            for (beta, &leaving) in self.current.iter_mut().zip(&self.leaving) {
                *beta = (leaving + *beta * null).flushed(LEAST_MASS);
            }
        }
    }
}

/// IBM model 1: the posteriors when every jump is as likely as any other.
#[multiversion(targets("x86_64+avx2+popcnt"))]
pub fn without_order(emissions: &Emissions, posteriors: &mut Matrix) {
    let words = &emissions.words;
    posteriors.reset(words.rows(), words.tokens());
    for (row, &null) in emissions.null.iter().enumerate() {
        let total = words.row(row).iter().fold(Lanes::ZERO, |sum, &e| sum + e);
        let scale = Lanes::all(1.0 / (total.sum() + null * words.tokens() as f32));
        for (posterior, &emission) in posteriors.row_mut(row).iter_mut().zip(words.row(row)) {
            *posterior = (emission * scale).flushed(LEAST_POSTERIOR);
        }
    }
}
