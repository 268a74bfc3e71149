//! The keys under which a stem and its affixes are counted and looked up.

use super::FreeForm;
use morphcut_corpus::{Morpheme, Role, Sentence};
use morphcut_runtime::hash::Fnv;

/// The class under which a host stands alone.
pub const ALONE: u32 = 0;

/// A stem with some affixes on one side.
#[derive(Clone, Copy)]
pub struct Host {
    text: Fnv,
    tag: Fnv,
}

impl Host {
    pub fn of(
        sentence: &Sentence,
        (stem, end): (usize, usize),
        side: Role,
        free: FreeForm,
    ) -> Self {
        let tag = Fnv::of(sentence.morpheme(stem).pos).then_units([side as u8]);
        // A prefix is judged on one word: on مدرسة "school", and not on مدرس "teacher" as well.
        let ending =
            (side == Role::Prefix && stem + 1 < end).then(|| free(sentence.morpheme(stem + 1)));
        Self {
            text: tag
                .then(sentence.morpheme(stem).form)
                .then(ending.unwrap_or_default()),
            tag,
        }
    }

    pub fn class(self, affix: Morpheme<'_>, free: FreeForm) -> u32 {
        self.tag.then(free(affix)).then(" ").then(affix.pos).short() | 1
    }

    pub fn with(self, class: u32) -> Self {
        Self {
            text: self.text.then_units(class.to_le_bytes()),
            ..self
        }
    }

    pub fn key(self) -> u32 {
        self.text.short()
    }
}

/// The affixes on one side of a stem, from the nearest.
pub fn outwards(
    word: &std::ops::Range<usize>,
    stem: usize,
    side: Role,
) -> impl Iterator<Item = usize> + use<> {
    let count = if side == Role::Prefix {
        stem - word.start
    } else {
        word.end - stem - 1
    };
    (1..=count).map(move |step| {
        if side == Role::Prefix {
            stem - step
        } else {
            stem + step
        }
    })
}

/// The key of a decision, with its lowest bit left free. Host 0 stands for the whole class.
pub fn entry(host: u32, class: u32) -> u32 {
    Fnv::EMPTY
        .then_units(host.to_le_bytes())
        .then_units(class.to_le_bytes())
        .short()
        & !1
}
