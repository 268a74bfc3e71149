//! Noticing a corpus whose lines do not translate each other, and finding where its sides part.
//!
//! Reading the pairs in order, each stem's usual translation is learnt from the links so far. Every
//! later use of the stem is a trial: is that translation in its target? About half of the trials
//! succeed in a true corpus, and under a fifth in a shifted or shuffled one. The aligner's own scores
//! would not do, since it has already fitted every pair, true or not.

use crate::{Links, Role};
use morphcut_corpus::pairs::Pair;
use morphcut_runtime::hash::Fnv;
use std::collections::VecDeque;

/// Stems share this many slots, so the memory is fixed. A frequent stem outvotes the others in its slot.
const SLOTS: usize = 1 << 17;
/// A stem is tried once it has had this many links.
const FEWEST_LINKS: u8 = 4;
/// A translation that is also in the target this many lines back is too common to prove anything.
const CONTROL_DISTANCE: usize = 53;
/// A list can give a few stems an unusual translation on every line, which must not count each time.
const LINES_BETWEEN_TRIALS: u64 = 40;
/// A stretch is suspect where fewer trials than this succeed.
const SUSPECT_RATE: f64 = 0.25;
/// The successes that a stretch must lack to be reported.
const ENOUGH_MISSING: f64 = 20.0;
/// One pair counts for no more than this, so that a few long ones cannot decide.
const MOST_FOR_A_PAIR: f64 = 1.5;

/// A set of words, as a Bloom filter with one hash.
#[derive(Clone, Copy, Default)]
struct WordSet([u64; 16]);

impl WordSet {
    fn insert(&mut self, word: u32) {
        self.0[word as usize / 64 % 16] |= 1 << (word % 64);
    }

    fn contains(&self, word: u32) -> bool {
        self.0[word as usize / 64 % 16] >> (word % 64) & 1 == 1
    }
}

/// What the check needs of a batch of pairs, as hashes.
#[derive(Default)]
pub(super) struct Evidence {
    /// Each stem, with the word that it is linked to.
    stems: Vec<(u32, Option<u32>)>,
    /// For each pair, its line, its number of stems, and its target.
    pairs: Vec<(u64, usize, WordSet)>,
}

impl Evidence {
    pub fn add(&mut self, pair: &Pair<'_>, links: &Links) {
        let hash = |word: &str| Fnv::of(word).short();
        let start = self.stems.len();
        for stem in pair
            .sentence
            .morphemes()
            .filter(|m| m.role == Role::Stem && m.form.len() > 2)
        {
            let linked = links.of_source(stem.position).iter();
            let longest = linked
                .map(|link| pair.target[link.target as usize])
                .max_by_key(|word| word.len());
            self.stems.push((hash(stem.form), longest.map(hash)));
        }
        let mut target = WordSet::default();
        pair.target
            .iter()
            .for_each(|word| target.insert(hash(word)));
        self.pairs
            .push((pair.number + 1, self.stems.len() - start, target));
    }
}

/// A stem's commonest translation so far, by the majority vote of Boyer and Moore.
#[derive(Clone, Copy, Default)]
struct Usual {
    translation: u32,
    lead: u8,
    links: u8,
    /// The first line on which it may be tried again.
    next_trial: u64,
}

impl Usual {
    fn vote(&mut self, translation: u32) {
        self.links = self.links.saturating_add(1);
        if self.lead == 0 || self.translation == translation {
            self.translation = translation;
            self.lead = self.lead.saturating_add(1);
        } else {
            self.lead -= 1;
        }
    }
}

/// Finds the first suspect stretch by Page's cumulative sum.
pub(super) struct MisalignmentCheck {
    usual: Vec<Usual>,
    recent: VecDeque<WordSet>,
    trials: u64,
    successes: u64,
    /// The line where the present stretch began, and the successes that it lacks.
    start: u64,
    missing: f64,
    found: Option<u64>,
}

impl MisalignmentCheck {
    pub fn new() -> Self {
        Self {
            usual: vec![Usual::default(); SLOTS],
            recent: VecDeque::from([WordSet::default(); CONTROL_DISTANCE]),
            trials: 0,
            successes: 0,
            start: 1,
            missing: 0.0,
            found: None,
        }
    }

    /// Takes in a batch. Batches must come in the corpus's order.
    pub fn merge(&mut self, batch: &Evidence) {
        let mut stems = batch.stems.iter();
        for &(line, count, target) in &batch.pairs {
            let control = self.recent.pop_front().unwrap_or_default();
            self.recent.push_back(target);
            let mut trials = 0;
            let mut successes = 0;
            for &(stem, translation) in stems.by_ref().take(count) {
                let usual = &mut self.usual[stem as usize % SLOTS];
                let is_due = usual.links >= FEWEST_LINKS && line >= usual.next_trial;
                if is_due && !control.contains(usual.translation) {
                    usual.next_trial = line + LINES_BETWEEN_TRIALS;
                    trials += 1;
                    successes += u32::from(target.contains(usual.translation));
                }
                translation.into_iter().for_each(|word| usual.vote(word));
            }
            self.count(line, trials, successes);
        }
    }

    fn count(&mut self, line: u64, trials: u32, successes: u32) {
        if self.missing == 0.0 {
            // Unless the lines before it have proved true, the fault is there from the start.
            let has_proved_true = self.successes >= 10 && 3 * self.successes > self.trials;
            self.start = if has_proved_true { line } else { 1 };
        }
        self.trials += u64::from(trials);
        self.successes += u64::from(successes);
        let missing = SUSPECT_RATE * f64::from(trials) - f64::from(successes);
        self.missing = (self.missing + missing.min(MOST_FOR_A_PAIR)).max(0.0);
        if self.missing > ENOUGH_MISSING {
            self.found.get_or_insert(self.start);
        }
    }

    /// The line near which the sides first stop translating each other, if they do.
    pub fn finish(self) -> Option<u64> {
        self.found
    }
}

/// What to tell the user of a corpus whose sides part at `line`.
pub(crate) fn warning(line: u64) -> String {
    let place = match line {
        1 => "from line 1 on; check that they are in the same order".to_owned(),
        _ => format!("from about line {line} on; look there for a line that one side lacks"),
    };
    format!(
        "the source and the target do not seem to translate each other {place}. Until then the model and its scores mean little"
    )
}
