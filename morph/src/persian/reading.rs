//! One way to cut a word.

use crate::analysis::{Affix, Part, count_prefixes};

/// No word is longer, in bytes; anything that is stays whole.
pub(super) const MAX_WORD: usize = 64;

#[derive(Clone, Debug, Default)]
pub(super) struct Reading {
    pub preverb: &'static str,
    /// The stem as it is spelt alone.
    pub stem: String,
    /// The stem as it is spelt in this word.
    pub bound_stem: String,
    pub parts: Vec<Part>,
    /// A verb's past stem, which names it. Empty for other words.
    pub verb: String,
    /// Roughly the negative logarithm of how often a corpus would have this reading.
    pub cost: f32,
    /// Whether it has a stem or an ending of everyday speech.
    pub is_spoken: bool,
}

impl Reading {
    pub fn is_verb(&self) -> bool {
        !self.verb.is_empty()
    }

    /// The bytes of the word's key that stand before the stem.
    pub fn prefix_length(&self) -> usize {
        let prefixes = self.parts[..count_prefixes(&self.parts)].iter();
        self.preverb.len() + prefixes.map(|part| part.form.len()).sum::<usize>()
    }

    pub fn has(&self, affix: Affix) -> bool {
        self.parts.iter().any(|part| part.affix == affix)
    }
}
