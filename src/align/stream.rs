//! Writing the links of a whole corpus.

use super::aligner::{AlignOptions, Aligner};
use super::linker::report_awkward_pairs;
use super::writing::{CutPair, LinkWriter, Written};
use crate::corpus::Prepared;
use crate::corpus::target::{Target, TargetBuffers};
use crate::{Context, Corpus, Error, Result, Segmenter, Sentence, Source};
use morphcut_align::aligner::{Casing, PairCounts, TokenPairs, Workspace};
use morphcut_align::shortlist::{Counter, Shortlist};
use morphcut_corpus::analysed::Batch;
use morphcut_corpus::limits::check_sentence;
use morphcut_corpus::pairs::{PairBatch, PairFiles, Pairs, Sides};
use morphcut_morph::splitter::{self, Precision, Purpose};
use morphcut_runtime::Lines;
use morphcut_runtime::input::{LineReader, match_lengths};
use morphcut_runtime::output::{Output, write_all};
use morphcut_runtime::parallel::map_in_order;
use std::io::Write;
use std::sync::Arc;

/// Writes a line of `source-target` links for each pair of a corpus.
///
/// The links count the morphemes and tokens of the files as they stand. Raw text is aligned by its
/// morphemes too, and its links count what white space parts.
///
/// # Errors
///
/// If the corpus has links already or is empty; if its files cannot be read or differ in length; if
/// the pieces in [`AlignOptions::onto`] are not those of its lines; or if `out` cannot be written.
///
/// # Examples
///
/// ```
/// use morphcut::{AlignOptions, Context, Corpus, Source};
///
/// let source = Source::memory("source", "ev büyük\nev küçük\nbüyük köpek\n".repeat(5));
/// let target = Source::memory("target", "house big\nhouse small\nbig dog\n".repeat(5));
/// let (corpus, mut out) = (Corpus::new(source, target), Vec::new());
/// morphcut::align(&corpus, &AlignOptions::default(), &Context::default(), &mut out)?;
/// assert!(out.starts_with(b"0-0 1-1\n"));
/// # Ok::<(), morphcut::Error>(())
/// ```
pub fn align(
    corpus: &Corpus,
    options: &AlignOptions,
    context: &Context,
    out: impl Write + Send,
) -> Result<()> {
    context.job(|context| Aligning::new(None, corpus, options, context)?.write(out, None))
}

/// A corpus with its aligner, ready to be linked.
pub(crate) struct Aligning<'a> {
    pub aligner: Aligner,
    pairs: Pairs,
    files: PairFiles,
    cutting: Cutting,
    /// The files of pieces, if the links are to count those.
    onto: Vec<Source>,
    options: &'a AlignOptions,
    context: &'a Context,
}

/// Where the tokens of the pairs come from.
enum Cutting {
    /// The files have them.
    Given,
    /// The files are raw, and the pairs are those that were cut for training, with their spans.
    Stored,
    /// The files are raw, and are cut as they stream.
    Streamed(Segmenter, Target),
}

/// One thread's buffers.
#[derive(Default)]
struct Buffers {
    aligning: Workspace,
    splitting: splitter::Workspace,
    target: TargetBuffers,
    /// The sources of a raw batch. Their buffers serve again for the next.
    sources: Vec<Sentence>,
}

/// A batch of pairs, with the same lines of other files.
struct Unlinked<'a> {
    pairs: PairBatch<'a>,
    /// The raw lines of both sides, if the pairs were stored.
    raw: Vec<Lines>,
    pieces: Vec<Lines>,
}

