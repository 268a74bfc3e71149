//! Dropping the pairs of a corpus that do not translate each other.

mod scores;
mod threshold;

use crate::{Aligner, Context, Corpus, Error, Result, Source};
use morphcut_corpus::pairs::PairFiles;
use morphcut_runtime::output::{Output, create_folder};
use scores::Scores;
use serde::Serialize;
use std::fmt::Write;
use std::path::PathBuf;

const DROPPED_FILE: &str = "dropped.tsv";

/// How to filter a corpus.
pub(crate) struct FilterOptions {
    /// The folder for the kept and the dropped pairs.
    pub out: PathBuf,
    /// Where to write each pair's score, if anywhere.
    pub scores: Option<PathBuf>,
    /// A saved aligner to score with. With none, two are trained on the corpus.
    pub model: Option<Source>,
    /// The least score to keep. With none, it is found from the corpus.
    pub threshold: Option<f32>,
}

/// What filtering did.
#[derive(Default, Serialize)]
pub(crate) struct FilterReport {
    pub pairs: u64,
    pub kept: u64,
    pub dropped: Dropped,
    pub threshold: f32,
}

/// How many pairs were dropped, for each reason.
#[derive(Default, Serialize)]
pub(crate) struct Dropped {
    /// A side has no text.
    pub empty: u64,
    /// The target is the source again.
    pub untranslated: u64,
    /// The score is below the threshold.
    pub unrelated: u64,
}

/// The files that filtering writes.
struct Outputs {
    kept: [Output; 2],
    dropped: Output,
    scores: Option<Output>,
}

/// Writes the pairs that translate each other under their files' names, and the others to one file.
pub(crate) fn filter(
    corpus: &Corpus,
    options: &FilterOptions,
    context: &Context,
) -> Result<FilterReport> {
    context.job(|context| {
        let mut outputs = Outputs::create(corpus, options)?;
        let saved = options.model.as_ref().map(Aligner::open).transpose()?;
        let corpus = corpus.for_aligner(saved.as_ref())?;
        let (unsplit, files) = corpus.check(context)?;
        let prepared = corpus.prepare_checked(unsplit, &files, None, context)?;
        let scores = Scores::of(&prepared, saved, context)?;
        let threshold = match options.threshold {
            Some(given) => given,
            None => threshold::find(&scores.real, &scores.mismatched)
                .map_err(|error| error.in_file(files.source.name()))?,
        };
        let report = outputs.write(&files, &scores, threshold, context)?;
        outputs.commit()?;
        Ok(report)
    })
}

impl Outputs {
    fn create(corpus: &Corpus, options: &FilterOptions) -> Result<Self> {
        let mut names = [&corpus.source, &corpus.target].map(Source::file_name);
        if names[0] == names[1] {
            names = ["source", "target"].map(|side| format!("{}.{side}", names[0]));
        }
        if names.iter().any(|name| name == DROPPED_FILE) {
            let cause =
                format!("a side would be written to {DROPPED_FILE}, as the dropped pairs are");
            return Err(Error::options(cause, "give that file another name"));
        }
        create_folder(&options.out)?;
        let inputs = corpus.inputs().chain(&options.model);
        let open = |name: &str| Output::create(&options.out.join(name), inputs.clone());
        let kept = [open(&names[0])?, open(&names[1])?];
        let dropped = open(DROPPED_FILE)?;
        let scores = options.scores.as_ref().map(|path| {
            let scores = Output::create(path, inputs.clone())?;
            kept.iter()
                .chain([&dropped])
                .try_fold(scores, Output::apart_from)
        });
        Ok(Self {
            scores: scores.transpose()?,
            kept,
            dropped,
        })
    }

    fn write(
        &mut self,
        files: &PairFiles,
        scores: &Scores,
        threshold: f32,
        context: &Context,
    ) -> Result<FilterReport> {
        let mut report = FilterReport {
            threshold,
            ..FilterReport::default()
        };
        let mut readers = [files.source.lines()?, files.target.lines()?];
        self.dropped
            .write(b"line\treason\tscore\tsource\ttarget\n")?;
        scores.for_each_batch(|batch| {
            let sources = readers[0].take(batch.len())?;
            let targets = readers[1].take(batch.len())?;
            let mut kept = [String::new(), String::new()];
            let mut dropped = String::new();
            let mut listed = String::new();
            for ((source, target), score) in sources.iter().zip(targets.iter()).zip(batch) {
                report.pairs += 1;
                let _ = writeln!(listed, "{score:.3}");
                let Some(reason) = report.dropped.count([source, target], *score < threshold)
                else {
                    report.kept += 1;
                    kept[0].extend([source, "\n"]);
                    kept[1].extend([target, "\n"]);
                    continue;
                };
                let [source, target] = [source, target].map(cell);
                let _ = writeln!(
                    dropped,
                    "{}\t{reason}\t{score:.3}\t{source}\t{target}",
                    report.pairs
                );
            }
            let texts = kept.iter().chain([&dropped, &listed]);
            let outputs = self
                .kept
                .iter_mut()
                .chain([&mut self.dropped])
                .chain(&mut self.scores);
            outputs
                .zip(texts)
                .try_for_each(|(output, text)| output.write(text.as_bytes()))?;
            context.advance("writing", report.pairs, None)
        })?;
        Ok(report)
    }

    fn commit(self) -> Result<()> {
        let all = self
            .kept
            .into_iter()
            .chain([self.dropped])
            .chain(self.scores);
        all.into_iter().try_for_each(Output::commit)
    }
}

impl Dropped {
    /// Counts a pair and gives the reason, if it is to be dropped.
    fn count(&mut self, sides: [&str; 2], scores_low: bool) -> Option<&'static str> {
        let [source, target] = sides.map(str::trim);
        // A name, a number or a command may well be its own translation.
        let is_sentence = || {
            source
                .split_whitespace()
                .filter(|word| word.chars().all(char::is_alphabetic))
                .count()
                > 3
        };
        let (count, reason) = if source.is_empty() || target.is_empty() {
            (&mut self.empty, "empty")
        } else if source == target && is_sentence() {
            (&mut self.untranslated, "untranslated")
        } else if scores_low {
            (&mut self.unrelated, "unrelated")
        } else {
            return None;
        };
        *count += 1;
        Some(reason)
    }
}

/// A line as a cell of a table, which a spreadsheet takes neither for a formula nor for a quotation.
fn cell(line: &str) -> String {
    let guard = if line.starts_with(['=', '+', '-', '@', '"']) {
        " "
    } else {
        ""
    };
    format!("{guard}{}", line.replace(['\t', '\r'], " "))
}
