//! The likeliest single path through one direction's HMM (Viterbi, 1967).

use super::emissions::Emissions;
use super::lanes::Lanes;
use super::transitions::{FAR_AHEAD, FAR_BACK, REACH, Transitions, jump};

/// The probability of a path, and the state that it comes from.
type Candidate = (f64, usize);

/// The position that each token of one lane chooses, or none for the null word.
pub fn best_path<V: Lanes>(
    emissions: &Emissions<V>,
    transitions: &Transitions<V>,
    lane: usize,
) -> Vec<Option<usize>> {
    let [rows, columns] = emissions.sizes[lane];
    let states = columns + 1;
    let mut best = vec![0.0; states];
    best[0] = 1.0;
    // For each token and state, the state jumped from.
    let mut origins: Vec<Option<u16>> = Vec::with_capacity(rows * states);
    for row in 0..rows {
        let null = emissions.null[row].lane(lane);
        let arrivals = best_arrivals(&best, transitions, lane);
        best[0] *= f64::from(null);
        origins.push(None);
        for (state, emission) in (1..states).zip(emissions.words.row(row)) {
            let (arrival, from) = arrivals[state];
            let linked = arrival * f64::from(emission.lane(lane));
            let unlinked = best[state] * f64::from(null);
            origins.push((linked > unlinked).then_some(from as u16));
            best[state] = linked.max(unlinked);
        }
        let highest = best.iter().copied().fold(0.0, f64::max);
        best.iter_mut().for_each(|score| *score /= highest);
    }
    let (_, mut state) = best.iter().copied().zip(0..).fold((0.0, 0), likelier);
    let mut path = vec![None; rows];
    for (choice, origins) in path.iter_mut().zip(origins.chunks(states)).rev() {
        if let Some(from) = origins[state] {
            *choice = Some(state - 1);
            state = from.into();
        }
    }
    path
}

/// The best jump into each state.
fn best_arrivals<V: Lanes>(
    best: &[f64],
    transitions: &Transitions<V>,
    lane: usize,
) -> Vec<Candidate> {
    let states = best.len();
    let leave = |from: usize, kind| {
        let probability = transitions.probability(lane, from, kind);
        (best[from] * f64::from(probability), from)
    };
    let near = (0..states).map(|to| {
        let origins = to.saturating_sub(REACH)..states.min(to + REACH + 1);
        let candidates = origins.map(|from| leave(from, jump(from, to)));
        candidates.fold((0.0, 0), likelier)
    });
    let mut arrivals: Vec<Candidate> = near.collect();
    let mut from_left = (0.0, 0);
    let mut from_right = (0.0, 0);
    for (from, to) in (0..).zip(REACH + 1..states) {
        from_left = likelier(from_left, leave(from, FAR_AHEAD));
        arrivals[to] = likelier(arrivals[to], from_left);
        let from = states - 1 - from;
        let to = states - 1 - to;
        from_right = likelier(from_right, leave(from, FAR_BACK));
        arrivals[to] = likelier(arrivals[to], from_right);
    }
    arrivals
}

fn likelier(first: Candidate, second: Candidate) -> Candidate {
    if second.0 > first.0 { second } else { first }
}
