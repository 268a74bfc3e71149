//! Labelling a corpus's morphemes from its links, which are given or made here.

pub(crate) mod function_affixes;

use crate::align::{Linker, Linking};
use crate::corpus::warn_if_unsplit;
use crate::{Aligner, Context, Corpus, Label, Links, Result, Role, Symmetrisation};
use morphcut_align::labels;
use morphcut_corpus::columns::{labelled_rows, write_row};
use morphcut_corpus::pairs::Pair;
use morphcut_morph::affixes::is_written_in;
use morphcut_runtime::output::write_all;
use std::io::Write;

/// How links become labels.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LabelOptions {
    /// Which links to keep, where the corpus has none and is aligned here.
    pub links_for: Symmetrisation,
    /// Add a column before the label, with each morpheme's probability of being kept.
    /// Given links make it 0 or 1.
    pub soft: bool,
    /// Label as Merged each affix that English writes in one word with its stem.
    pub merge: bool,
}

/// Writes a corpus as columns: form, part of speech, role and label.
/// A corpus with no links is aligned first.
///
/// # Errors
///
/// If the files cannot be read or differ in length, a link does not fit its pair, the source is in
/// another language than the one named, or `out` cannot be written.
///
/// # Examples
///
/// ```
/// use morphcut::{Context, Corpus, LabelOptions, Source};
///
/// let mut corpus = Corpus::new(Source::memory("source", "ال+كتاب"), Source::memory("target", "book"));
/// corpus.links.push(Source::memory("links", "1-0"));
/// let mut out = Vec::new();
/// morphcut::label(&corpus, &LabelOptions::default(), &Context::default(), &mut out)?;
/// assert_eq!(out, "ال\t_\tprefix\tDeleted\nكتاب\t_\tstem\tRetained\n\n".as_bytes());
/// # Ok::<(), morphcut::Error>(())
/// ```
pub fn label(
    corpus: &Corpus,
    options: &LabelOptions,
    context: &Context,
    out: impl Write + Send,
) -> Result<()> {
    label_with(None, corpus, options, context, out)
}

/// As [`label`], with the links of a saved aligner if one is given. Raw text is then split as it
/// was when that was trained.
pub(crate) fn label_with(
    saved: Option<Aligner>,
    corpus: &Corpus,
    options: &LabelOptions,
    context: &Context,
    mut out: impl Write + Send,
) -> Result<()> {
    context.job(|context| {
        let corpus = corpus.for_aligner(saved.as_ref())?;
        let prepared = corpus.prepare(None, context)?;
        if let Some(format) = prepared.format {
            warn_if_unsplit(corpus.source.name(), format, context);
        }
        let visit = |text: &mut String, pair: &Pair<'_>, linking: &Linking<'_>| {
            if let Some(labelled) = options.apply(pair, linking) {
                labelled.rows(pair, |cells| write_row(cells, text));
                text.push('\n');
            }
            Ok(())
        };
        let linker = match saved {
            Some(aligner) => Linker {
                corpus: &prepared,
                aligner: Some(aligner),
                decoding: Default::default(),
            },
            None => Linker::new(&prepared, context)?,
        };
        linker.for_each(
            "labelling",
            context,
            visit,
            |text| text,
            |text| write_all(&mut out, &text),
        )?;
        Ok(())
    })
}

/// A pair's links and labels.
pub(crate) struct Labelled {
    pub links: Links,
    pub labels: Vec<Label>,
    /// Each morpheme's probability of being kept, for soft labels.
    kept: Option<Vec<f32>>,
}

impl Labelled {
    /// Calls `visit` with the cells of each morpheme.
    pub fn rows(&self, pair: &Pair<'_>, visit: impl FnMut(&[&str])) {
        labelled_rows(pair.sentence, &self.labels, self.kept.as_deref(), visit);
    }
}

impl LabelOptions {
    /// The labels of a pair, unless its links are incomplete.
    pub(crate) fn apply(&self, pair: &Pair<'_>, linking: &Linking<'_>) -> Option<Labelled> {
        let links = linking.links(pair, self.links_for)?;
        let mut labels = labels::label(pair.sentence, &links);
        if self.merge {
            // Only the union can give one English word to both an affix and its stem.
            let union = linking.links(pair, Symmetrisation::Union)?;
            labels::merge(
                pair.sentence,
                pair.target,
                &union,
                is_written_in,
                &mut labels,
            );
        }
        let kept = self.soft.then(|| {
            let linked = match linking {
                Linking::Aligned(alignment) => Some(alignment.linked_probabilities(self.links_for)),
                Linking::Given(_) => None,
            };
            let share = |(index, &label): (usize, &Label)| match &linked {
                Some(linked)
                    if label != Label::Merged && pair.sentence.role(index) != Role::Stem =>
                {
                    linked[index]
                }
                _ => f32::from(label != Label::Deleted),
            };
            labels.iter().enumerate().map(share).collect()
        });
        Some(Labelled {
            links,
            labels,
            kept,
        })
    }
}
