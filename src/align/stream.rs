//! Writing the links of a whole corpus.

use super::aligner::{AlignOptions, Aligner};
use super::linker::{Linker, Linking};
use crate::{Context, Corpus, Error, Result};
use morphcut_align::aligner::{Alignment, Casing};
use morphcut_corpus::pairs::Pair;
use morphcut_runtime::output::write_all;
use std::fmt::Write as _;
use std::io::Write;
use std::sync::Arc;

/// Writes a line of `source-target` links for each pair of a corpus.
///
/// The links count the morphemes and tokens of the files as they stand, so raw text goes through
/// [`segment`](crate::segment) first.
///
/// # Errors
///
/// If the corpus is raw, has links already or is empty; if its files cannot be read or differ in
/// length; or if `out` cannot be written.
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
    context.job(|context| align_with(None, corpus, options, context, out).map(drop))
}

/// Aligns with `aligner` or, with none, with one trained on the corpus. Returns the one used.
pub(crate) fn align_with(
    mut aligner: Option<Aligner>,
    corpus: &Corpus,
    options: &AlignOptions,
    context: &Context,
    mut out: impl Write + Send,
) -> Result<Aligner> {
    if corpus.raw.is_some() || !corpus.links.is_empty() {
        let error = Error::options(
            "the corpus to align is raw text, or has links already",
            "give the output of `segment` and no links, or let `label` do the aligning",
        );
        return Err(error.in_file(corpus.source.name()));
    }
    // A file of format version 1 does not say that the target kept its case, so the option must.
    if let Some(Aligner(shared)) = &mut aligner
        && let Some(model) = Arc::get_mut(shared)
        && options.keep_case
        && model.casing == Casing::KeptInSource
    {
        model.casing = Casing::Kept;
    }
    let (corpus, _) = corpus.check(context)?;
    let aligner = match aligner {
        Some(aligner) => aligner,
        None => Aligner::of_corpus(&corpus, options.keep_case, context)?,
    };
    let linker = Linker {
        corpus: &corpus,
        aligner: Some(aligner.clone()),
        decoding: options.decoding(),
    };
    let visit = |text: &mut String, pair: &Pair<'_>, linking: &Linking<'_>| {
        match linking {
            Linking::Aligned(alignment) if options.posteriors => {
                write_posteriors(pair, alignment, text)
            }
            Linking::Aligned(alignment) => {
                let links = aligner
                    .0
                    .full_links(alignment, options.links_for, pair.target);
                let _ = writeln!(text, "{}", links.among_positions(pair.sentence));
            }
            Linking::Given(_) => {}
        }
        Ok(())
    };
    let mut has_links = false;
    let write = |text: String| {
        has_links |= text.contains('-');
        write_all(&mut out, &text)
    };
    let counts = linker.for_each("aligning", context, visit, |text| text, write)?;
    if !has_links && counts.pairs > counts.empty {
        context.warn("no link was found; the aligner needs a corpus in which words recur");
    }
    Ok(aligner)
}

fn write_posteriors(pair: &Pair<'_>, alignment: &Alignment, out: &mut String) {
    for (index, found) in alignment.posteriors().iter().enumerate() {
        let space = if index == 0 { "" } else { " " };
        let source = pair.sentence.morpheme(found.link.source as usize).position;
        let target = found.link.target;
        let _ = write!(out, "{space}{source}-{target}:{:.3}", found.probability);
    }
    out.push('\n');
}
