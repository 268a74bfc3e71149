//! An invented language pair whose right links are known.
//!
//! A source phrase is a noun, sometimes a suffix that the target lacks, and sometimes an
//! adjective, which the target puts first. The two sides share no letters.

use morphcut_align::aligner::{Alignment, AlignmentModel, Decoding, Options, Summary, Workspace};
use morphcut_corpus::pairs::{LinkFiles, PairRecord, PairStore, Pairs};
use morphcut_corpus::{Link, Links, Role, Sentence};
use morphcut_runtime::Budget;
use morphcut_runtime::output::Output;

pub const SUFFIX: &str = "ة";

#[derive(Clone, Default)]
pub struct Pair {
    pub source: Vec<String>,
    pub target: Vec<String>,
    pub links: Vec<Link>,
}

impl Pair {
    pub fn of(source: &str, target: &str) -> Self {
        let split = |line: &str| line.split_whitespace().map(String::from).collect();
        Self {
            source: split(source),
            target: split(target),
            links: Vec::new(),
        }
    }

    pub fn align(&self, aligner: &AlignmentModel, decoding: Decoding) -> Alignment {
        aligner.align(
            &self.source,
            &self.target,
            decoding,
            &mut Workspace::default(),
        )
    }

    /// The F1 of `found` against the right links.
    pub fn score(&self, found: &Links) -> f64 {
        let right = self
            .links
            .iter()
            .filter(|link| found.binary_search(link).is_ok());
        2.0 * right.count() as f64 / (found.len() + self.links.len()) as f64
    }
}

/// Six letters from `first` on, of which the first three tell 8,000 numbers apart.
pub fn word(first: char, number: u32) -> String {
    let digits = [1, 20, 400, 7, 3, 11].map(|unit| number / unit % 20);
    digits
        .iter()
        .filter_map(|digit| char::from_u32(first as u32 + digit))
        .collect()
}

/// `count` pairs of `phrases` phrases each, from twice `nouns` words.
pub fn pairs(seed: u64, count: usize, phrases: usize, nouns: u32) -> Vec<Pair> {
    let mut state = seed;
    let mut below = |limit: u32| {
        state = state
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (state >> 33) as u32 % limit
    };
    let mut pairs = vec![Pair::default(); count];
    for pair in &mut pairs {
        for _ in 0..phrases {
            let mut words = vec![(below(nouns), pair.source.len())];
            pair.source.push(word('α', words[0].0));
            if below(3) == 0 {
                pair.source.push(SUFFIX.into());
            }
            if below(3) == 0 {
                words.insert(0, (nouns + below(nouns), pair.source.len()));
                pair.source.push(word('α', words[0].0));
            }
            for (number, source) in words {
                let (source, target) = (source as u32, pair.target.len() as u32);
                pair.links.push(Link { source, target });
                pair.target.push(word('a', number));
            }
        }
    }
    pairs
}

/// The pairs in scratch, so many to a batch.
pub fn stored(pairs: &[Pair], batch: usize) -> Pairs {
    let mut store = PairStore::new(&Budget::default());
    for batch in pairs.chunks(batch) {
        let mut record = PairRecord::default();
        for pair in batch {
            let mut source = Sentence::default();
            for token in &pair.source {
                source.push_word(&[(token, "_", Role::Stem)]).unwrap();
            }
            record.push(&source, &pair.target, None);
        }
        store.push(record.finish()).unwrap();
    }
    Pairs::of_store(store, Default::default(), LinkFiles::default())
}

pub fn train_with(pairs: &[Pair], batch: usize, options: &Options) -> (AlignmentModel, Summary) {
    AlignmentModel::train(&stored(pairs, batch), options, |_, _| {}).unwrap()
}

pub fn train(pairs: &[Pair]) -> AlignmentModel {
    train_with(pairs, 100, &Options::default()).0
}

pub fn saved(aligner: &AlignmentModel) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("aligner.model");
    let mut output = Output::create(&path, []).unwrap();
    aligner.save(&mut output).unwrap();
    output.commit().unwrap();
    std::fs::read(path).unwrap()
}
