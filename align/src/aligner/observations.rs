//! The expectation step of training by agreement (Liang, Taskar and Klein, 2006).

use super::counts::Observations;
use super::distortion::{Distortion, START};
use super::fertility;
use super::inference::{Direction, Inference, Stage};
use super::lanes::{LANES, zero};
use super::parameters::{Parameters, Side};
use super::vocabulary::{Token, UNKNOWN};

/// A link with less weight than this is not counted, which keeps the lexicon sparse.
const LEAST_LINK: f32 = 0.003;
/// The product of two posteriors loses mass wherever either is unsure, and the null word would gain
/// it all. So a token's total s is raised to s · (1 + k) / (s + k), where this is k.
const MASS_SMOOTHING: f32 = 0.2;

/// One pass of training.
#[derive(Clone, Copy)]
pub struct Pass {
    pub stage: Stage,
    /// Whether this is the first pass. Its posteriors are so flat that their product would vanish,
    /// so it counts their geometric mean instead.
    pub first: bool,
    /// Whether jumps and fertilities are counted.
    pub learns_distortion: bool,
}

/// A thread's buffers.
#[derive(Default)]
pub struct Observer {
    inference: Inference,
    agreed: Vec<([usize; 2], f32)>,
    totals: [Vec<f32>; 2],
    counted: [Vec<f32>; 2],
}

impl Observer {
    pub fn observe(
        &mut self,
        parameters: &Parameters,
        pair: [&[Token]; 2],
        pass: Pass,
        seen: &mut Observations,
    ) {
        let inference = &mut self.inference;
        inference.run(parameters, pair, pass.stage, pass.learns_distortion);
        self.agree(pair, pass);
        self.observe_links(pair, seen);
        if pass.learns_distortion {
            for (index, direction) in self.inference.directions.iter().enumerate() {
                let side = &parameters.sides[index];
                observe_distortion(direction, side, pair[index], &mut seen.distortion[index]);
            }
        }
    }

    /// Weighs each link by the product of its posteriors in the two directions.
    fn agree(&mut self, pair: [&[Token]; 2], pass: Pass) {
        self.agreed.clear();
        for (totals, tokens) in self.totals.iter_mut().zip(pair) {
            zero(totals, tokens.len());
        }
        let least = LEAST_LINK * MASS_SMOOTHING / (1.0 + MASS_SMOOTHING);
        let least_sum = 2.0 * if pass.first { least } else { least.sqrt() };
        self.inference
            .for_each_link(least_sum, |link, [one, other]| {
                let product = one * other;
                let weight = if pass.first { product.sqrt() } else { product };
                self.totals[0][link[0]] += weight;
                self.totals[1][link[1]] += weight;
                self.agreed.push((link, weight));
            });
    }

    fn observe_links(&mut self, pair: [&[Token]; 2], seen: &mut Observations) {
        for (counted, tokens) in self.counted.iter_mut().zip(pair) {
            zero(counted, tokens.len());
        }
        for &([source, target], weight) in &self.agreed {
            let total = self.totals[0][source].max(self.totals[1][target]);
            let weight = weight * (1.0 + MASS_SMOOTHING) / (total + MASS_SMOOTHING);
            if weight > LEAST_LINK {
                self.counted[0][source] += weight;
                self.counted[1][target] += weight;
                let words = [pair[0][source].terms[0], pair[1][target].terms[0]];
                if !words.contains(&UNKNOWN) {
                    seen.links.push((words, weight));
                }
            }
        }
        for ((seen, tokens), counted) in seen.tokens.iter_mut().zip(pair).zip(&self.counted) {
            let words = tokens.iter().map(|token| token.terms[0]);
            seen.extend(words.zip(counted.iter().copied()));
        }
    }
}

fn observe_distortion(
    direction: &Direction,
    side: &Side,
    tokens: &[Token],
    seen: &mut Vec<(u32, Distortion)>,
) {
    let places = tokens
        .iter()
        .map(|token| side.terms[token.word()].distortion);
    let mut places = std::iter::once(START).chain(places);
    for (block, jumps) in direction.jumps.iter().enumerate() {
        let fertilities = fertility::distribution(&direction.posteriors, block);
        for (lane, place) in (0..LANES).zip(&mut places) {
            // No token can link to the start state, so its fertility is not counted.
            let is_word = f32::from(place != START);
            let distortion = Distortion {
                jumps: std::array::from_fn(|kind| jumps.0[kind].0[lane]),
                fertilities: std::array::from_fn(|links| is_word * fertilities[links].0[lane]),
            };
            seen.push((place, distortion));
        }
    }
}
