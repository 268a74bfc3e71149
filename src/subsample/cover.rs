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
        let tokens = sentence.morphemes().map(|morpheme| {
            let next = self.tokens.len() as u32;
            *self.tokens.entry(morpheme.form.to_owned()).or_insert(next)
        });
        let tokens: Vec<u32> = tokens.collect();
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
        let forms = sentence.morphemes().map(|morpheme| morpheme.form);
        let tokens: Vec<_> = forms.map(|form| self.tokens.get(form)).collect();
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

/// A pair and its phrases. Of two with the same score, the earlier pair sorts higher.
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
    let find = |sentence: &Sentence| phrases.find(sentence);
    let total = stream(source, format, find, |number, found| {
        for &phrase in found.iter() {
            counts[phrase as usize] += 1;
        }
        context.progress("counting phrases", number + 1, None);
    })?;

    // For each phrase, the pair with the highest score among those that have it.
    let mut witnesses: Vec<Option<Candidate>> = vec![None; counts.len()];
    let mut best = BinaryHeap::new();
    let weigh = |sentence: &Sentence| {
        let found = phrases.find(sentence);
        let rarity = |&phrase: &u32| UNIT / counts[phrase as usize].max(1);
        (found.iter().map(rarity).sum::<u64>(), found)
    };
    stream(source, format, weigh, |number, (score, found)| {
        for &phrase in found.iter() {
            let witness = &mut witnesses[phrase as usize];
            if witness.as_ref().is_none_or(|old| old.score < score) {
                *witness = Some(Candidate {
                    score,
                    number: Reverse(number),
                    phrases: found.clone(),
                });
            }
        }
        best.push((Reverse(score), number));
        if best.len() > size {
            best.pop();
        }
        context.progress("choosing pairs", number + 1, Some(total));
    })?;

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

/// Lazy greedy set cover (Minoux, 1978). Returns the pairs taken, and how many phrases they cover.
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
        let phrases = candidate.phrases.iter().map(|&phrase| phrase as usize);
        let new = phrases.clone().filter(|&phrase| !covered[phrase]);
        let score: u64 = new.map(|phrase| UNIT / lengths[phrase].pow(2)).sum();
        // Scores only fall, so a candidate whose score has not fallen is still the best.
        if score == candidate.score {
            phrases.for_each(|phrase| covered[phrase] = true);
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
    let write = |results| {
        for result in results {
            take(count, result);
            count += 1;
        }
        Ok(())
    };
    map_in_order(|| reader.next_batch(), work, write)?;
    Ok(count)
}
