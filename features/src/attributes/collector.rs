//! The first pass: counting features, and setting the sentences aside as numbers.

use crate::{FeatureKey, Widths, too_many_labels};
use morphcut_corpus::Attributes;
use morphcut_corpus::limits::check_sentence;
use morphcut_corpus::table::ROWS_PER_BLOCK;
use morphcut_runtime::store::{Store, pack};
use morphcut_runtime::{Budget, Error, Result};
use rustc_hash::{FxHashMap, FxHashSet};

const COUNTS_PERCENT: u64 = 40;
/// A count's share of a hash table, while that grows.
const BYTES_PER_COUNT: usize = 80;
/// A block ends early once it has this many attributes, as with embeddings.
const OCCURRENCES_PER_BLOCK: usize = 1 << 20;

/// Some sentences, with their attributes numbered in the order first seen.
#[derive(Default)]
struct Block {
    numbers: FxHashMap<FeatureKey, u32>,
    keys: Vec<FeatureKey>,
    names: String,
    name_ends: Vec<u64>,
    occurrences: Vec<u32>,
    values: Vec<f32>,
    token_ends: Vec<u32>,
    labels: Vec<u32>,
    sentence_ends: Vec<u32>,
    /// Each token's sentence's weight.
    weights: Vec<f32>,
}

/// Takes sentences one by one, so that they are read once.
pub struct AttributeCollector {
    pub(super) budget: Budget,
    /// In the order first seen.
    pub(super) labels: Vec<String>,
    label_numbers: FxHashMap<String, u32>,
    pub(super) states: FxHashMap<(FeatureKey, u32), f64>,
    pub(super) transitions: FxHashMap<[u32; 2], f64>,
    /// Whether rare features had to be forgotten.
    pub(super) was_pruned: bool,
    pub(super) blocks: Store,
    /// For each block, the keys and names of its attributes.
    pub(super) names: Store,
    pub(super) sentences: u64,
    pub(super) tokens: u64,
    /// Of the blocks and the names of the labels.
    pub(super) checksum: crc32fast::Hasher,
    open: Block,
}

impl AttributeCollector {
    /// No sentences yet.
    pub fn new(budget: &Budget) -> Self {
        Self {
            budget: budget.clone(),
            labels: Vec::new(),
            label_numbers: FxHashMap::default(),
            states: FxHashMap::default(),
            transitions: FxHashMap::default(),
            was_pruned: false,
            blocks: Store::new(budget, 0),
            names: Store::new(budget, 0),
            sentences: 0,
            tokens: 0,
            checksum: crc32fast::Hasher::new(),
            open: Block::default(),
        }
    }

    /// How many sentences it has taken.
    pub fn sentences(&self) -> u64 {
        self.sentences
    }

    /// Adds a sentence with a label for each token.
    pub fn push(&mut self, sentence: &Attributes, labels: &[impl AsRef<str>]) -> Result<()> {
        if sentence.len() != labels.len() {
            let cause = format!(
                "the sentence has {} tokens and {} labels",
                sentence.len(),
                labels.len()
            );
            return Err(Error::input(cause, "give one label for each token"));
        }
        check_sentence(sentence.len())?;
        sentence.check()?;
        let weight = f64::from(sentence.weight());
        let mut before = None;
        for (token, label) in labels.iter().enumerate() {
            let label = self.label(label.as_ref())?;
            if let Some(before) = before.replace(label) {
                *self.transitions.entry([before, label]).or_default() += weight;
            }
            let block = &mut self.open;
            for (name, value) in sentence.token(token) {
                let key = FeatureKey::of(name);
                block
                    .occurrences
                    .push(*block.numbers.entry(key).or_insert_with(|| {
                        block.keys.push(key);
                        block.names.push_str(name);
                        block.name_ends.push(block.names.len() as u64);
                        block.keys.len() as u32 - 1
                    }));
                block.values.push(value);
                *self.states.entry((key, label)).or_default() += weight * f64::from(value);
            }
            block.token_ends.push(block.occurrences.len() as u32);
            block.labels.push(label);
            block.weights.push(sentence.weight());
        }
        self.open.sentence_ends.push(self.open.labels.len() as u32);
        self.sentences += 1;
        self.tokens += labels.len() as u64;
        if self.open.labels.len() >= ROWS_PER_BLOCK
            || self.open.occurrences.len() >= OCCURRENCES_PER_BLOCK
        {
            self.close_block()?;
        }
        Ok(())
    }

    /// Gives weights to an earlier model's features, however rare they are here, after the last
    /// sentence. Its states count only where a sentence had their attribute.
    pub fn keep<'a>(
        &mut self,
        states: impl Iterator<Item = (&'a str, u32)>,
        transitions: impl Iterator<Item = [u32; 2]>,
    ) {
        let seen: FxHashSet<FeatureKey> = self.states.keys().map(|&(key, _)| key).collect();
        let states = states.map(|(name, label)| (FeatureKey::of(name), label));
        let states = states.filter(|(key, _)| seen.contains(key));
        (self.states).extend(states.map(|state| (state, f64::INFINITY)));
        (self.transitions).extend(transitions.map(|pair| (pair, f64::INFINITY)));
    }

    /// The number of a label, which is added if it is new.
    pub fn label(&mut self, name: &str) -> Result<u32> {
        if let Some(&number) = self.label_numbers.get(name) {
            return Ok(number);
        }
        if self.labels.len() == Widths::MAX_LABELS {
            return Err(too_many_labels());
        }
        self.label_numbers
            .insert(name.to_owned(), self.labels.len() as u32);
        self.labels.push(name.to_owned());
        self.checksum.update(format!("{name}\n").as_bytes());
        Ok(self.labels.len() as u32 - 1)
    }

    pub(super) fn close_block(&mut self) -> Result<()> {
        let mut block = std::mem::take(&mut self.open);
        if block.labels.is_empty() {
            return Ok(());
        }
        if block.values.iter().all(|&value| value == 1.0) {
            block.values.clear();
        }
        let mut record = Vec::new();
        let mut names = Vec::new();
        pack(&block.keys, &mut record);
        for numbers in [
            &block.occurrences,
            &block.token_ends,
            &block.labels,
            &block.sentence_ends,
        ] {
            pack(numbers, &mut record);
        }
        pack(&block.values, &mut record);
        // Without weights a block keeps the checksum by which stored checkpoints know it.
        if block.weights.iter().any(|&weight| weight != 1.0) {
            pack(&block.weights, &mut record);
        }
        pack(&block.keys, &mut names);
        pack(&block.name_ends, &mut names);
        pack(block.names.as_bytes(), &mut names);
        if self.states.len() > (self.budget.share(COUNTS_PERCENT) / BYTES_PER_COUNT).max(1 << 12) {
            let mut all: Vec<_> = self.states.drain().collect();
            let half = all.len() / 2;
            all.select_nth_unstable_by_key(half, |&(key, sum)| (sum.abs().to_bits(), key));
            self.states.extend(all.drain(half..));
            self.was_pruned = true;
        }
        self.checksum.update(&record);
        self.names.push(&names)?;
        self.blocks.push(&record)
    }
}
