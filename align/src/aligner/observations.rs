//! The expectation step of training by agreement (Liang, Taskar and Klein, 2006).

use super::counts::Observations;
use super::distortion::START;
use super::groups::Workspace;
use super::inference::{Candidate, Stage};
use super::lanes::zero;
use super::parameters::Parameters;
use super::vocabulary::{TokenPair, UNKNOWN};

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

impl Pass {
    /// The pass over the pairs that are read only for their rare words. It leaves out fertility,
    /// which costs a second sweep and hardly moves the counts of words.
    pub const OF_RARE_WORDS: Self = Self {
        stage: Stage::Hmm,
        first: false,
        learns_distortion: false,
    };
}

/// A thread's buffers.
#[derive(Default)]
pub struct Observer {
    workspace: Workspace,
    agreement: Agreement,
}

impl Observer {
    pub fn observe(
        &mut self,
        parameters: &Parameters,
        pairs: &[TokenPair<'_>],
        pass: Pass,
        seen: &mut Observations,
    ) {
        let least = LEAST_LINK * MASS_SMOOTHING / (1.0 + MASS_SMOOTHING);
        let least_sum = 2.0 * if pass.first { least } else { least.sqrt() };
        self.workspace.for_each_group(pairs, |inference, _, pairs| {
            inference.run(parameters, pairs, pass.stage, pass.learns_distortion);
            for (&pair, candidates) in pairs.iter().zip(inference.candidates(least_sum)) {
                self.agreement.weigh(pair, candidates, pass);
                self.agreement.observe_links(pair, seen);
            }
            for side in (0..2).filter(|_| pass.learns_distortion) {
                let terms = &parameters.sides[side].terms;
                inference.distortion(side, &mut |lane, state, expected| {
                    let token = state.checked_sub(1).map(|index| &pairs[lane][side][index]);
                    let row = token.map_or(START, |token| terms[token.word()].distortion);
                    seen.distortion[side].push((row, expected));
                });
            }
        });
    }
}

/// The links of one pair, weighed by how far the two directions agree on them.
#[derive(Default)]
struct Agreement {
    agreed: Vec<([usize; 2], f32)>,
    totals: [Vec<f32>; 2],
    counted: [Vec<f32>; 2],
}

impl Agreement {
    /// Weighs each link by the product of its posteriors in the two directions.
    fn weigh(&mut self, pair: TokenPair<'_>, candidates: &[Candidate], pass: Pass) {
        self.agreed.clear();
        for (totals, tokens) in self.totals.iter_mut().zip(pair) {
            zero(totals, tokens.len());
        }
        for candidate in candidates {
            let link = candidate.positions.map(|position| position as usize);
            let product = candidate.posteriors[0] * candidate.posteriors[1];
            let weight = if pass.first { product.sqrt() } else { product };
            self.totals[0][link[0]] += weight;
            self.totals[1][link[1]] += weight;
            self.agreed.push((link, weight));
        }
    }

    fn observe_links(&mut self, pair: TokenPair<'_>, seen: &mut Observations) {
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
