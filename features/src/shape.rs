//! What a set of training rows holds: its task and its columns.

use crate::Task;
use morphcut_corpus::columns::{ROLE_COLUMN, Rows, SOFT_COLUMN};
use morphcut_runtime::{Error, Result};

/// What the first rows of a training file show.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The task, as asked for or detected.
    pub task: Task,
    /// The number of columns.
    pub width: usize,
    /// Whether a column before the label has the probability that the morpheme is kept.
    pub soft: bool,
}

impl Shape {
    /// How many columns templates may read.
    pub fn columns(&self) -> usize {
        self.width - 1 - usize::from(self.soft)
    }

    /// The shape of rows whose first sentence is this.
    pub fn of(rows: Rows<'_>, task: Option<Task>) -> Result<Self> {
        let detected = if rows.look_labelled_for_deletion() {
            Task::Deletion
        } else {
            Task::Plain
        };
        let task = task.unwrap_or(detected);
        let needed = if task == Task::Deletion {
            ROLE_COLUMN + 2
        } else {
            2
        };
        if rows.width() < needed {
            let cause = format!(
                "the row has {} columns, and the {task} task needs {needed}",
                rows.width()
            );
            let remedy = "write one token a line with its label last; `morphcut label` does so";
            return Err(rows.locate(0, Error::input(cause, remedy)));
        }
        let is_probability = |row| {
            let cell = rows.cell(row, SOFT_COLUMN);
            cell.contains('.') && cell.parse().is_ok_and(|p: f32| (0.0..=1.0).contains(&p))
        };
        let soft = task == Task::Deletion
            && rows.width() == SOFT_COLUMN + 2
            && (0..rows.len()).any(is_probability);
        Ok(Self {
            task,
            width: rows.width(),
            soft,
        })
    }
}
