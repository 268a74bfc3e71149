//! Writing the links of a whole corpus.

use super::aligner::{AlignOptions, Aligner};
use super::linker::report_awkward_pairs;
use super::projection::{Projection, project};
use crate::corpus::target::{Target, TargetBuffers};
use crate::{Context, Corpus, Error, Link, Links, Result, Segmenter, Sentence, Source};
use morphcut_align::aligner::{Casing, PairCounts, Workspace};
use morphcut_align::shortlist::{Counter, Shortlist};
use morphcut_corpus::limits::check_sentence;
use morphcut_corpus::pairs::{PairBatch, PairFiles, Pairs, Sides};
use morphcut_morph::splitter::{self, Precision, Purpose};
use morphcut_runtime::Lines;
use morphcut_runtime::input::match_lengths;
use morphcut_runtime::output::{Output, write_all};
use morphcut_runtime::parallel::map_in_order;
use std::fmt::Write as _;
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
    /// What cuts the two sides, if they are raw.
    raw: Option<(Segmenter, Target)>,
    /// The files of pieces, if the links are to count those.
    onto: Vec<Source>,
    options: &'a AlignOptions,
    context: &'a Context,
}

/// One thread's buffers.
#[derive(Default)]
struct Buffers {
    aligning: Workspace,
    splitting: splitter::Workspace,
    target: TargetBuffers,
    sentence: Sentence,
}

/// The output for a batch, as it grows.
#[derive(Default)]
struct Written {
    text: String,
    counts: PairCounts,
    sides: [Projection; 2],
}

