//! The corpus as word numbers and links, read once and replayed for each pass.

use crate::lexicon::Lexicon;
use crate::pair::{Pair, Strength, WeighedLink};
use crate::vocabulary::{Escaping, Vocabulary, Word};
use morphcut_align::aligner::Alignment;
use morphcut_align::symmetrise::Symmetrisation;
use morphcut_corpus::{Link, Links};
use morphcut_runtime::store::{ReadBuffer, Store, pack, unpack};
use morphcut_runtime::{Budget, Result};

const STORE_PERCENT: u64 = 5;
const CHUNK_BYTES: usize = 1 << 15;
/// A link with a lower probability is not kept, since it says nothing about a phrase.
const LEAST_PROBABILITY: f32 = 0.05;

/// What is known of a pair's links.
#[derive(Clone, Copy)]
pub enum KnownLinks<'a> {
    /// The links alone.
    Given(&'a Links),
    /// Both directions and their posteriors, and how to join them.
    Aligned(&'a Alignment, Symmetrisation),
}

/// Sentence pairs that one thread prepared.
pub struct Batch {
    escaping: Escaping,
    pairs: Vec<([String; 2], Vec<WeighedLink>)>,
}

impl Batch {
    /// An empty batch.
    pub fn new(escaping: Escaping) -> Self {
        Self {
            escaping,
            pairs: Vec::new(),
        }
    }

    /// Adds a pair, whose links must fit its tokens.
    pub fn push(&mut self, tokens: [&[&str]; 2], linking: KnownLinks<'_>) {
        let spelt = tokens.map(|tokens| {
            let mut line = String::new();
            for token in tokens {
                self.escaping.push(token, &mut line);
                line.push(' ');
            }
            line
        });
        self.pairs.push((spelt, weigh(linking)));
    }
}

fn weigh(linking: KnownLinks<'_>) -> Vec<WeighedLink> {
    let weighed = |link: Link, strength: Strength, probability| WeighedLink {
        source: link.source,
        target: link.target,
        strength: strength as u32,
        probability,
    };
    match linking {
        KnownLinks::Given(links) => {
            let kept = |&link: &Link| weighed(link, Strength::Kept, 0.0);
            links.iter().map(kept).collect()
        }
        KnownLinks::Aligned(alignment, symmetrisation) => {
            let kept = alignment.links(symmetrisation);
            let proposed = alignment.links(Symmetrisation::Union);
            let posteriors = alignment.posteriors().iter();
            let likely = posteriors.filter(|found| found.probability >= LEAST_PROBABILITY);
            let rated = likely.map(|found| {
                let strength = match [&kept, &proposed].map(|of| of.binary_search(&found.link)) {
                    [Ok(_), _] => Strength::Kept,
                    [_, Ok(_)] => Strength::Proposed,
                    _ => Strength::Possible,
                };
                weighed(found.link, strength, found.probability)
            });
            rated.collect()
        }
    }
}

/// A parallel corpus with its links.
pub struct LinkedText {
    pub(crate) escaping: Escaping,
    pub(crate) vocabularies: [Vocabulary; 2],
    pub(crate) lexicon: Lexicon,
    budget: Budget,
    store: Store,
    open_chunk: Vec<u8>,
    /// The number of each chunk's first pair, the open one's included.
    firsts: Vec<u64>,
    pairs: u64,
}

impl LinkedText {
    /// A word that Moses would read as a factor's bar or as a non-terminal, if there is one.
    pub fn reserved_word(&self) -> Option<&str> {
        let mut words = self.vocabularies.iter().flat_map(|side| &side.spellings);
        let found = words.find(|word| word.contains(['|', '[', ']']))?;
        Some(found)
    }

    /// An empty corpus, for batches with this escaping.
    pub fn new(escaping: Escaping, budget: &Budget) -> Self {
        Self {
            escaping,
            vocabularies: Default::default(),
            lexicon: Lexicon::default(),
            budget: budget.clone(),
            store: Store::new(budget, STORE_PERCENT),
            open_chunk: Vec::new(),
            firsts: vec![0],
            pairs: 0,
        }
    }

    /// Appends a batch.
    pub fn push(&mut self, batch: &Batch) -> Result<()> {
        for (lines, links) in &batch.pairs {
            let words: [Vec<Word>; 2] = [0, 1].map(|side| {
                let tokens = lines[side].split_terminator(' ');
                tokens.map(|t| self.vocabularies[side].add(t)).collect()
            });
            let pair = Pair {
                number: self.pairs,
                words: [&words[0], &words[1]],
                links,
            };
            let sizes = [0, 1].map(|side| self.vocabularies[side].spellings.len());
            self.lexicon.count(&pair, sizes);
            pack(&words[0], &mut self.open_chunk);
            pack(&words[1], &mut self.open_chunk);
            pack(links, &mut self.open_chunk);
            self.pairs += 1;
            if self.open_chunk.len() >= CHUNK_BYTES {
                self.flush()?;
            }
        }
        Ok(())
    }

    /// Makes every pair so far readable.
    pub fn flush(&mut self) -> Result<()> {
        self.store.push(&self.open_chunk)?;
        self.open_chunk.clear();
        self.firsts.push(self.pairs);
        Ok(())
    }

    /// How many pairs it has.
    pub fn pairs(&self) -> u64 {
        self.pairs
    }

    /// About how much memory its words and linked word pairs take. They never spill.
    pub fn word_bytes(&self) -> usize {
        self.vocabularies[0].bytes + self.vocabularies[1].bytes + self.lexicon.bytes()
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }

    /// `percent` of the budget that is left beside the vocabularies, which count as half at most.
    pub(crate) fn spare_bytes(&self, percent: usize) -> usize {
        let whole = self.budget.share(100);
        (whole - self.word_bytes().min(whole / 2)) / 100 * percent
    }

    /// A link's probability. For one from a file, it is estimated from how often its words are
    /// linked.
    pub(crate) fn confidence(&self, pair: &Pair<'_>, link: &WeighedLink) -> f32 {
        if link.probability > 0.0 {
            return link.probability;
        }
        let [one, other] = self.lexicon.probabilities(pair.ends(link.plain()));
        (0.5 + 0.5 * (one * other).sqrt()) as f32
    }

    pub(crate) fn chunks(&self) -> usize {
        self.store.len()
    }

    /// How many pairs the chunks up to and with this one hold.
    pub(crate) fn pairs_through(&self, chunk: usize) -> u64 {
        self.firsts[chunk + 1]
    }

    pub(crate) fn chunk<'a>(
        &'a self,
        index: usize,
        buffer: &'a mut ReadBuffer,
    ) -> Result<impl Iterator<Item = Pair<'a>>> {
        let mut record = self.store.get(index, buffer)?;
        let numbers = self.firsts[index]..self.firsts[index + 1];
        Ok(numbers.map(move |number| Pair {
            number,
            words: [unpack(&mut record), unpack(&mut record)],
            links: unpack(&mut record),
        }))
    }

    /// Visits every pair in order, on this thread.
    pub(crate) fn for_each(&self, mut visit: impl FnMut(&Pair<'_>)) -> Result<()> {
        let mut buffer = ReadBuffer::default();
        for index in 0..self.chunks() {
            self.chunk(index, &mut buffer)?
                .for_each(|pair| visit(&pair));
        }
        Ok(())
    }
}
