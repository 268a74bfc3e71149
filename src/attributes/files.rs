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

/// Warns, once, that a colon in an attribute is followed by no number.
struct OddValues<'a>(Option<&'a Context>);

impl OddValues<'_> {
    fn see(&mut self, file: &Source, line: Option<u64>) {
        if let Some(line) = line
            && let Some(context) = self.0.take()
        {
            context.warn(format!(
                "{}:{line}: what follows a colon is no number. As in CRFsuite, the attribute's name ends \
                 there, and other text gives it the value 0; write a colon in a name as `\\:`",
                file.name()
            ));
        }
    }
}

/// Gives each sentence of a file to `collector`.
pub(crate) fn collect_file(
    file: &Source,
    collector: &mut AttributeCollector,
    context: &Context,
) -> Result<()> {
    let mut reader = file.lines()?;
    let mut warning = OddValues(Some(context));
    while let Some(lines) = reader.next_sentences(ROWS_PER_BLOCK)? {
        for_each_sentence(&lines, |rows, _| {
            warning.see(
                file,
                rows.odd_value.map(|index| lines.first() + index as u64),
            );
            if rows.lines.is_empty() {
                return Ok(());
            }
            let pushed = collector.push(&rows.attributes, &rows.labels(&[]));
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
    map_sentences(file, None, visit, |names| {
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
        context: &Context,
        output: &mut Output,
    ) -> Result<()> {
        options.check()?;
        let visit = |text: &mut String, rows: &AttributeRows<'_>, ended: bool| {
            text.extend(rows.declarations.iter().flat_map(|line| [line, "\n"]));
            let write_row = |row: usize, text: &mut String| text.extend([rows.lines[row], "\t"]);
            self.decode(&rows.attributes, |lattice| {
                write_paths(lattice, (self.labels(), options), write_row, text)
            })?;
            text.extend(ended.then_some('\n'));
            Ok(())
        };
        map_sentences(file, Some(context), visit, |text| {
            output.write(text.as_bytes())
        })
    }

    /// Scores the best path of each sentence against the file's labels. A `context` hears of odd values.
    pub(crate) fn evaluate(&self, file: &Source, context: Option<&Context>) -> Result<Scores> {
        let visit = |tally: &mut Tally, rows: &AttributeRows<'_>, _| {
            let gold = rows.labels(self.labels());
            let gold: Vec<&str> = gold.iter().map(|label| &**label).collect();
            tally.add(&gold, &self.predict(&rows.attributes)?, None);
            Ok(())
        };
        let mut total = Tally::default();
        map_sentences(file, context, visit, |tally| {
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
    context: Option<&Context>,
    visit: impl Fn(&mut Fold, &AttributeRows<'_>, bool) -> Result<()> + Sync,
    mut write: impl FnMut(Fold) -> Result<()> + Send,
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
        let mut odd_line = None;
        for_each_sentence(&lines, |rows, ended| {
            odd_line = odd_line.or(rows.odd_value.map(|index| lines.first() + index as u64));
            visit(&mut fold, rows, ended).map_err(|error| lines.locate(rows.first, error))
        })?;
        Ok((fold, odd_line))
    };
    let mut reader = file.lines()?;
    let mut warning = OddValues(context);
    map_in_order(
        || reader.arrived_sentences(usize::MAX),
        work,
        |(fold, odd_line)| {
            warning.see(file, odd_line);
            write(fold)
        },
    )
}
