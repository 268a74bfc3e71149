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

use super::lanes::{LANES, Lanes, Matrix, blocks_for, flat, flat_mut, zero};
use super::lexicon::Lexicon;
use super::parameters::{Parameters, Side};
use super::spelling::LEVELS;
use super::vocabulary::{Token, UNKNOWN};
use bytemuck::{Pod, Zeroable};
use morphcut_runtime::prefetch::prefetch;
use multiversion::multiversion;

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
#[derive(Default)]
pub struct Emissions {
    pub words: Matrix,
    pub null: Vec<f32>,
}

/// The terms of the unrolled formula, for eight tokens.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Factors {
    share: [Lanes; LEVELS],
    rarity: [Lanes; LEVELS],
    rest: Lanes,
}

impl Factors {
    /// One token's factors in every lane.
    #[inline(always)]
    fn of(token: &Token, side: &Side) -> Self {
        let mut factors = Self::zeroed();
        let mut rest = 1.0 - NULL_PROBABILITY;
        for level in 0..LEVELS {
            let term = &side.terms[token.terms[level] as usize];
            let share = rest / (term.links + BACK_OFF);
            factors.share[level] = Lanes::all(share);
            factors.rarity[level] = Lanes::all(term.rarity);
            rest = share * BACK_OFF;
        }
        factors.rest = Lanes::all(rest);
        factors
    }

    #[inline(always)]
    fn set_lane(&mut self, lane: usize, token: &Self) {
        for level in 0..LEVELS {
            self.share[level].0[lane] = token.share[level].0[0];
            self.rarity[level].0[lane] = token.rarity[level].0[0];
        }
        self.rest.0[lane] = token.rest.0[0];
    }

    #[inline(always)]
    fn emit(&self, chooser: &Self, weights: &[Lanes; LEVELS]) -> Lanes {
        let mut sum = self.rest;
        for (level, &weight) in weights.iter().enumerate() {
            sum += weight * self.share[level] * chooser.rarity[level];
        }
        sum.map(|value| value.clamp(MIN_EMISSION, MAX_EMISSION))
    }
}

/// Source tokens whose weights are looked up together, so that their cache misses overlap.
const SOURCES_AT_ONCE: usize = 8;

/// Buffers that run along the target sentence.
#[derive(Default)]
pub struct Buffers {
    factors: Vec<Factors>,
    /// The places of the source tokens that repeat no earlier one.
    distinct: Vec<usize>,
    /// For each source token that repeats an earlier one, its place and the earlier one's.
    repeats: Vec<[usize; 2]>,
    lookups: [Lookup; SOURCES_AT_ONCE],
}

/// One source token's weight with each target token, at each level.
#[derive(Default)]
struct Lookup {
    weights: [Vec<Lanes>; LEVELS],
    /// A bit for each target that may have a weight at the next level.
    candidates: Vec<u64>,
}

/// The places of the bits that are set.
#[inline(always)]
fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        place
    })
}

