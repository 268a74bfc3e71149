//! What the tags of the Buckwalter/ATB, Farasa, CAMeL, Penn and Universal sets mean.

use crate::Upos;
use std::borrow::Cow;

/// The tag of an affix that makes its word, as an adverb's ending does. Where case endings are
/// dropped, it is glued to its stem.
pub const DERIVATIONAL: &str = "DERIV";

/// What a tag says about a morpheme's claim to be its word's stem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    /// A noun, verb, adjective, adverb, number, abbreviation, foreign word or punctuation.
    Content,
    /// A preposition, conjunction or particle.
    Function,
    Pronoun,
    /// An article or an inflection.
    Affix,
    Case,
    Unknown,
}

pub(super) fn classify(tag: &str) -> Class {
    match classify_upper(tag) {
        Class::Unknown if tag.bytes().any(|byte| byte.is_ascii_lowercase()) => {
            classify_upper(&tag.to_ascii_uppercase())
        }
        class => class,
    }
}

fn classify_upper(tag: &str) -> Class {
    // Features follow the tag proper, as in `NOUN-MS` and `PVSUFF_SUBJ:3FS`.
    let end = tag
        .bytes()
        .position(|byte| matches!(byte, b'-' | b':' | b'.'));
    let tag = &tag[..end.unwrap_or(tag.len())];
    let head = &tag[..tag
        .bytes()
        .position(|byte| byte == b'_')
        .unwrap_or(tag.len())];
    match head {
        "NOUN" | "V" | "ADJ" | "ADV" | "NUM" | "PUNC" | "ABBREV" | "FOREIGN" | "LATIN"
        | "DIGIT" | "INTERJ" | "DIALECT" | "TYPO" | "VERB" | "PV" | "IV" | "CV" | "PROPN"
        | "PUNCT" | "SYM" | "X" | "INTJ" | "NN" | "NNS" | "NNP" | "NNPS" | "JJ" | "JJR" | "VB"
        | "VBD" | "VBG" | "VBN" | "VBP" | "VN" | "RB" | "WRB" | "CD" | "FW" | "UH" | "PNX" => {
            Class::Content
        }
        // The stem of a discovered analysis.
        "STEM" => Class::Content,
        "DET" | "DT" | "NSUFF" | "PVSUFF" | "IVSUFF" | "CVSUFF" | "POSS" | "PRP$" => Class::Affix,
        // The affixes of our own Persian and English analysers.
        "SBJV" | "IPFV" | "PL" | "EZ" | "INDEF" | "CMPR" | "SUPL" | "ING" | "END" | "COP"
        | "CLIT" | "OBJ" => Class::Affix,
        DERIVATIONAL => Class::Affix,
        "PREP" | "CONJ" | "PART" | "FUT" | "NEG" | "SUB" | "PSEUDO" | "FUNC" | "ADP" | "CCONJ"
        | "SCONJ" | "AUX" | "IN" | "CC" | "RP" => Class::Function,
        "PRON" | "PRP" | "WP" | "DEM" => Class::Pronoun,
        "CASE" => Class::Case,
        _ if tag.ends_with("_PART") => Class::Function,
        _ if tag.ends_with("_ADV") || tag.ends_with("_NUM") => Class::Content,
        _ if tag.contains("_PRON") => Class::Pronoun,
        _ if matches!(head.as_bytes(), [b'I', b'V', b'1'..=b'3', ..]) => Class::Affix,
        _ => Class::Unknown,
    }
}

/// Whether `text` is a tag, rather than the rest of a Buckwalter word or of a fraction.
pub(super) fn looks_like_tag(text: &str) -> bool {
    let upper = |byte: u8| byte.is_ascii_graphic() && !byte.is_ascii_lowercase();
    let first = text.split('+').next().unwrap_or_default();
    (text.starts_with(|c: char| c.is_ascii_uppercase()) && text.bytes().all(upper))
        || (first.len() > 2 && classify(first) != Class::Unknown)
}

/// The universal part of speech that a tag of any of those sets stands for.
pub(crate) fn upos_of(tag: &str) -> Upos {
    let upper: Cow<'_, str> = if tag.bytes().any(|byte| byte.is_ascii_lowercase()) {
        tag.to_ascii_uppercase().into()
    } else {
        tag.into()
    };
    let end = (upper.bytes()).position(|byte| matches!(byte, b'-' | b':' | b'.' | b'_'));
    let head = &upper[..end.unwrap_or(upper.len())];
    match head {
        _ if upper.starts_with("NOUN_PROP") => Upos::Name,
        "NNP" | "NNPS" => Upos::Name,
        "NN" | "NNS" | "ABBREV" => Upos::Noun,
        "V" | "PV" | "IV" | "CV" | "VB" | "VBD" | "VBG" | "VBN" | "VBP" => Upos::Verb,
        "JJ" | "JJR" => Upos::Adjective,
        "RB" | "WRB" => Upos::Adverb,
        "DIGIT" | "CD" => Upos::Numeral,
        "PUNC" | "PNX" => Upos::Punctuation,
        "PREP" | "IN" | "OBJ" => Upos::Adposition,
        "CONJ" | "CC" => Upos::Coordinator,
        "SUB" => Upos::Subordinator,
        "DT" => Upos::Determiner,
        "COP" | "FUT" => Upos::Auxiliary,
        "END" | "CLIT" | "POSS" | "PVSUFF" | "IVSUFF" => Upos::Pronoun,
        _ => Upos::from_name(head).unwrap_or_else(|| match classify(tag) {
            Class::Pronoun => Upos::Pronoun,
            Class::Function | Class::Affix => Upos::Particle,
            _ => Upos::Other,
        }),
    }
}
