//! The hashes under which a stem and its affixes are counted and looked up.

use morphcut_corpus::{Morpheme, Role, Sentence};
use morphcut_runtime::hash::Fnv;
use std::ops::Range;

/// Gives the spelling that an affix has at the end of a word.
pub type FreeForm = for<'a> fn(Morpheme<'a>) -> &'a str;

/// The class under which a host is counted when it has no further affix.
pub const ALONE: u32 = 0;

/// A stem with some affixes on one side.
#[derive(Clone, Copy)]
pub struct Host {
    text: Fnv,
    tag: Fnv,
}

impl Host {
    /// The bare stem of `word`, as the host of the affixes on one `side`.
    pub fn of(sentence: &Sentence, word: &Range<usize>, side: Role, free: FreeForm) -> Self {
        let stem = sentence.stem_of(word.clone());
        let tag = Fnv::of(sentence.morpheme(stem).pos).then_units([side as u8]);
        // A prefix's host includes the ending, so مدرسة "school" and مدرس "teacher" stay apart.
        let has_ending = side == Role::Prefix && stem + 1 < word.end;
        let ending = has_ending.then(|| free(sentence.morpheme(stem + 1)));
        let text = tag.then(sentence.morpheme(stem).form);
        let text = text.then(ending.unwrap_or_default());
        Self { text, tag }
    }

    pub fn class(self, affix: Morpheme<'_>, free: FreeForm) -> u32 {
        self.tag.then(free(affix)).then(" ").then(affix.pos).short() | 1
    }

    pub fn with(self, class: u32) -> Self {
        let text = self.text.then_units(class.to_le_bytes());
        Self { text, ..self }
    }

    pub fn key(self) -> u32 {
        self.text.short()
    }
}

/// The affixes on one side of a stem, from the nearest.
pub fn outwards(
    word: &Range<usize>,
    stem: usize,
    side: Role,
) -> impl Iterator<Item = usize> + use<> {
    let (count, direction) = match side {
        Role::Prefix => (stem - word.start, -1),
        _ => (word.end - stem - 1, 1),
    };
    (1..=count).map(move |step| stem.wrapping_add_signed(direction * step as isize))
}

/// The key of a decision, with its lowest bit left free. Host 0 stands for the whole class.
pub fn entry(host: u32, class: u32) -> u32 {
    let hash = Fnv::EMPTY.then_units(host.to_le_bytes());
    hash.then_units(class.to_le_bytes()).short() & !1
}
