//! Reading, tagging and scoring CRFsuite's data files.

use super::AttributeTagger;
use crate::tagger::write_paths;
use crate::{Context, Error, Result, Scores, Source, TagOptions};
use morphcut_corpus::attributes::{AttributeRows, for_each_sentence};
use morphcut_corpus::table::ROWS_PER_BLOCK;
use morphcut_eval::tagging::Tally;
use morphcut_features::attributes::AttributeCollector;
use morphcut_runtime::Lines;
use morphcut_runtime::output::Output;
use morphcut_runtime::parallel::map_in_order;
use rustc_hash::FxHashSet;

/// Gives each sentence of a file to `collector`.
pub(crate) fn collect_file(
    file: &Source,
    collector: &mut AttributeCollector,
    context: &Context,
) -> Result<()> {
    let mut reader = file.lines()?;
    while let Some(lines) = reader.next_sentences(ROWS_PER_BLOCK)? {
        for_each_sentence(&lines, |rows, _| {
            if rows.lines.is_empty() {
                return Ok(());
            }
            let pushed = collector.push(&rows.attributes, &rows.labels());
            pushed.map_err(|error| lines.locate(rows.first, error))
        })?;
        context.progress("counting features", collector.sentences(), None);
    }
    Ok(())
}

/// The names of all the attributes in a file.
pub(crate) fn attribute_names(file: &Source) -> Result<FxHashSet<String>> {
    let visit = |names: &mut FxHashSet<String>, rows: &AttributeRows<'_>, _| {
        let all = (0..rows.lines.len()).flat_map(|token| rows.attributes.token(token));
        names.extend(all.map(|(name, _)| name.to_owned()));
        Ok(())
    };
    let mut all = FxHashSet::default();
    map_sentences(file, visit, |names| {
        all.extend(names);
        Ok(())
    })?;
    Ok(all)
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
