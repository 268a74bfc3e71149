//! Scoring a tagger on a column file whose last column is the right label.

use crate::{Error, Result, Scores, Source, Tagger, Task};
use morphcut_corpus::Role;
use morphcut_corpus::columns::{Rows, map_sentences};
use morphcut_eval::tagging::Tally;
use morphcut_models::Workspace;

impl Tagger {
    /// Scores the best path of each sentence against the file's last column.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is empty, or lacks the model's columns or the label.
    ///
    /// # Examples
    ///
    /// ```
    /// # use morphcut::{Context, Source, TrainOptions};
    /// let columns = Source::memory("columns", "the DET\ndog NOUN\n");
    /// let tagger = morphcut::train(&columns, &TrainOptions::default(), &Context::default())?;
    /// assert_eq!(tagger.evaluate(&columns)?.accuracy, 1.0);
    /// # Ok::<(), morphcut::Error>(())
    /// ```
    pub fn evaluate(&self, columns: &Source) -> Result<Scores> {
        let mut total = Tally::default();
        let score = |workspace: &mut Workspace, tally: &mut Tally, rows: Rows<'_>| {
            if rows.is_empty() {
                return Ok(());
            }
            require_label_column(rows, self.model.settings().columns)?;
            let found = self.spell(&self.model.lattice(rows, workspace)?.best_labels());
            let gold: Vec<&str> = (0..rows.len()).map(|row| rows.label(row)).collect();
            // A plain model of `label`'s columns is scored on its affixes too, for comparison.
            let has_roles = self.task() == Task::Deletion || rows.look_labelled_for_deletion();
            let is_affix = |row| {
                rows.deletion_label(row)
                    .and(rows.role(row))
                    .map(|role| role != Role::Stem)
            };
            let affixes =
                has_roles.then(|| (0..rows.len()).map(is_affix).collect::<Result<Vec<_>>>());
            tally.add(&gold, &found, affixes.transpose()?.as_deref());
            Ok(())
        };
        let visit = |workspace: &mut _, tally: &mut _, rows: Rows<'_>, _| {
            rows.cleaned(self.task() == Task::Deletion, |rows| {
                score(workspace, tally, rows)
            })
        };
        map_sentences(columns, visit, |tally| {
            total.merge(tally);
            Ok(())
        })?;
        let scores = total.scores();
        if scores.tokens == 0 {
            let error = Error::input("there is nothing to score", "give a column file");
            return Err(error.in_file(columns.name()));
        }
        Ok(scores)
    }
}

/// Refuses rows that lack a label after the `columns` that a model reads.
pub(crate) fn require_label_column(rows: Rows<'_>, columns: usize) -> Result<()> {
    if rows.is_empty() || rows.width() > columns {
        return Ok(());
    }
    let width = rows.width();
    let cause = format!("the row has {width} columns, but scoring needs {columns} and the label");
    let remedy = "give the columns that the model was trained on";
    Err(rows.locate(0, Error::input(cause, remedy)))
}