impl<'a> Aligning<'a> {
    /// Checks the corpus and, unless a saved `aligner` is given, trains one on it.
    pub fn new(
        aligner: Option<Aligner>,
        corpus: &Corpus,
        options: &'a AlignOptions,
        context: &'a Context,
    ) -> Result<Self> {
        if !corpus.links.is_empty() {
            let error = Error::options("the corpus to align has links already", "leave them out");
            return Err(error.in_file(corpus.source.name()));
        }
        let corpus = &corpus.for_aligner(aligner.as_ref())?;
        let (unsplit, mut files) = corpus.check(context)?;
        let onto = options.onto.iter().flatten();
        let mut onto =
            (onto.map(|file| file.rereadable(&context.budget))).collect::<Result<Vec<_>>>()?;
        let mut all: Vec<_> = [&mut files.source].into_iter().chain(&mut onto).collect();
        match_lengths(&mut all, unsplit.pairs.count)?;
        let (aligner, pairs, cutting) = match (aligner, &corpus.raw) {
            (Some(saved), _) => {
                let cutting = match corpus.fixed_segmenter(&files) {
                    Some(segmenter) => {
                        let target = Target::choose(&files.target, Some(&segmenter.0))?;
                        Cutting::Streamed(segmenter.clone(), target)
                    }
                    None => Cutting::Given,
                };
                (with_casing(saved, options), unsplit.pairs, cutting)
            }
            (None, Some(_)) => {
                let unsplit = Prepared {
                    spans: Some(precision(&onto)),
                    ..unsplit
                };
                let cut = corpus.prepare_checked(unsplit, &files, None, context)?;
                let aligner = Aligner::of_corpus(&cut, options.keep_case, context)?;
                (aligner, cut.pairs, Cutting::Stored)
            }
            (None, None) => {
                let aligner = Aligner::of_corpus(&unsplit, options.keep_case, context)?;
                (aligner, unsplit.pairs, Cutting::Given)
            }
        };
        Ok(Self {
            aligner,
            pairs,
            cutting,
            files,
            onto,
            options,
            context,
        })
    }

