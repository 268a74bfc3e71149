//! Giving each pair of a corpus its links: those that came with it, or else the aligner's.

use super::aligner::Aligner;
use crate::corpus::Prepared;
use crate::{Context, Links, Result, Sentence, Symmetrisation};
use morphcut_align::aligner::{
    Alignment, Decoding, LONG_SENTENCE, LOPSIDED_RATIO, PairCounts, TokenPairs, Workspace,
};
use morphcut_corpus::pairs::{LinkFiles, Pair, PairBatch, PairRecord, PairStore, Pairs};
use morphcut_runtime::parallel::map_in_order;
use morphcut_runtime::wording::with_commas;

/// What is known of one pair's links.
pub(crate) enum Linking<'a> {
    /// The links came with the corpus. There are none if GIZA++ cut the pair short.
    Given(Option<&'a Links>),
    /// The aligner made the links, which count morphemes without the case endings.
    Aligned(Alignment),
}

impl Linking<'_> {
    /// The links, counting morphemes as they stand in the file.
    pub fn links(&self, pair: &Pair<'_>, symmetrisation: Symmetrisation) -> Option<Links> {
        match self {
            Self::Given(links) => links.cloned(),
            Self::Aligned(alignment) => {
                let links = alignment.links(symmetrisation);
                Some(links.among_positions(pair.sentence))
            }
        }
    }
}

/// Streams a corpus's linked pairs through all threads.
pub(crate) struct Linker<'a> {
    pub corpus: &'a Prepared,
    /// The aligner, unless the corpus came with links.
    pub aligner: Option<Aligner>,
    pub decoding: Decoding,
}

impl<'a> Linker<'a> {
    /// Trains the aligner, if the corpus has no links.
    pub fn new(corpus: &'a Prepared, context: &Context) -> Result<Self> {
        let aligner = (!corpus.is_linked).then(|| Aligner::of_corpus(corpus, false, context));
        Ok(Self {
            corpus,
            aligner: aligner.transpose()?,
            decoding: Decoding::default(),
        })
    }

    /// Folds each batch with `visit` and `finish`, and gives the results to `write` in order.
    /// Returns the counts of empty, long and lopsided pairs.
    pub fn for_each<Fold: Default, Done: Send>(
        &self,
        step: &str,
        context: &Context,
        visit: impl Fn(&mut Fold, &Pair<'_>, &Linking<'_>) -> Result<()> + Sync,
        finish: impl Fn(Fold) -> Done + Sync,
        mut write: impl FnMut(Done) -> Result<()> + Send,
    ) -> Result<PairCounts> {
        let work = |workspace: &mut Workspace, batch: PairBatch<'_>| {
            let mut fold = Fold::default();
            let mut counts = PairCounts::default();
            let mut cut = Vec::new();
            let aligned = (self.aligner.as_ref())
                .map(|aligner| aligner.align_pairs(&batch, self.decoding, workspace));
            let mut aligned = aligned.transpose()?.into_iter().flatten();
            batch.for_each(|pair, given| {
                counts.count(pair.sentence.len(), pair.target.len());
                let Some(alignment) = aligned.next() else {
                    cut.extend(given.is_none().then_some(pair.number + 1));
                    return visit(&mut fold, pair, &Linking::Given(given));
                };
                visit(&mut fold, pair, &Linking::Aligned(alignment))
            })?;
            Ok((finish(fold), counts, cut))
        };
        let mut reader = self.corpus.pairs.open()?;
        let mut counts = PairCounts::default();
        let mut cut = 0;
        let mut first_cut = None;
        let gather = |(result, counted, lines): (Done, PairCounts, Vec<u64>)| {
            counts += counted;
            cut += lines.len();
            first_cut = first_cut.or(lines.first().copied());
            context.advance(step, counts.pairs, Some(self.corpus.pairs.count))?;
            write(result)
        };
        map_in_order(|| reader.next_batch(), work, gather)?;
        report_awkward_pairs(counts, context);
        if let Some(line) = first_cut {
            context.warn(format!("pairs left unlabelled because GIZA++ cut them short: {cut}, the first on line {line}"));
        }
        Ok(counts)
    }

    /// The corpus with its links, for a step that reads them without the aligner in memory.
    pub fn into_linked(self, symmetrisation: Symmetrisation, context: &Context) -> Result<Pairs> {
        if self.aligner.is_none() {
            return Ok(self.corpus.pairs.clone());
        }
        let visit = |record: &mut PairRecord, pair: &Pair<'_>, linking: &Linking<'_>| {
            let links = linking.links(pair, symmetrisation);
            record.push(pair.sentence, pair.target, links.as_ref());
            Ok(())
        };
        let mut store = PairStore::new(&context.budget);
        let write = |record| store.push(record);
        self.for_each("aligning", context, visit, PairRecord::finish, write)?;
        let names = self.corpus.pairs.names.clone();
        Ok(Pairs::of_store(store, names, LinkFiles::default()))
    }
}

impl Aligner {
    /// The alignment of each pair of a batch.
    pub(crate) fn align_pairs(
        &self,
        batch: &PairBatch<'_>,
        decoding: Decoding,
        workspace: &mut Workspace,
    ) -> Result<Vec<Alignment>> {
        let mut tokens = TokenPairs::default();
        batch.for_each(|pair, _| {
            self.look_up(pair.sentence, pair.target, &mut tokens, workspace);
            Ok(())
        })?;
        Ok(self.model.align_all(&tokens, decoding, workspace))
    }

    /// Adds a pair to those that are to be aligned together.
    pub(crate) fn look_up(
        &self,
        source: &Sentence,
        target: &[&str],
        pairs: &mut TokenPairs,
        workspace: &mut Workspace,
    ) {
        let source = source.morphemes().map(|morpheme| morpheme.form);
        self.model
            .look_up(source, target.iter().copied(), pairs, workspace);
    }
}

pub(super) fn report_awkward_pairs(counts: PairCounts, context: &Context) {
    let warn = |count: u64, kind: &str| {
        if count > 0 {
            context.warn(format!("pairs {kind}: {}", with_commas(count)));
        }
    };
    warn(counts.empty, "with an empty side, and so no links");
    let long = format!("with over {LONG_SENTENCE} tokens on a side");
    warn(counts.long, &long);
    let lopsided = format!("with one side over {LOPSIDED_RATIO} times as long as the other");
    warn(counts.lopsided, &lopsided);
}
