//! Reducing a whole text, on all threads.

use super::{Buffers, Reduced, Reducer};
use crate::corpus::{announce_format, warn_if_unsplit};
use crate::segment::language::warn_of_language;
use crate::{Context, Error, Format, Links, Result, Source};
use morphcut_corpus::analysed::{AnalysedReader, Batch};
use morphcut_corpus::pairs::{PairBatch, Pairs};
use morphcut_runtime::parallel::{lock, map_in_order};
use morphcut_runtime::wording::with_commas;
use std::sync::Mutex;

const STEP: &str = "reducing";
const LONG_LINE_BYTES: usize = 1 << 19;
/// The most memory that was measured for a line: for each byte, and for each token without a
/// reorderer and with one. The model and the program take some besides.
const BYTES_A_BYTE: usize = 10;
const BYTES_A_TOKEN: [usize; 2] = [70, 260];
const MODEL_BYTES: u64 = 64 << 20;

impl Reducer<'_> {
    /// Folds each batch of `pairs` with `visit`, which sees each reduced source with its
    /// target and links, and gives the results to `write` in order.
    pub fn for_each_pair<Fold: Default + Send>(
        &self,
        pairs: &Pairs,
        context: &Context,
        visit: impl Fn(&mut Fold, &Reduced<'_>, &[&str], Option<&Links>) + Sync,
        mut write: impl FnMut(Fold) -> Result<()> + Send,
    ) -> Result<()> {
        let work = |buffers: &mut Buffers, batch: PairBatch<'_>| {
            let mut fold = Fold::default();
            batch.for_each(|pair, links| {
                visit(
                    &mut fold,
                    &self.decide(pair.sentence, buffers)?,
                    pair.target,
                    links,
                );
                Ok(())
            })?;
            Ok((fold, batch.len()))
        };
        let mut reader = pairs.open()?;
        let mut done = 0;
        map_in_order(
            || reader.next_batch(),
            work,
            |(fold, lines)| {
                done += lines as u64;
                context.advance(STEP, done, Some(pairs.count))?;
                write(fold)
            },
        )
    }

    /// Folds each batch of `file`'s lines with `visit`, and gives the results to `write` in order.
    pub fn for_each_line<Fold: Default + Send>(
        &self,
        file: &Source,
        context: &Context,
        visit: impl Fn(&mut Fold, &Reduced<'_>) + Sync,
        mut write: impl FnMut(Fold) -> Result<()> + Send,
    ) -> Result<()> {
        let turn = Mutex::new(());
        let work = |buffers: &mut Buffers, batch: Batch| {
            // Long lines take turns, and leave no large buffers behind.
            let is_long = batch.lines().text().len() > LONG_LINE_BYTES;
            let _turn = is_long.then(|| lock(&turn));
            let buffers = if is_long {
                &mut Buffers::default()
            } else {
                buffers
            };
            for (index, line) in batch.lines().iter().enumerate().filter(|_| is_long) {
                self.check_memory(line, context)
                    .map_err(|error| batch.lines().locate(index, error))?;
            }
            let mut fold = Fold::default();
            let mut formats = Formats::default();
            for line in batch.lines().iter() {
                let format = batch
                    .format()
                    .unwrap_or_else(|| self.parser.format_of(line));
                formats.count(line, format);
                self.reduce_line(line, format, buffers, |reduced| visit(&mut fold, reduced))?;
            }
            if let Some(splitter) = self.parser.splitter.filter(|_| formats.marked.is_none()) {
                warn_of_language(splitter, batch.lines(), context);
            }
            Ok((fold, formats))
        };
        let mut reader = AnalysedReader::line_by_line(file, self.options.format)?;
        let mut all = Formats::default();
        map_in_order(
            || reader.next_batch(),
            work,
            |(fold, formats)| {
                all.add(&formats);
                context.advance(STEP, all.lines as u64, None)?;
                write(fold)
            },
        )?;
        if self.options.format.is_some() || all.lines == 0 {
            return Ok(());
        }
        if self.parser.splitter.is_none() {
            let format = all.marked.unwrap_or(Format::Tokens);
            announce_format(file.name(), format, context);
            warn_if_unsplit(file.name(), format, context);
        } else if 2 * all.barred > all.lines {
            context.warn(format!(
                "{}: most lines look analysed, but not with this model's tags, so they were taken as raw \
                 text; if they are analysed, give the option `format=analysed`",
                file.name()
            ));
        }
        Ok(())
    }

    /// Refuses a line that could need more memory than the budget has.
    fn check_memory(&self, line: &str, context: &Context) -> Result<()> {
        let reorders = self.tagger.reorderer.is_some() && !self.options.no_reorder;
        let breaks = line.chars().filter(|c| !c.is_alphanumeric()).count();
        // A mark is a token, and parts two more. A word has about a morpheme for every four letters.
        let tokens = 2 * breaks - line.matches(' ').count() + line.chars().count() / 4;
        let needed = (BYTES_A_BYTE * line.len() + BYTES_A_TOKEN[usize::from(reorders)] * tokens)
            as u64
            + MODEL_BYTES;
        if needed <= context.budget.memory {
            return Ok(());
        }
        let cause = format!(
            "the line could need {} MiB, which is more than the memory budget",
            with_commas(needed >> 20)
        );
        Err(Error::input(
            cause,
            "put each sentence on a line of its own, or raise the option `memory`",
        ))
    }
}

/// How some lines were read.
#[derive(Default)]
struct Formats {
    lines: usize,
    /// The form of the first that marked a morpheme.
    marked: Option<Format>,
    /// Those that have `|||`, and were not read as analysed.
    barred: usize,
}

impl Formats {
    fn count(&mut self, line: &str, format: Format) {
        self.lines += 1;
        match format {
            Format::Tokens => self.barred += usize::from(line.contains(" ||| ")),
            _ => self.marked = self.marked.or(Some(format)),
        }
    }

    fn add(&mut self, later: &Self) {
        self.lines += later.lines;
        self.marked = self.marked.or(later.marked);
        self.barred += later.barred;
    }
}
