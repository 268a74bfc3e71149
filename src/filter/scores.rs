//! Scoring each pair by an aligner that has not seen it.
//!
//! An aligner explains the rare words of its own training pairs by one another, true or not. So the
//! even pairs are scored by an aligner of the odd ones, and the reverse.

use super::threshold::Histogram;
use crate::corpus::Prepared;
use crate::{Aligner, Context, Result};
use morphcut_align::aligner::{TokenPairs, Workspace};
use morphcut_corpus::pairs::PairBatch;
use morphcut_runtime::parallel::map_in_order;
use morphcut_runtime::store::{ReadBuffer, Store, pack, unpack};

/// About so many wrong pairs are made, to see how such pairs score.
const MISMATCHES: u64 = 10_000;
const MISMATCHES_AT_ONCE: usize = 256;
/// Each of their sides has at most so many bytes, which bounds their memory.
const LONGEST_MISMATCH: usize = 2000;

/// The scores of a corpus.
pub(super) struct Scores {
    /// Each record has the scores of a batch of pairs.
    store: Store,
    /// Those of the pairs that have two sides.
    pub real: Histogram,
    /// Those of sources that were given the next line's target.
    pub mismatched: Histogram,
}

/// A pair that is kept for making a wrong one.
struct Sampled {
    number: u64,
    sides: [String; 2],
}

/// What scores the even pairs, and what scores the odd ones.
struct Scorer([Aligner; 2]);

/// The pairs that wait to be scored together.
#[derive(Default)]
struct Waiting {
    by_parity: [TokenPairs; 2],
    /// Each pair's parity and number of tokens, in order.
    pairs: Vec<(usize, usize)>,
}

impl Scorer {
    fn add(
        &self,
        number: u64,
        [source, target]: [&[&str]; 2],
        waiting: &mut Waiting,
        workspace: &mut Workspace,
    ) {
        let parity = number as usize % 2;
        let tokens = &mut waiting.by_parity[parity];
        (self.0[parity].model).look_up(
            source.iter().copied(),
            target.iter().copied(),
            tokens,
            workspace,
        );
        waiting.pairs.push((parity, source.len() + target.len()));
    }

    /// For each pair, the mean over the tokens of both sides of their log odds of being translations.
    fn scores(&self, waiting: &Waiting, workspace: &mut Workspace) -> Vec<f32> {
        let mut odds = [0, 1].map(|parity| {
            let model = &self.0[parity].model;
            model
                .log_odds(&waiting.by_parity[parity], workspace)
                .into_iter()
        });
        let scores = waiting.pairs.iter().map(|&(parity, tokens)| {
            let [of_target, of_source] = odds[parity].next().unwrap_or_default();
            (of_target + of_source) / tokens.max(1) as f32
        });
        scores.collect()
    }
}

impl Scores {
    /// Scores a corpus, by a `saved` aligner if there is one.
    pub fn of(corpus: &Prepared, saved: Option<Aligner>, context: &Context) -> Result<Self> {
        let mut halved = context.clone();
        halved.budget.memory /= 2;
        let other_half = |parity| match &saved {
            Some(aligner) => Ok(aligner.clone()),
            None => Aligner::of_part(corpus, Some(parity), false, &halved),
        };
        let scorer = Scorer([other_half(1)?, other_half(0)?]);
        let count = corpus.pairs.count;
        // It is odd, so that both aligners score wrong pairs.
        let stride = count.div_ceil(MISMATCHES) | 1;
        let work = |workspace: &mut Workspace, batch: PairBatch<'_>| {
            let mut waiting = Waiting::default();
            let mut have_sides = Vec::new();
            let mut sampled = Vec::new();
            batch.for_each(|pair, _| {
                let source: Vec<&str> = pair
                    .sentence
                    .morphemes()
                    .map(|morpheme| morpheme.form)
                    .collect();
                let sides = [&source[..], pair.target];
                let has_sides = sides.iter().all(|side| !side.is_empty());
                scorer.add(pair.number, sides, &mut waiting, workspace);
                have_sides.push(has_sides);
                if has_sides && pair.number % stride < 2 {
                    sampled.push(Sampled {
                        number: pair.number,
                        sides: sides.map(|side| side.join(" ")),
                    });
                }
                Ok(())
            })?;
            sampled.retain(|pair| pair.sides.iter().all(|side| side.len() <= LONGEST_MISMATCH));
            let scores = scorer.scores(&waiting, workspace).into_iter();
            Ok((Vec::from_iter(scores.zip(have_sides)), sampled))
        };
        let mut store = Store::new(&context.budget, 0);
        let mut real = Histogram::default();
        let mut sample = Vec::new();
        let mut done = 0;
        let mut reader = corpus.pairs.open()?;
        map_in_order(
            || reader.next_batch(),
            work,
            |(scores, sampled)| {
                scores
                    .iter()
                    .filter(|(_, has_sides)| *has_sides)
                    .for_each(|&(score, _)| real.add(score));
                sample.extend(sampled);
                done += scores.len() as u64;
                context.advance("scoring", done, Some(count))?;
                let mut record = Vec::new();
                pack(
                    &Vec::from_iter(scores.iter().map(|&(score, _)| score)),
                    &mut record,
                );
                store.push(&record)
            },
        )?;
        Ok(Self {
            store,
            real,
            mismatched: mismatch(&sample, &scorer)?,
        })
    }

    /// Shows `visit` the scores of all pairs, in order.
    pub fn for_each_batch(&self, mut visit: impl FnMut(&[f32]) -> Result<()>) -> Result<()> {
        let mut buffer = ReadBuffer::default();
        (0..self.store.len())
            .try_for_each(|index| visit(unpack(&mut self.store.get(index, &mut buffer)?)))
    }
}

/// The scores of sampled sources with the next line's target, which is mostly on the same subject.
fn mismatch(sample: &[Sampled], scorer: &Scorer) -> Result<Histogram> {
    let couples = sample.windows(2).filter(|two| {
        let differs = |side: usize| two[0].sides[side] != two[1].sides[side];
        two[0].number + 1 == two[1].number && differs(0) && differs(1)
    });
    let couples: Vec<&[Sampled]> = couples.collect();
    let work = |workspace: &mut Workspace, couples: &[&[Sampled]]| {
        let mut waiting = Waiting::default();
        for two in couples {
            let [source, target] =
                [0, 1].map(|side| Vec::from_iter(two[side].sides[side].split(' ')));
            scorer.add(two[0].number, [&source, &target], &mut waiting, workspace);
        }
        Ok(scorer.scores(&waiting, workspace))
    };
    let mut histogram = Histogram::default();
    let mut runs = couples.chunks(MISMATCHES_AT_ONCE);
    map_in_order(
        || Ok(runs.next()),
        work,
        |scores| {
            scores.into_iter().for_each(|score| histogram.add(score));
            Ok(())
        },
    )?;
    Ok(histogram)
}
