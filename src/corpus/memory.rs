//! A parallel corpus that comes from an iterator.

use super::Prepared;
use crate::{Context, Error, Link, Links, Result, Sentence, StemRules};
use morphcut_corpus::pairs::{LinkFiles, PairRecord, PairStore, Pairs};
use std::borrow::Borrow;

/// The name that messages give such a corpus. A pair's number, from 1, stands for its line.
const NAME: &str = "pairs";
/// A thread takes about this much at a time.
const RECORD_BYTES: usize = 256 << 10;

/// A sentence, the tokens of its translation, and the links between them.
///
/// See [`Tagger::train`](crate::Tagger::train) for an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LinkedPair {
    /// The sentence.
    pub source: Sentence,
    /// Its translation.
    pub target: Vec<String>,
    /// Each joins one of the sentence's [morphemes](Sentence::morphemes) with a token.
    pub links: Links,
}

impl LinkedPair {
    /// A pair with these parts.
    pub fn new(
        source: Sentence,
        target: impl IntoIterator<Item = impl Into<String>>,
        links: Links,
    ) -> Self {
        Self {
            source,
            target: target.into_iter().map(Into::into).collect(),
            links,
        }
    }
}

/// Takes pairs one by one into scratch, so that an iterator is read once and on its own thread.
pub(crate) struct PairCollector<'a> {
    store: PairStore,
    open: PairRecord,
    count: u64,
    context: &'a Context,
}

impl<'a> PairCollector<'a> {
    pub fn new(context: &'a Context) -> Self {
        Self {
            store: PairStore::new(&context.budget),
            open: PairRecord::default(),
            count: 0,
            context,
        }
    }

    /// The corpus of some linked pairs, without the case endings that `rules` name.
    pub fn linked(
        pairs: impl IntoIterator<Item = impl Borrow<LinkedPair>>,
        rules: &StemRules,
        context: &'a Context,
    ) -> Result<Prepared> {
        let mut collector = Self::new(context);
        let mut seen = Sentence::default();
        for pair in pairs {
            let pair = pair.borrow();
            let (morphemes, tokens) = (pair.source.len(), pair.target.len());
            if let Some(Link { source, target }) = pair.links.out_of_range(morphemes, tokens) {
                let cause = format!(
                    "link {source}-{target} does not fit {morphemes} morphemes and {tokens} tokens"
                );
                let error = Error::input(cause, "count both from 0, source first");
                return Err(error.at(NAME, collector.count + 1));
            }
            rules.apply(&pair.source, &mut seen);
            let links = pair.links.among_positions(&pair.source);
            collector.push(&seen, &pair.target, Some(&links))?;
        }
        collector.finish(true)
    }

    pub fn push(
        &mut self,
        source: &Sentence,
        target: &[impl AsRef<str>],
        links: Option<&Links>,
    ) -> Result<()> {
        self.open.push(source, target, links);
        self.count += 1;
        if self.open.bytes() < RECORD_BYTES {
            return Ok(());
        }
        self.context.progress("reading pairs", self.count, None);
        self.store.push(std::mem::take(&mut self.open).finish())
    }

    pub fn finish(mut self, is_linked: bool) -> Result<Prepared> {
        self.store.push(self.open.finish())?;
        let names = [NAME, NAME].map(String::from);
        Ok(Prepared {
            pairs: Pairs::of_store(self.store, names, LinkFiles::default()),
            format: None,
            segmenter: None,
            is_linked,
            spans: None,
        })
    }
}
