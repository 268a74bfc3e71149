//! The `roles` method: each word in turn is split by what all the others use.
//!
//! A word's own uses are taken out of the counts, its posteriors are worked out, and they go back
//! in as its new uses. That is collapsed variational inference of order zero (Asuncion and others,
//! 2009): it needs a few passes where a sampler needs a hundred.

use super::chart::{BySpan, Chart, Steps};
use super::grammar::Grammar;
use super::letters::Word;
use super::resplit::{Attested, Resplitter};
use super::settings::Roles;
use super::spelling::{Spelling, StemTally, shares};
use super::split::{ByRole, Morph, Split};
use super::substrings::{Id, Substrings, UNIQUE};
use super::words::WordList;
use morphcut_corpus::Role;
use rayon::prelude::*;

const PASSES: usize = 8;
/// A morph with a lower posterior is not counted. After sharpening, this is a weight of 0.01.
const LEAST_POSTERIOR: f64 = 0.091;

/// One word's use of a morph, weighted by its posterior.
#[derive(Clone, Copy)]
struct Use {
    id: Id,
    weight: f32,
    start: u8,
    end: u8,
    role: Role,
}

impl Use {
    fn new(morph: Morph, id: Id, weight: f64) -> Self {
        Self {
            id,
            weight: weight as f32,
            start: morph.start as u8,
            end: morph.end as u8,
            role: morph.role,
        }
    }

    fn morph(self) -> Morph {
        Morph::new(self.start.into()..self.end.into(), self.role)
    }
}

/// The uses of all words, end to end.
#[derive(Default)]
struct Uses {
    all: Vec<Use>,
    ends: Vec<usize>,
}

impl Uses {
    fn of(&self, word: usize) -> &[Use] {
        let start = word.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.all[start..self.ends[word]]
    }

    fn end_word(&mut self) {
        self.ends.push(self.all.len());
    }
}

struct Learner<'a> {
    words: &'a WordList,
    substrings: &'a Substrings,
    letter_shares: Vec<f64>,
    /// The uses of each repeated substring. Those of [`UNIQUE`] stay at zero.
    counts: Vec<ByRole<f32>>,
    grammar: Grammar,
}

/// The split of each word.
pub(super) fn learn(words: &WordList, settings: &Roles, on_pass: &dyn Fn(usize)) -> Vec<Split> {
    let substrings = Substrings::new(words);
    let (mut learner, mut uses) = Learner::new(words, &substrings, settings);
    for pass in 1..=PASSES {
        on_pass(pass);
        uses = learner.pass(&uses, pass > 1);
        learner.grammar.spelling =
            Spelling::new(learner.letter_shares.clone(), learner.stems(&uses));
    }
    let mut attested = Attested::new(words, &substrings);
    for index in 0..words.len() {
        for used in uses.of(index) {
            attested.add(index, used.morph(), used.id, used.weight);
        }
    }
    let split = |(chart, ids): &mut (Chart, BySpan<Id>), index: usize| {
        learner.decide(index, uses.of(index), &attested, settings, chart, ids)
    };
    let indices = (0..words.len()).into_par_iter().with_min_len(256);
    indices.map_init(Default::default, split).collect()
}

impl<'a> Learner<'a> {
    /// Starts with each word as a stem, so that the first cuts leave a word behind.
    fn new(words: &'a WordList, substrings: &'a Substrings, settings: &Roles) -> (Self, Uses) {
        let mut letters = vec![0; words.alphabet.len()];
        words.letters.iter().for_each(|&l| letters[l as usize] += 1);
        let letter_shares = shares(&letters);
        let mut learner = Self {
            words,
            substrings,
            counts: vec![ByRole::default(); substrings.len()],
            grammar: Grammar {
                spelling: Spelling::new(Vec::new(), StemTally::new(0)),
                steps: Steps::default().normalised(),
                uses: ByRole::default(),
                kinds: ByRole::default(),
                words: words.len() as f64,
                affix_weight: settings.affix_weight,
            },
            letter_shares,
        };
        let mut uses = Uses::default();
        for (index, word) in words.iter().enumerate() {
            uses.all.extend(word.pieces().map(|piece| {
                let id = substrings.id(words.offset(index) + piece.start, piece.len());
                Use::new(Morph::new(piece, Role::Stem), id, 1.0)
            }));
            uses.end_word();
            learner.count(uses.of(index), 1.0);
        }
        let mut stems = learner.stems(&uses);
        stems.forget_lengths();
        learner.grammar.spelling = Spelling::new(learner.letter_shares.clone(), stems);
        (learner, uses)
    }

