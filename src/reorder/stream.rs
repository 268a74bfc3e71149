//! Reordering a whole text, on all threads.

use super::reorderer::Reorderer;
use super::trees::{self, Fallbacks, Trees};
use super::view::Workspace;
use crate::{Context, Result, Source};
use morphcut_corpus::trees::{TreeFile, TreeText};
use morphcut_reorder::{Method, OrderModel};
use morphcut_runtime::Lines;
use morphcut_runtime::output::Output;
use morphcut_runtime::parallel::map_in_order;
use std::fmt::Write;

impl Reorderer {
    /// Writes a line for each line of `text`: its tokens, or with `permutation` their positions.
    pub(crate) fn reorder(
        &self,
        text: &Source,
        trees: Option<&Source>,
        permutation: bool,
        context: &Context,
        output: &mut Output,
    ) -> Result<()> {
        let model = &*self.model;
        let mut text = text.clone();
        let mut file = None;
        let mut total = None;
        if let Some(trees) = trees {
            text = text.rereadable(&context.budget)?;
            let count = *total.insert(text.count_lines()?);
            let found = trees::survey(trees, text.name(), count, context)?;
            file = Some(found).filter(|found| is_of_use(found, model, context));
        } else if model.method() == Method::Trees {
            context.warn("without the option `trees`, every sentence is ordered by `rules`");
        }
        let trees = Trees(file);
        let mut reader = text.lines()?;
        let mut tree_reader = trees.open()?;
        let read = || {
            let Some(lines) = reader.next_lines()? else {
                return Ok(None);
            };
            let texts = trees::take(&mut tree_reader, &lines)?;
            Ok(Some((lines, texts)))
        };
        let work = |workspace: &mut Workspace, (lines, texts): (Lines, Vec<Option<TreeText>>)| {
            let mut out = String::new();
            let mut fallbacks = Fallbacks::default();
            for (line, text) in lines.iter().zip(&texts) {
                let tokens: Vec<&str> = line.split_whitespace().collect();
                let tree = trees.fit(text.as_ref(), &tokens, &mut fallbacks);
                let line = self.view.of_tokens(&tokens, workspace)?;
                let order = self.order_line(&line, tree.as_ref());
                for (index, position) in order.into_iter().enumerate() {
                    let space = if index == 0 { "" } else { " " };
                    let _ = if permutation {
                        write!(out, "{space}{position}")
                    } else {
                        write!(out, "{space}{}", tokens[position])
                    };
                }
                out.push('\n');
            }
            Ok((out, lines.len() as u64, fallbacks))
        };
        let mut done = 0;
        let mut fallbacks = Fallbacks::default();
        map_in_order(read, work, |(out, count, part)| {
            done += count;
            fallbacks += part;
            context.advance("reordering", done, total)?;
            output.write(out.as_bytes())
        })?;
        fallbacks.report(context);
        Ok(())
    }
}

fn is_of_use(file: &TreeFile, model: &OrderModel, context: &Context) -> bool {
    let unused = file.notation.filter(|&notation| !model.uses(notation));
    if let Some(notation) = unused {
        context.warn(format!(
            "{}: the model was not trained to use trees in {notation}, so every sentence is ordered without one",
            file.name()
        ));
    }
    unused.is_none()
}
