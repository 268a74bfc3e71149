//! What the dictionary says of an Arabic stem, and the readings that grammar rules out.

use crate::dictionary::Dictionary;
use morphcut_runtime::hash::Fnv;

/// The stem of a perfect verb.
pub const PERFECT: u8 = 1;
/// The stem of an imperfect verb, without its person prefix.
pub const IMPERFECT: u8 = 2;
/// An imperative.
pub const IMPERATIVE: u8 = 4;
/// An adjective or a numeral.
pub const ADJECTIVE: u8 = 8;
/// A name, with any ending that it has.
pub const NAME: u8 = 16;
/// A verb that takes an object.
pub const TRANSITIVE: u8 = 32;

/// The classes of a stem as the analyser cuts it, which leaves a verb its person prefix.
pub(crate) fn classes(dictionary: &Dictionary, stem: &str) -> u8 {
    let own = dictionary.classes(Fnv::of(stem));
    let own = own
        & !if own & (PERFECT | IMPERATIVE) == 0 {
            IMPERFECT | TRANSITIVE
        } else {
            IMPERFECT
        };
    let rest = stem.strip_prefix(['ي', 'ت', 'ن', 'ا']);
    let rest = rest.map_or(0, |rest| dictionary.classes(Fnv::of(rest)));
    own | if rest & IMPERFECT == 0 {
        0
    } else {
        rest & (IMPERFECT | TRANSITIVE)
    }
}

/// Whether a word can be cut so, given the form and tag of each affix.
pub(crate) fn is_grammatical(
    key: &str,
    stem: &str,
    [prefixes, suffixes]: [&[(String, String)]; 2],
) -> bool {
    let has_article = prefixes.iter().any(|(form, _)| form == "ال");
    if is_of_god(key) {
        // الله loses nothing, alone or in a name such as عبدالله.
        return !has_article
            && suffixes.is_empty()
            && (stem.ends_with("الله") || prefixes.is_empty());
    }
    !(has_article && suffixes.iter().any(|(_, tag)| tag.contains("PRON")))
}

fn is_of_god(key: &str) -> bool {
    key.ends_with("الله") || ["لله", "ولله", "فلله"].contains(&key)
}
