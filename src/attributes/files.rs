//! Training on, tagging and scoring CRFsuite's data files.

use super::{AttributeOptions, AttributeTagger};
use crate::tagger::write_paths;
use crate::{Context, Error, Result, Scores, Source, TagOptions, TrainOptions};
use morphcut_corpus::attributes::{AttributeRows, for_each_sentence};
use morphcut_corpus::table::ROWS_PER_BLOCK;
use morphcut_eval::tagging::Tally;
use morphcut_runtime::Lines;
use morphcut_runtime::output::Output;
use morphcut_runtime::parallel::map_in_order;

/// Trains with those of a tagger's options that attributes have a use for.
pub(crate) fn train_on_file(
    file: &Source,
    given: &TrainOptions,
    context: &Context,
) -> Result<AttributeTagger> {
    given.check()?;
    let unused = [
        ("template", given.template.is_some()),
        ("init", given.init.is_some()),
        ("resume", given.resume),
        ("task", given.task == Some(crate::Task::Deletion)),
    ];
    if let Some((name, _)) = unused.into_iter().find(|&(_, is_given)| is_given) {
        let cause = format!("the option `{name}` does not apply to CRFsuite's attributes");
        let remedy = "leave it out; or, if the label is in the last column, give the option `format=columns`";
        return Err(Error::options(cause, remedy).in_file(file.name()));
    }
    let usual = AttributeOptions::default();
    let options = AttributeOptions {
        kind: given.kind,
        c1: given.l1,
        c2: given.variance.map_or(usual.c2, |variance| 0.5 / variance),
        min_freq: if given.min_count > 1 {
            given.min_count.into()
        } else {
            usual.min_freq
        },
        max_iterations: Some(given.max_iterations)
            .filter(|&most| most != TrainOptions::default().max_iterations),
        tolerance: given.tolerance.unwrap_or(usual.tolerance),
        seed: given.seed,
        ..usual
    };
    let tagger = options.train(context, |collector| {
        let mut reader = file.lines()?;
        while let Some(lines) = reader.next_sentences(ROWS_PER_BLOCK)? {
            for_each_sentence(&lines, |rows, _| {
                if rows.lines.is_empty() {
                    Ok(())
                } else {
                    collector
                        .push(&rows.attributes, &rows.labels())
                        .map_err(|error| lines.locate(rows.first, error))
                }
            })?;
            context.progress("counting features", collector.sentences(), None);
        }
        Ok(())
    })?;
    if let Some(dev) = &given.dev {
        context.note(format!(
            "dev accuracy {:.2}%",
            100.0 * tagger.evaluate(dev)?.accuracy
        ));
    }
    Ok(tagger)
}

impl AttributeTagger {
    /// Writes each line of a file with its predicted label after it.
    pub(crate) fn tag(
        &self,
        file: &Source,
        options: &TagOptions,
        output: &mut Output,
    ) -> Result<()> {
        options.check()?;
        let visit = |text: &mut String, rows: &AttributeRows<'_>, ended: bool| {
            let write_row = |row: usize, text: &mut String| text.extend([rows.lines[row], "\t"]);
            self.decode(&rows.attributes, |lattice| {
                write_paths(lattice, (self.labels(), options), write_row, text)
            })?;
            text.extend(ended.then_some('\n'));
            Ok(())
        };
        map_sentences(file, visit, |text| output.write(text.as_bytes()))
    }

    /// Scores the best path of each sentence against the file's labels.
    pub(crate) fn evaluate(&self, file: &Source) -> Result<Scores> {
        let visit = |tally: &mut Tally, rows: &AttributeRows<'_>, _| {
            tally.add(&rows.labels(), &self.predict(&rows.attributes)?, None);
            Ok(())
        };
        let mut total = Tally::default();
        map_sentences(file, visit, |tally| {
            total.merge(tally);
            Ok(())
        })?;
        let nothing = || {
            Error::input("there is nothing to score", "give a file of attributes")
                .in_file(file.name())
        };
        Some(total.scores())
            .filter(|scores| scores.tokens > 0)
            .ok_or_else(nothing)
    }
}

fn map_sentences<Fold: Default + Send>(
    file: &Source,
    visit: impl Fn(&mut Fold, &AttributeRows<'_>, bool) -> Result<()> + Sync,
    write: impl FnMut(Fold) -> Result<()> + Send,
) -> Result<()> {
    let work = |(): &mut (), lines: Lines| {
        if let Some(index) = lines
            .iter()
            .position(|line| line.trim().contains(' ') && !line.contains('\t'))
        {
            let remedy =
                "this model reads CRFsuite's files: a label and then attributes, between tabs";
            return Err(lines.locate(
                index,
                Error::input("the line has spaces and no tab", remedy),
            ));
        }
        let mut fold = Fold::default();
        for_each_sentence(&lines, |rows, ended| {
            visit(&mut fold, rows, ended).map_err(|error| lines.locate(rows.first, error))
        })?;
        Ok(fold)
    };
    let mut reader = file.lines()?;
    map_in_order(|| reader.arrived_sentences(usize::MAX), work, write)
}
