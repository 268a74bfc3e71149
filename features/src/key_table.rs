//! A table from feature keys to numbers that is used straight from its bytes.
//!
//! The bytes are a count of buckets (`u64`), then slots of a key (`u64`) and a value (`u32`).
//! Keys stand in order, each in its bucket's slot or the first free one after, so the bytes
//! depend on the entries alone and a search stops at the first larger key.

use crate::FeatureKey;
use crate::key::SHORT_MASK;
use morphcut_runtime::prefetch::prefetch_row;
use std::hint::select_unpredictable;

const SLOT_BYTES: usize = 12;
/// Nearly every search ends within so many slots.
const WINDOW: usize = 5;
/// No key stands so far from its bucket, and so no forged table can make a search long.
const FARTHEST: usize = 256;
const EMPTY_SLOT: [u8; SLOT_BYTES] = [0xff; SLOT_BYTES];

/// A value that no entry has: it is neither a row nor a weight.
pub const ABSENT: u32 = u32::MAX;

/// Writes a table from entries in key order.
pub struct KeyTableWriter {
    bytes: Vec<u8>,
    buckets: usize,
    last: Option<FeatureKey>,
}

impl KeyTableWriter {
    /// A table for `entries` entries.
    pub fn new(entries: usize) -> Self {
        let buckets = entries + entries / 2;
        let mut bytes = Vec::with_capacity(8 + (buckets + 64) * SLOT_BYTES);
        bytes.extend((buckets as u64).to_le_bytes());
        Self {
            bytes,
            buckets,
            last: None,
        }
    }

    /// Adds an entry whose key is no smaller than any before. One that is there keeps its value.
    pub fn push(&mut self, key: FeatureKey, value: u32) {
        if self.last.replace(key) == Some(key) {
            return;
        }
        let home = 8 + key.bucket(self.buckets) * SLOT_BYTES;
        while self.bytes.len() < home {
            self.bytes.extend(EMPTY_SLOT);
        }
        self.bytes.extend(key.0.to_le_bytes());
        self.bytes.extend(value.to_le_bytes());
    }

    /// The table's bytes.
    pub fn finish(self) -> Vec<u8> {
        self.bytes
    }
}

/// A view of a table. Any bytes are safe to search.
#[derive(Clone, Copy)]
pub struct KeyTable<'a> {
    slots: &'a [[u8; SLOT_BYTES]],
    buckets: usize,
    /// The bits that its keys have kept.
    mask: u64,
}

impl<'a> KeyTable<'a> {
    /// Views `bytes` as a table.
    pub fn new(bytes: &'a [u8]) -> Self {
        let (buckets, slots) = bytes.split_first_chunk().unwrap_or((&[0; 8], &[]));
        Self {
            slots: slots.as_chunks().0,
            buckets: u64::from_le_bytes(*buckets) as usize,
            mask: u64::MAX,
        }
    }

    /// Views a table whose keys were made [from short ones](FeatureKey::from_short).
    pub fn of_short_keys(bytes: &'a [u8]) -> Self {
        Self {
            mask: SHORT_MASK,
            ..Self::new(bytes)
        }
    }

    /// Its keys and values, in order.
    pub fn entries(&self) -> impl Iterator<Item = (FeatureKey, u32)> {
        self.slots
            .iter()
            .filter(|&slot| *slot != EMPTY_SLOT)
            .map(entry)
    }

    /// The most entries that it can have.
    pub fn capacity(&self) -> usize {
        self.slots.len()
    }

    /// Asks for the slots of `key`, so that the cache misses of many keys overlap.
    #[inline(always)]
    pub fn warm(&self, key: FeatureKey) {
        let home = key.bucket(self.buckets).wrapping_mul(SLOT_BYTES);
        prefetch_row(self.slots.as_flattened(), home, WINDOW * SLOT_BYTES);
    }

    /// The value of `key`.
    #[inline]
    pub fn get(&self, key: FeatureKey) -> Option<u32> {
        Some(self.value(key)).filter(|&value| value != ABSENT)
    }

    /// The value of `key`, or `absent`, with no branch on which.
    #[inline]
    pub fn get_or(&self, key: FeatureKey, absent: u32) -> u32 {
        let value = self.value(key);
        select_unpredictable(value == ABSENT, absent, value)
    }

    /// The value of `key`, or [`ABSENT`].
    ///
    /// A table of format version 1 can have a key twice. Its first value, the least, then counts.
    #[inline]
    pub fn value(&self, key: FeatureKey) -> u32 {
        let key = FeatureKey(key.0 & self.mask);
        let slots = self
            .slots
            .get(key.bucket(self.buckets)..)
            .unwrap_or_default();
        let take = |value: u32, slot| {
            let (slot_key, slot_value) = entry(slot);
            value.min(select_unpredictable(slot_key == key, slot_value, ABSENT))
        };
        match slots.first_chunk::<WINDOW>() {
            Some(near) if entry(&near[WINDOW - 1]).0 >= key => near.iter().fold(ABSENT, take),
            _ => {
                let mut far = slots.iter().take(WINDOW + FARTHEST);
                let found = far.find(|slot| entry(slot).0 >= key);
                take(ABSENT, found.unwrap_or(&EMPTY_SLOT))
            }
        }
    }
}

#[inline]
fn entry(slot: &[u8; SLOT_BYTES]) -> (FeatureKey, u32) {
    let [key @ .., a, b, c, d] = *slot;
    (
        FeatureKey(u64::from_le_bytes(key)),
        u32::from_le_bytes([a, b, c, d]),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_that_is_stored_twice_has_its_first_value() {
        let key = FeatureKey::of("U:twice");
        let mut bytes = 1u64.to_le_bytes().to_vec();
        for value in [5u32, 6] {
            bytes.extend(key.0.to_le_bytes());
            bytes.extend(value.to_le_bytes());
        }
        for _ in 0..WINDOW {
            assert_eq!(KeyTable::new(&bytes).get(key), Some(5));
            assert_eq!(KeyTable::new(&bytes).get_or(FeatureKey::of("U:not"), 0), 0);
            bytes.extend(EMPTY_SLOT);
        }
    }
}