/// One pair as the aligner sees it, with what its links are to count.
struct CutPair<'a> {
    sentence: &'a Sentence,
    target: &'a [&'a str],
    /// The two lines, if they are raw.
    raw: Option<[&'a str; 2]>,
    /// The files of pieces, if there are any, and this pair's place in them.
    pieces: &'a [(&'a Lines, Vec<&'a str>)],
    index: usize,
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
        let pairs = unsplit.pairs.clone();
        let (aligner, segmenter) = match aligner {
            Some(saved) => (
                with_casing(saved, options),
                corpus.fixed_segmenter(&files).cloned(),
            ),
            None => {
                let prepared = match corpus.raw {
                    Some(_) => corpus.prepare_checked(unsplit, &files, None, context)?,
                    None => unsplit,
                };
                (
                    Aligner::of_corpus(&prepared, options.keep_case, context)?,
                    prepared.segmenter,
                )
            }
        };
        let raw = segmenter.map(|segmenter| {
            let target = Target::choose(&files.target, Some(&segmenter.0))?;
            Ok((segmenter, target))
        });
        Ok(Self {
            aligner,
            pairs,
            raw: raw.transpose()?,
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
        let mut onto = (self.onto.iter().map(Source::lines)).collect::<Result<Vec<_>>>()?;
        let read = || {
            let Some(batch) = reader.next_batch()? else {
                return Ok(None);
            };
            let pieces = onto.iter_mut().map(|file| file.take(batch.len()));
            let pieces = pieces.collect::<Result<Vec<_>>>()?;
            Ok(Some((batch, pieces)))
        };
        let work = |buffers: &mut Buffers, (batch, pieces): (PairBatch<'_>, Vec<Lines>)| {
            let mut written = Written::default();
            let mut link = |counter: Option<&mut Counter<'_, '_>>| {
                self.link_batch(&batch, &pieces, buffers, counter, &mut written)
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
        batch: &PairBatch<'_>,
        pieces: &[Lines],
        buffers: &mut Buffers,
        mut counter: Option<&mut Counter<'_, '_>>,
        written: &mut Written,
    ) -> Result<()> {
        let pieces: Vec<_> = pieces
            .iter()
            .map(|lines| (lines, lines.iter().collect()))
            .collect();
        let mut index = 0;
        let mut link = |sentence: &Sentence, target: &[&str], raw: Option<[&str; 2]>| {
            let pair = CutPair {
                sentence,
                target,
                raw,
                pieces: &pieces,
                index,
            };
            index += 1;
            self.link(
                &pair,
                &mut buffers.aligning,
                counter.as_deref_mut(),
                written,
            )
        };
        let (Some((segmenter, tokeniser)), Sides::Text(sources, targets, _)) =
            (&self.raw, &batch.sides)
        else {
            return batch.for_each(|pair, _| link(pair.sentence, pair.target, None));
        };
        let precision = if self.onto.is_empty() {
            Precision::Words
        } else {
            Precision::Letters
        };
        let spacing = self.files.parser.spacing;
        let sentence = &mut buffers.sentence;
        for (index, (source, target)) in sources.lines().iter().zip(targets.iter()).enumerate() {
            let purpose = Purpose::Locating(precision);
            segmenter
                .0
                .split(source, purpose, &mut buffers.splitting, sentence)?;
            let cleaned = spacing.clean(tokeniser.tokens(target, false, &mut buffers.target)?);
            let tokens: Vec<&str> = spacing.tokens(&cleaned).collect();
            check_sentence(sentence.positions()).map_err(|error| sources.locate(index, error))?;
            check_sentence(tokens.len()).map_err(|error| targets.locate(index, error))?;
            link(sentence, &tokens, Some([source, target]))?;
        }
        Ok(())
    }

    fn link(
        &self,
        pair: &CutPair<'_>,
        workspace: &mut Workspace,
        counter: Option<&mut Counter<'_, '_>>,
        Written {
            text,
            counts,
            sides,
        }: &mut Written,
    ) -> Result<()> {
        let model = &self.aligner.model;
        let source: Vec<&str> = pair
            .sentence
            .morphemes()
            .map(|morpheme| morpheme.form)
            .collect();
        let aligned = [&source[..], pair.target];
        counts.count(source.len(), pair.target.len());
        let alignment = model.align(&source, pair.target, self.options.decoding(), workspace);

        let is_projected = pair.raw.is_some() || !pair.pieces.is_empty();
        let mut spelt = [String::new(), String::new()];
        if let Some([_, target]) = pair.raw {
            sides[0].aligned.clear();
            sides[0]
                .aligned
                .extend(pair.sentence.morphemes().map(|morpheme| morpheme.span()));
            sides[1].find(pair.target, target);
        } else if is_projected {
            spelt = [0, 1].map(|side| sides[side].spell(aligned[side]));
        }
        let texts = pair.raw.unwrap_or([&spelt[0], &spelt[1]]);
        let mut tokens = [pair.sentence.forms_by_position(), pair.target.to_vec()];
        for side in (0..2).filter(|_| is_projected) {
            let pieces = pair.pieces.get(side);
            let line = pieces.and_then(|(_, lines)| lines.get(pair.index).copied());
            let wanted = sides[side].aim(aligned[side], texts[side], line);
            tokens[side] = wanted.ok_or_else(|| self.foreign_pieces(pair, side))?;
        }
        let carry = |link: Link, visit: &mut dyn FnMut(Link)| {
            if is_projected {
                return project(sides, link).for_each(visit);
            }
            let source = pair.sentence.morpheme(link.source as usize).position as u32;
            visit(Link { source, ..link })
        };

        let mut links = Vec::new();
        for &link in model
            .full_links(&alignment, self.options.links_for, pair.target)
            .iter()
        {
            carry(link, &mut |link| links.push(link));
        }
        let links = Links::from_iter(links);
        if self.options.posteriors {
            let mut likely = Vec::new();
            for found in alignment.posteriors() {
                carry(found.link, &mut |link| {
                    likely.push((link, found.probability))
                });
            }
            write_posteriors(likely, text);
        } else {
            let _ = writeln!(text, "{links}");
        }
        counter.map_or(Ok(()), |counter| {
            counter.add(&tokens[0], &tokens[1], &links)
        })
    }

    fn foreign_pieces(&self, pair: &CutPair<'_>, side: usize) -> Error {
        let cause = format!(
            "these pieces do not spell the same line of {}",
            self.pairs.names[side]
        );
        let remedy = "give the source's pieces and then the target's, line for line and in the text's own letters";
        pair.pieces[side]
            .0
            .locate(pair.index, Error::input(cause, remedy))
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

/// Where several morphemes give one link, it has the highest of their probabilities.
fn write_posteriors(mut likely: Vec<(Link, f32)>, out: &mut String) {
    likely.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
    likely.dedup_by_key(|found| found.0);
    for (index, (Link { source, target }, probability)) in likely.iter().enumerate() {
        let space = if index == 0 { "" } else { " " };
        let _ = write!(out, "{space}{source}-{target}:{probability:.3}");
    }
    out.push('\n');
}
