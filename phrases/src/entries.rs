//! Turning sorted records into entries: each phrase pair once, with its commonest links, its
//! count and the count of its first phrase.

use crate::record::Record;
use morphcut_runtime::Result;
use morphcut_runtime::sorter::Merge;

/// A batch ends with the phrase that takes it past this many entries, or at twice as many.
const BATCH_ENTRIES: usize = 2048;

pub struct Entry<'a> {
    pub record: Record<'a>,
    pub count: u64,
    pub first_count: u64,
}

/// Consecutive entries.
#[derive(Default)]
pub struct Entries {
    bytes: Vec<u8>,
    rows: Vec<Row>,
}

struct Row {
    end: usize,
    count: u64,
    first_count: u64,
}

impl Entries {
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Entry<'_>> {
        let mut start = 0;
        self.rows.iter().map(move |row| Entry {
            record: Record(&self.bytes[std::mem::replace(&mut start, row.end)..row.end]),
            count: row.count,
            first_count: row.first_count,
        })
    }
}

pub struct EntryReader<'a> {
    merge: Merge<'a>,
    /// The count of a first phrase that the last batch did not finish.
    unfinished: Option<u64>,
    /// The records of the phrase pair being read: that of the commonest links, and the latest.
    best: Vec<u8>,
    latest: Vec<u8>,
}

impl<'a> EntryReader<'a> {
    pub fn new(merge: Merge<'a>) -> Self {
        Self {
            merge,
            unfinished: None,
            best: Vec::new(),
            latest: Vec::new(),
        }
    }

    pub fn next_batch(&mut self) -> Result<Option<Entries>> {
        let mut batch = Entries::default();
        let mut first = Vec::new();
        while batch.rows.len() < BATCH_ENTRIES
            && let Some(record) = self.merge.peek()
        {
            Record(record).first().clone_into(&mut first);
            let start = batch.rows.len();
            let mut goes_on = true;
            while goes_on && batch.rows.len() < 2 * BATCH_ENTRIES {
                self.read_pair(&mut batch)?;
                goes_on = next_with(&self.merge, &first).is_some();
            }
            let rows = &mut batch.rows[start..];
            let so_far: u64 = rows.iter().map(|row| row.count).sum();
            let total = match self.unfinished {
                Some(total) => total,
                None if goes_on => so_far + self.count_ahead(&first)?,
                None => so_far,
            };
            self.unfinished = goes_on.then_some(total);
            rows.iter_mut().for_each(|row| row.first_count = total);
        }
        Ok((!batch.rows.is_empty()).then_some(batch))
    }

    /// A common phrase can have more partners than memory holds, so they are read twice.
    fn count_ahead(&self, first: &[u8]) -> Result<u64> {
        let mut ahead = self.merge.clone();
        let mut count = 0;
        while let Some(record) = next_with(&ahead, first) {
            count += record.counts()[0];
            ahead.advance()?;
        }
        Ok(count)
    }

    fn read_pair(&mut self, batch: &mut Entries) -> Result<()> {
        let mut count = 0;
        let mut best_count = 0;
        while let Some(record) = self.merge.peek()
            && (count == 0 || record.starts_with(Record(&self.best).phrases()))
        {
            record.clone_into(&mut self.latest);
            let each = Record(record).counts()[0];
            let mut alike = 0;
            while self.merge.peek() == Some(&self.latest) {
                alike += each;
                self.merge.advance()?;
            }
            count += alike;
            if alike > best_count {
                best_count = alike;
                std::mem::swap(&mut self.best, &mut self.latest);
            }
        }
        batch.bytes.extend_from_slice(&self.best);
        batch.rows.push(Row {
            end: batch.bytes.len(),
            count,
            first_count: 0,
        });
        Ok(())
    }
}

/// The next record, if it has this first phrase. Codes have an end mark, so a prefix test is exact.
fn next_with<'a>(merge: &'a Merge<'_>, first: &[u8]) -> Option<Record<'a>> {
    let next = merge.peek().filter(|record| record.starts_with(first));
    next.map(Record)
}
