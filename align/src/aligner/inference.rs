//! The posteriors of one sentence pair's links, in both directions.

use super::distortion::START;
use super::emissions::{self, Emissions};
use super::fertility::{self, Fertility};
use super::hmm::{self, Hmm};
use super::lanes::Matrix;
use super::parameters::{Parameters, Side};
use super::transitions::{ByJump, Transitions};
use super::vocabulary::Token;

/// The models that training goes through, each starting from the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Ibm1,
    Hmm,
    Fertility,
}

/// One direction's view of a pair.
#[derive(Default)]
pub struct Direction {
    pub emissions: Emissions,
    pub transitions: Transitions,
    pub posteriors: Matrix,
    /// How often each state took each jump, if that was asked for.
    pub jumps: Vec<ByJump>,
}

/// The posteriors of the last pair, in buffers that are reused for the next.
#[derive(Default)]
pub struct Inference {
    pub directions: [Direction; 2],
    buffers: emissions::Buffers,
    hmm: Hmm,
    fertility: Fertility,
}

impl Inference {
    /// Computes the posteriors of a pair with no empty side. With `count`, also counts its jumps.
    pub fn run(&mut self, parameters: &Parameters, pair: [&[Token]; 2], stage: Stage, count: bool) {
        let both = self.directions.each_mut().map(|d| &mut d.emissions);
        emissions::fill(parameters, pair, &mut self.buffers, both);
        let sides = parameters.sides.iter().zip(pair);
        for (direction, (side, tokens)) in self.directions.iter_mut().zip(sides) {
            let Direction {
                emissions,
                transitions,
                posteriors,
                jumps,
            } = direction;
            if stage == Stage::Ibm1 {
                hmm::without_order(emissions, posteriors);
                continue;
            }
            reset_transitions(side, tokens, transitions);
            if stage == Stage::Fertility {
                hmm::forward_backward(&mut self.hmm, emissions, transitions, posteriors, None);
                let fertilities = tokens
                    .iter()
                    .map(|token| &side.distortion_of(token).fertilities);
                self.fertility.reset(posteriors.blocks(), fertilities);
                fertility::reweigh(&mut self.fertility, posteriors, &mut emissions.words);
            }
            let jumps = count.then_some(jumps);
            hmm::forward_backward(&mut self.hmm, emissions, transitions, posteriors, jumps);
        }
    }

    /// For each direction, the logarithm of how much likelier the HMM finds the tokens that choose
    /// than their frequencies alone do. The pair must have no empty side.
    pub fn log_odds(&mut self, parameters: &Parameters, pair: [&[Token]; 2]) -> [f32; 2] {
        let both = self.directions.each_mut().map(|d| &mut d.emissions);
        emissions::fill(parameters, pair, &mut self.buffers, both);
        [0, 1].map(|index| {
            let Direction {
                emissions,
                transitions,
                posteriors,
                ..
            } = &mut self.directions[index];
            reset_transitions(&parameters.sides[index], pair[index], transitions);
            hmm::log_likelihood(&mut self.hmm, emissions, transitions, posteriors)
        })
    }

    /// Shows `visit` each source and target position with the posterior of their link when the
    /// target chooses and when the source does, if the two sum to more than `least`.
    #[inline]
    pub fn for_each_link(&self, least: f32, mut visit: impl FnMut([usize; 2], [f32; 2])) {
        let [from_sources, from_targets] = self.directions.each_ref().map(|d| &d.posteriors);
        for source in 0..from_targets.rows() {
            let row = from_targets.choices(source).iter();
            let cells = row.zip(from_sources.column(source));
            for (target, (&by_source, by_target)) in cells.enumerate() {
                if by_target + by_source > least {
                    visit([source, target], [by_target, by_source]);
                }
            }
        }
    }
}

fn reset_transitions(side: &Side, tokens: &[Token], transitions: &mut Transitions) {
    let rows = tokens.iter().map(|token| side.distortion_of(token));
    let states = std::iter::once(&side.distortion[START as usize]).chain(rows);
    transitions.reset(tokens.len(), states.map(|row| &row.jumps));
}
