//! Numbering every substring that occurs twice, so that a pass over the words needs no hashing.

use super::letters::Letter;
use super::words::WordList;

/// A longer morph is taken to be new each time.
const MAX_SHARED_LETTERS: usize = 24;

/// A substring's number.
pub(super) type Id = u32;
/// The number of every substring that occurs only once, and so can teach nothing about another word.
pub(super) const UNIQUE: Id = 0;

/// A trie of the repeated substrings, in which each node points to its parent.
pub(super) struct Substrings {
    /// For each letter of the list, the longest repeated substring that starts there.
    longest: Vec<Id>,
    lengths: Vec<u8>,
    /// Each substring without its last letter.
    parents: Vec<Id>,
}

/// A place in the list, with the letter at the current depth if its word goes on so far.
#[derive(Clone, Copy)]
struct Suffix {
    next: Letter,
    position: u32,
    room: u8,
}

const ENDED: Letter = Letter::MAX;

impl Substrings {
    pub fn new(words: &WordList) -> Self {
        let mut suffixes = Vec::with_capacity(words.letters.len());
        for (index, word) in words.iter().enumerate() {
            suffixes.extend((0..word.len()).map(|start| Suffix {
                next: ENDED,
                position: (words.offset(index) + start) as u32,
                room: MAX_SHARED_LETTERS.min(word.reach(start) - start) as u8,
            }));
        }
        let mut substrings = Self {
            longest: vec![UNIQUE; words.letters.len()],
            lengths: vec![0; words.letters.len()],
            parents: vec![UNIQUE],
        };
        substrings.extend(&words.letters, &mut suffixes, 0, UNIQUE);
        substrings
    }

    /// One more than the highest number.
    pub fn len(&self) -> usize {
        self.parents.len()
    }

    /// Fills `ids[n]` with the number of the `n + 1` letters from `position`.
    #[inline]
    pub fn starting_at(&self, position: usize, ids: &mut [Id]) {
        let (shared, unique) = ids.split_at_mut(usize::from(self.lengths[position]));
        unique.fill(UNIQUE);
        let mut id = self.longest[position];
        for slot in shared.iter_mut().rev() {
            *slot = id;
            id = self.parents[id as usize];
        }
    }

    /// The number of the `length` letters from `position`.
    pub fn id(&self, position: usize, length: usize) -> Id {
        let excess = usize::from(self.lengths[position]).checked_sub(length);
        excess.map_or(UNIQUE, |excess| {
            (0..excess).fold(self.longest[position], |id, _| self.parents[id as usize])
        })
    }

    /// Groups `suffixes`, whose first `depth` letters are `parent`, by the letter after.
    fn extend(&mut self, letters: &[Letter], suffixes: &mut [Suffix], depth: u8, parent: Id) {
        for suffix in suffixes.iter_mut() {
            suffix.next = if depth < suffix.room {
                letters[suffix.position as usize + usize::from(depth)]
            } else {
                ENDED
            };
        }
        suffixes.sort_unstable_by_key(|suffix| suffix.next);
        for group in suffixes.chunk_by_mut(|a, b| a.next == b.next) {
            if group.len() > 1 && group[0].next != ENDED {
                self.parents.push(parent);
                self.extend(letters, group, depth + 1, self.len() as Id - 1);
                continue;
            }
            for suffix in group {
                self.longest[suffix.position as usize] = parent;
                self.lengths[suffix.position as usize] = depth;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn substrings_share_a_number_exactly_if_they_are_equal() {
        let words = WordList::of("banana bandana ban an nab کتاب‌ها کتابها بها z");
        let substrings = Substrings::new(&words);
        let mut all = Vec::new();
        for (index, word) in words.iter().enumerate() {
            for start in 0..word.len() {
                let position = words.offset(index) + start;
                let mut ids = vec![Id::MAX; word.reach(start) - start];
                substrings.starting_at(position, &mut ids);
                for (last, id) in ids.into_iter().enumerate() {
                    assert_eq!(id, substrings.id(position, last + 1));
                    all.push((&word.letters[start..=start + last], id));
                }
            }
        }
        for &(letters, id) in &all {
            let copies = all.iter().filter(|other| other.0 == letters).count();
            assert_eq!(id == UNIQUE, copies == 1);
            for &(other, other_id) in all.iter().filter(|_| id != UNIQUE) {
                assert_eq!(id == other_id, letters == other);
            }
        }
    }
}