    /// Writes the links and, if it is wanted, the lexical table that they give.
    pub fn write(&self, mut out: impl Write + Send, table: Option<&mut Output>) -> Result<()> {
        let shortlist = table
            .is_some()
            .then(|| Shortlist::new(&self.context.budget));
        let mut reader = self.pairs.open()?;
        let raw = [&self.files.source, &self.files.target].into_iter();
        let raw = raw.filter(|_| matches!(self.cutting, Cutting::Stored));
        let mut raw = raw.map(Source::lines).collect::<Result<Vec<_>>>()?;
        let mut onto = (self.onto.iter().map(Source::lines)).collect::<Result<Vec<_>>>()?;
        let read = || {
            let Some(pairs) = reader.next_batch()? else {
                return Ok(None);
            };
            let take = |files: &mut [LineReader]| -> Result<Vec<Lines>> {
                files
                    .iter_mut()
                    .map(|file| file.take(pairs.len()))
                    .collect()
            };
            Ok(Some(Unlinked {
                raw: take(&mut raw)?,
                pieces: take(&mut onto)?,
                pairs,
            }))
        };
        let work = |buffers: &mut Buffers, batch: Unlinked<'_>| {
            let mut written = Written::default();
            let mut link = |counter: Option<&mut Counter<'_, '_>>| {
                self.link_batch(&batch, buffers, counter, &mut written)
            };
            match &shortlist {
                Some(shortlist) => shortlist.count(|counter| link(Some(counter)))?,
                None => link(None)?,
            }
            Ok((written.text, written.counts))
        };
        let mut counts = PairCounts::default();
        let mut has_links = false;
        map_in_order(read, work, |(text, counted)| {
            counts += counted;
            has_links |= text.contains('-');
            self.context
                .advance("aligning", counts.pairs, Some(self.pairs.count))?;
            write_all(&mut out, &text)
        })?;
        report_awkward_pairs(counts, self.context);
        if !has_links && counts.pairs > counts.empty {
            self.context
                .warn("no link was found; the aligner needs a corpus in which words recur");
        }
        shortlist
            .zip(table)
            .map_or(Ok(()), |(shortlist, table)| shortlist.write(table))
    }

    fn link_batch(
        &self,
        Unlinked {
            pairs: batch,
            raw,
            pieces,
        }: &Unlinked<'_>,
        buffers: &mut Buffers,
        mut counter: Option<&mut Counter<'_, '_>>,
        written: &mut Written,
    ) -> Result<()> {
        let pieces: Vec<_> = pieces
            .iter()
            .map(|lines| (lines, lines.iter().collect()))
            .collect();
        let writer = LinkWriter {
            aligner: &self.aligner,
            options: self.options,
            names: &self.pairs.names,
        };
        let mut link =
            |index, sentence: &Sentence, target: &[&str], alignment, raw: Option<[&str; 2]>| {
                let pair = CutPair {
                    sentence,
                    target,
                    alignment,
                    raw,
                    pieces: &pieces,
                    index,
                };
                writer.write(&pair, counter.as_deref_mut(), written)
            };
        let decoding = self.options.decoding();
        let (Cutting::Streamed(segmenter, tokeniser), Sides::Text(sources, targets, _)) =
            (&self.cutting, &batch.sides)
        else {
            let alignments = self
                .aligner
                .align_pairs(batch, decoding, &mut buffers.aligning)?;
            let mut alignments = alignments.into_iter().enumerate();
            let mut raw = Vec::from_iter(raw.iter().map(Lines::iter));
            return batch.for_each(|pair, _| {
                let lines = raw.first_chunk_mut().map(|sides| {
                    sides
                        .each_mut()
                        .map(|lines| lines.next().unwrap_or_default())
                });
                let (index, alignment) = alignments.next().unwrap_or_default();
                link(index, pair.sentence, pair.target, alignment, lines)
            });
        };
        let tokenised = self.cut(segmenter, tokeniser, sources, targets, buffers)?;
        let spacing = self.files.parser.spacing;
        let tokenised = tokenised
            .iter()
            .map(|line| Vec::from_iter(spacing.tokens(line)));
        let cut = Vec::from_iter(buffers.sources.iter().zip(tokenised));
        let mut tokens = TokenPairs::default();
        for (index, (source, target)) in cut.iter().enumerate() {
            check_sentence(source.positions()).map_err(|error| sources.locate(index, error))?;
            check_sentence(target.len()).map_err(|error| targets.locate(index, error))?;
            self.aligner
                .look_up(source, target, &mut tokens, &mut buffers.aligning);
        }
        let alignments = (self.aligner.model).align_all(&tokens, decoding, &mut buffers.aligning);
        let lines = sources.lines().iter().zip(targets.iter());
        for (index, (alignment, lines)) in alignments.into_iter().zip(lines).enumerate() {
            let (source, target) = &cut[index];
            link(index, source, target, alignment, Some(lines.into()))?;
        }
        Ok(())
    }

    /// Segments raw sources into the buffers, and returns their targets, tokenised.
    fn cut(
        &self,
        segmenter: &Segmenter,
        tokeniser: &Target,
        sources: &Batch,
        targets: &Lines,
        buffers: &mut Buffers,
    ) -> Result<Vec<String>> {
        buffers
            .sources
            .resize_with(targets.len(), Sentence::default);
        for (line, sentence) in sources.lines().iter().zip(&mut buffers.sources) {
            let purpose = Purpose::Locating(precision(&self.onto));
            (segmenter.0).split(line, purpose, &mut buffers.splitting, sentence)?;
        }
        let spacing = self.files.parser.spacing;
        let tokenised = targets.iter().map(|line| {
            let tokens = tokeniser.tokens(line, false, &mut buffers.target)?;
            Ok(spacing.clean(tokens).into_owned())
        });
        tokenised.collect()
    }
}

/// How exactly morphemes must be placed in their raw line, for links that count any pieces in `onto`.
fn precision(onto: &[Source]) -> Precision {
    if onto.is_empty() {
        Precision::Words
    } else {
        Precision::Letters
    }
}

/// A file of format version 1 does not say that the target kept its case, so the option must.
fn with_casing(mut aligner: Aligner, options: &AlignOptions) -> Aligner {
    if let Some(model) = Arc::get_mut(&mut aligner.model)
        && options.keep_case
        && model.casing == Casing::KeptInSource
        && aligner.segmenter.is_none()
    {
        model.casing = Casing::Kept;
    }
    aligner
}