    /// Sharpening pushes each posterior towards 0 or 1, so that rival splits do not linger.
    fn pass(&mut self, old: &Uses, sharpen: bool) -> Uses {
        let mut chart = Chart::default();
        let mut ids = BySpan::default();
        let mut new = Uses::default();
        let mut taken = Steps::default();
        let least = if sharpen { LEAST_POSTERIOR } else { 0.01 };
        for (index, word) in self.words.iter().enumerate() {
            self.count(old.of(index), -1.0);
            self.number(index, word, &mut ids);
            let uses_of = |start: usize, end: usize| self.counts[ids.0[start][end] as usize];
            self.grammar.fill(word, &mut chart, uses_of);
            chart.posteriors(word, &self.grammar.steps, &mut taken, |morph, p| {
                if p > least {
                    let sharp = p * p / (p * p + (1.0 - p) * (1.0 - p));
                    let id = ids.0[morph.start][morph.end];
                    let weight = if sharpen { sharp } else { p };
                    new.all.push(Use::new(morph, id, weight));
                }
            });
            new.end_word();
            self.count(new.of(index), 1.0);
        }
        self.grammar.steps = taken.normalised();
        new
    }

    /// A word's best split, given the counts without its `word_uses`.
    fn decide(
        &self,
        index: usize,
        word_uses: &[Use],
        attested: &Attested<'_>,
        settings: &Roles,
        chart: &mut Chart,
        ids: &mut BySpan<Id>,
    ) -> Split {
        let word = self.words.word(index);
        self.number(index, word, ids);
        let uses_of = |start: usize, end: usize| {
            let id = ids.0[start][end];
            let mut uses = self.counts[id as usize];
            for used in word_uses.iter().filter(|used| used.id == id) {
                uses[used.role] -= used.weight;
            }
            uses
        };
        self.grammar.fill(word, chart, uses_of);
        let resplitter = Resplitter {
            chart,
            steps: &self.grammar.steps,
            ids,
            counts: &self.counts,
            attested,
            stem_splitting: settings.stem_splitting,
        };
        resplitter.apply(chart.best(word, &self.grammar.steps), word.len())
    }

    fn number(&self, index: usize, word: Word<'_>, ids: &mut BySpan<Id>) {
        for start in 0..word.len() {
            let row = &mut ids.0[start][start + 1..=word.reach(start)];
            self.substrings
                .starting_at(self.words.offset(index) + start, row);
        }
    }

    /// Adds `uses` to the counts, or with a `sign` of −1 takes them out.
    fn count(&mut self, uses: &[Use], sign: f32) {
        for used in uses {
            let change = sign * used.weight;
            self.grammar.uses[used.role] += f64::from(change);
            self.grammar.kinds[used.role] += f64::from(if used.id == UNIQUE {
                change
            } else {
                let count = &mut self.counts[used.id as usize][used.role];
                let before = count.min(1.0);
                *count += change;
                count.min(1.0) - before
            });
        }
    }

    /// Each distinct stem weighs at most 1, however many words use it.
    fn stems(&self, uses: &Uses) -> StemTally {
        let mut tally = StemTally::new(self.words.alphabet.len());
        for (index, word) in self.words.iter().enumerate() {
            for used in uses.of(index).iter().filter(|used| used.role == Role::Stem) {
                let weight = used.weight / self.counts[used.id as usize][Role::Stem].max(1.0);
                tally.add(&word.letters[used.morph().letters()], weight.into());
            }
        }
        tally
    }
}
