//! The parts of speech of Universal Dependencies.

/// A universal part of speech.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Upos {
    /// `ADJ`
    Adjective,
    /// `ADP`
    Adposition,
    /// `ADV`
    Adverb,
    /// `AUX`
    Auxiliary,
    /// `CCONJ`
    Coordinator,
    /// `DET`
    Determiner,
    /// `INTJ`
    Interjection,
    /// `NOUN`
    Noun,
    /// `NUM`
    Numeral,
    /// `PART`
    Particle,
    /// `PRON`
    Pronoun,
    /// `PROPN`
    Name,
    /// `PUNCT`
    Punctuation,
    /// `SCONJ`
    Subordinator,
    /// `SYM`
    Symbol,
    /// `VERB`
    Verb,
    /// `X`
    Other,
}

/// Each part of speech with its name, in the order of the variants.
const NAMES: [(Upos, &str); 17] = [
    (Upos::Adjective, "ADJ"),
    (Upos::Adposition, "ADP"),
    (Upos::Adverb, "ADV"),
    (Upos::Auxiliary, "AUX"),
    (Upos::Coordinator, "CCONJ"),
    (Upos::Determiner, "DET"),
    (Upos::Interjection, "INTJ"),
    (Upos::Noun, "NOUN"),
    (Upos::Numeral, "NUM"),
    (Upos::Particle, "PART"),
    (Upos::Pronoun, "PRON"),
    (Upos::Name, "PROPN"),
    (Upos::Punctuation, "PUNCT"),
    (Upos::Subordinator, "SCONJ"),
    (Upos::Symbol, "SYM"),
    (Upos::Verb, "VERB"),
    (Upos::Other, "X"),
];

impl Upos {
    /// How many there are.
    pub const COUNT: usize = NAMES.len();

    /// Its name in treebanks.
    pub fn name(self) -> &'static str {
        NAMES[self as usize].1
    }

    /// The part of speech with that name.
    pub fn from_name(name: &str) -> Option<Self> {
        NAMES.iter().find(|row| row.1 == name).map(|row| row.0)
    }

    /// Whether it is a verb or an auxiliary.
    pub fn is_verbal(self) -> bool {
        matches!(self, Self::Verb | Self::Auxiliary)
    }

    /// Whether it is a noun or a name.
    pub fn is_nominal(self) -> bool {
        matches!(self, Self::Noun | Self::Name)
    }

    /// Its place in a set held as bits.
    pub const fn bit(self) -> u32 {
        1 << self as u32
    }
}
