//! The rounds: train, choose a threshold on dev, and accept the cells above it.

use super::cell::{Cell, WEIGHTS};
use super::options::{Options, Part};
use morphcut_runtime::{Budget, Result};
use morphcut_train::logistic::{Block, Classifier, Examples, Training};
use rustc_hash::FxHashSet;
use std::ops::AddAssign;

/// Soft labels are counted in fixed point with this unit, so that sums are the same in any order.
const VOTE: u64 = 1 << 10;
const BLOCK_CELLS: usize = 1 << 11;
const TRAINING: Training = Training {
    weights: WEIGHTS,
    variance: 1.0,
    max_iterations: 100,
};
/// The total weight of the accepted candidates, relative to that of the seed's phrase pairs. At
/// full weight they would outnumber the only labels that are known.
const ACCEPTED_WEIGHT: f64 = 0.25;
/// The precision to keep on dev if none is asked for.
const USUAL_PRECISION: f64 = 0.8;

/// The candidates of one cell.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub corpus: u64,
    /// For the seed and for dev, the votes for yes and for no.
    votes: [[u64; 2]; 2],
}

impl Tally {
    pub fn vote(&mut self, part: Part, truth: f32) {
        let yes = (truth * VOTE as f32).round() as u64;
        self.votes[part as usize][0] += yes;
        self.votes[part as usize][1] += VOTE - yes;
    }

    fn labels(&self, part: Part) -> [f64; 2] {
        self.votes[part as usize].map(|votes| votes as f64 / VOTE as f64)
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.corpus += other.corpus;
        let sums = self.votes.as_flattened_mut().iter_mut();
        sums.zip(other.votes.as_flattened())
            .for_each(|(sum, votes)| *sum += votes);
    }
}

/// How a round ended.
#[derive(Clone, Copy, Debug)]
pub struct Round {
    /// The round's number, from 1.
    pub number: u32,
    /// The least probability that it accepted, if any.
    pub threshold: Option<f64>,
    /// The candidates that it added.
    pub new: u64,
    /// All that are accepted so far.
    pub accepted: u64,
    /// The share of those in dev that are right.
    pub precision: f64,
    /// The share of dev's right candidates that are accepted.
    pub recall: f64,
}

/// Returns the accepted cells. They hold at most `room` candidates, but the best cell is always
/// allowed.
pub fn run(
    tallies: &[(Cell, Tally)],
    options: &Options,
    room: u64,
    budget: &Budget,
    mut on_event: impl FnMut(Round),
) -> Result<FxHashSet<Cell>> {
    let right = |part| tallies.iter().map(|(_, t)| t.labels(part)[0]).sum::<f64>();
    // A corpus of one or two pairs has no dev set, so the seed stands in for it.
    let dev = if right(Part::Dev) > 0.0 {
        Part::Dev
    } else {
        Part::Seed
    };
    let mut accepted = FxHashSet::default();
    let mut count = 0;
    let mut found = [0.0; 2];
    for number in 1..=options.max_rounds {
        let weight = ACCEPTED_WEIGHT * right(Part::Seed) / (count as f64).max(1.0);
        let classifier = train(tallies, &accepted, weight, budget)?;
        let open = tallies.iter().filter(|(cell, _)| !accepted.contains(cell));
        let mut ranked: Vec<_> = open
            .map(|(cell, tally)| (classifier.probability(&cell.features()), *cell, tally))
            .collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let sizes = ranked.iter().scan(count, |size, (_, _, tally)| {
            let before = std::mem::replace(size, *size + tally.corpus);
            (before == 0 || *size <= room).then_some(())
        });
        let affordable = sizes.count();
        let labels = ranked[..affordable].iter();
        let labels = labels.map(|(_, _, tally)| tally.labels(dev));
        let taken = &ranked[..cut(labels, found, right(dev), options.precision)];
        let new: u64 = taken.iter().map(|(_, _, tally)| tally.corpus).sum();
        for (_, cell, tally) in taken {
            accepted.insert(*cell);
            found = add(found, tally.labels(dev));
        }
        count += new;
        on_event(Round {
            number,
            threshold: taken.last().map(|last| last.0),
            new,
            accepted: count,
            precision: precision(found),
            recall: found[0] / right(dev).max(f64::MIN_POSITIVE),
        });
        if new == 0 {
            break;
        }
    }
    Ok(accepted)
}

/// Trains on the seed, and on the accepted candidates as yes with `weight` each.
fn train(
    tallies: &[(Cell, Tally)],
    accepted: &FxHashSet<Cell>,
    weight: f64,
    budget: &Budget,
) -> Result<Classifier> {
    let mut examples = Examples::new(budget, 10);
    for tallies in tallies.chunks(BLOCK_CELLS) {
        let mut block = Block::default();
        for (cell, tally) in tallies {
            let [mut yes, no] = tally.labels(Part::Seed);
            if accepted.contains(cell) {
                yes += weight * tally.corpus as f64;
            }
            if yes + no > 0.0 {
                block.push(&cell.features(), [yes as f32, no as f32]);
            }
        }
        examples.push(&block)?;
    }
    Classifier::train(&examples, TRAINING, budget, |_| {})
}

/// How many of the ranked cells to take, given their dev labels, those `found` already, and
/// how many are `right` in all.
///
/// One cut takes the most that keep the `wanted` precision. Another has the best F½, which counts
/// precision twice as much as recall. That one serves where the precision is out of reach, and
/// where none was asked for and it takes more.
fn cut(
    labels: impl Iterator<Item = [f64; 2]>,
    found: [f64; 2],
    right: f64,
    wanted: Option<f64>,
) -> usize {
    let f_half = |[yes, no]: [f64; 2]| yes / (0.25 * right + yes + no).max(f64::MIN_POSITIVE);
    let is_precise = |sums| precision(sums) >= wanted.unwrap_or(USUAL_PRECISION);
    let mut sums = found;
    let mut best = (f_half(found), 0);
    let mut precise = is_precise(found).then_some(0);
    for (taken, labels) in (1..).zip(labels) {
        sums = add(sums, labels);
        if f_half(sums) > best.0 {
            best = (f_half(sums), taken);
        }
        if labels[0] > 0.0 && is_precise(sums) {
            precise = Some(taken);
        }
    }
    match (precise, wanted) {
        (Some(taken), Some(_)) => taken,
        _ => best.1.max(precise.unwrap_or(0)),
    }
}

fn add(sums: [f64; 2], labels: [f64; 2]) -> [f64; 2] {
    [sums[0] + labels[0], sums[1] + labels[1]]
}

fn precision([right, wrong]: [f64; 2]) -> f64 {
    right / (right + wrong).max(f64::MIN_POSITIVE)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_cut_keeps_the_precision_asked_for_or_else_the_best_f_half() {
        // The precisions after each cell are 0.9, 0.85, 0.72 and 0.45.
        let labels = [[9.0, 1.0], [8.0, 2.0], [19.0, 11.0], [0.0, 30.0]];
        let cut = |right, wanted| super::cut(labels.into_iter(), [0.0; 2], right, wanted);
        assert_eq!(cut(100.0, Some(0.88)), 1);
        assert_eq!(cut(100.0, Some(0.8)), 2);
        assert_eq!(cut(100.0, Some(0.1)), 3);
        assert_eq!(cut(100.0, Some(0.99)), 3);
        assert_eq!(cut(100.0, None), 3);
    }
}
