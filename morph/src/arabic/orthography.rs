//! The rules of Arabic, as the trainable analyser asks for them.

use super::join::spell;
use super::normalise::{key_of, normalise_into, push_key};
use super::{adverbs, agreement, stems, typed};
use crate::dictionary::Dictionary;
use crate::tokenise::is_arabic_letter;
use crate::trainable::{Candidate, Mark, Orthography, Rules, StemInContext, Typed, WordCount};
use morphcut_corpus::Role;
use morphcut_corpus::normalise::clean;
use morphcut_runtime::hash::Fnv;

const PREFIX_PROBES: [&str; 8] = ["ال", "وال", "لل", "بال", "و", "ب", "ل", "ي"];
const SUFFIX_PROBES: [&str; 12] = [
    "ة", "ات", "ين", "ا", "ه", "ها", "هم", "ك", "ت", "وا", "ون", "ي",
];
/// Names are given these prefixes in turn, about as often as text gives them.
const BEFORE_NAMES: &str = "و,,,,ل,,,,ب,,,,,,و,";
/// A name that has the article so often in raw text is a common word too, as جميلة is.
const WITH_ARTICLE: u32 = 2;
/// After و, a word so frequent in raw text is likelier than a name: وأكد, not واكد.
const FREQUENT: u32 = 30;

#[derive(PartialEq)]
enum Script {
    Arabic,
    Plain,
}

impl Orthography {
    /// For Arabic and its dialects.
    pub const ARABIC: Self = Self(&Script::Arabic);
    /// For any other language. Normalising removes only invisible marks and presentation forms.
    /// Words in Arabic script are still looked up and joined as Arabic's are.
    pub const PLAIN: Self = Self(&Script::Plain);
}

impl Rules for Script {
    fn name(&self) -> &'static str {
        match self {
            Self::Arabic => "arabic",
            Self::Plain => "plain",
        }
    }

    fn normalise_marked(&self, text: &str, out: &mut String, marks: &mut Vec<Mark>) {
        out.clear();
        marks.clear();
        match self {
            Self::Arabic => normalise_into(text, out, marks),
            Self::Plain => out.push_str(&clean(text)),
        }
    }

    fn hints(&self, token: &str, start: usize, marks: &[Mark]) -> u8 {
        typed::hints(token, start, marks)
    }

    fn has_marked_end(&self, typed: Typed<'_>) -> bool {
        typed::has_marked_end(typed.token, typed.hints)
    }

    fn plausibility(&self, cut: &Candidate<'_>, typed: Typed<'_>, count: WordCount<'_>) -> f32 {
        typed::plausibility(cut, typed, count)
    }

    fn derivational_side(&self, word: &StemInContext<'_>, count: WordCount<'_>) -> Option<Role> {
        adverbs::derivational_side(word, count)
    }

    fn push_key(&self, token: &str, key: &mut String) {
        push_key(token, key);
    }

    fn spell<'a>(&self, morphemes: &mut dyn Iterator<Item = (&'a str, &'a str)>, out: &mut String) {
        spell(morphemes, out);
    }

    fn is_letter(&self, letter: char) -> bool {
        is_arabic_letter(letter)
    }

    fn is_pattern_letter(&self, letter: char) -> bool {
        matches!(letter, 'ا' | 'و' | 'ي' | 'ت' | 'م' | 'ن' | 'ة' | 'ء' | 'ئ')
    }

    fn probes(&self) -> Option<[&[&str]; 2]> {
        (*self != Self::Plain).then_some([&PREFIX_PROBES, &SUFFIX_PROBES])
    }

    fn article(&self) -> &str {
        "ال"
    }

    fn is_inflection(&self, ending: &str) -> bool {
        ["ة", "ات", "ين", "ون", "ان"].contains(&ending)
    }

    fn persons(&self) -> &[&str] {
        &["ي", "ت", "ن", "ا"]
    }

    fn person_prefix(
        &self,
        verb: &StemInContext<'_>,
        count: WordCount<'_>,
    ) -> Option<(usize, &str)> {
        agreement::person_prefix(verb, count).map(|length| (length, agreement::PERSON_TAG))
    }

    fn classes(&self, dictionary: &Dictionary, stem: &str) -> u8 {
        stems::classes(dictionary, stem)
    }

    fn allows(&self, candidate: &Candidate<'_>) -> bool {
        stems::is_grammatical(candidate)
    }

    fn is_common_word(&self, name: &str, count: WordCount<'_>) -> bool {
        count(Fnv::of("ال").then(name)) >= WITH_ARTICLE
            || (name.strip_prefix('و')).is_some_and(|rest| count(Fnv::of(rest)) >= FREQUENT)
    }

    fn name_examples(&self, names: &[String], count: WordCount<'_>) -> Vec<(&str, String)> {
        // The endings of common words are worth more than those of the few names that have them.
        let is_rare = |key: &String| count(Fnv::of("ال").then(key)) == 0 && !key.ends_with("ات");
        let keys = names.iter().map(|name| key_of(name)).filter(is_rare);
        BEFORE_NAMES.split(',').cycle().zip(keys).collect()
    }
}
