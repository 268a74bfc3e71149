//! Counting phrase pairs and writing them with their scores.
//!
//! The occurrences are sorted by target phrase, which gives each pair's count and its target's.
//! The pairs are then sorted by source phrase, which gives the source's count and the order of
//! the table.

use crate::entries::{Entries, EntryReader};
use crate::extract::{MAX_PHRASE_WORDS, Spans, consistent_spans};
use crate::filter::Filter;
use crate::line::LineWriter;
use crate::pair::{Pair, Strength};
use crate::record::Record;
use crate::text::LinkedText;
use crate::vocabulary::{Codes, Word};
use morphcut_runtime::Result;
use morphcut_runtime::output::Output;
use morphcut_runtime::parallel::{indices, map_in_order};
use morphcut_runtime::sorter::{Feed, Sorted, Sorter};
use morphcut_runtime::store::ReadBuffer;

/// The share of the spare memory for each sorter. Two exist at once.
pub(crate) const SORTER_PERCENT: usize = 30;

/// Is called with a step's name, and its progress on the scale of the corpus's sentence pairs.
pub type Progress<'a> = &'a (dyn Fn(&str, u64) + Sync);

/// The size of a written table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TableSize {
    /// The lines of the table.
    pub entries: u64,
    /// The span pairs counted, before any filter.
    pub occurrences: u64,
    /// How much of the two sorts went to disk.
    pub disk_bytes: u64,
}

/// The occurrences of phrase pairs in a corpus.
pub struct Table<'a> {
    text: &'a LinkedText,
    codes: [Codes; 2],
    by_target: Sorter,
}

/// Adds occurrences to a [`Table`].
pub(crate) struct Counter<'a, 'b> {
    codes: &'a [Codes; 2],
    feed: &'a mut Feed<'b>,
    phrases: [Vec<u8>; 2],
    record: Vec<u8>,
}

impl Counter<'_, '_> {
    pub fn count(&mut self, pair: &Pair<'_>, spans: Spans) -> Result<()> {
        for (side, phrase) in self.phrases.iter_mut().enumerate() {
            phrase.clear();
            self.codes[side].encode(&pair.words[side][spans[side].clone()], phrase);
        }
        let [sources, targets] = spans;
        let place = |end| pair.links.partition_point(|l| (l.source as usize) < end);
        let mut rows = [0u16; MAX_PHRASE_WORDS];
        for link in &pair.links[place(sources.start)..place(sources.end)] {
            let source = link.source as usize;
            let target = link.target as usize;
            if link.is(Strength::Proposed) && targets.contains(&target) {
                rows[source - sources.start] |= 1 << (target - targets.start);
            }
        }
        let rows = rows.map(u16::to_be_bytes);
        let links = rows[..sources.len()].as_flattened();
        let [source, target] = &self.phrases;
        Record::write([target, source, links], None, &mut self.record);
        self.feed.push(&self.record)
    }
}

impl<'a> Table<'a> {
    /// Every phrase pair of up to `max_words` a side that agrees with the links.
    pub fn heuristic(
        text: &'a LinkedText,
        max_words: usize,
        progress: Progress<'_>,
    ) -> Result<Self> {
        let table = Self::new(text);
        let work = |(buffer, found): &mut (ReadBuffer, Vec<Spans>), chunk| {
            table.counting(|counter| {
                text.chunk(chunk, buffer)?.try_for_each(|pair| {
                    let links = pair.links_of(Strength::Kept);
                    consistent_spans(pair.lengths(), links, max_words, |spans| found.push(spans));
                    let mut found = found.drain(..);
                    found.try_for_each(|spans| counter.count(&pair, spans))
                })
            })?;
            Ok(chunk)
        };
        map_in_order(indices(text.chunks()), work, |chunk| {
            progress("extracting phrases", text.pairs_through(chunk));
            Ok(())
        })?;
        Ok(table)
    }

    pub(crate) fn new(text: &'a LinkedText) -> Self {
        Self {
            text,
            codes: text.vocabularies.each_ref().map(Codes::new),
            by_target: Sorter::new(text.budget(), text.spare_bytes(SORTER_PERCENT)),
        }
    }

    pub(crate) fn counting(
        &self,
        job: impl FnOnce(&mut Counter<'_, '_>) -> Result<()>,
    ) -> Result<()> {
        self.by_target.feed(|feed| {
            job(&mut Counter {
                codes: &self.codes,
                feed,
                phrases: Default::default(),
                record: Vec::new(),
            })
        })
    }

    /// Writes the table. A filter drops lines, and changes none.
    pub fn write(
        self,
        filter: Option<&Filter>,
        output: &mut Output,
        progress: Progress<'_>,
    ) -> Result<TableSize> {
        let text = self.text;
        let codes = &self.codes;
        let by_target = self.by_target.finish()?;
        let mut size = TableSize {
            entries: 0,
            occurrences: by_target.records(),
            disk_bytes: by_target.disk_bytes(),
        };
        let by_source = sort_by_source(by_target, text, &codes[0], filter, progress)?;
        size.disk_bytes += by_source.disk_bytes();
        let mut reader = EntryReader::new(by_source.read()?);
        let format = |writer: &mut LineWriter, entries: Entries| {
            let mut lines = Vec::new();
            for entry in entries.iter() {
                writer.write(&entry, text, codes, &mut lines);
            }
            Ok((lines, entries.iter().len() as u64))
        };
        let write = |(lines, count): (Vec<u8>, u64)| {
            size.entries += count;
            let done = share_of(text, size.entries, &by_source);
            progress("writing the table", done);
            output.write(&lines)
        };
        map_in_order(|| reader.next_batch(), format, write)?;
        Ok(size)
    }
}

fn sort_by_source(
    by_target: Sorted,
    text: &LinkedText,
    source_codes: &Codes,
    filter: Option<&Filter>,
    progress: Progress<'_>,
) -> Result<Sorted> {
    let by_source = Sorter::new(text.budget(), text.spare_bytes(SORTER_PERCENT));
    let mut reader = EntryReader::new(by_target.read()?);
    let mut done = 0;
    let turn = |(bytes, words): &mut (Vec<u8>, Vec<Word>), entries: Entries| {
        by_source.feed(|feed| {
            for entry in entries.iter() {
                let target = entry.record.first();
                let source = entry.record.second();
                if let Some(filter) = filter {
                    words.clear();
                    words.extend(source_codes.decode(source));
                    if !filter.holds(words) {
                        continue;
                    }
                }
                let counts = Some([entry.count, entry.first_count]);
                Record::write([source, target, entry.record.links()], counts, bytes);
                feed.push(bytes)?;
            }
            Ok(())
        })?;
        Ok(entries.iter().map(|entry| entry.count).sum())
    };
    let report = |count: u64| {
        done += count;
        progress("counting phrases", share_of(text, done, &by_target));
        Ok(())
    };
    map_in_order(|| reader.next_batch(), turn, report)?;
    drop(by_target);
    by_source.finish()
}

/// Converts a count of finished records into the same share of the sentence pairs.
fn share_of(text: &LinkedText, done: u64, all: &Sorted) -> u64 {
    (done as f64 / all.records() as f64 * text.pairs() as f64) as u64
}
