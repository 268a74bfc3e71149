//! Which stems exist, from a published lexicon: their hashes, each with some classes as bits.
//!
//! The hashes are stored in order, so that a large one does not slow the start.

use morphcut_runtime::hash::Fnv;
use std::collections::BTreeMap;

const SHIFT: u32 = 17;
/// No real dictionary has so many hashes with the same top bits, and a forged one would be slow.
const LONGEST_SEARCH: usize = 4096;

/// The classes of some keys. The language says what the bits mean.
#[derive(Clone, Default)]
pub struct Dictionary {
    /// The rest of each hash, in order, above a byte with its classes.
    entries: Vec<u32>,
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
        let entry = |(hash, classes): (&u32, u8)| (hash % (1 << SHIFT)) << 8 | u32::from(classes);
        Self {
            entries: hashes.iter().zip(classes).map(entry).collect(),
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
        let near = self.entries[start as usize..end as usize].iter();
        let matching = near.filter(|&entry| entry >> 8 == hash % (1 << SHIFT));
        matching.fold(0, |classes, &entry| classes | entry as u8)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The gaps between its sorted hashes, and then their classes.
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let hashes = (0..).zip(self.starts.windows(2)).flat_map(|(top, bounds)| {
            let near = self.entries[bounds[0] as usize..bounds[1] as usize].iter();
            near.map(move |entry| top << SHIFT | entry >> 8)
        });
        let mut last = 0;
        let gaps = hashes.map(|hash| hash - std::mem::replace(&mut last, hash));
        gaps.flat_map(u32::to_le_bytes)
            .chain(self.entries.iter().map(|&entry| entry as u8))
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
        let read = Self::new(hashes.collect::<Option<_>>()?, classes.to_vec());
        let is_short = |bounds: &[u32]| (bounds[1] - bounds[0]) as usize <= LONGEST_SEARCH;
        read.starts.windows(2).all(is_short).then_some(read)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hashes_that_crowd_together_are_refused() {
        let read = |gap: u32| {
            let count = LONGEST_SEARCH + 1;
            Dictionary::from_bytes(&[gap.to_le_bytes().repeat(count), vec![1; count]].concat())
        };
        assert!(read(1000).is_some() && read(1).is_none());
    }
}
