//! Counting tokens and types.

use crate::report::Size;
use morphcut_runtime::hash::Fnv;
use rustc_hash::FxHashSet;

/// The tokens and types of some text. A type is kept as a 64-bit hash, not as a string.
#[derive(Default)]
pub struct Vocabulary {
    tokens: u64,
    types: FxHashSet<u64>,
    unknown: u64,
}

impl Vocabulary {
    /// Counts a token, given in pieces, and notes it if `known` lacks it.
    pub fn add<'a>(&mut self, pieces: impl IntoIterator<Item = &'a str>, known: Option<&Self>) {
        let Fnv(hash) = pieces.into_iter().fold(Fnv::EMPTY, Fnv::then);
        self.tokens += 1;
        self.types.insert(hash);
        self.unknown += u64::from(known.is_some_and(|known| !known.types.contains(&hash)));
    }

    /// Adds another text's counts.
    pub fn merge(&mut self, other: Self) {
        self.tokens += other.tokens;
        self.unknown += other.unknown;
        self.types.extend(other.types);
    }

    /// Its tokens and types.
    pub fn size(&self) -> Size {
        Size {
            tokens: self.tokens,
            types: self.types.len() as u64,
        }
    }

    /// How many of its tokens were unknown.
    pub fn unknown(&self) -> u64 {
        self.unknown
    }
}
