//! Pairs as values in scratch, for the passes that follow the one which read their text.

use crate::{Links, Sentence};
use morphcut_runtime::container::{Container, ContainerWriter};
use morphcut_runtime::store::{ReadBuffer, Store};
use morphcut_runtime::values::{ValueReader, Values};
use morphcut_runtime::{Budget, Result};

/// The pairs that one thread has prepared.
#[derive(Default)]
pub struct PairRecord {
    /// Whether the spans of the sources are kept too.
    pub keeps_spans: bool,
    values: Values,
    pairs: usize,
}

impl PairRecord {
    /// Adds a pair. Its links, if they are known, count the source's positions.
    pub fn push(&mut self, source: &Sentence, target: &[impl AsRef<str>], links: Option<&Links>) {
        let values = &mut self.values;
        source.store(values);
        values.push_number(self.keeps_spans.into());
        if self.keeps_spans {
            source.store_spans(values);
        }
        values.push_number(target.len());
        target
            .iter()
            .for_each(|token| values.push_text(token.as_ref()));
        Links::store(links, values);
        self.pairs += 1;
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        self.values.bytes()
    }

    /// Compresses the record, and returns it with its number of pairs.
    pub fn finish(self) -> (Vec<u8>, usize) {
        (self.values.compressed(), self.pairs)
    }
}

/// Reads what [`PairRecord::push`] wrote.
pub(super) fn load<'a>(
    values: &mut ValueReader<'a>,
    source: &mut Sentence,
    target: &mut Vec<&'a str>,
) -> Option<Links> {
    source.load(values);
    if values.number() == 1 {
        source.load_spans(values);
    }
    target.clear();
    target.extend((0..values.number()).map(|_| values.text()));
    Links::load(values)
}

/// Any number of pairs.
pub struct PairStore {
    pub(super) budget: Budget,
    store: Store,
    counts: Vec<usize>,
}

impl PairStore {
    /// An empty store.
    pub fn new(budget: &Budget) -> Self {
        Self {
            budget: budget.clone(),
            store: Store::new(budget, 0),
            counts: Vec::new(),
        }
    }

    /// Adds what [`PairRecord::finish`] gave.
    pub fn push(&mut self, (stored, pairs): (Vec<u8>, usize)) -> Result<()> {
        self.counts.push(pairs);
        self.store.push(&stored)
    }

    /// Writes it as two sections.
    pub fn write(&self, file: &mut ContainerWriter<'_>) -> Result<()> {
        file.section(&serde_json::to_vec(&self.counts).expect("numbers are plain data"))?;
        self.store.write(file)
    }

    /// Reads what [`Self::write`] wrote, from section `first` on.
    pub fn read(file: &Container, first: usize, budget: &Budget) -> Result<Self> {
        let counts: Vec<usize> =
            serde_json::from_slice(&file.section(first)?).map_err(|_| file.malformed())?;
        let store =
            Some(Store::read(file, first + 1, budget)?).filter(|store| store.len() == counts.len());
        Ok(Self {
            budget: budget.clone(),
            store: store.ok_or_else(|| file.malformed())?,
            counts,
        })
    }

    /// How many pairs it holds.
    pub fn pairs(&self) -> u64 {
        self.counts.iter().sum::<usize>() as u64
    }

    /// Record `index` and its number of pairs, if there is one.
    pub(super) fn record(&self, index: usize) -> Result<Option<(Vec<u8>, usize)>> {
        let Some(&pairs) = self.counts.get(index) else {
            return Ok(None);
        };
        let record = self.store.get(index, &mut ReadBuffer::default())?.to_vec();
        Ok(Some((record, pairs)))
    }
}
