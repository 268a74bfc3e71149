//! Reading sorted runs as one.

use super::run::{Run, RunReader};
use crate::Result;
use crate::store::Store;

/// A cursor over the sorted records. A clone advances independently.
#[derive(Clone)]
pub struct Merge<'a> {
    store: &'a Store,
    readers: Vec<RunReader<'a>>,
    /// A binary heap of the unfinished readers, each with the start of its record.
    heap: Vec<(u128, usize)>,
}

impl<'a> Merge<'a> {
    pub(super) fn new(store: &'a Store, runs: &'a [Run]) -> Result<Self> {
        let mut readers: Vec<_> = runs.iter().map(RunReader::new).collect();
        let mut heap = Vec::new();
        for (index, reader) in readers.iter_mut().enumerate() {
            if reader.advance(store)? {
                heap.push((leading_bytes(&reader.record), index));
            }
        }
        heap.sort_by_key(|&(_, index)| &readers[index].record);
        Ok(Self {
            store,
            readers,
            heap,
        })
    }

    /// The current record, which is the least of those that are left.
    #[inline]
    pub fn peek(&self) -> Option<&[u8]> {
        Some(&self.readers[self.heap.first()?.1].record)
    }

    /// Moves on to the next record.
    pub fn advance(&mut self) -> Result<()> {
        let Some((leading, index)) = self.heap.first_mut() else {
            return Ok(());
        };
        let reader = &mut self.readers[*index];
        if reader.advance(self.store)? {
            *leading = leading_bytes(&reader.record);
        } else {
            self.heap.swap_remove(0);
        }
        self.sink_top();
        Ok(())
    }

    fn sink_top(&mut self) {
        let heap = &mut self.heap;
        let readers = &self.readers;
        let less = |a: &(u128, usize), b: &(u128, usize)| {
            if a.0 == b.0 {
                readers[a.1].record < readers[b.1].record
            } else {
                a.0 < b.0
            }
        };
        let mut parent = 0;
        while let left = 2 * parent + 1
            && left < heap.len()
        {
            let right = heap.get(left + 1);
            let child = left + usize::from(right.is_some_and(|right| less(right, &heap[left])));
            if !less(&heap[child], &heap[parent]) {
                break;
            }
            heap.swap(parent, child);
            parent = child;
        }
    }
}

/// A number that orders records as their first sixteen bytes do.
#[inline]
pub(super) fn leading_bytes(record: &[u8]) -> u128 {
    u128::from_be_bytes(record.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; 16];
        padded[..record.len()].copy_from_slice(record);
        padded
    }))
}
