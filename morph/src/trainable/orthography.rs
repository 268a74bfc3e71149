//! What the trainable analyser needs to be told about a language's spelling and grammar.

use crate::dictionary::Dictionary;
use morphcut_corpus::Role;
use morphcut_runtime::hash::Fnv;
use rustc_hash::FxHashMap;

/// The class that a [`Dictionary`] gives a name, with any ending that it has.
pub const NAME: u8 = 16;
/// The class of a participle or a verbal noun of a listed verb.
pub const DERIVED: u8 = 64;
/// The class of a common pattern of nouns on a listed root, which may or may not be a word.
pub const ROOTED: u8 = 128;

/// How often raw text has a word.
pub type WordCount<'a> = &'a dyn Fn(Fnv) -> u32;

/// The hash under which raw text counts a word that was typed with a
/// [marked end](Rules::has_marked_end).
pub fn marked(word: Fnv) -> Fnv {
    word.then(" ")
}

/// A vowel mark, and the end of the letter that it stood on in the normalised line.
#[derive(Clone, Copy)]
pub struct Mark {
    pub end: usize,
    pub sign: char,
}

/// A normalised token, with the hints that the orthography drew from its marks.
#[derive(Clone, Copy)]
pub struct Typed<'a> {
    pub token: &'a str,
    /// Bits that the orthography alone reads. They are 0 for a token with no marks.
    pub hints: u8,
}

/// One way to cut a word, as [`Rules`] judge it. Affixes are forms with their tags.
pub struct Candidate<'a> {
    pub key: &'a str,
    pub stem: &'a str,
    pub prefixes: &'a [(String, String)],
    pub suffixes: &'a [(String, String)],
    /// The letters that the prefixes take from the word, and those that the suffixes take.
    pub start: &'a str,
    pub end: &'a str,
    /// Whether training showed this cut of the word in the same spelling.
    pub is_attested: bool,
    /// Whether training showed the word in that spelling with no case ending.
    pub has_caseless_reading: bool,
    /// The letters that the training data cuts off the ends of words, each with its runs.
    pub endings: &'a FxHashMap<String, Vec<u32>>,
}

/// A stem as it stands in its sentence.
pub struct StemInContext<'a> {
    pub stem: &'a str,
    pub tag: &'a str,
    /// Its last prefix, or else the token before it.
    pub before: &'a str,
    /// Its first suffix, if it has one.
    pub after: &'a str,
    /// Whether its only suffix is a case ending.
    pub has_case_ending: bool,
    /// Whether the word before it has one.
    pub follows_case_ending: bool,
}

/// The rules of one orthography.
pub trait Rules: Sync {
    /// The name by which files know it.
    fn name(&self) -> &'static str;

    /// Replaces the contents of `out` with `text`, normalised, and those of `marks` with its vowels.
    fn normalise_marked(&self, text: &str, out: &mut String, marks: &mut Vec<Mark>);

    /// What its marks say of a token that starts at byte `start` of its line.
    fn hints(&self, token: &str, start: usize, marks: &[Mark]) -> u8;

    /// Whether a token's end was typed in a way that its key hides, and that is worth counting.
    fn has_marked_end(&self, typed: Typed<'_>) -> bool;

    /// The factor, at most 1, by which the way that a word was typed changes the odds of a cut.
    fn plausibility(&self, cut: &Candidate<'_>, typed: Typed<'_>, count: WordCount<'_>) -> f32;

    /// The side, if any, on which the affix next to a stem makes the word, and so must stay.
    fn derivational_side(&self, word: &StemInContext<'_>, count: WordCount<'_>) -> Option<Role>;

    /// Appends a token's key. Each character keeps its length, so a cut fits both.
    fn push_key(&self, token: &str, key: &mut String);

    /// Appends one word, given the form and tag of each morpheme.
    fn spell<'a>(&self, morphemes: &mut dyn Iterator<Item = (&'a str, &'a str)>, out: &mut String);

    /// Whether a letter is of the language's script.
    fn is_letter(&self, letter: char) -> bool;

    /// Whether a letter derives stems from roots, and so shows in a stem's pattern.
    fn is_pattern_letter(&self, letter: char) -> bool;

    /// The prefixes and suffixes with which to look for a stem in raw text, if not the commonest.
    fn probes(&self) -> Option<[&[&str]; 2]>;

    /// The prefix that common nouns take and names do not.
    fn article(&self) -> &str;

    /// Whether a noun that has the article can end in these letters as suffixes.
    fn is_inflection(&self, ending: &str) -> bool;

    /// The person prefixes that a verb's stem keeps.
    fn persons(&self) -> &[&str];

    /// The length and tag of the person prefix that a stem has.
    fn person_prefix(
        &self,
        verb: &StemInContext<'_>,
        count: WordCount<'_>,
    ) -> Option<(usize, &str)>;

    /// The classes that a dictionary gives a stem.
    fn classes(&self, dictionary: &Dictionary, stem: &str) -> u8;

    /// Whether grammar allows a cut.
    fn allows(&self, candidate: &Candidate<'_>) -> bool;

    /// Whether a listed name is likelier to be some common word.
    fn is_common_word(&self, name: &str, count: WordCount<'_>) -> bool;

    /// The prefix and key of each name that is fit to teach what names look like.
    fn name_examples(&self, names: &[String], count: WordCount<'_>) -> Vec<(&str, String)>;
}

/// The [`Rules`] that an analyser follows.
#[derive(Clone, Copy)]
pub struct Orthography(pub(crate) &'static dyn Rules);

impl std::ops::Deref for Orthography {
    type Target = dyn Rules;

    fn deref(&self) -> &Self::Target {
        self.0
    }
}

impl PartialEq for Orthography {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Orthography {
    /// Replaces the contents of `out` with `text`, normalised.
    pub(crate) fn normalise(self, text: &str, out: &mut String) {
        self.normalise_marked(text, out, &mut Vec::new());
    }

    pub(super) fn normalised(self, text: &str) -> String {
        let mut normal = String::new();
        self.normalise(text, &mut normal);
        normal
    }

    pub(super) fn key(self, token: &str) -> String {
        let mut key = String::with_capacity(token.len());
        self.push_key(token, &mut key);
        key
    }

    /// A token if it is in the language's script, and else its key: capitals and digits settle no cut.
    pub(super) fn spelling<'a>(self, token: &'a str, key: &'a str) -> &'a str {
        if token.starts_with(|c| self.is_letter(c)) {
            token
        } else {
            key
        }
    }

    /// The word that these forms and tags spell.
    pub(super) fn joined(self, morphemes: &[(String, String)]) -> String {
        let mut word = String::new();
        self.spell(
            &mut morphemes.iter().map(|(form, tag)| (&**form, &**tag)),
            &mut word,
        );
        word
    }
}
