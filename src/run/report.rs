//! What a run found: gathering it, and the form in which the library's users hold it.

use super::labelling::LabelledCorpus;
use super::reduction::ReducedTexts;
use super::{examples, held_out, ordering};
use crate::corpus::target::is_english;
use crate::{Corpus, Label, Result, Tagger};
use morphcut_corpus::pairs::PairFiles;
use morphcut_eval::report::{AffixReport, AppliedReport, CorpusReport, Report};
use serde::Serialize;

const AFFIXES_LISTED: usize = 12;

/// What [`run`](crate::run) found. All its figures serialise, with the keys of `report.json`.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct RunReport(pub(crate) Report);

impl RunReport {
    /// The reduced source's tokens for each token of the target.
    pub fn length_ratio(&self) -> f64 {
        self.0.corpus.length_ratios.reduced
    }

    /// The share of held-back affixes that the tagger labels as their links do, if there were any.
    pub fn affix_accuracy(&self) -> Option<f64> {
        self.0.tagger.as_ref()?.affix_accuracy
    }
}

/// Scores the tagger on the held-out pairs, and gathers the figures of every pass.
pub(super) fn assemble(
    corpus: &Corpus,
    files: &PairFiles,
    tagger: &Tagger,
    labelled: LabelledCorpus,
    texts: ReducedTexts,
) -> Result<RunReport> {
    let ReducedTexts { source, applied } = texts;
    let sizes = source.stages.map(|stage| stage.size());
    let sizes = CorpusReport::new(
        corpus.source.file_name(),
        source.lines,
        sizes,
        labelled.target,
        if is_english(&files.target)? {
            "English"
        } else {
            "target"
        },
    );
    let scores = held_out::score(tagger, &labelled.held_out, &labelled.affixes)?;
    let lost = held_out::losses(tagger, &labelled.held_out)?;
    let examples = examples::choose(tagger, &labelled.held_out)?;
    let [deleted, glued] = [Label::Deleted, Label::Merged].map(|label| {
        let most = source.affixes.most(label).into_iter().take(AFFIXES_LISTED);
        most.map(|affix| {
            AffixReport::new(
                affix.form.into(),
                affix.pos.into(),
                affix.total,
                affix.deleted,
                affix.glued,
            )
        })
        .collect()
    });
    let order = ordering::score(tagger, &labelled.held_out)?;
    let applied = applied.into_iter().map(|(name, text)| {
        let tokens = text.stages.map(|stage| stage.size().tokens);
        AppliedReport::new(
            name,
            text.lines,
            tokens,
            text.stages.map(|stage| stage.unknown()),
        )
    });
    Ok(RunReport(Report::new(
        sizes,
        labelled.misaligned_from,
        labelled.shapes,
        scores,
        lost,
        deleted,
        glued,
        order,
        applied.collect(),
        examples,
    )))
}
