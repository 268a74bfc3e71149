//! Labelling one sentence that is given as rows of cells.

use super::tag::check_paths;
use crate::{Error, Result, Tagger};
use morphcut_corpus::columns::Rows;
use morphcut_models::Workspace;
use morphcut_models::lattice::Lattice;
use morphcut_runtime::parallel::with_local;
use std::cell::Cell;

thread_local! {
    static WORKSPACE: Cell<Option<Box<Workspace>>> = const { Cell::new(None) };
}

impl Tagger {
    /// The best label for each row. A row has a token's cells, as a column file would.
    ///
    /// # Errors
    ///
    /// If the rows differ in length, or have fewer cells than the model reads.
    ///
    /// # Examples
    ///
    /// ```
    /// use morphcut::{Context, Tagger, TrainOptions};
    ///
    /// let sentences = [[["the", "DET"], ["dog", "NOUN"]], [["a", "DET"], ["cat", "NOUN"]]];
    /// let tagger = Tagger::train_rows(sentences, &TrainOptions::default(), &Context::default())?;
    ///
    /// let rows = [["a"], ["dog"]];
    /// assert_eq!(tagger.predict(&rows)?, ["DET", "NOUN"]);
    /// assert!(tagger.marginals(&rows)?[0][0] > 0.5);
    /// let paths = tagger.best_paths(&rows, 4)?;
    /// assert!((paths.iter().map(|path| path.1).sum::<f64>() - 1.0).abs() < 1e-4);
    /// # Ok::<(), morphcut::Error>(())
    /// ```
    pub fn predict<C: AsRef<str>>(&self, rows: &[impl AsRef<[C]>]) -> Result<Vec<&str>> {
        self.decode(rows, |lattice| self.spell(&lattice.best_labels()))
    }

    /// For each row, the probability of each of the [labels](Self::labels). See [`Self::predict`].
    ///
    /// # Errors
    ///
    /// As [`Self::predict`].
    pub fn marginals<C: AsRef<str>>(&self, rows: &[impl AsRef<[C]>]) -> Result<Vec<Vec<f32>>> {
        self.decode(rows, |lattice| {
            lattice.sum_paths();
            (0..rows.len())
                .map(|row| lattice.marginals(row).to_vec())
                .collect()
        })
    }

    /// The `count` best sequences of labels, best first, each with its probability.
    /// See [`Self::predict`].
    ///
    /// # Errors
    ///
    /// As [`Self::predict`], and if `count` is not from 1 to 1,000.
    pub fn best_paths<C: AsRef<str>>(
        &self,
        rows: &[impl AsRef<[C]>],
        count: usize,
    ) -> Result<Vec<(Vec<&str>, f64)>> {
        check_paths(count)?;
        self.decode(rows, |lattice| {
            let log_z = lattice.sum_paths();
            let paths = lattice.best_paths(count).into_iter();
            paths
                .map(|path| (self.spell(&path.labels), (path.score - log_z).exp()))
                .collect()
        })
    }

    pub(super) fn spell(&self, path: &[usize]) -> Vec<&str> {
        path.iter().map(|&label| &*self.labels()[label]).collect()
    }

    fn decode<C: AsRef<str>, T>(
        &self,
        rows: &[impl AsRef<[C]>],
        read: impl FnOnce(&mut Lattice) -> T,
    ) -> Result<T> {
        with_rows(rows, |rows| {
            with_local(&WORKSPACE, |workspace| {
                self.model.lattice(rows, workspace).map(read)
            })
        })
    }
}

/// Calls `visit` with a caller's rows, which must all have as many cells.
pub(crate) fn with_rows<C: AsRef<str>, T>(
    rows: &[impl AsRef<[C]>],
    visit: impl FnOnce(Rows<'_>) -> Result<T>,
) -> Result<T> {
    let width = rows.first().map_or(1, |row| row.as_ref().len());
    let mut cells = Vec::with_capacity(rows.len() * width);
    for (number, row) in (1..).zip(rows) {
        let found = row.as_ref().len();
        if found != width || width == 0 {
            let cause = format!("row {number} has {found} cells, but the first has {width}");
            let remedy = "give every row the same cells, and at least one";
            return Err(Error::input(cause, remedy));
        }
        cells.extend(row.as_ref().iter().map(AsRef::as_ref));
    }
    visit(Rows::new(&cells, width))
}
