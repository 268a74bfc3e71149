//! How reordering numbers and groups the parts of speech.

use morphcut_corpus::Upos;

/// The tags that are told apart. Stored rules hold a tag's place here, from 1, and features hash it.
const NUMBERED: [Upos; 15] = {
    use Upos::*;
    [
        Other,
        Noun,
        Name,
        Pronoun,
        Verb,
        Auxiliary,
        Adjective,
        Adverb,
        Adposition,
        Determiner,
        Numeral,
        Particle,
        Coordinator,
        Subordinator,
        Punctuation,
    ]
};

/// The number of a tag that is not [`merged`] with another.
#[inline]
pub fn number(tag: Upos) -> u32 {
    const BY_TAG: [u32; Upos::COUNT] = {
        let mut numbers = [0; Upos::COUNT];
        let mut index = 0;
        while index < NUMBERED.len() {
            numbers[NUMBERED[index] as usize] = index as u32 + 1;
            index += 1;
        }
        numbers
    };
    BY_TAG[tag as usize]
}

/// The rarest tags all count as `X`.
pub fn merged(tag: Upos) -> Upos {
    if number(tag) == 0 { Upos::Other } else { tag }
}

/// The part of speech that a Penn category stands for.
pub fn of_category(label: &str) -> Option<Upos> {
    match label.trim_start_matches("WH") {
        "NP" | "NX" | "NML" => Some(Upos::Noun),
        "VP" => Some(Upos::Verb),
        "PP" => Some(Upos::Adposition),
        "ADJP" => Some(Upos::Adjective),
        "ADVP" => Some(Upos::Adverb),
        "QP" => Some(Upos::Numeral),
        "PRT" => Some(Upos::Particle),
        _ => None,
    }
}

/// Whether a tag is an open class, whose words are too many for each to be learnt separately.
pub fn is_open(tag: Upos) -> bool {
    use Upos::*;
    matches!(tag, Other | Noun | Name | Verb | Adjective | Numeral)
}
