//! What the dictionary says of an Arabic stem, and the readings that grammar rules out.

use crate::dictionary::Dictionary;
use crate::trainable::Candidate;
use morphcut_runtime::hash::Fnv;

pub use crate::trainable::{DERIVED, NAME, ROOTED};

/// The stem of a perfect verb.
pub const PERFECT: u8 = 1;
/// The stem of an imperfect verb, without its person prefix.
pub const IMPERFECT: u8 = 2;
/// An imperative.
pub const IMPERATIVE: u8 = 4;
/// An adjective or a numeral.
pub const ADJECTIVE: u8 = 8;
/// A verb that takes an object.
pub const TRANSITIVE: u8 = 32;

/// The classes of a stem as the analyser cuts it, which leaves a verb its person prefix.
pub(super) fn classes(dictionary: &Dictionary, stem: &str) -> u8 {
    let mut classes = dictionary.classes(Fnv::of(stem)) & !IMPERFECT;
    if classes & (PERFECT | IMPERATIVE) == 0 {
        classes &= !TRANSITIVE;
    }
    let rest = stem.strip_prefix(['ي', 'ت', 'ن', 'ا']);
    let of_rest = rest.map_or(0, |rest| dictionary.classes(Fnv::of(rest)));
    if of_rest & IMPERFECT != 0 {
        classes |= of_rest & (IMPERFECT | TRANSITIVE);
    }
    classes
}

/// Whether a word can be cut so.
pub(super) fn is_grammatical(cut: &Candidate<'_>) -> bool {
    let has_article = cut.prefixes.iter().any(|(form, _)| form == "ال");
    if is_of_god(cut.key) {
        // الله loses nothing, alone or in a name such as عبدالله.
        let is_whole = cut.stem.ends_with("الله") || cut.prefixes.is_empty();
        return is_whole && !has_article && cut.suffixes.is_empty();
    }
    // Only a name keeps its ة, where the training data cuts that at all.
    let keeps_ending = cut.start.ends_with("ال")
        && cut.stem.ends_with('ة')
        && cut.end.is_empty()
        && cut.stem.len() > 4
        && cut.endings.contains_key("ة");
    !(keeps_ending || has_article && cut.suffixes.iter().any(|(_, tag)| tag.contains("PRON")))
}

fn is_of_god(key: &str) -> bool {
    key.ends_with("الله") || ["لله", "ولله", "فلله"].contains(&key)
}
