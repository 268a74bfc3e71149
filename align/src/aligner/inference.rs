//! The posteriors of sentence pairs' links in both directions, for a group of pairs at once.

use super::distortion::{Distortion, START};
use super::emissions::{self, Emissions};
use super::fertility::{self, Fertility};
use super::hmm::{self, Hmm};
use super::lanes::{Lanes, MOST_LANES, Matrix, get_lane};
use super::parameters::{Parameters, Side};
use super::transitions::{self, ByJump, Transitions};
use super::viterbi::best_path;
use super::vocabulary::TokenPair;
use multiversion::multiversion;

/// The models that training goes through, each starting from the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Ibm1,
    Hmm,
    Fertility,
}

/// A link that may hold.
#[derive(Clone, Copy)]
pub struct Candidate {
    /// Its source and target positions.
    pub positions: [u32; 2],
    /// Its posterior when the target chooses, and when the source does.
    pub posteriors: [f32; 2],
}

/// Inference on a group of pairs, however many lanes it has. No pair may have an empty side.
pub trait Inference {
    /// Computes the posteriors. With `count`, also counts the jumps.
    fn run(&mut self, parameters: &Parameters, pairs: &[TokenPair<'_>], stage: Stage, count: bool);

    /// For each pair and direction, the logarithm of how much likelier the HMM finds the tokens that
    /// choose than their frequencies alone do.
    fn log_odds(&mut self, parameters: &Parameters, pairs: &[TokenPair<'_>]) -> Vec<[f32; 2]>;

    /// For each pair of the last run, the links whose two posteriors sum to more than `least`, in
    /// order of source and then target.
    fn candidates(&mut self, least: f32) -> &[Vec<Candidate>];

    /// The position on `side` that each token of the other side chooses on the likeliest path.
    fn best_path(&self, lane: usize, side: usize) -> Vec<Option<usize>>;

    /// Shows `visit` each lane and state of `side`, with the jumps and fertilities that the last run
    /// expects of it.
    fn distortion(&self, side: usize, visit: &mut dyn FnMut(usize, usize, Distortion));
}

/// One direction's view of the pairs.
#[derive(Default)]
struct Direction<V> {
    emissions: Emissions<V>,
    transitions: Transitions<V>,
    posteriors: Matrix<V>,
    /// How often each state took each jump, if that was asked for.
    jumps: Vec<ByJump<V>>,
}

/// The posteriors of the last group, in buffers that are reused for the next.
#[derive(Default)]
pub struct Group<V> {
    directions: [Direction<V>; 2],
    buffers: emissions::Buffers<V>,
    hmm: Hmm<V>,
    fertility: Fertility<V>,
    candidates: [Vec<Candidate>; MOST_LANES],
}

impl<V: Lanes> Inference for Group<V> {
    fn run(&mut self, parameters: &Parameters, pairs: &[TokenPair<'_>], stage: Stage, count: bool) {
        let both = self.directions.each_mut().map(|d| &mut d.emissions);
        emissions::fill(parameters, pairs, &mut self.buffers, both);
        for (index, direction) in self.directions.iter_mut().enumerate() {
            let side = &parameters.sides[index];
            if stage == Stage::Ibm1 {
                hmm::without_order(&direction.emissions, &mut direction.posteriors);
                continue;
            }
            direction.set_transitions(side, index, pairs);
            let Direction {
                emissions,
                transitions,
                posteriors,
                jumps,
            } = direction;
            if stage == Stage::Fertility {
                hmm::forward_backward(&mut self.hmm, emissions, transitions, posteriors, None);
                self.fertility.reset(posteriors.columns());
                for (lane, pair) in pairs.iter().enumerate() {
                    let rows = pair[index].iter().map(|token| side.distortion_of(token));
                    self.fertility.set(lane, rows.map(|row| &row.fertilities));
                }
                fertility::reweigh(&mut self.fertility, posteriors, &mut emissions.words);
            }
            let jumps = count.then_some(jumps);
            hmm::forward_backward(&mut self.hmm, emissions, transitions, posteriors, jumps);
        }
    }

    fn log_odds(&mut self, parameters: &Parameters, pairs: &[TokenPair<'_>]) -> Vec<[f32; 2]> {
        let both = self.directions.each_mut().map(|d| &mut d.emissions);
        emissions::fill(parameters, pairs, &mut self.buffers, both);
        let odds = [0, 1].map(|index| {
            let direction = &mut self.directions[index];
            direction.set_transitions(&parameters.sides[index], index, pairs);
            hmm::log_likelihood(
                &mut self.hmm,
                &direction.emissions,
                &direction.transitions,
                &mut direction.posteriors,
            )
        });
        (0..pairs.len()).map(|lane| get_lane(&odds, lane)).collect()
    }

    fn candidates(&mut self, least: f32) -> &[Vec<Candidate>] {
        let posteriors = self.directions.each_ref().map(|d| &d.posteriors);
        find_candidates(posteriors, least, &mut self.candidates);
        &self.candidates
    }

    fn best_path(&self, lane: usize, side: usize) -> Vec<Option<usize>> {
        let direction = &self.directions[side];
        best_path(&direction.emissions, &direction.transitions, lane)
    }

    fn distortion(&self, side: usize, visit: &mut dyn FnMut(usize, usize, Distortion)) {
        let direction = &self.directions[side];
        for (state, jumps) in direction.jumps.iter().enumerate() {
            // No token can link to the start state, so it has no fertility.
            let fertilities = (state.checked_sub(1))
                .map(|column| fertility::distribution(&direction.posteriors, column))
                .unwrap_or_default();
            for (lane, &[rows, columns]) in direction.emissions.sizes.iter().enumerate() {
                if rows > 0 && state <= columns {
                    let expected = Distortion {
                        jumps: get_lane(jumps, lane),
                        fertilities: get_lane(&fertilities, lane),
                    };
                    visit(lane, state, expected);
                }
            }
        }
    }
}

impl<V: Lanes> Direction<V> {
    fn set_transitions(&mut self, side: &Side, index: usize, pairs: &[TokenPair<'_>]) {
        self.transitions.reset(self.emissions.words.columns());
        for (lane, pair) in pairs.iter().enumerate() {
            let rows = pair[index].iter().map(|token| side.distortion_of(token));
            let states = std::iter::once(&side.distortion[START as usize]).chain(rows);
            self.transitions.set(lane, states.map(|row| &row.jumps));
        }
        transitions::normalise(&mut self.transitions);
    }
}

#[multiversion(targets("x86_64+avx2+popcnt"))]
fn find_candidates<V: Lanes>(
    posteriors: [&Matrix<V>; 2],
    least: f32,
    found: &mut [Vec<Candidate>; MOST_LANES],
) {
    let [from_sources, from_targets] = posteriors;
    found.iter_mut().for_each(Vec::clear);
    for source in 0..from_targets.rows() {
        // The cells are gathered as bits first, since a branch for each would often be mispredicted.
        for (run, cells) in from_targets.row(source).chunks(8).enumerate() {
            let mut bits = 0_u64;
            for (offset, &by_source) in cells.iter().enumerate() {
                let sum = from_sources.at(8 * run + offset, source) + by_source;
                bits |= u64::from(sum.above(least)) << (MOST_LANES * offset);
            }
            while bits != 0 {
                let bit = bits.trailing_zeros() as usize;
                let (offset, lane) = (bit / MOST_LANES, bit % MOST_LANES);
                let target = 8 * run + offset;
                found[lane].push(Candidate {
                    positions: [source as u32, target as u32],
                    posteriors: [
                        from_sources.row(target)[source].lane(lane),
                        cells[offset].lane(lane),
                    ],
                });
                bits &= bits - 1;
            }
        }
    }
}
