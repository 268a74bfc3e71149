//! A morpheme, its role in its word, and the label that says what becomes of it.

use std::ops::Range;

/// Stands for the part of speech of a morpheme that has none.
pub const NO_POS: &str = "_";

/// A morpheme's place in its word, which is `prefix* stem suffix*`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// Before the stem.
    Prefix,
    /// The one morpheme of a word that is always kept.
    Stem,
    /// After the stem.
    Suffix,
}

impl Role {
    /// Its name in column files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Prefix => "prefix",
            Self::Stem => "stem",
            Self::Suffix => "suffix",
        }
    }

    /// The role with that name.
    #[doc(hidden)]
    pub fn from_name(name: &str) -> Option<Self> {
        match name {
            "prefix" => Some(Self::Prefix),
            "stem" => Some(Self::Stem),
            "suffix" => Some(Self::Suffix),
            _ => None,
        }
    }
}

/// What reduction does with a morpheme.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Label {
    /// It is left out.
    Deleted,
    /// It is glued back on to its stem.
    Merged,
    /// It stays as a token of its own.
    Retained,
}

impl Label {
    /// Its name in column files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Deleted => "Deleted",
            Self::Merged => "Merged",
            Self::Retained => "Retained",
        }
    }

    /// The label with that name.
    #[doc(hidden)]
    pub fn from_name(name: &str) -> Option<Self> {
        match name {
            "Deleted" => Some(Self::Deleted),
            "Merged" => Some(Self::Merged),
            "Retained" => Some(Self::Retained),
            _ => None,
        }
    }
}

/// One morpheme of a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Morpheme<'a> {
    /// Its normal spelling.
    pub form: &'a str,
    /// Its part of speech, or `_` if it has none.
    pub pos: &'a str,
    /// Its place in its word.
    pub role: Role,
    /// The index by which a file of links names it, which counts dropped case endings too.
    #[doc(hidden)]
    pub position: usize,
    pub(crate) span: [u32; 2],
}

impl Morpheme<'_> {
    /// Its bytes in the raw line: the morpheme as it was typed, vowel marks and all.
    ///
    /// The spans of a word's morphemes follow each other without a gap. A span is empty where the
    /// spelling shows nothing of a morpheme, and is `0..0` in a sentence that came from no raw text.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.span[0] as usize..self.span[1] as usize
    }
}
