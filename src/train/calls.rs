//! The calls by which the library's users train a tagger on labelled rows.

use super::trainer::Trainer;
use crate::tagger::with_rows;
use crate::{Context, Error, Result, Source, Tagger, TrainOptions};
use morphcut_corpus::columns::{MAX_COLUMNS, Rows};
use morphcut_corpus::limits::check_sentence;
use morphcut_corpus::table::TableStore;
use morphcut_features::{Shape, TrainingRows};
use morphcut_runtime::input::require_one_stdin;
use morphcut_runtime::quote;

/// Trains a tagger on a column file, which is read once and streamed from then on.
/// See [`Tagger`] for an example.
///
/// # Errors
///
/// If an option is out of range or does not apply to the kind; if a file cannot be read, is empty or
/// has rows of unequal length; or if the features do not fit the budget.
pub fn train(columns: &Source, options: &TrainOptions, context: &Context) -> Result<Tagger> {
    require_one_stdin(options.inputs().chain([columns]))?;
    context.job(|context| {
        let trainer = Trainer::new(options, context)?;
        let examples = TrainingRows::open(columns, trainer.task())?;
        trainer.train(examples)
    })
}

impl Tagger {
    /// Trains on sentences that are read once. A sentence has a row for each token, and a row has
    /// that token's cells with its label last. See [`Self::predict`] for an example.
    ///
    /// # Errors
    ///
    /// As [`train`], and if a cell is empty or holds a line break.
    pub fn train_rows<R: AsRef<[C]>, C: AsRef<str>>(
        sentences: impl IntoIterator<Item = impl AsRef<[R]>>,
        options: &TrainOptions,
        context: &Context,
    ) -> Result<Self> {
        context.job(|context| {
            let trainer = Trainer::new(options, context)?;
            let mut tables = TableStore::new("sentences", &context.budget);
            let mut shape = None;
            for (sentence, number) in sentences.into_iter().zip(1..) {
                let added = with_rows(sentence.as_ref(), |rows| {
                    if !rows.is_empty() {
                        shape = shape
                            .map_or_else(|| Shape::of(rows, trainer.task()), Ok)
                            .map(Some)?;
                        check(rows, shape.map_or(0, |shape: Shape| shape.width))?;
                    }
                    tables.push(rows)
                });
                added.map_err(|error| error.at("sentences", number))?;
            }
            let nothing = || Error::input("there is nothing to train on", "give at least one row");
            trainer.train(TrainingRows::of_tables(
                &tables,
                shape.ok_or_else(nothing)?,
            )?)
        })
    }
}

/// Refuses what a column file could not hold, and so no model file either.
fn check(rows: Rows<'_>, width: usize) -> Result<()> {
    if rows.width() != width || width > MAX_COLUMNS {
        let cause = format!(
            "the rows have {} cells, and the first had {width}",
            rows.width()
        );
        return Err(Error::input(
            cause,
            format!("give every row the same cells, at most {MAX_COLUMNS}"),
        ));
    }
    let mut cells = (0..rows.len()).flat_map(|row| rows.row(row));
    if let Some(cell) = cells.find(|cell| cell.is_empty() || cell.contains('\n')) {
        let cause = format!("the cell {} is empty or holds a line break", quote(cell));
        return Err(Error::input(
            cause,
            "write `_` for no value, and a space for a line break",
        ));
    }
    check_sentence(rows.len())
}
