//! Choosing the pairs of a corpus that cover a test set's source phrases.
//!
//! Memory follows the test set and the size asked for. The corpus is streamed twice: once to count
//! the phrases, and once to find for each the best pair that has it. A greedy set cover runs over
//! those pairs, and any room left goes to the other pairs with the rarest phrases.

use crate::{Context, Format, Result, Source, StemRules};
use morphcut_corpus::Sentence;
use morphcut_corpus::analysed::{AnalysedReader, Batch};
use morphcut_morph::affixes;
use morphcut_runtime::parallel::map_in_order;
use rustc_hash::FxHashMap;
use serde::Serialize;
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::sync::Arc;

/// The longest phrase, as in a phrase table.
const MAX_PHRASE: usize = 7;
/// Scores are whole numbers of this unit, so that they add up the same everywhere.
const UNIT: u64 = 1 << 32;

/// The chosen pairs, and how much they cover.
#[derive(Serialize)]
pub(crate) struct Choice {
    /// The pairs' numbers, from 0.
    #[serde(skip)]
    pub chosen: BTreeSet<u64>,
    pub pairs: usize,
    /// The distinct phrases of the test set.
    pub phrases: usize,
    pub phrases_in_corpus: usize,
    pub phrases_covered: usize,
}

/// The test set's phrases, as a trie over its tokens.
#[derive(Default)]
struct Phrases {
    tokens: FxHashMap<String, u32>,
    /// From a phrase (none at the start) and a token to the phrase that they make.
    children: FxHashMap<(Option<u32>, u32), u32>,
    lengths: Vec<u64>,
}

impl Phrases {
    fn add(&mut self, sentence: &Sentence) {
        let mut number = |form: &str| {
            let next = self.tokens.len() as u32;
            *self.tokens.entry(form.to_owned()).or_insert(next)
        };
        let tokens: Vec<u32> = sentence
            .morphemes()
            .map(|morpheme| number(morpheme.form))
            .collect();
        for start in 0..tokens.len() {
            let mut phrase = None;
            for (length, &token) in (1..).zip(tokens[start..].iter().take(MAX_PHRASE)) {
                phrase = Some(*self.children.entry((phrase, token)).or_insert_with(|| {
                    self.lengths.push(length);
                    self.lengths.len() as u32 - 1
                }));
            }
        }
    }

    /// The distinct phrases that a sentence has.
    fn find(&self, sentence: &Sentence) -> Arc<[u32]> {
        let tokens: Vec<_> = sentence
            .morphemes()
            .map(|morpheme| self.tokens.get(morpheme.form))
            .collect();
        let mut found = Vec::new();
        for start in 0..tokens.len() {
            found.extend(tokens[start..].iter().scan(None, |phrase, &token| {
                *phrase = self.children.get(&(*phrase, *token?)).copied();
                *phrase
            }));
        }
        found.sort_unstable();
        found.dedup();
        found.into()
    }
}

/// A pair and its phrases. Of two with one score, the earlier is the greater.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    score: u64,
    number: Reverse<u64>,
    phrases: Arc<[u32]>,
}

/// Chooses `size` pairs of `source`, which can be read again, or all if it has fewer.
pub(super) fn choose(
    source: &Source,
    cover: &Source,
    format: Option<Format>,
    size: usize,
    context: &Context,
) -> Result<Choice> {
    let mut phrases = Phrases::default();
    stream(cover, format, Sentence::clone, |_, sentence| {
        phrases.add(&sentence)
    })?;
    let mut counts = vec![0u64; phrases.lengths.len()];
    let total = stream(
        source,
        format,
        |sentence| phrases.find(sentence),
        |number, found| {
            found
                .iter()
                .for_each(|&phrase| counts[phrase as usize] += 1);
            context.progress("counting phrases", number + 1, None);
        },
    )?;

    let mut witnesses: Vec<Option<Candidate>> = vec![None; counts.len()];
    let mut best = BinaryHeap::new();
    let weigh = |sentence: &Sentence| {
        let found = phrases.find(sentence);
        (
            found
                .iter()
                .map(|&phrase| UNIT / counts[phrase as usize].max(1))
                .sum(),
            found,
        )
    };
    stream(
        source,
        format,
        weigh,
        |number, (score, found): (u64, Arc<[u32]>)| {
            for &phrase in found.iter() {
                let witness = &mut witnesses[phrase as usize];
                if witness.as_ref().is_none_or(|old| old.score < score) {
                    let number = Reverse(number);
                    let phrases = found.clone();
                    *witness = Some(Candidate {
                        score,
                        number,
                        phrases,
                    });
                }
            }
            best.push((Reverse(score), number));
            if best.len() > size {
                best.pop();
            }
            context.progress("choosing pairs", number + 1, Some(total));
        },
    )?;

    let (mut chosen, phrases_covered) = cover_greedily(witnesses, &phrases.lengths, size);
    for (_, number) in best.into_sorted_vec() {
        if chosen.len() < size {
            chosen.insert(number);
        }
    }
    Ok(Choice {
        pairs: chosen.len(),
        chosen,
        phrases: counts.len(),
        phrases_in_corpus: counts.iter().filter(|&&count| count > 0).count(),
        phrases_covered,
    })
}

/// The pairs taken, and how many phrases they cover.
fn cover_greedily(
    witnesses: Vec<Option<Candidate>>,
    lengths: &[u64],
    size: usize,
) -> (BTreeSet<u64>, usize) {
    let mut covered = vec![false; lengths.len()];
    let mut candidates: Vec<Candidate> = witnesses.into_iter().flatten().collect();
    candidates.sort_unstable_by_key(|candidate| candidate.number);
    candidates.dedup_by_key(|candidate| candidate.number);
    let unweighed = |candidate| Candidate {
        score: u64::MAX,
        ..candidate
    };
    let mut queue: BinaryHeap<Candidate> = candidates.into_iter().map(unweighed).collect();
    let mut chosen = BTreeSet::new();
    while chosen.len() < size
        && let Some(candidate) = queue.pop()
    {
        // An unknown word costs a translation more than a missing long phrase does.
        let new = candidate
            .phrases
            .iter()
            .filter(|&&phrase| !covered[phrase as usize]);
        let score: u64 = new
            .map(|&phrase| UNIT / lengths[phrase as usize].pow(2))
            .sum();
        // Gains only fall, so one that has not fallen is still the best.
        if score == candidate.score {
            candidate
                .phrases
                .iter()
                .for_each(|&phrase| covered[phrase as usize] = true);
            chosen.insert(candidate.number.0);
        } else if score > 0 {
            queue.push(Candidate { score, ..candidate });
        }
    }
    (chosen, covered.iter().filter(|&&covered| covered).count())
}

/// Gives `take` the number and the `work` of each sentence, in order. Returns their count.
fn stream<Done: Send>(
    source: &Source,
    format: Option<Format>,
    work: impl Fn(&Sentence) -> Done + Sync,
    mut take: impl FnMut(u64, Done) + Send,
) -> Result<u64> {
    let mut reader = AnalysedReader::open(source, format)?;
    let parser = affixes::parser(StemRules::default());
    let work = |sentence: &mut Sentence, batch: Batch| {
        let results = batch.lines().iter().map(|line| {
            batch.parse(line, &parser, sentence);
            work(sentence)
        });
        Ok(results.collect::<Vec<_>>())
    };
    let mut count = 0;
    map_in_order(
        || reader.next_batch(),
        work,
        |results| {
            for result in results {
                take(count, result);
                count += 1;
            }
            Ok(())
        },
    )?;
    Ok(count)
}
