//! The schedule of training: read the corpus, then expectation and maximisation by turns.

use super::bitext::Bitext;
use super::counts::{Counts, Observations};
use super::inference::Stage;
use super::model::AlignmentModel;
use super::observations::{Observer, Pass};
use super::parameters::Parameters;
use super::shape::PairCounts;
use super::spelling::Casing;
use super::vocabulary::{TokenPairs, UNKNOWN};
use morphcut_corpus::pairs::Pairs;
use morphcut_runtime::budget::release_freed_memory;
use morphcut_runtime::parallel::map_in_order;
use morphcut_runtime::store::ReadBuffer;
use morphcut_runtime::{Budget, Result};
use serde::Serialize;

/// Each pass's model, and a number n. Besides its sample of the corpus, the pass reads the first n
/// pairs in which each word occurs, since a sample would miss rare words.
const SCHEDULE: [(Stage, u32); 5] = [
    (Stage::Ibm1, 0),
    (Stage::Ibm1, 0),
    (Stage::Hmm, 1),
    (Stage::Fertility, 1),
    (Stage::Fertility, 2),
];

/// IBM 1 only gives the HMM a start, and counts nearly every pair of tokens that it meets. So it
/// reads an even sample of about this many at most; later passes find the words that it missed.
const IBM1_CELLS: u64 = 1 << 23;
/// The HMM passes read a corpus of fewer token pairs whole, and sample a quarter this many of a
/// larger one.
const WHOLE_CELLS: u64 = 1 << 26;

/// A thread takes enough chunks at once to find pairs of like size, which can share its lanes: this
/// many that are read whole, or at most eight times as many with their rare words' pairs alone.
const CHUNKS_AT_ONCE: usize = 3;

/// How to train. Nothing in training is random, so there is no seed.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The memory to stay within, and the folder for the corpus when it does not fit.
    pub budget: Budget,
    /// On which sides capital letters differ from small ones.
    pub casing: Casing,
    /// Learn only from the pairs whose number leaves this remainder on division by two.
    pub parity: Option<u64>,
}

/// Statistics of the corpus and of the trained model.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The sentence pairs.
    pub pair_counts: PairCounts,
    /// Distinct source words.
    pub source_words: u64,
    /// Distinct target words.
    pub target_words: u64,
    /// Pairs of words or of prefixes in the lexicon.
    pub lexicon_entries: u64,
    /// How many times the last pass dropped a word pair to stay within the budget.
    pub pruned_entries: u64,
    /// Tokens treated as unknown because the vocabulary had filled its share of the budget.
    pub dropped_tokens: u64,
    /// How much of the corpus went to the scratch folder.
    pub disk_bytes: u64,
}

#[derive(Default)]
struct Worker {
    buffer: ReadBuffer,
    observer: Observer,
}

impl AlignmentModel {
    /// Trains on all threads. The pairs are read once, and the model does not depend on the threads.
    /// `progress` hears a step's name, and how far it is on the scale of the corpus's pairs.
    pub fn train(
        pairs: &Pairs,
        options: &Options,
        mut progress: impl FnMut(&str, u64) + Send,
    ) -> Result<(Self, Summary)> {
        let reading = |done| progress("reading pairs", done);
        let bitext = Bitext::read(
            pairs,
            &options.budget,
            options.casing,
            options.parity,
            reading,
        )?;
        let step = match bitext.cells {
            ..WHOLE_CELLS => 1,
            cells => (cells / (WHOLE_CELLS / 4)) as usize,
        };
        let chunks = |index: usize| {
            let step = match SCHEDULE[index].0 {
                Stage::Ibm1 => bitext.cells.div_ceil(IBM1_CELLS).max(1) as usize,
                _ => 1,
            };
            (0..bitext.chunks()).step_by(step)
        };
        let total: u64 = (0..SCHEDULE.len())
            .map(|index| chunks(index).len() as u64)
            .sum();
        let mut done = 0;
        let mut pruned = 0;
        let mut parameters = Parameters::of_frequencies(&bitext.sides);
        for (index, (stage, first_pairs)) in SCHEDULE.into_iter().enumerate() {
            let sides = parameters.sides.each_ref();
            let sizes = sides.map(|side| (side.terms.len(), side.distortion.len()));
            let mut counts = Counts::new(sizes, &options.budget);
            let chunks: Vec<usize> = chunks(index).collect();
            let is_ibm1 = stage == Stage::Ibm1;
            let whole = Pass {
                stage,
                first: index == 0,
                learns_distortion: !is_ibm1,
            };
            // Each pass has a sample of its own.
            let reads_whole = |chunk: usize| is_ibm1 || chunk % step == index % step;
            let observe = |worker: &mut Worker, chunks: &[usize]| {
                let [sampled, rare] = worker.read(&bitext, chunks, reads_whole, first_pairs)?;
                let mut seen = Observations::default();
                for (pairs, pass) in [(sampled, whole), (rare, Pass::OF_RARE_WORDS)] {
                    let pairs = Vec::from_iter(pairs.iter());
                    worker
                        .observer
                        .observe(&parameters, &pairs, pass, &mut seen);
                }
                Ok((seen, chunks.len()))
            };
            let gather = |(observations, chunks)| {
                counts.add(&observations);
                done += chunks as u64;
                progress("training the aligner", done * pairs.count / total);
                Ok(())
            };
            let mut runs = chunks.chunks(CHUNKS_AT_ONCE * if is_ibm1 { 1 } else { step.min(8) });
            map_in_order(|| Ok(runs.next()), observe, gather)?;
            pruned = counts.pruned;
            release_freed_memory();
            parameters.update(counts, &bitext.sides);
            release_freed_memory();
        }
        let summary = summarise(&bitext, &parameters, pruned);
        let aligner = Self {
            vocabularies: bitext.sides.map(|terms| terms.vocabulary),
            parameters,
            casing: options.casing,
            attaches: true,
        };
        Ok((aligner, summary))
    }
}

impl Worker {
    /// The pairs of the chunks that are read whole, and those of the others that are among the
    /// `first_pairs` of some word.
    fn read(
        &mut self,
        bitext: &Bitext,
        chunks: &[usize],
        reads_whole: impl Fn(usize) -> bool,
        first_pairs: u32,
    ) -> Result<[TokenPairs; 2]> {
        let mut both = <[TokenPairs; 2]>::default();
        for &chunk in chunks {
            let is_whole = reads_whole(chunk);
            let kept = &mut both[usize::from(!is_whole)];
            let pairs = bitext.chunk(chunk, &mut self.buffer)?;
            for (pair, _) in pairs.filter(|&(_, rarest)| is_whole || rarest <= first_pairs) {
                for ((tokens, words), terms) in kept.tokens.iter_mut().zip(pair).zip(&bitext.sides)
                {
                    tokens.extend(words.iter().map(|&word| terms.tokens[word as usize]));
                }
                kept.end_pair();
            }
        }
        Ok(both)
    }
}

fn summarise(bitext: &Bitext, parameters: &Parameters, pruned_entries: u64) -> Summary {
    let [source, target] = &bitext.sides;
    Summary {
        pair_counts: bitext.pair_counts,
        source_words: source.words().count() as u64,
        target_words: target.words().count() as u64,
        lexicon_entries: parameters.lexicon.pairs() as u64,
        pruned_entries,
        dropped_tokens: source.occurrences[UNKNOWN as usize] + target.occurrences[UNKNOWN as usize],
        disk_bytes: bitext.disk_bytes(),
    }
}
