//! Tests of the HMM, its best path and fertility against every alignment, enumerated.

use super::emissions::Emissions;
use super::fertility::{self, FERTILITIES, Fertility};
use super::hmm::{Hmm, forward_backward};
use super::lanes::{Lanes, MOST_LANES, Matrix, Wide};
use super::transitions::{JUMPS, REACH, Transitions, UNIFORM, normalise};
use super::viterbi::best_path;
use proptest::collection::vec;
use proptest::prelude::*;

type Path = Vec<Option<usize>>;

#[derive(Debug)]
struct Case {
    /// For each choosing token: the null word, then each position.
    emissions: Vec<Vec<f32>>,
    /// For the start, then each position.
    jumps: Vec<[f32; JUMPS]>,
}

/// Wide enough for far jumps, or long enough for runs of null words.
fn cases() -> impl Strategy<Value = Case> {
    prop_oneof![(1..20_usize, 1..4_usize), (1..4_usize, 4..7_usize)].prop_flat_map(
        |(tokens, rows)| {
            let emissions = vec(vec(0.01..5.0_f32, tokens + 1), rows);
            let jumps = vec(prop::array::uniform(0.01..1.0_f32), tokens + 1);
            (emissions, jumps).prop_map(|(emissions, jumps)| Case { emissions, jumps })
        },
    )
}

fn kind(from: usize, to: usize) -> usize {
    let far = REACH as isize + 1;
    ((to as isize - from as isize).clamp(-far, far) + far) as usize
}

impl Case {
    fn tokens(&self) -> usize {
        self.jumps.len() - 1
    }

    fn transition(&self, from: usize, to: usize) -> f64 {
        let states = || 1..=self.tokens();
        let weight = |to| {
            let alike = states().filter(|&other| kind(from, other) == kind(from, to));
            f64::from(self.jumps[from][kind(from, to)]) / alike.count() as f64
        };
        let uniform = f64::from(UNIFORM);
        (1.0 - uniform) * weight(to) / states().map(weight).sum::<f64>()
            + uniform / self.tokens() as f64
    }

    /// Every path with its posterior probability.
    fn paths(&self) -> Vec<(Path, f64)> {
        let mut paths = vec![(Path::new(), 1.0)];
        for emissions in &self.emissions {
            let mut longer = Vec::new();
            for (path, weight) in &paths {
                let from = path.iter().flatten().last().map_or(0, |last| last + 1);
                for (to, &emission) in emissions.iter().enumerate() {
                    let step = if to == 0 {
                        1.0
                    } else {
                        self.transition(from, to)
                    };
                    let path = [&path[..], &[to.checked_sub(1)]].concat();
                    longer.push((path, weight * step * f64::from(emission)));
                }
            }
            paths = longer;
        }
        let total: f64 = paths.iter().map(|(_, weight)| weight).sum();
        paths.iter_mut().for_each(|(_, weight)| *weight /= total);
        paths
    }
}

/// The cases in one lane each, so that all but the largest are padded.
fn model(cases: &[Case]) -> (Emissions<Wide>, Transitions<Wide>) {
    let mut emissions = Emissions::<Wide>::default();
    let mut transitions = Transitions::default();
    let size = |case: &Case| [case.emissions.len(), case.tokens()];
    emissions.reset(std::array::from_fn(|lane| {
        cases.get(lane).map_or([0; 2], size)
    }));
    transitions.reset(emissions.words.columns());
    for (lane, case) in cases.iter().enumerate() {
        for (row, values) in case.emissions.iter().enumerate() {
            *emissions.null[row].lane_mut(lane) = values[0];
            for (token, &value) in values[1..].iter().enumerate() {
                *emissions.words.at_mut(row, token).lane_mut(lane) = value;
            }
        }
        transitions.set(lane, case.jumps.iter());
    }
    normalise(&mut transitions);
    (emissions, transitions)
}

fn close(found: f32, expected: f64) -> bool {
    (f64::from(found) - expected).abs() < 2e-5 + 1e-4 * expected
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn posteriors_and_jump_counts_are_sums_over_all_paths(cases in vec(cases(), 1..=MOST_LANES)) {
        let (emissions, transitions) = model(&cases);
        let mut posteriors = Matrix::default();
        let mut jumps = Vec::new();
        let hmm = &mut Hmm::default();
        forward_backward(hmm, &emissions, &transitions, &mut posteriors, Some(&mut jumps));

        for (lane, case) in cases.iter().enumerate() {
            let mut links = vec![vec![0.0; posteriors.columns()]; posteriors.rows()];
            let mut taken = vec![[0.0; JUMPS]; jumps.len()];
            for (path, probability) in case.paths() {
                let mut from = 0;
                for (row, choice) in path.into_iter().enumerate() {
                    let Some(token) = choice else { continue };
                    links[row][token] += probability;
                    taken[from][kind(from, token + 1)] += probability;
                    from = token + 1;
                }
            }
            for (row, links) in links.iter().enumerate() {
                for (token, &expected) in links.iter().enumerate() {
                    prop_assert!(close(posteriors.at(row, token).lane(lane), expected));
                }
            }
            for (found, &expected) in jumps.as_flattened().iter().zip(taken.as_flattened()) {
                prop_assert!(close(found.lane(lane), expected));
            }
        }
    }

    #[test]
    fn no_path_is_likelier_than_the_viterbi_path(cases in vec(cases(), 2)) {
        let (emissions, transitions) = model(&cases);
        for (lane, case) in cases.iter().enumerate() {
            let found = best_path(&emissions, &transitions, lane);
            let paths = case.paths();
            let (_, best) = paths.iter().find(|(path, _)| *path == found).unwrap();
            prop_assert!(paths.iter().all(|(_, other)| *other <= best * 1.0001));
        }
    }

    #[test]
    fn fertility_messages_are_ratios_over_all_sets_of_links(
        linked in vec(0.0..1.0_f32, 1..8),
        distribution in prop::array::uniform::<_, FERTILITIES>(0.1..1.0_f32),
    ) {
        let mut posteriors = Matrix::default();
        let mut emissions = Matrix::default();
        posteriors.resize(linked.len(), 1);
        emissions.resize(linked.len(), 1);
        for (row, &probability) in linked.iter().enumerate() {
            *posteriors.at_mut(row, 0) = probability;
            *emissions.at_mut(row, 0) = 1.0;
        }
        let mut fertility = Fertility::default();
        fertility.reset(1);
        fertility.set(0, [&distribution].into_iter());
        fertility::reweigh(&mut fertility, &posteriors, &mut emissions);

        for row in 0..linked.len() {
            // The weight of the sets without this link, and of those with it.
            let mut sums = [0.0; 2];
            for set in 0..1_usize << linked.len() {
                let others = linked.iter().enumerate().filter(|&(other, _)| other != row);
                let chance = others.map(|(other, &p)| if set >> other & 1 == 1 { p } else { 1.0 - p });
                let links = (set.count_ones() as usize).min(FERTILITIES - 1);
                let weight = distribution[links] * (1..=links).product::<usize>() as f32;
                sums[set >> row & 1] += f64::from(chance.product::<f32>() * weight);
            }
            prop_assert!(close(emissions.at(row, 0), sums[1] / sums[0]));
        }
    }
}
