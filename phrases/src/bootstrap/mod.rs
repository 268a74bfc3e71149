//! The bootstrapped table: a classifier picks phrase pairs from a wide set of candidates.
//!
//! A candidate's features are cut into bins, and candidates in the same bins are one *cell*. One
//! pass counts the cells, the rounds work on those counts alone, and a second pass extracts the
//! candidates whose cells were accepted. So no candidate is ever stored.
//!
//! The method is that of Tavakoli and Faili (2014). Of its four features, whether the heuristic
//! table holds the pair does most. Beside our features of the links, the others change little, and
//! so do the rounds after the first; `benches/phrases.py --features` measures this.

mod candidates;
mod cell;
mod dictionary;
mod known_pairs;
mod options;
mod rounds;
mod seed;
mod word_scores;

pub use dictionary::Dictionary;
pub use options::{FeatureGroup, GoldPair, Options, Part};
pub use rounds::Round;

use super::table::{Progress, Table};
use super::text::LinkedText;
use crate::pair::Pair;
use candidates::{Candidate, Scanner};
use cell::{Binning, Cell};
use known_pairs::{KnownPairs, Portion};
use morphcut_runtime::Result;
use morphcut_runtime::parallel::{for_each_index, lock};
use morphcut_runtime::store::ReadBuffer;
use rounds::Tally;
use rustc_hash::FxHashMap;
use seed::Seed;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use word_scores::WordScores;

/// A thread merges its counts into the total at this many cells, so that they stay in its cache.
const THREAD_CELLS: usize = 12_000;

/// What a bootstrap reports as it goes.
pub enum Event {
    /// The candidates are counted.
    Counted {
        /// How many there are.
        candidates: u64,
        /// The sentence pairs of the seed.
        seed_pairs: usize,
        /// The sentence pairs of the dev set.
        dev_pairs: usize,
    },
    /// A round has ended.
    Round(Round),
}

/// Extracts the candidates that the classifier accepts.
pub fn bootstrap<'a>(
    text: &'a LinkedText,
    options: &Options,
    progress: Progress<'_>,
    on_event: &mut dyn FnMut(Event),
) -> Result<Table<'a>> {
    let seed = Seed::choose(text, options)?;
    let passes = Passes {
        text,
        options,
        known: KnownPairs::collect(text, options, progress)?,
        scores: WordScores::new(&text.lexicon),
        binning: Binning::new(seed.length_counts(), &options.without),
        progress,
    };
    let tallies = passes.tally(&seed)?;
    on_event(Event::Counted {
        candidates: tallies.iter().map(|(_, tally)| tally.corpus).sum(),
        seed_pairs: seed.pairs(Part::Seed),
        dev_pairs: seed.pairs(Part::Dev),
    });
    let room = (options.max_share * passes.known.extractions as f64) as u64;
    let accepted = rounds::run(&tallies, options, room, text.budget(), |round| {
        on_event(Event::Round(round));
    })?;
    let table = Table::new(text);
    let extract = |found: &mut Vec<_>, pair: &Pair<'_>, portion: &_, scanner: &mut _| {
        if pair.number >= options.corpus_pairs {
            return Ok(());
        }
        passes.candidates(pair, portion, scanner, |candidate, cell| {
            if accepted.contains(&cell) {
                found.push(candidate.spans.clone());
            }
        });
        table.counting(|counter| found.drain(..).try_for_each(|s| counter.count(pair, s)))
    };
    passes.scan("extracting phrases", extract)?;
    Ok(table)
}

/// What each pass over the candidates needs.
struct Passes<'a> {
    text: &'a LinkedText,
    options: &'a Options,
    known: KnownPairs,
    scores: WordScores,
    binning: Binning,
    progress: Progress<'a>,
}

impl Passes<'_> {
    /// Visits the candidates of `pair` whose source phrases lie in one `portion` of the table.
    fn candidates(
        &self,
        pair: &Pair<'_>,
        portion: &Portion,
        scanner: &mut Scanner,
        mut visit: impl FnMut(&Candidate, Cell),
    ) {
        let dictionary = self.options.dictionary.as_ref();
        scanner.prepare(self.text, pair, &self.scores, dictionary);
        scanner.scan(pair, self.options.max_words, portion, |candidate| {
            visit(candidate, self.binning.cell(candidate));
        });
    }

    /// Counts the candidates of each cell, and returns the cells in order.
    fn tally(&self, seed: &Seed) -> Result<Vec<(Cell, Tally)>> {
        type Tallies = FxHashMap<Cell, Tally>;
        let all = Mutex::new(Tallies::default());
        let merge = |local: &mut Tallies| {
            let mut all = lock(&all);
            for (cell, tally) in local.drain() {
                *all.entry(cell).or_default() += tally;
            }
        };
        let work = |local: &mut Tallies, pair: &Pair<'_>, portion: &_, scanner: &mut _| {
            let in_corpus = u64::from(pair.number < self.options.corpus_pairs);
            let labels = seed.labels(pair.number);
            self.candidates(pair, portion, scanner, |candidate, cell| {
                let tally = local.entry(cell).or_default();
                tally.corpus += in_corpus;
                if let Some(labels) = labels {
                    tally.vote(labels.part, labels.truth(candidate));
                }
            });
            if local.len() > THREAD_CELLS {
                merge(local);
            }
            Ok(())
        };
        let mut unmerged = self.scan("counting candidates", work)?;
        unmerged.iter_mut().for_each(merge);
        let mut all: Vec<_> = lock(&all).drain().collect();
        all.sort_unstable_by_key(|&(cell, _)| cell);
        Ok(all)
    }

    /// Calls `work` for each pair and each portion, and returns the threads' states.
    fn scan<State: Default + Send>(
        &self,
        step: &str,
        work: impl Fn(&mut State, &Pair<'_>, &Portion, &mut Scanner) -> Result<()> + Sync,
    ) -> Result<Vec<State>> {
        let mut workers: Vec<(State, ReadBuffer, Scanner)> = Vec::new();
        workers.resize_with(rayon::current_num_threads(), Default::default);
        self.known.for_each_portion(|portion| {
            let done = AtomicU64::new(0);
            for_each_index(self.text.chunks(), &mut workers, |worker, chunk| {
                let (state, buffer, scanner) = worker;
                for pair in self.text.chunk(chunk, buffer)? {
                    work(state, &pair, portion, scanner)?;
                    done.fetch_add(1, Ordering::Relaxed);
                }
                let share = done.load(Ordering::Relaxed) as f64 / self.text.pairs() as f64;
                let done = portion.share_done(share) * self.text.pairs() as f64;
                (self.progress)(step, done as u64);
                Ok(())
            })
        })?;
        Ok(workers.into_iter().map(|worker| worker.0).collect())
    }
}
