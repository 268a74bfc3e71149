//! How well each token explains each token of the other side, in both directions at once.
//!
//! With c the lexicon's weight, n the chosen term's links and β the back-off, each level is
//!
//! ```text
//! t(v | u) = (c(u, v) + β · t(v's prefix | u's prefix) · p(v | v's prefix)) / (n(u) + β)
//! ```
//!
//! and below the shortest prefix lies the frequency p(v). Like spelling adds to the words' c.
//! Dividing by p(v) changes no posterior, keeps the numbers near 1, and unrolls the levels to
//!
//! ```text
//! t(v | u) / p(v) = rest(u) + Σ c(u, v) · share(u) · rarity(v)
//! ```

use super::common::Entry;
use super::lanes::{Lanes, MOST_LANES, Matrix, set_lane, zero};
use super::lexicon::Row;
use super::parameters::Parameters;
use super::spelling::LEVELS;
use super::vocabulary::{Token, TokenPair};
use morphcut_runtime::prefetch::prefetch;
use multiversion::multiversion;
use std::array::from_fn;

/// The β of the formula: how many links the estimate from shorter prefixes counts as.
const BACK_OFF: f32 = 20.0;
/// Two tokens with the same spelling count as having been linked this many times.
const SPELLING_WEIGHT: f32 = 0.25;
/// The prior probability of choosing the null word.
const NULL_PROBABILITY: f32 = 0.3;
/// Bounds on an emission, within which the HMM's sums stay normal numbers.
const MIN_EMISSION: f32 = 1e-6;
const MAX_EMISSION: f32 = 1e7;

/// One direction's emissions, each times the prior of its being null or not.
///
/// Past the end of a lane's sentences every word has 0 and the null word 1, which changes no sum.
#[derive(Default)]
pub struct Emissions<V> {
    pub words: Matrix<V>,
    pub null: Vec<V>,
    /// For each lane, how many tokens choose, and among how many.
    pub sizes: [[usize; 2]; MOST_LANES],
}

impl<V: Lanes> Emissions<V> {
    /// Makes room for pairs of these `sizes`. Every word's emission is then still to be written.
    pub fn reset(&mut self, sizes: [[usize; 2]; MOST_LANES]) {
        let [rows, columns] =
            [0, 1].map(|side| sizes.iter().fold(0, |most, size| size[side].max(most)));
        self.sizes = sizes;
        self.words.resize(rows, columns);
        self.null.clear();
        self.null.resize(rows, V::all(1.0));
    }
}

/// A token with its terms of the unrolled formula.
#[derive(Clone, Copy)]
struct Factors {
    token: Token,
    share: [f32; LEVELS],
    rarity: [f32; LEVELS],
    rest: f32,
    /// Its place among the common words, if it is one.
    rank: Option<u32>,
}

impl Factors {
    #[inline(always)]
    fn of(token: &Token, side: usize, parameters: &Parameters) -> Self {
        let terms = &parameters.sides[side].terms;
        let mut share = [0.0; LEVELS];
        let mut rarity = [0.0; LEVELS];
        let mut rest = 1.0 - NULL_PROBABILITY;
        for level in 0..LEVELS {
            let term = &terms[token.terms[level] as usize];
            share[level] = rest / (term.links + BACK_OFF);
            rarity[level] = term.rarity;
            rest = share[level] * BACK_OFF;
        }
        Self {
            token: *token,
            share,
            rarity,
            rest,
            rank: parameters.common.rank(side, terms[token.word()].distortion),
        }
    }

    #[inline(always)]
    fn emit(&self, chooser: &Self, weights: &[f32; LEVELS]) -> f32 {
        let mut sum = self.rest;
        for (level, &weight) in weights.iter().enumerate() {
            sum += weight * self.share[level] * chooser.rarity[level];
        }
        sum.clamp(MIN_EMISSION, MAX_EMISSION)
    }
}

