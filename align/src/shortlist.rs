//! The lexical table from which Marian makes its shortlist, counted from links in fixed memory.

use morphcut_corpus::Links;
use morphcut_runtime::output::Output;
use morphcut_runtime::sorter::{Feed, MAX_RECORD_BYTES, Sorter};
use morphcut_runtime::{Budget, Result};
use std::fmt::Write;

/// Stands for the translation of a token that has no link.
const NULL: &str = "NULL";
const MEMORY_PERCENT: u64 = 25;
const WRITTEN_AT_ONCE: usize = 1 << 18;

/// Every linked pair of tokens, on its way through the sorter.
pub struct Shortlist(Sorter);

/// One thread's way of adding to a [`Shortlist`].
pub struct Counter<'a, 'b> {
    feed: &'a mut Feed<'b>,
    record: Vec<u8>,
}

impl Counter<'_, '_> {
    /// Counts the links of one pair. A token longer than any word is passed over.
    pub fn add(&mut self, source: &[&str], target: &[&str], links: &Links) -> Result<()> {
        for (index, token) in source.iter().enumerate() {
            let linked = links.of_source(index);
            let translations = linked.iter().map(|link| target[link.target as usize]);
            for translation in translations.chain(linked.is_empty().then_some(NULL)) {
                self.record.clear();
                // No token has a line feed, so all of one source's records sort together.
                self.record
                    .extend([token, "\n", translation].into_iter().flat_map(str::bytes));
                if self.record.len() <= MAX_RECORD_BYTES {
                    self.feed.push(&self.record)?;
                }
            }
        }
        Ok(())
    }
}

impl Shortlist {
    /// An empty table.
    pub fn new(budget: &Budget) -> Self {
        Self(Sorter::new(budget, budget.share(MEMORY_PERCENT)))
    }

    /// Lends `count` a counter. Any number of threads may do so at once.
    pub fn count(&self, count: impl FnOnce(&mut Counter<'_, '_>) -> Result<()>) -> Result<()> {
        self.0.feed(|feed| {
            count(&mut Counter {
                feed,
                record: Vec::new(),
            })
        })
    }

    /// Writes `target source probability` for each pair, as extract-lex writes `lex.s2t`.
    pub fn write(self, output: &mut Output) -> Result<()> {
        let sorted = self.0.finish()?;
        let mut records = sorted.read()?;
        let mut source = String::new();
        let mut translations: Vec<(String, u64)> = Vec::new();
        let mut text = String::new();
        while let Some(record) = records.peek() {
            let record = String::from_utf8_lossy(record);
            let (token, translation) = record.split_once('\n').unwrap_or_default();
            if token != source {
                push_rows(&source, &mut translations, &mut text);
                token.clone_into(&mut source);
            }
            match translations.last_mut() {
                Some((last, count)) if last == translation => *count += 1,
                _ => translations.push((translation.to_owned(), 1)),
            }
            if text.len() > WRITTEN_AT_ONCE {
                output.write(std::mem::take(&mut text).as_bytes())?;
            }
            records.advance()?;
        }
        push_rows(&source, &mut translations, &mut text);
        output.write(text.as_bytes())
    }
}

/// Appends one source token's rows, likeliest first, and empties its `translations`.
fn push_rows(source: &str, translations: &mut Vec<(String, u64)>, text: &mut String) {
    let total: u64 = translations.iter().map(|(_, count)| count).sum();
    translations.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    for (translation, count) in translations.drain(..) {
        let _ = writeln!(
            text,
            "{translation} {source} {:.7}",
            count as f64 / total as f64
        );
    }
}
