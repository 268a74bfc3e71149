//! The sentence pairs whose candidates have labels: the seed to train on, and dev.

use super::candidates::Candidate;
use super::cell::ByLengths;
use super::options::{Options, Part};
use crate::extract::{Spans, consistent_spans};
use crate::pair::{Pair, Strength};
use crate::text::LinkedText;
use morphcut_corpus::Links;
use morphcut_runtime::Result;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Without gold links, the seed is this many of the surest pairs, and at most half the corpus.
const SUREST_PAIRS: u64 = 1100;
/// A pair's mean confidence counts this many extra unlinked words, or short pairs would win.
const LENGTH_PRIOR: f32 = 8.0;
/// Without a dev set, one in so many labelled pairs is held back.
const DEV_EVERY: usize = 4;
/// An automatic label is multiplied by these for each unlinked word at a phrase's edge, and beside
/// it. People link about half of such words, to one neighbour or the other.
const UNLINKED_EDGE: f32 = 0.5;
const UNLINKED_NEIGHBOUR: f32 = 0.75;

pub struct Labels {
    pub part: Part,
    is_gold: bool,
    phrases: FxHashSet<Spans>,
}

impl Labels {
    /// The probability that a candidate is a phrase pair.
    pub fn truth(&self, candidate: &Candidate) -> f32 {
        if !self.phrases.contains(&candidate.spans) {
            return 0.0;
        }
        if self.is_gold {
            return 1.0;
        }
        // With hard labels from automatic links, the classifier would only relearn the heuristic.
        let count = |[first, last]: [u8; 2]| i32::from(first + last);
        (-candidate.outside_links).exp()
            * UNLINKED_EDGE.powi(count(candidate.unlinked_edges))
            * UNLINKED_NEIGHBOUR.powi(count(candidate.unlinked_neighbours))
    }
}

pub struct Seed(FxHashMap<u64, Labels>);

impl Seed {
    pub fn choose(text: &LinkedText, options: &Options) -> Result<Self> {
        let gold = options.gold.iter();
        let mut chosen: Vec<_> = gold.map(|g| (g.number, g.part, Some(&g.links))).collect();
        let has = |part| options.gold.iter().any(|gold| gold.part == part);
        if !has(Part::Seed) {
            let surest = surest_pairs(text, options)?.into_iter();
            // Gold links come last, and so win where a pair is in both.
            chosen.splice(..0, surest.map(|number| (number, Part::Seed, None)));
        }
        if !has(Part::Dev) {
            let held_back = chosen.iter_mut().skip(1).step_by(DEV_EVERY);
            held_back.for_each(|(_, part, _)| *part = Part::Dev);
        }
        let by_number = |(number, part, gold)| (number, (part, gold));
        let chosen: FxHashMap<_, _> = chosen.into_iter().map(by_number).collect();
        let mut labelled = FxHashMap::default();
        text.for_each(|pair| {
            if let Some(&(part, gold)) = chosen.get(&pair.number) {
                let automatic: Links = pair.links_of(Strength::Kept).collect();
                let links = gold.unwrap_or(&automatic).iter();
                let mut phrases = FxHashSet::default();
                consistent_spans(pair.lengths(), links.copied(), options.max_words, |spans| {
                    phrases.insert(spans);
                });
                let is_gold = gold.is_some();
                let labels = Labels {
                    part,
                    is_gold,
                    phrases,
                };
                labelled.insert(pair.number, labels);
            }
        })?;
        Ok(Self(labelled))
    }

    pub fn labels(&self, number: u64) -> Option<&Labels> {
        self.0.get(&number)
    }

    pub fn pairs(&self, part: Part) -> usize {
        self.of(part).count()
    }

    /// How many of the seed's phrase pairs have each pair of lengths.
    pub fn length_counts(&self) -> ByLengths<u64> {
        let mut counts = ByLengths::default();
        for [sources, targets] in self.of(Part::Seed).flat_map(|labels| &labels.phrases) {
            counts[sources.len()][targets.len()] += 1;
        }
        counts
    }

    fn of(&self, part: Part) -> impl Iterator<Item = &Labels> {
        self.0.values().filter(move |labels| labels.part == part)
    }
}

/// The numbers of the pairs whose words have the surest links, the surest first.
fn surest_pairs(text: &LinkedText, options: &Options) -> Result<Vec<u64>> {
    let wanted = SUREST_PAIRS.min(options.corpus_pairs.div_ceil(2));
    let mut best = BinaryHeap::new();
    text.for_each(|pair| {
        // Floats that are not negative sort in the same order as their bits.
        best.push((Reverse(mean_confidence(text, pair).to_bits()), pair.number));
        if best.len() as u64 > wanted {
            best.pop();
        }
    })?;
    Ok(best.into_sorted_vec().iter().map(|best| best.1).collect())
}

/// The mean, over the words of both sides, of the confidence of each one's best link.
fn mean_confidence(text: &LinkedText, pair: &Pair<'_>) -> f32 {
    let [sources, targets] = pair.lengths();
    let mut best = vec![0.0_f32; sources + targets];
    for link in pair.links.iter().filter(|link| link.is(Strength::Kept)) {
        let confidence = text.confidence(pair, link);
        for word in [link.source as usize, sources + link.target as usize] {
            best[word] = best[word].max(confidence);
        }
    }
    best.iter().fold(0.0, |sum, best| sum + best) / (best.len() as f32 + LENGTH_PRIOR)
}