/// The tokens of one lane's pair.
#[derive(Default)]
struct Lane {
    sources: Vec<Factors>,
    targets: Vec<Factors>,
    /// The positions of the common target words with their ranks, and the positions of the others.
    common: Vec<[u32; 2]>,
    rare: Vec<u32>,
    /// The targets whose emissions with the current source are not remembered.
    wanted: Vec<u32>,
    /// Those of them that may have a weight at the next level.
    candidates: Vec<u32>,
    /// Each target's weights with the current source, which are all 0 between sources.
    weights: Vec<[f32; LEVELS]>,
}

#[derive(Default)]
pub struct Buffers<V> {
    lanes: [Lane; MOST_LANES],
    /// For each target, its emissions with the current source in both directions.
    row: Vec<[V; 2]>,
}

/// Works out the emissions of `pairs`, one to a lane: when the target chooses, and when the source does.
#[multiversion(targets("x86_64+avx2+popcnt"))]
pub fn fill<V: Lanes>(
    parameters: &Parameters,
    pairs: &[TokenPair<'_>],
    buffers: &mut Buffers<V>,
    mut directions: [&mut Emissions<V>; 2],
) {
    for (side, emissions) in directions.iter_mut().enumerate() {
        emissions.start(pairs, side, parameters);
    }
    let lanes = &mut buffers.lanes[..pairs.len()];
    for (lane, pair) in lanes.iter_mut().zip(pairs) {
        lane.reset(*pair, parameters);
    }
    let [from_sources, from_targets] = directions.map(|emissions| &mut emissions.words);
    // All lanes take each step together, so that their cache misses overlap.
    for source in 0..from_targets.rows() {
        zero(&mut buffers.row, from_targets.columns());
        let row = &mut buffers.row[..];
        for (index, lane) in lanes.iter_mut().enumerate() {
            lane.recall(source, parameters, |target, both| {
                set_lane(&mut row[target], index, &both)
            });
        }
        // Two words can have a weight only if their prefixes do, so shorter prefixes go first.
        for level in (0..LEVELS).rev() {
            for lane in &mut *lanes {
                lane.warm(source, level, parameters);
            }
            for lane in &mut *lanes {
                lane.weigh(source, level, parameters);
            }
        }
        for (index, lane) in lanes.iter_mut().enumerate() {
            lane.emit(source, parameters, |target, both| {
                set_lane(&mut row[target], index, &both)
            });
        }
        let cells = from_targets.row_mut(source).iter_mut().zip(row);
        for (target, (cell, &mut [by_target, by_source])) in cells.enumerate() {
            *from_sources.at_mut(target, source) = by_target;
            *cell = by_source;
        }
    }
}

impl<V: Lanes> Emissions<V> {
    /// Sets up the direction that chooses from `side`, with the emissions of its null word.
    #[inline(always)]
    fn start(&mut self, pairs: &[TokenPair<'_>], side: usize, parameters: &Parameters) {
        let size = |pair: &TokenPair<'_>| [pair[1 - side].len(), pair[side].len()];
        self.reset(from_fn(|lane| pairs.get(lane).map_or([0; 2], size)));
        let terms = &parameters.sides[1 - side].terms;
        for (lane, pair) in pairs.iter().enumerate() {
            for (null, token) in self.null.iter_mut().zip(pair[1 - side]) {
                let emission = NULL_PROBABILITY * terms[token.word()].null;
                *null.lane_mut(lane) = emission.clamp(MIN_EMISSION, MAX_EMISSION);
            }
        }
    }
}

impl Lane {
    #[inline(always)]
    fn reset(&mut self, [sources, targets]: TokenPair<'_>, parameters: &Parameters) {
        self.sources.clear();
        for token in sources {
            for term in token.terms {
                prefetch(&parameters.lexicon.starts, term as usize);
            }
            self.sources.push(Factors::of(token, 0, parameters));
        }
        self.targets.clear();
        self.common.clear();
        self.rare.clear();
        for (position, token) in (0..).zip(targets) {
            let factors = Factors::of(token, 1, parameters);
            self.targets.push(factors);
            match factors.rank {
                Some(rank) => self.common.push([position, rank]),
                None => self.rare.push(position),
            }
        }
        zero(&mut self.weights, targets.len());
    }

    /// The remembered emissions of a source token, if it is a common word.
    #[inline(always)]
    fn remembered<'a>(&self, source: usize, parameters: &'a Parameters) -> Option<&'a [Entry]> {
        Some(parameters.common.row(self.sources.get(source)?.rank?))
    }

    /// Shows `write` the remembered emissions of a source token, and lists the others as wanted.
    #[inline(always)]
    fn recall(
        &mut self,
        source: usize,
        parameters: &Parameters,
        mut write: impl FnMut(usize, [f32; 2]),
    ) {
        if let Some(next) = self.remembered(source + 1, parameters) {
            (self.common.iter()).for_each(|&[_, rank]| prefetch(next, rank as usize));
        }
        self.wanted.clear();
        if let Some(entries) = self.remembered(source, parameters) {
            self.wanted.extend(&self.rare);
            for &[target, rank] in &self.common {
                match entries[rank as usize].get() {
                    Some(both) => write(target as usize, both),
                    None => self.wanted.push(target),
                }
            }
        } else if source < self.sources.len() {
            self.wanted.extend(0..self.targets.len() as u32);
        }
        self.candidates.clone_from(&self.wanted);
    }

    /// The lexicon's row for one level of a source token, if there is any need of it.
    #[inline(always)]
    fn row<'a>(&self, source: usize, level: usize, parameters: &'a Parameters) -> Option<Row<'a>> {
        self.candidates.first()?;
        let row = parameters
            .lexicon
            .row(self.sources[source].token.terms[level]);
        (!row.is_empty()).then_some(row)
    }

    /// Asks for the buckets that [`Self::weigh`] will read.
    #[inline(always)]
    fn warm(&mut self, source: usize, level: usize, parameters: &Parameters) {
        let Some(row) = self.row(source, level, parameters) else {
            return self.candidates.clear();
        };
        let targets = &self.targets[..];
        for &target in &self.candidates {
            let bucket = row.bucket(targets[target as usize].token.terms[level]);
            prefetch(std::slice::from_ref(bucket), 0);
        }
    }

    /// Looks up the candidates' weights at one level, and keeps those that have one.
    #[inline(always)]
    fn weigh(&mut self, source: usize, level: usize, parameters: &Parameters) {
        let Some(row) = self.row(source, level, parameters) else {
            return;
        };
        let targets = &self.targets[..];
        let weights = &mut self.weights[..targets.len()];
        let candidates = &mut self.candidates[..];
        let mut kept = 0;
        for index in 0..candidates.len() {
            let target = candidates[index];
            let term = targets[target as usize].token.terms[level];
            let weight = row.bucket(term).weight(term);
            weights[target as usize][level] = weight;
            candidates[kept] = target;
            kept += usize::from(weight > 0.0);
        }
        self.candidates.truncate(kept);
    }

    /// Shows `write` the wanted emissions, and remembers those of two common words.
    #[inline(always)]
    fn emit(
        &mut self,
        source: usize,
        parameters: &Parameters,
        mut write: impl FnMut(usize, [f32; 2]),
    ) {
        let entries = self.remembered(source, parameters).unwrap_or_default();
        let Some(&source) = self.sources.get(source) else {
            return;
        };
        let targets = &self.targets[..];
        let all_weights = &mut self.weights[..targets.len()];
        for &position in &self.wanted {
            let target = &targets[position as usize];
            let mut weights = std::mem::take(&mut all_weights[position as usize]);
            weights[0] += SPELLING_WEIGHT * source.token.pairs.likeness(target.token.pairs);
            let both = [
                source.emit(target, &weights),
                target.emit(&source, &weights),
            ];
            write(position as usize, both);
            if !entries.is_empty()
                && let Some(rank) = target.rank
            {
                entries[rank as usize].set(both);
            }
        }
    }
}
