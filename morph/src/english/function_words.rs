//! The English words that an affix of another language can stand for.

const PRONOUNS: &str = "i me my you your he him his she her it its we us our they them their";
const PREPOSITIONS: &str = "in on at by with to for from into about as like through";

/// Whether a token is a personal pronoun or a preposition. "Of" is left out, since word order alone
/// often says it.
pub fn is_pronoun_or_preposition(token: &str) -> bool {
    let mut words = PRONOUNS.split(' ').chain(PREPOSITIONS.split(' '));
    words.any(|word| word.eq_ignore_ascii_case(token))
}
