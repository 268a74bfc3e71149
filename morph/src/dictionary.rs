//! Which stems exist, from a published lexicon: their hashes, each with some classes as bits.
//!
//! It is used as it is stored, so that a large one does not slow the start.

use morphcut_runtime::hash::Fnv;
use std::collections::BTreeMap;

const SHIFT: u32 = 17;

/// The classes of some keys. The language says what the bits mean.
#[derive(Clone, Default)]
pub struct Dictionary {
    hashes: Vec<u32>,
    classes: Vec<u8>,
    /// Where the hashes with each value of their top bits start.
    starts: Vec<u32>,
}

impl<K: AsRef<str>> FromIterator<(K, u8)> for Dictionary {
    fn from_iter<I: IntoIterator<Item = (K, u8)>>(entries: I) -> Self {
        let mut all = BTreeMap::<u32, u8>::new();
        for (key, classes) in entries {
            *all.entry(Fnv::of(key.as_ref()).short()).or_default() |= classes;
        }
        let (hashes, classes) = all.into_iter().unzip();
        Self::new(hashes, classes)
    }
}

impl Dictionary {
    fn new(hashes: Vec<u32>, classes: Vec<u8>) -> Self {
        let mut starts = vec![0; (u32::MAX >> SHIFT) as usize + 2];
        hashes
            .iter()
            .for_each(|hash| starts[(hash >> SHIFT) as usize + 1] += 1);
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        Self {
            hashes,
            classes,
            starts,
        }
    }

    /// The classes of a key, or 0 if it is not listed.
    pub(crate) fn classes(&self, key: Fnv) -> u8 {
        let hash = key.short();
        let Some(&[start, end]) = self
            .starts
            .get((hash >> SHIFT) as usize..)
            .and_then(<[_]>::first_chunk)
        else {
            return 0;
        };
        let near = start as usize..end as usize;
        self.hashes[near.clone()]
            .binary_search(&hash)
            .map_or(0, |index| self.classes[near.start + index])
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.hashes.is_empty()
    }

    /// The gaps between its sorted hashes, and then their classes.
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let mut last = 0;
        let gaps = self
            .hashes
            .iter()
            .map(|&hash| hash - std::mem::replace(&mut last, hash));
        gaps.flat_map(u32::to_le_bytes)
            .chain(self.classes.iter().copied())
            .collect()
    }

    pub(crate) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (gaps, classes) = bytes
            .len()
            .is_multiple_of(5)
            .then(|| bytes.split_at(bytes.len() / 5 * 4))?;
        let mut hash = 0u32;
        let hashes = gaps.as_chunks().0.iter().map(|&gap| {
            hash = hash.checked_add(u32::from_le_bytes(gap))?;
            Some(hash)
        });
        Some(Self::new(hashes.collect::<Option<_>>()?, classes.to_vec()))
    }
}
