//! Tagging a column file, in the layout of `crf_test`.

use crate::{Error, Result, Source, Tagger};
use morphcut_corpus::columns::{Rows, map_batches};
use morphcut_models::Workspace;
use morphcut_models::lattice::Lattice;
use morphcut_runtime::output::write_all;
use std::fmt::Write as _;
use std::io::Write;

/// The most paths that can be asked for.
const MAX_PATHS: usize = 1000;
/// The most output for one sentence, which is held whole.
const MAX_OUTPUT_BYTES: usize = 256 << 20;
/// About the most output for a batch of sentences.
const BATCH_OUTPUT_BYTES: usize = 16 << 20;
/// A probability, with the marks around it.
const PROBABILITY_BYTES: usize = 10;

/// What to write beside each token's label.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TagOptions {
    /// The probability of each sentence and each label, as `crf_test -v2` writes them.
    pub marginals: bool,
    /// The probability of each sentence and each chosen label, as `crf_test -v1` writes them.
    pub probabilities: bool,
    /// So many best paths, at most 1,000, each under a line with its rank and probability.
    pub nbest: Option<usize>,
}

impl Tagger {
    /// Writes each row of a column file with its predicted label after it.
    ///
    /// # Errors
    ///
    /// If the rows differ in length or have fewer columns than the model reads, `nbest` is out of
    /// range, the file cannot be read, or `out` cannot be written.
    ///
    /// # Examples
    ///
    /// ```
    /// # use morphcut::{Context, Source, TagOptions, TrainOptions};
    /// let columns = Source::memory("columns", "the DET\ndog NOUN\n");
    /// let tagger = morphcut::train(&columns, &TrainOptions::default(), &Context::default())?;
    /// let mut out = Vec::new();
    /// tagger.tag(&Source::memory("new", "dog\n"), &TagOptions::default(), &mut out)?;
    /// assert_eq!(out, b"dog\tNOUN\n");
    /// # Ok::<(), morphcut::Error>(())
    /// ```
    pub fn tag(
        &self,
        columns: &Source,
        options: &TagOptions,
        mut out: impl Write + Send,
    ) -> Result<()> {
        options.check()?;
        let paths = options.nbest.unwrap_or(1);
        let added = self.added_bytes(options);
        let visit = |workspace: &mut Workspace, text: &mut String, rows: Rows<'_>, ended| {
            if !rows.is_empty() {
                check_output(rows, paths, added)?;
                let write_row = |row, text: &mut String| {
                    for cell in rows.row(row) {
                        text.extend([cell, "\t"]);
                    }
                };
                let lattice = self.model.lattice(rows, workspace)?;
                write_paths(lattice, (self.labels(), options), write_row, text);
            }
            if ended {
                text.push('\n');
            }
            Ok(())
        };
        let batch_bytes = BATCH_OUTPUT_BYTES / (paths * added);
        map_batches(columns, batch_bytes, visit, |text| {
            write_all(&mut out, &text)
        })
    }

    /// The most that tagging adds to a row.
    fn added_bytes(&self, options: &TagOptions) -> usize {
        let with_probability = |label: &String| label.len() + PROBABILITY_BYTES;
        let lengths = self.labels().iter().map(with_probability);
        let marginals = options.marginals.then(|| lengths.clone().sum());
        lengths.max().unwrap_or(1) + marginals.unwrap_or(0)
    }
}

impl TagOptions {
    pub(crate) fn check(&self) -> Result<()> {
        self.nbest.map_or(Ok(()), check_paths)
    }
}

/// Appends a sentence's best paths. `write_row` appends what stands before a row's label.
pub(crate) fn write_paths(
    lattice: &mut Lattice,
    (labels, options): (&[String], &TagOptions),
    write_row: impl Fn(usize, &mut String),
    out: &mut String,
) {
    let has_probabilities = options.marginals || options.probabilities;
    let log_z = (has_probabilities || options.nbest.is_some()).then(|| lattice.sum_paths());
    let paths = lattice.best_paths(options.nbest.unwrap_or(1));
    for (rank, path) in paths.iter().enumerate() {
        if let Some(log_z) = log_z {
            let gap = if rank > 0 { "\n" } else { "" };
            let rank = options.nbest.map_or(String::new(), |_| format!("{rank} "));
            let _ = writeln!(out, "{gap}# {rank}{:.6}", (path.score - log_z).exp());
        }
        for (row, &label) in path.labels.iter().enumerate() {
            write_row(row, out);
            out.push_str(&labels[label]);
            if has_probabilities {
                let marginals = lattice.marginals(row);
                let _ = write!(out, "/{:.6}", marginals[label]);
                for (name, probability) in
                    labels.iter().zip(marginals).filter(|_| options.marginals)
                {
                    let _ = write!(out, "\t{name}/{probability:.6}");
                }
            }
            out.push('\n');
        }
    }
}

fn check_output(rows: Rows<'_>, paths: usize, added: usize) -> Result<()> {
    let cells = (0..rows.len()).flat_map(|row| rows.row(row));
    let bytes = cells.map(|cell| cell.len() + 1).sum::<usize>() + rows.len() * added;
    if paths.saturating_mul(bytes) <= MAX_OUTPUT_BYTES {
        return Ok(());
    }
    let cause = format!(
        "the output for the sentence that starts here passes the limit of {} MiB",
        MAX_OUTPUT_BYTES >> 20
    );
    let remedy =
        "split the sentence, lower the option `nbest`, or leave out the option `marginals`";
    Err(rows.locate(0, Error::input(cause, remedy)))
}

pub(crate) fn check_paths(count: usize) -> Result<()> {
    if (1..=MAX_PATHS).contains(&count) {
        return Ok(());
    }
    let remedy = format!("ask for 1 to {MAX_PATHS} paths");
    Err(Error::options("the option `nbest` is out of range", remedy))
}
