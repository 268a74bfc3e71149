//! Numbering a block's features in the order first seen.

use crate::FeatureKey;
use morphcut_runtime::prefetch::prefetch_row;
use std::hint::select_unpredictable;

const FEWEST_SLOTS: usize = 1 << 10;

/// A key with its number, counted from 1. Zeros are a free slot.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
struct Slot {
    key: u64,
    number: u32,
}

/// A hash table that is asked for many keys at once, so that their cache misses overlap.
#[derive(Default)]
pub(crate) struct Numbering {
    /// The key of each number.
    pub keys: Vec<FeatureKey>,
    /// The table, whose length is a power of two. It is at most half full.
    slots: Vec<Slot>,
}

impl Numbering {
    pub fn clear(&mut self) {
        self.keys.clear();
        self.slots.fill(Slot::default());
    }

    /// Appends the number of each key to `numbers`, and sets `new` to the places of the new keys.
    pub fn number(&mut self, keys: &[FeatureKey], numbers: &mut Vec<u32>, new: &mut Vec<usize>) {
        self.reserve(keys.len());
        let slots = &mut self.slots[..];
        let known = self.keys.len();
        for key in keys {
            prefetch_row(slots, key.bucket(slots.len()), 2);
        }
        new.resize(keys.len(), 0);
        let mut added = 0;
        // Whether a key is new cannot be predicted, so nothing branches on it.
        numbers.extend(keys.iter().enumerate().map(|(place, &key)| {
            let slot = find(slots, key);
            let is_new = slot.number == 0;
            new[added] = place;
            added += usize::from(is_new);
            let number = select_unpredictable(is_new, (known + added) as u32, slot.number);
            *slot = Slot { key: key.0, number };
            number - 1
        }));
        new.truncate(added);
        self.keys.extend(new.iter().map(|&place| keys[place]));
    }

    fn reserve(&mut self, more: usize) {
        let wanted = (2 * (self.keys.len() + more)).max(FEWEST_SLOTS);
        if wanted > self.slots.len() {
            self.slots = vec![Slot::default(); wanted.next_power_of_two()];
            for (&key, number) in self.keys.iter().zip(1..) {
                *find(&mut self.slots, key) = Slot { key: key.0, number };
            }
        }
    }
}

/// The slot that has `key`, or the free one where it belongs.
#[inline]
fn find(slots: &mut [Slot], key: FeatureKey) -> &mut Slot {
    let mut index = key.bucket(slots.len());
    while (slots[index].key ^ key.0).min(slots[index].number.into()) != 0 {
        index = (index + 1) & (slots.len() - 1);
    }
    &mut slots[index]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_are_numbered_as_first_seen_while_the_table_grows() {
        let key = |index: usize| FeatureKey::of(&format!("U{}", index * index % 2003));
        let keys: Vec<_> = (0..5000).map(key).chain([FeatureKey(0); 2]).collect();
        let mut numbering = Numbering::default();
        let mut seen = Vec::new();
        for batch in keys.chunks(97) {
            let mut numbers = Vec::new();
            let mut new = Vec::new();
            let mut wanted = Vec::new();
            numbering.number(batch, &mut numbers, &mut new);
            for (place, (key, number)) in batch.iter().zip(numbers).enumerate() {
                if !seen.contains(key) {
                    seen.push(*key);
                    wanted.push(place);
                }
                assert_eq!(seen[number as usize], *key);
            }
            assert_eq!(new, wanted);
        }
        assert_eq!(numbering.keys, seen);
    }
}
