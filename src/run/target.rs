//! Writing the target of a run as the tokens that its links count.

use super::RunOptions;
use crate::corpus::Prepared;
use crate::corpus::target::TargetBuffers;
use crate::{Context, Result};
use morphcut_corpus::normalise::push_moses_escaped;
use morphcut_corpus::pairs::PairFiles;
use morphcut_runtime::Lines;
use morphcut_runtime::output::Output;
use morphcut_runtime::parallel::map_in_order;

/// Appends a line of tokens.
pub(super) fn push_line<'a>(
    tokens: impl Iterator<Item = &'a str>,
    escape_moses: bool,
    text: &mut String,
) {
    for (index, token) in tokens.enumerate() {
        text.extend((index > 0).then_some(' '));
        if escape_moses {
            push_moses_escaped(token, text)
        } else {
            text.push_str(token)
        }
    }
    text.push('\n');
}

/// Tokenises the target again, since the copy that was aligned has lost its capital letters.
pub(super) fn write_with_case(
    corpus: &Prepared,
    files: &PairFiles,
    options: &RunOptions,
    output: &mut Output,
    context: &Context,
) -> Result<()> {
    let splitter = corpus.segmenter.as_ref().map(|segmenter| &*segmenter.0);
    let target = corpus.target(files, splitter)?;
    let spacing = files.parser.spacing;
    let work = |buffers: &mut TargetBuffers, lines: Lines| {
        let mut text = String::new();
        for line in lines.iter() {
            let cleaned = spacing.clean(target.tokens(line, true, buffers)?);
            push_line(spacing.tokens(&cleaned), options.escape_moses, &mut text);
        }
        Ok(text)
    };
    let mut reader = files.target.lines()?;
    let write = |text: String| {
        context.budget.proceed()?;
        output.write(text.as_bytes())
    };
    map_in_order(|| reader.next_lines(), work, write)
}
