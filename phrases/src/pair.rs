//! A sentence pair as word numbers, with how far each link is believed.

use crate::vocabulary::Word;
use bytemuck::{Pod, Zeroable};
use morphcut_corpus::Link;

/// How far a link is believed.
#[derive(Clone, Copy)]
pub enum Strength {
    /// The aligner gives it some probability.
    Possible,
    /// One direction chose it.
    Proposed,
    /// It is among the symmetrised links.
    Kept,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct WeighedLink {
    pub source: u32,
    pub target: u32,
    pub strength: u32,
    /// The aligner's, or 0 where the link came from a file.
    pub probability: f32,
}

impl WeighedLink {
    pub fn is(&self, strength: Strength) -> bool {
        self.strength >= strength as u32
    }

    pub fn plain(&self) -> Link {
        Link {
            source: self.source,
            target: self.target,
        }
    }
}

/// One sentence pair of a [`LinkedText`].
pub struct Pair<'a> {
    /// Its place, from 0.
    pub number: u64,
    pub words: [&'a [Word]; 2],
    /// In order of source and then target.
    pub links: &'a [WeighedLink],
}

impl Pair<'_> {
    pub fn lengths(&self) -> [usize; 2] {
        self.words.map(<[_]>::len)
    }

    /// The links of at least this strength.
    pub fn links_of(&self, strength: Strength) -> impl Iterator<Item = Link> {
        let strong = self.links.iter().filter(move |link| link.is(strength));
        strong.map(WeighedLink::plain)
    }

    /// The words that a link joins.
    pub fn ends(&self, link: Link) -> [Word; 2] {
        [
            self.words[0][link.source as usize],
            self.words[1][link.target as usize],
        ]
    }
}
