//! The training corpus as word numbers, read once and replayed for each pass.

use super::shape::{LONG_SENTENCE, PairCounts, pieces};
use super::spelling::{Casing, Spelling};
use super::vocabulary::{Term, Terms};
use morphcut_corpus::pairs::{PairBatch, Pairs};
use morphcut_runtime::parallel::map_in_order;
use morphcut_runtime::store::{ReadBuffer, Store};
use morphcut_runtime::{Budget, Result};
use rustc_hash::FxHashMap;
use std::cell::Cell;

/// A chunk is closed at this many token pairs, which bounds a thread's work and its output.
const CHUNK_CELLS: usize = 1 << 16;
/// A chunk is also closed at this many stored numbers, for corpora of very short sentences.
const CHUNK_NUMBERS: usize = 1 << 13;
const STORE_PERCENT: u64 = 10;
const VOCABULARY_PERCENT: u64 = 15;
/// What a term costs at worst, over the vocabulary, the counts and the model.
const TERM_BYTES: usize = 160;
const LEAST_TERMS: usize = 1 << 10;

pub struct Bitext {
    pub sides: [Terms; 2],
    pub pair_counts: PairCounts,
    /// How many pairs of a source and a target token share a sentence pair.
    pub cells: u64,
    /// Each record is a chunk. For each pair it holds how often the pair's rarest word had occurred
    /// so far, the two lengths, the source words and the target words.
    store: Store,
    open_chunk: Vec<Term>,
    open_cells: usize,
    open_numbers: usize,
}

/// A batch of one side's sentences. Its threads number the batch's words, so that the one thread
/// which keeps the vocabulary need look up each only once.
#[derive(Default)]
struct Spelled {
    numbers: FxHashMap<u64, u32>,
    /// Each word by its number in the batch, with its term once that is known.
    words: Vec<(Spelling, Cell<Option<Term>>)>,
    tokens: Vec<u32>,
    lengths: Vec<usize>,
}

/// One sentence of a batch.
#[derive(Clone, Copy)]
struct SpelledSentence<'a> {
    batch: &'a Spelled,
    tokens: &'a [u32],
}

impl Spelled {
    fn push(&mut self, tokens: impl ExactSizeIterator<Item = Spelling>) {
        self.lengths.push(tokens.len());
        for spelling in tokens {
            let number = self.numbers.entry(spelling.keys[0]).or_insert_with(|| {
                self.words.push((spelling, Cell::new(None)));
                self.words.len() as u32 - 1
            });
            self.tokens.push(*number);
        }
    }

    fn sentences(&self) -> impl Iterator<Item = SpelledSentence<'_>> {
        let mut rest = &self.tokens[..];
        self.lengths.iter().filter_map(move |&length| {
            let tokens = rest.split_off(..length)?;
            Some(SpelledSentence {
                batch: self,
                tokens,
            })
        })
    }

    fn term(&self, number: u32, terms: &mut Terms) -> Term {
        let (spelling, known) = &self.words[number as usize];
        let term = known.get().unwrap_or_else(|| terms.add(spelling));
        known.set(Some(term));
        term
    }
}

impl Bitext {
    /// Reads the corpus, and tells `progress` how many pairs have come.
    pub fn read(
        pairs: &Pairs,
        budget: &Budget,
        casing: Casing,
        parity: Option<u64>,
        mut progress: impl FnMut(u64) + Send,
    ) -> Result<Self> {
        let terms = (budget.share(VOCABULARY_PERCENT) / TERM_BYTES).max(LEAST_TERMS);
        let mut bitext = Self {
            sides: [Terms::new(terms), Terms::new(terms)],
            pair_counts: PairCounts::default(),
            cells: 0,
            store: Store::new(budget, STORE_PERCENT),
            open_chunk: Vec::new(),
            open_cells: 0,
            open_numbers: 0,
        };
        let spell = |(): &mut (), batch: PairBatch<'_>| {
            let [mut sources, mut targets] = [(); 2].map(|()| Spelled::default());
            batch.for_each(|pair, _| {
                if parity.is_some_and(|parity| pair.number % 2 != parity) {
                    return Ok(());
                }
                sources.push(pair.sentence.morphemes().map(|m| casing.spell(0, m.form)));
                targets.push(pair.target.iter().map(|token| casing.spell(1, token)));
                Ok(())
            })?;
            Ok([sources, targets])
        };
        let mut reader = pairs.open()?;
        let gather = |[sources, targets]: [Spelled; 2]| {
            for (source, target) in sources.sentences().zip(targets.sentences()) {
                bitext.push([source, target])?;
            }
            progress(bitext.pair_counts.pairs);
            Ok(())
        };
        map_in_order(|| reader.next_batch(), spell, gather)?;
        bitext.close_chunk()?;
        Ok(bitext)
    }

    fn push(&mut self, pair: [SpelledSentence<'_>; 2]) -> Result<()> {
        let [sources, targets] = pair.map(|sentence| sentence.tokens.len());
        self.pair_counts.count(sources, targets);
        for piece in pieces([sources, targets], LONG_SENTENCE) {
            let lengths = [piece[0].len(), piece[1].len()];
            let start = self.open_chunk.len();
            let mut rarest = u64::from(Term::MAX);
            self.open_chunk.push(0);
            self.open_chunk.extend(lengths.map(|length| length as Term));
            for ((terms, sentence), range) in self.sides.iter_mut().zip(pair).zip(piece) {
                let words = sentence.tokens[range].iter().map(|&number| {
                    let word = sentence.batch.term(number, terms);
                    terms.occurrences[word as usize] += 1;
                    rarest = rarest.min(terms.occurrences[word as usize]);
                    word
                });
                self.open_chunk.extend(words);
            }
            self.open_chunk[start] = rarest as Term;
            self.open_numbers += 2 + lengths[0] + lengths[1];
            self.open_cells += lengths[0] * lengths[1];
            if self.open_cells >= CHUNK_CELLS || self.open_numbers >= CHUNK_NUMBERS {
                self.close_chunk()?;
            }
        }
        Ok(())
    }

    fn close_chunk(&mut self) -> Result<()> {
        if !self.open_chunk.is_empty() {
            self.store.push(bytemuck::cast_slice(&self.open_chunk))?;
            self.open_chunk.clear();
            self.open_numbers = 0;
            self.cells += std::mem::take(&mut self.open_cells) as u64;
        }
        Ok(())
    }

    pub fn chunks(&self) -> usize {
        self.store.len()
    }

    pub fn disk_bytes(&self) -> u64 {
        self.store.disk_bytes()
    }

    /// The source and target words of each pair in a chunk, and how often the rarest of them had
    /// occurred by then.
    pub fn chunk<'a>(
        &'a self,
        index: usize,
        buffer: &'a mut ReadBuffer,
    ) -> Result<impl Iterator<Item = ([&'a [Term]; 2], u32)>> {
        let mut rest: &[Term] = bytemuck::cast_slice(self.store.get(index, buffer)?);
        Ok(std::iter::from_fn(move || {
            let &[rarest, sources, targets] = rest.split_off(..3)?.first_chunk()?;
            let source = rest.split_off(..sources as usize)?;
            let target = rest.split_off(..targets as usize)?;
            Some(([source, target], rarest))
        }))
    }
}
