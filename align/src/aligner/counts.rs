//! Summing a pass's observations within the memory budget.
//!
//! Chunks are added in the order of the corpus, so no sum depends on the threads.

use super::distortion::{Distortion, DistortionCounts};
use super::lexicon::Entry;
use super::spelling::LEVELS;
use super::vocabulary::{Term, Terms};
use morphcut_runtime::Budget;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

const LEXICON_PERCENT: u64 = 45;
/// What a word pair costs at worst, with its two prefix pairs, while a lexicon is rebuilt.
const PAIR_BYTES: usize = 128;
const LEAST_PAIRS: usize = 1 << 12;
/// More would overflow the numbers of the lexicon's buckets.
const MOST_PAIRS: usize = 1 << 30;
/// A pair of terms with a smaller count is left to the back-off.
const LEAST_COUNT: f32 = 0.01;

/// What a thread hands over to be summed.
#[derive(Default)]
pub struct Observations {
    pub links: Vec<([Term; 2], f32)>,
    /// For each side, each token's word and the weight of its links.
    pub tokens: [Vec<(Term, f32)>; 2],
    /// For each side, each HMM state's row in the distortion table, and its expected counts.
    pub distortion: [Vec<(u32, Distortion)>; 2],
}

pub struct Counts {
    pub sides: [SideCounts; 2],
    /// How many times a word pair was dropped for want of room.
    pub pruned: u64,
    links: FxHashMap<u64, f64>,
    limit: usize,
}

pub struct SideCounts {
    pub words: Vec<WordCounts>,
    pub distortion: Vec<DistortionCounts>,
}

#[derive(Clone, Copy, Default)]
pub struct WordCounts {
    pub seen: f64,
    pub links: f64,
}

impl Counts {
    /// Starts every count at zero. `sizes` has each side's numbers of terms and of distortion rows.
    pub fn new(sizes: [(usize, usize); 2], budget: &Budget) -> Self {
        Self {
            sides: sizes.map(|(terms, distortion)| SideCounts {
                words: vec![WordCounts::default(); terms],
                distortion: vec![DistortionCounts::default(); distortion],
            }),
            pruned: 0,
            links: FxHashMap::default(),
            limit: (budget.share(LEXICON_PERCENT) / PAIR_BYTES).clamp(LEAST_PAIRS, MOST_PAIRS),
        }
    }

    pub fn add(&mut self, observations: &Observations) {
        for &(words, weight) in &observations.links {
            *self.links.entry(pack(words)).or_default() += f64::from(weight);
            if self.links.len() >= self.limit {
                self.prune();
            }
        }
        for (index, side) in self.sides.iter_mut().enumerate() {
            for &(word, links) in &observations.tokens[index] {
                let counts = &mut side.words[word as usize];
                counts.seen += 1.0;
                counts.links += f64::from(links);
            }
            for (place, distortion) in &observations.distortion[index] {
                side.distortion[*place as usize].add(distortion);
            }
        }
    }

    /// Drops the lighter half of the word pairs. One that matters comes back with its next link.
    fn prune(&mut self) {
        // Emptied and refilled, since removing in place leaves tombstones that grow the table.
        let mut pairs: Vec<(u64, f64)> = self.links.drain().collect();
        let dropped = pairs.len() / 2;
        pairs.select_nth_unstable_by_key(dropped, |&(key, count)| (count.to_bits(), key));
        self.links.extend(pairs.drain(dropped..));
        self.pruned += dropped as u64;
    }

    /// The counts of word pairs, and of the prefix pairs that they add up to.
    pub fn into_entries(self, sides: &[Terms; 2]) -> Vec<Entry> {
        drop(self.sides);
        let mut words: Vec<(u64, f64)> = self.links.into_iter().collect();
        // A hash table's order differs between machines, and the sums below would with it.
        words.par_sort_unstable_by_key(|&(key, _)| key);
        let entry = |(key, count): (u64, f64)| {
            let terms = unpack(key);
            let weight = count as f32;
            (weight >= LEAST_COUNT).then_some(Entry { terms, weight })
        };
        let of_prefixes = (1..LEVELS).into_par_iter().map(|level| {
            let mut prefixes = FxHashMap::<u64, f64>::default();
            for &(key, count) in &words {
                let words = unpack(key);
                let prefix = |side: usize| sides[side].tokens[words[side] as usize].terms[level];
                *prefixes.entry(pack([prefix(0), prefix(1)])).or_default() += count;
            }
            Vec::from_iter(prefixes.into_iter().filter_map(entry))
        });
        let of_prefixes: Vec<Vec<Entry>> = of_prefixes.collect();
        let of_words = words.into_iter().filter_map(entry);
        of_words.chain(of_prefixes.into_iter().flatten()).collect()
    }
}

fn pack([source, target]: [Term; 2]) -> u64 {
    u64::from(source) << 32 | u64::from(target)
}

fn unpack(key: u64) -> [Term; 2] {
    [(key >> 32) as Term, key as Term]
}
