//! Everything that training learns, and how it follows from the counts of a pass.

use super::common::CommonEmissions;
use super::counts::{Counts, SideCounts};
use super::distortion::{self, COMMONEST, Distortion, RARE};
use super::lexicon::Lexicon;
use super::vocabulary::{Terms, Token};
use bytemuck::{Pod, Zeroable};
use std::cmp::Reverse;

/// Only this many of a side's commonest words get a row in the distortion table.
const WORDS_WITH_ROWS: usize = 4096;
/// A word's rate of going unlinked is smoothed with this many occurrences at the corpus's rate.
const NULL_PRIOR: f32 = 0.1;
/// What the sparse prior takes from a large count.
const DISCOUNT: f32 = 0.5;

pub struct Parameters {
    pub lexicon: Lexicon,
    pub sides: [Side; 2],
    pub common: CommonEmissions,
}

/// The parameters of the source language or of the target.
pub struct Side {
    pub terms: Vec<TermStatistics>,
    pub distortion: Vec<Distortion>,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct TermStatistics {
    /// The inverse of the term's share of all tokens.
    pub rarity: f32,
    /// How many links it had.
    pub links: f32,
    /// How often the word went unlinked, relative to all words.
    pub null: f32,
    /// The word's row in the distortion table.
    pub distortion: u32,
}

impl Parameters {
    pub fn new(lexicon: Lexicon, sides: [Side; 2]) -> Self {
        Self {
            common: CommonEmissions::new(&sides),
            lexicon,
            sides,
        }
    }

    /// The parameters before the first pass: nothing but frequencies.
    pub fn of_frequencies(sides: &[Terms; 2]) -> Self {
        let lexicon = Lexicon::new(sides[0].tokens.len(), Vec::new());
        Self::new(lexicon, sides.each_ref().map(Side::new))
    }

    /// The maximisation step.
    pub fn update(&mut self, counts: Counts, sides: &[Terms; 2]) {
        // Two lexicons at once would not fit the budget.
        self.lexicon.buckets = Vec::new();
        for ((side, counts), terms) in self.sides.iter_mut().zip(&counts.sides).zip(sides) {
            side.update(counts, terms);
        }
        let mut entries = counts.into_entries(sides);
        for entry in &mut entries {
            // Variational Bayes under a sparse Dirichlet prior turns a count c into exp ψ(c),
            // near c − ½. This has the same limit, but lets small counts live to grow.
            entry.weight *= entry.weight / (entry.weight + DISCOUNT);
        }
        self.lexicon = Lexicon::new(sides[0].tokens.len(), entries);
        self.common.forget();
    }
}

impl Side {
    fn new(terms: &Terms) -> Self {
        let tokens = terms.occurrences.iter().sum::<u64>().max(1) as f64;
        let occurrences = terms.pooled(|word| terms.occurrences[word] as f64);
        let statistics = occurrences.iter().map(|count| TermStatistics {
            rarity: (tokens / count.max(1.0)) as f32,
            links: 0.0,
            null: 1.0,
            distortion: RARE,
        });
        let mut statistics: Vec<_> = statistics.collect();
        let mut words: Vec<usize> = terms.words().map(Token::word).collect();
        words.sort_unstable_by_key(|&word| (Reverse(terms.occurrences[word]), word));
        words.truncate(WORDS_WITH_ROWS);
        for (&word, row) in words.iter().zip(COMMONEST..) {
            statistics[word].distortion = row;
        }
        let no_counts = vec![Default::default(); COMMONEST as usize + words.len()];
        Self {
            terms: statistics,
            distortion: distortion::estimate(&no_counts),
        }
    }

    fn update(&mut self, counts: &SideCounts, terms: &Terms) {
        let words = &counts.words;
        let seen: f64 = words.iter().map(|word| word.seen).sum();
        let linked: f64 = words.iter().map(|word| word.links).sum();
        let null_rate = ((seen - linked).max(0.0) + 1.0) / (seen + 1.0);
        let links = terms.pooled(|word| words[word].links);
        let prior = f64::from(NULL_PRIOR);
        for ((term, word), links) in self.terms.iter_mut().zip(words).zip(links) {
            let unlinked = (word.seen - word.links).max(0.0);
            term.links = links as f32;
            term.null = ((unlinked / null_rate + prior) / (word.seen + prior)) as f32;
        }
        self.distortion = distortion::estimate(&counts.distortion);
    }

    pub fn distortion_of(&self, token: &Token) -> &Distortion {
        &self.distortion[self.terms[token.word()].distortion as usize]
    }
}
