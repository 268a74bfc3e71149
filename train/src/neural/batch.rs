//! Sentences as numbers, and batches of them.
//!
//! A batch is packed: its rows are every sentence's first token, then every second token, and so
//! on, longest sentence first. A sentence that has ended has no row, which masks it exactly and
//! spends no work on padding.

use morphcut_features::shard::Target;
use morphcut_models::neural::Pieces;
use morphcut_models::neural::inputs::{Token, Vocabulary};
use morphcut_runtime::random::Random;
use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

/// A longer sentence is trained on in pieces, which bounds a batch's memory.
pub(super) const MAX_TOKENS: usize = 256;
/// Sentences are sorted by length within so many batches.
const BATCHES_A_BUCKET: usize = 16;

#[derive(Clone, Default)]
pub(super) struct Example {
    /// Each token's rows of embeddings, one token after another.
    rows: Vec<u32>,
    /// Each token's rows of direct features, one token after another.
    pub direct: Vec<u32>,
    /// Where each token ends in both.
    ends: Vec<[u32; 2]>,
    /// Each token's label, or none for a stem, whose label is fixed.
    pub targets: Vec<Option<Target>>,
    /// What an encoder reads of it, if there is one.
    pub pieces: Pieces,
}

impl Example {
    /// Adds a token, after its direct features.
    pub fn push(&mut self, vocabulary: &Vocabulary, token: Token<'_>, target: Option<Target>) {
        vocabulary.look_up(token, &mut self.rows);
        self.ends
            .push([self.rows.len(), self.direct.len()].map(|end| end as u32));
        self.targets.push(target);
    }

    pub fn len(&self) -> usize {
        self.targets.len()
    }

    fn token(&self, position: usize) -> Features<'_> {
        let start = position
            .checked_sub(1)
            .map_or([0; 2], |before| self.ends[before]);
        let range = |list: usize| start[list] as usize..self.ends[position][list] as usize;
        Features {
            embeddings: &self.rows[range(0)],
            direct: &self.direct[range(1)],
        }
    }
}

/// One token's rows in the two tables.
pub(super) struct Features<'a> {
    pub embeddings: &'a [u32],
    pub direct: &'a [u32],
}

/// Sorts the examples into batches of similar lengths, in a random order.
pub(super) fn bucket<'a>(
    examples: &'a [Example],
    size: usize,
    random: &mut Random,
) -> Vec<Vec<&'a Example>> {
    let mut all: Vec<&Example> = examples.iter().collect();
    random.shuffle(&mut all);
    for bucket in all.chunks_mut(size * BATCHES_A_BUCKET) {
        bucket.sort_by_key(|example| Reverse(example.len()));
    }
    let mut batches: Vec<_> = all.chunks(size).map(<[_]>::to_vec).collect();
    random.shuffle(&mut batches);
    batches
}

/// For each position, the rows of the sentences that reach it.
pub(super) type Steps = Arc<[Range<usize>]>;

pub(super) struct Batch<'a> {
    /// Longest first.
    pub examples: Vec<&'a Example>,
    pub steps: Steps,
    /// One for each of its rows.
    pub tokens: Vec<Features<'a>>,
}

impl<'a> Batch<'a> {
    /// There must be at least one token.
    pub fn new(mut examples: Vec<&'a Example>) -> Self {
        examples.sort_by_key(|example| Reverse(example.len()));
        let mut end = 0;
        let step = |position| {
            let start = end;
            end += examples.partition_point(|example| example.len() > position);
            start..end
        };
        let steps: Steps = (0..examples[0].len()).map(step).collect();
        let tokens = steps.iter().enumerate().flat_map(|(position, step)| {
            examples[..step.len()]
                .iter()
                .map(move |example| example.token(position))
        });
        Self {
            tokens: tokens.collect(),
            examples,
            steps,
        }
    }
}

/// Cuts a step's sentences into runs with at most `room` pieces, or with one sentence.
pub(super) fn groups<'s, 'a>(
    mut sentences: &'s [&'a Example],
    room: usize,
) -> impl Iterator<Item = &'s [&'a Example]> {
    let pieces = |example: &&Example| example.pieces.numbers.len();
    std::iter::from_fn(move || {
        // Groups of one size keep the products large.
        let all: usize = sentences.iter().map(pieces).sum();
        let even = all.div_ceil(all.div_ceil(room).max(1));
        let mut taken = 0;
        let fitting = sentences.iter().take_while(|example| {
            let was_short = taken < even;
            taken += pieces(example);
            was_short && taken <= room
        });
        sentences.split_off(..fitting.count().max(1))
    })
}
