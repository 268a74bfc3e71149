//! A sorted run, in blocks. Each record is stored as the number of bytes that it shares with the
//! one before, the number that follow, and those.

use crate::Result;
use crate::parallel::lock;
use crate::store::{ReadBuffer, Store};
use std::sync::Mutex;

/// The longest record, whose length then fits a byte.
pub const MAX_RECORD_BYTES: usize = u8::MAX as usize;
pub const BLOCK_BYTES: usize = 1 << 14;

/// The numbers of a run's blocks in the store.
pub type Run = Vec<usize>;

pub struct RunWriter<'a> {
    sorted: &'a Mutex<Sorted>,
    run: Run,
    block: Vec<u8>,
    last: Vec<u8>,
    records: u64,
}

impl<'a> RunWriter<'a> {
    pub fn new(sorted: &'a Mutex<Sorted>) -> Self {
        Self {
            sorted,
            run: Run::new(),
            block: Vec::with_capacity(BLOCK_BYTES),
            last: Vec::new(),
            records: 0,
        }
    }

    pub fn push(&mut self, record: &[u8]) -> Result<()> {
        let pairs = record.iter().zip(&self.last);
        let shared = pairs.take_while(|(new, old)| new == old).count();
        let rest = &record[shared..];
        self.block.extend([shared as u8, rest.len() as u8]);
        self.block.extend_from_slice(rest);
        self.last.truncate(shared);
        self.last.extend_from_slice(rest);
        self.records += 1;
        if self.block.len() + 2 + MAX_RECORD_BYTES > BLOCK_BYTES {
            self.close_block()?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        if !self.block.is_empty() {
            self.close_block()?;
        }
        let mut sorted = lock(self.sorted);
        sorted.records += self.records;
        sorted.runs.push(self.run);
        Ok(())
    }

    fn close_block(&mut self) -> Result<()> {
        let store = &mut lock(self.sorted).store;
        self.run.push(store.len());
        store.push(&self.block)?;
        self.block.clear();
        Ok(())
    }
}

#[derive(Clone)]
pub struct RunReader<'a> {
    /// The record that the last [`Self::advance`] reached.
    pub record: Vec<u8>,
    unread: &'a [usize],
    block: Vec<u8>,
    place: usize,
}

impl<'a> RunReader<'a> {
    pub fn new(run: &'a Run) -> Self {
        Self {
            record: Vec::new(),
            unread: run,
            block: Vec::new(),
            place: 0,
        }
    }

    /// Moves to the next record, and says whether there was one.
    pub fn advance(&mut self, store: &Store) -> Result<bool> {
        if self.place == self.block.len() {
            let Some(&next) = self.unread.split_off_first() else {
                return Ok(false);
            };
            self.block = store.get(next, &mut ReadBuffer::default())?.to_vec();
            self.place = 0;
        }
        let unread = &self.block[self.place..];
        let rest = &unread[2..][..usize::from(unread[1])];
        self.record.truncate(usize::from(unread[0]));
        self.record.extend_from_slice(rest);
        self.place += 2 + rest.len();
        Ok(true)
    }
}

/// All the records, which can be read in order any number of times.
pub struct Sorted {
    pub(super) store: Store,
    pub(super) runs: Vec<Run>,
    pub(super) records: u64,
}
