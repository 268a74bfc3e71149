//! Matrices that are stored in panels of 64 columns.
//!
//! Each panel is read straight down, so no product has to rearrange its arguments first, and
//! threads can each write panels of their own. The columns past the last are always zero.

use std::ops::Range;

/// The columns in a panel.
pub const PANEL: usize = 64;

/// One row of one panel.
pub type Row = [f32; PANEL];

#[derive(Clone, Copy)]
pub struct Matrix<Data = Vec<Row>> {
    pub rows: usize,
    pub columns: usize,
    /// The panels, one after another.
    pub data: Data,
}

pub type View<'a> = Matrix<&'a [Row]>;
pub type ViewMut<'a> = Matrix<&'a mut [Row]>;

/// How many [`Row`]s hold a matrix of this shape.
pub fn stored_rows([rows, columns]: [usize; 2]) -> usize {
    rows * columns.div_ceil(PANEL)
}

impl Matrix {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self::new(
            [rows, columns],
            vec![[0.0; PANEL]; stored_rows([rows, columns])],
        )
    }

    /// The matrix whose rows of `columns` numbers are `values`.
    pub fn from_rows(values: &[f32], columns: usize) -> Self {
        let mut matrix = Self::zeros(values.len() / columns, columns);
        for (row, values) in values.chunks_exact(columns).enumerate() {
            matrix.write(row, 0, values);
        }
        matrix
    }
}

impl<Data> Matrix<Data> {
    pub fn new([rows, columns]: [usize; 2], data: Data) -> Self {
        Self {
            rows,
            columns,
            data,
        }
    }

    /// For each panel that `length` columns from `first` lie in: the index of `row` in the data,
    /// those columns within the panel, and their places counted from `first`.
    fn runs(
        &self,
        row: usize,
        first: usize,
        length: usize,
    ) -> impl Iterator<Item = (usize, Range<usize>, Range<usize>)> + use<Data> {
        let rows = self.rows;
        (first / PANEL..(first + length).div_ceil(PANEL)).map(move |panel| {
            let origin = panel * PANEL;
            let (start, end) = (first.max(origin), (first + length).min(origin + PANEL));
            (
                panel * rows + row,
                start - origin..end - origin,
                start - first..end - first,
            )
        })
    }
}

impl<Data: AsRef<[Row]>> Matrix<Data> {
    pub fn view(&self) -> View<'_> {
        Matrix::new([self.rows, self.columns], self.data.as_ref())
    }

    pub fn panel(&self, index: usize) -> &[Row] {
        &self.data.as_ref()[index * self.rows..][..self.rows]
    }

    /// Fills `values` from one row, starting at the column `first`.
    pub fn read(&self, row: usize, first: usize, values: &mut [f32]) {
        for (index, lanes, places) in self.runs(row, first, values.len()) {
            values[places].copy_from_slice(&self.data.as_ref()[index][lanes]);
        }
    }

    /// Its numbers, row by row.
    pub fn to_rows(&self) -> Vec<f32> {
        let mut values = vec![0.0; self.rows * self.columns];
        for (row, values) in values.chunks_exact_mut(self.columns).enumerate() {
            self.read(row, 0, values);
        }
        values
    }

    /// A copy of some of its rows and columns.
    pub fn part(&self, rows: Range<usize>, columns: Range<usize>) -> Matrix {
        let mut part = Matrix::zeros(rows.len(), columns.len());
        for (panel, first) in part
            .data
            .chunks_mut(rows.len())
            .zip(columns.clone().step_by(PANEL))
        {
            let width = PANEL.min(columns.end - first);
            for (values, row) in panel.iter_mut().zip(rows.clone()) {
                self.read(row, first, &mut values[..width]);
            }
        }
        part
    }

    pub fn transposed(&self) -> Matrix {
        let mut result = Matrix::zeros(self.columns, self.rows);
        for (panel, out) in result.data.chunks_mut(self.columns).enumerate() {
            for (source, out) in out.chunks_mut(PANEL).enumerate() {
                let block = &self.panel(source)[panel * PANEL..];
                transpose_block(&block[..block.len().min(PANEL)], out);
            }
        }
        result
    }
}

impl<Data: AsMut<[Row]>> Matrix<Data> {
    pub fn view_mut(&mut self) -> ViewMut<'_> {
        Matrix::new([self.rows, self.columns], self.data.as_mut())
    }

    /// Puts `values` into one row, starting at the column `first`.
    pub fn write(&mut self, row: usize, first: usize, values: &[f32]) {
        for (index, lanes, places) in self.runs(row, first, values.len()) {
            self.data.as_mut()[index][lanes].copy_from_slice(&values[places]);
        }
    }

    /// Puts `part` in, with its first number at this row and column.
    pub fn set_part(&mut self, row: usize, column: usize, part: View<'_>) {
        for (panel, first) in part.data.chunks(part.rows).zip((0..).step_by(PANEL)) {
            let width = PANEL.min(part.columns - first);
            for (values, row) in panel.iter().zip(row..) {
                self.write(row, column + first, &values[..width]);
            }
        }
    }

    /// Adds a matrix of the same shape.
    pub fn add(&mut self, other: View<'_>) {
        add(
            self.data.as_mut().as_flattened_mut(),
            other.data.as_flattened(),
        );
    }
}

#[inline(always)]
pub fn add(sums: &mut [f32], terms: &[f32]) {
    sums.iter_mut()
        .zip(terms)
        .for_each(|(sum, term)| *sum += term);
}

/// Writes the columns of up to 64 rows as the rows of `out`. Its other lanes are left as they are.
#[inline]
pub fn transpose_block(block: &[Row], out: &mut [Row]) {
    let (fours, rest) = block.as_chunks::<4>();
    for (column, out) in (0..PANEL).zip(out) {
        for (lanes, rows) in out.as_chunks_mut::<4>().0.iter_mut().zip(fours) {
            *lanes = std::array::from_fn(|row| rows[row][column]);
        }
        for (lane, row) in out[4 * fours.len()..].iter_mut().zip(rest) {
            *lane = row[column];
        }
    }
}
