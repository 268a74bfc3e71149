//! Reducing a whole text, on all threads.

use super::{Buffers, Reduced, Reducer};
use crate::corpus::{announce_format, warn_if_unsplit};
use crate::segment::language::warn_of_language;
use crate::{Context, Format, Links, Result, Source};
use morphcut_corpus::analysed::{AnalysedReader, Batch};
use morphcut_corpus::pairs::{PairBatch, Pairs};
use morphcut_runtime::parallel::map_in_order;

const STEP: &str = "reducing";

impl Reducer<'_> {
    /// Folds each batch of `pairs` with `visit`, which sees each reduced source and its
    /// links, and gives the results to `write` in order.
    pub fn for_each_pair<Fold: Default + Send>(
        &self,
        pairs: &Pairs,
        context: &Context,
        visit: impl Fn(&mut Fold, &Reduced<'_>, Option<&Links>) + Sync,
        mut write: impl FnMut(Fold) -> Result<()> + Send,
    ) -> Result<()> {
        let work = |buffers: &mut Buffers, batch: PairBatch<'_>| {
            let mut fold = Fold::default();
            batch.for_each(|pair, links| {
                visit(&mut fold, &self.decide(pair.sentence, buffers)?, links);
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
        let work = |buffers: &mut Buffers, batch: Batch| {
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
