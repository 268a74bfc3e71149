//! Sorting more short records than memory holds, by their bytes.
//!
//! Each thread sorts a buffer of its own into a run, and the runs are merged as they are read.
//! Equal records are the same bytes, so neither the threads nor the budget show in the result.

mod merge;
mod run;

pub use merge::Merge;
pub use run::{MAX_RECORD_BYTES, Sorted};

use crate::parallel::lock;
use crate::store::Store;
use crate::{Budget, Result};
use merge::leading_bytes;
use rayon::prelude::*;
use run::{BLOCK_BYTES, RunWriter};
use std::sync::{Mutex, PoisonError};

/// More memory makes a sort no faster: the system caches the scratch file anyway.
const USEFUL_MEMORY: u64 = 512 << 20;
const BUFFER_BYTES: std::ops::RangeInclusive<usize> = 1 << 15..=1 << 25;
const LEAST_FAN_IN: usize = 4;
/// A record's place in a buffer takes the low bits of its key.
const PLACE_BITS: u32 = 32;

/// Takes records from any number of threads.
pub struct Sorter {
    budget: Budget,
    buffer_bytes: usize,
    idle: Mutex<Vec<Buffer>>,
    runs: Mutex<Sorted>,
}

/// One thread's buffer for adding records to a [`Sorter`].
pub struct Feed<'a> {
    sorter: &'a Sorter,
    buffer: Buffer,
}

#[derive(Default)]
struct Buffer {
    /// The records, each preceded by its length.
    bytes: Vec<u8>,
    /// Each record's first twelve bytes and its place, so that most comparisons stay in cache.
    keys: Vec<u128>,
}

impl Sorter {
    /// A sorter that keeps within `memory` bytes, and spills into the budget's folder.
    pub fn new(budget: &Budget, memory: usize) -> Self {
        let mut budget = budget.clone();
        budget.memory = USEFUL_MEMORY.min(memory as u64);
        let each = budget.share(40) / rayon::current_num_threads();
        Self {
            buffer_bytes: each.clamp(*BUFFER_BYTES.start(), *BUFFER_BYTES.end()),
            idle: Mutex::default(),
            runs: Mutex::new(Sorted::new(&budget)),
            budget,
        }
    }

    /// Lends `fill` a buffer to push records into.
    pub fn feed(&self, fill: impl FnOnce(&mut Feed<'_>) -> Result<()>) -> Result<()> {
        let buffer = lock(&self.idle).pop().unwrap_or_default();
        let mut feed = Feed {
            sorter: self,
            buffer,
        };
        fill(&mut feed)?;
        lock(&self.idle).push(feed.buffer);
        Ok(())
    }

    /// Sorts what is left, and merges runs until a block of each fits in memory.
    pub fn finish(self) -> Result<Sorted> {
        let idle = std::mem::take(&mut *lock(&self.idle));
        idle.into_par_iter()
            .try_for_each(|mut buffer| self.spill(&mut buffer))?;
        let runs = self.runs.into_inner();
        let mut sorted = runs.unwrap_or_else(PoisonError::into_inner);
        // A reader may be cloned once, to look ahead.
        let fan_in = (self.budget.share(40) / (2 * BLOCK_BYTES)).max(LEAST_FAN_IN);
        while sorted.runs.len() > fan_in {
            sorted = sorted.merged(fan_in, &self.budget)?;
        }
        Ok(sorted)
    }

    fn spill(&self, buffer: &mut Buffer) -> Result<()> {
        let Buffer { bytes, keys } = buffer;
        let record = |key: &u128| {
            let place = *key as u32 as usize;
            &bytes[place + 1..][..usize::from(bytes[place])]
        };
        keys.sort_unstable();
        let mut writer = RunWriter::new(&self.runs);
        for ties in keys.chunk_by_mut(|a, b| a >> PLACE_BITS == b >> PLACE_BITS) {
            ties.sort_unstable_by_key(record);
            ties.iter().try_for_each(|key| writer.push(record(key)))?;
        }
        bytes.clear();
        keys.clear();
        writer.finish()
    }
}

impl Feed<'_> {
    /// Adds a record of at most [`MAX_RECORD_BYTES`].
    pub fn push(&mut self, record: &[u8]) -> Result<()> {
        let Buffer { bytes, keys } = &mut self.buffer;
        keys.push(leading_bytes(record) >> PLACE_BITS << PLACE_BITS | bytes.len() as u128);
        bytes.push(u8::try_from(record.len()).expect("callers bound their records"));
        bytes.extend_from_slice(record);
        if bytes.len() + size_of_val(&keys[..]) < self.sorter.buffer_bytes {
            return Ok(());
        }
        self.sorter.spill(&mut self.buffer)
    }
}

impl Sorted {
    fn new(budget: &Budget) -> Self {
        Self {
            store: Store::new(budget, 20),
            runs: Vec::new(),
            records: 0,
        }
    }

    /// Starts at the least record.
    pub fn read(&self) -> Result<Merge<'_>> {
        Merge::new(&self.store, &self.runs)
    }

    /// How many records there are, repeats included.
    pub fn records(&self) -> u64 {
        self.records
    }

    /// How much has gone to disk.
    pub fn disk_bytes(&self) -> u64 {
        self.store.disk_bytes()
    }

    fn merged(&self, fan_in: usize, budget: &Budget) -> Result<Self> {
        let fewer = Mutex::new(Self::new(budget));
        for runs in self.runs.chunks(fan_in) {
            let mut merge = Merge::new(&self.store, runs)?;
            let mut writer = RunWriter::new(&fewer);
            while let Some(record) = merge.peek() {
                writer.push(record)?;
                merge.advance()?;
            }
            writer.finish()?;
        }
        Ok(fewer.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}
