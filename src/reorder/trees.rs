//! Giving each sentence its tree, and counting those that must do without.

use crate::{Context, Error, Result, Source};
use morphcut_corpus::trees::{Tree, TreeFile, TreeReader, TreeText};
use morphcut_runtime::Lines;
use morphcut_runtime::wording::with_commas;
use std::ops::AddAssign;

/// Checks a file of trees against the name and length of its text.
pub(super) fn survey(
    trees: &Source,
    name: &str,
    lines: u64,
    context: &Context,
) -> Result<TreeFile> {
    let file = TreeFile::survey(&trees.rereadable(&context.budget)?, name, lines)?;
    if let Some(notation) = file.notation {
        context.note(format!("{}: found {notation}", file.name()));
    }
    if file.lacking > 0 {
        context.warn(format!(
            "{} has {} trees, but {name} has {lines} lines; trees go to the lines with their words",
            file.name(),
            lines - file.lacking,
        ));
    }
    Ok(file)
}

/// The text of each line's tree.
pub(super) fn take(
    reader: &mut Option<TreeReader>,
    lines: &Lines,
) -> Result<Vec<Option<TreeText>>> {
    let next = |line| reader.as_mut().map_or(Ok(None), |r| r.next_for(line));
    lines.iter().map(next).collect()
}

/// The trees of a text, if it has any.
pub(super) struct Trees(pub Option<TreeFile>);

impl Trees {
    pub fn open(&self) -> Result<Option<TreeReader>> {
        self.0.as_ref().map(TreeFile::open).transpose()
    }

    pub fn fit(
        &self,
        text: Option<&TreeText>,
        tokens: &[&str],
        fallbacks: &mut Fallbacks,
    ) -> Option<Tree> {
        let file = self.0.as_ref().filter(|_| !tokens.is_empty())?;
        match text.map(|text| file.fit(text, tokens)) {
            Some(Ok(tree)) => return Some(tree),
            Some(Err(error)) => {
                fallbacks.broken += 1;
                fallbacks.first.get_or_insert(error);
            }
            None => fallbacks.missing += 1,
        }
        None
    }
}

/// The sentences that should have had a tree.
#[derive(Default)]
pub(super) struct Fallbacks {
    missing: u64,
    broken: u64,
    /// What is wrong with the first broken one.
    first: Option<Error>,
}

impl AddAssign for Fallbacks {
    fn add_assign(&mut self, later: Self) {
        self.missing += later.missing;
        self.broken += later.broken;
        self.first = self.first.take().or(later.first);
    }
}

impl Fallbacks {
    pub fn report(&self, context: &Context) {
        if self.missing + self.broken > 0 {
            context.warn(format!(
                "sentences that fell back to the method without trees: {} ({} missing, {} broken)",
                with_commas(self.missing + self.broken),
                with_commas(self.missing),
                with_commas(self.broken),
            ));
        }
        if let Some(error) = &self.first {
            context.warn(format!(
                "the first broken tree: {error}; {}",
                error.remedy()
            ));
        }
    }
}