impl Lookup {
    /// Fills a lookup for each of `sources`.
    #[inline(always)]
    fn weigh<'a>(
        lookups: &mut [Lookup],
        lexicon: &Lexicon,
        sources: impl Iterator<Item = &'a Token> + Clone,
        targets: &[Token],
    ) {
        for (Lookup { candidates, .. }, _) in lookups.iter_mut().zip(sources.clone()) {
            candidates.clear();
            candidates.extend(targets.chunks(64).map(|run| u64::MAX >> (64 - run.len())));
        }
        // Two words can have a weight only if their prefixes do, so shorter prefixes go first.
        for level in (0..LEVELS).rev() {
            for (Lookup { candidates, .. }, source) in lookups.iter_mut().zip(sources.clone()) {
                let row = lexicon.row(source.terms[level]);
                if row.is_empty() {
                    candidates.clear();
                }
                for (&bits, targets) in candidates.iter().zip(targets.chunks(64)) {
                    for target in set_bits(bits) {
                        let bucket = row.bucket(targets[target].terms[level]);
                        prefetch(std::slice::from_ref(bucket), 0);
                    }
                }
            }
            for (lookup, source) in lookups.iter_mut().zip(sources.clone()) {
                zero(&mut lookup.weights[level], blocks_for(targets.len()));
                let weights = &mut flat_mut(&mut lookup.weights[level])[1..];
                let row = lexicon.row(source.terms[level]);
                let runs = targets.chunks(64).zip(weights.chunks_mut(64));
                for (bits, (targets, weights)) in lookup.candidates.iter_mut().zip(runs) {
                    let mut kept = 0;
                    for target in set_bits(*bits) {
                        let term = targets[target].terms[level];
                        let weight = row.bucket(term).weight(term);
                        weights[target] = weight;
                        kept |= u64::from(weight > 0.0) << target;
                    }
                    *bits = kept;
                }
            }
        }
        for (lookup, source) in lookups.iter_mut().zip(sources) {
            let weights = flat_mut(&mut lookup.weights[0])[1..].iter_mut();
            for (weight, target) in weights.zip(targets) {
                *weight += SPELLING_WEIGHT * source.pairs.likeness(target.pairs);
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2+popcnt"))]
pub fn fill(
    parameters: &Parameters,
    pair: [&[Token]; 2],
    buffers: &mut Buffers,
    directions: [&mut Emissions; 2],
) {
    let [sources, targets] = pair;
    let [from_sources, from_targets] = directions;
    from_sources.reset(sources.len(), targets, &parameters.sides[1]);
    from_targets.reset(targets.len(), sources, &parameters.sides[0]);
    let blocks = blocks_for(targets.len());
    let states = 1..targets.len() + 1;
    zero(&mut buffers.factors, blocks);
    for (token, state) in targets.iter().zip(states.clone()) {
        let factors = Factors::of(token, &parameters.sides[1]);
        buffers.factors[state / LANES].set_lane(state % LANES, &factors);
    }
    buffers.distinct.clear();
    buffers.repeats.clear();
    for (index, source) in sources.iter().enumerate() {
        // Affixes recur within a sentence.
        let is_same = |other: &Token| other.terms == source.terms && other.pairs == source.pairs;
        let earlier = sources[..index].iter().position(is_same);
        match earlier.filter(|_| source.terms[0] != UNKNOWN) {
            Some(earlier) => buffers.repeats.push([index, earlier]),
            None => buffers.distinct.push(index),
        }
        for term in source.terms {
            prefetch(&parameters.lexicon.starts, term as usize);
            prefetch(&parameters.sides[0].terms, term as usize);
        }
    }
    for group in buffers.distinct.chunks(SOURCES_AT_ONCE) {
        let tokens = group.iter().map(|&index| &sources[index]);
        Lookup::weigh(&mut buffers.lookups, &parameters.lexicon, tokens, targets);
        for (&index, lookup) in group.iter().zip(&mut buffers.lookups) {
            let source = Factors::of(&sources[index], &parameters.sides[0]);
            let row = from_targets.words.row_mut(index);
            let [words, long, short] = &mut lookup.weights;
            for (block, target) in buffers.factors.iter().enumerate() {
                let weights = [words[block], long[block], short[block]];
                row[block] = target.emit(&source, &weights);
                // The other direction fills a column, so its values wait in a used-up buffer.
                words[block] = source.emit(target, &weights);
            }
            let row = flat_mut(row);
            row[0] = 0.0;
            row[states.end..].fill(0.0);
            for (target, &emission) in flat(words)[states.clone()].iter().enumerate() {
                *from_sources.words.at_mut(target, index) = emission;
            }
        }
    }
    for &[index, earlier] in &buffers.repeats {
        from_targets.words.copy_row(earlier, index);
        for target in 0..targets.len() {
            *from_sources.words.at_mut(target, index) = from_sources.words.at(target, earlier);
        }
    }
}

impl Emissions {
    fn reset(&mut self, choices: usize, choosers: &[Token], side: &Side) {
        self.words.reset(choosers.len(), choices);
        let null = |token: &Token| {
            (NULL_PROBABILITY * side.terms[token.word()].null).clamp(MIN_EMISSION, MAX_EMISSION)
        };
        self.null.clear();
        self.null.extend(choosers.iter().map(null));
    }
}
