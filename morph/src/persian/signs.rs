//! The words and affixes that are known to be Persian without an analyser.

use morphcut_corpus::{Morpheme, NO_POS, Role};

/// Common Persian words that Arabic lacks, spelt with Arabic ي and ك. Letters would be
/// weaker evidence: dialects write پ, چ and گ, and keyboards exchange ي with ی.
const COMMON_WORDS: &str = "از را كه اين است در براي مي نمي شد شده بود كرد كرده كند كنم \
    كنيد دارد دارم هست هستم هستند نيست خود يك چه خيلي بايد باشد خواهد گفت انها ايشان شما ها هاي";
/// The letters of a Persian keyboard that an Arabic one lacks.
pub const LETTERS: [char; 7] = ['ی', 'ک', 'پ', 'چ', 'ژ', 'گ', '\u{200c}'];
/// The letters of a Persian keyboard that no Arabic dialect borrows.
pub const UNBORROWED_LETTERS: [char; 3] = ['ی', 'ک', '\u{200c}'];

/// Whether a word, normalised and folded as Arabic is, is one that Arabic lacks.
pub fn is_telling(word: &str) -> bool {
    COMMON_WORDS.split(' ').any(|common| common == word)
}

/// Whether an affix negates.
pub fn is_negation(affix: Morpheme<'_>) -> bool {
    affix.role == Role::Prefix
        && match affix.form {
            "نمی" | "نا" => true,
            // With a tag of its own, this is the Arabic first person plural.
            "ن" | "نی" => affix.pos == NO_POS || affix.pos.starts_with("PREFIX"),
            _ => false,
        }
}
