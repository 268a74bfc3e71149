//! A word's morphs, with their roles.

use super::letters::Word;
use morphcut_corpus::Role;
use std::ops::{Index, IndexMut, Range};

pub(super) const ROLES: [Role; 3] = [Role::Prefix, Role::Stem, Role::Suffix];

/// One value for each role.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct ByRole<T>(pub [T; 3]);

impl<T> ByRole<T> {
    #[inline]
    pub fn from_fn(value: impl FnMut(Role) -> T) -> Self {
        Self(ROLES.map(value))
    }
}

impl<T> Index<Role> for ByRole<T> {
    type Output = T;

    #[inline]
    fn index(&self, role: Role) -> &T {
        &self.0[role as usize]
    }
}

impl<T> IndexMut<Role> for ByRole<T> {
    #[inline]
    fn index_mut(&mut self, role: Role) -> &mut T {
        &mut self.0[role as usize]
    }
}

/// Some letters of a word in one role. A compound has several stems.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Morph {
    pub start: usize,
    pub end: usize,
    pub role: Role,
}

impl Morph {
    pub fn new(letters: Range<usize>, role: Role) -> Self {
        Self {
            start: letters.start,
            end: letters.end,
            role,
        }
    }

    pub fn letters(self) -> Range<usize> {
        self.start..self.end
    }
}

/// For each role, bit `i` is set if a morph in that role starts at letter `i`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Split(pub ByRole<u64>);

impl Split {
    /// The split that cuts a word only at its half-spaces, into stems.
    pub fn whole(word: Word<'_>) -> Self {
        Self(ByRole([0, word.seams | 1, 0]))
    }

    pub fn add(&mut self, morph: Morph) {
        self.0[morph.role] |= 1 << morph.start;
    }

    /// Bit `i` is set if there is a cut before letter `i`.
    pub fn cuts(self) -> u64 {
        self.starts() & !1
    }

    /// Its morphs in order, in a word of `length` letters.
    pub fn morphs(self, length: usize) -> impl Iterator<Item = Morph> + Clone {
        let mut rest = self.starts();
        std::iter::from_fn(move || {
            let start = rest.trailing_zeros() as usize;
            rest &= rest.checked_sub(1)?;
            let role = ROLES.into_iter().find(|&r| self.0[r] >> start & 1 == 1)?;
            let end = length.min(rest.trailing_zeros() as usize);
            Some(Morph::new(start..end, role))
        })
    }

    /// Whether it covers `word`, has a stem, and cuts at each seam.
    pub fn fits(self, word: Word<'_>) -> bool {
        let marks: u32 = self.0.0.iter().map(|starts| starts.count_ones()).sum();
        let needed = word.seams | 1;
        self.starts() & needed == needed
            && self.starts() >> word.len() == 0
            && self.starts().count_ones() == marks
            && self.0[Role::Stem] != 0
    }

    fn starts(self) -> u64 {
        self.0.0.iter().fold(0, |all, starts| all | starts)
    }
}
