//! What the trainable analyser needs to be told about a language's spelling and grammar.

use crate::dictionary::Dictionary;
use morphcut_runtime::hash::Fnv;

/// The class that a [`Dictionary`] gives a name, with any ending that it has.
pub const NAME: u8 = 16;

/// How often raw text has a word.
pub type WordCount<'a> = &'a dyn Fn(Fnv) -> u32;

/// One way to cut a word, as [`Rules`] judge it. Affixes are forms with their tags.
pub struct Candidate<'a> {
    pub key: &'a str,
    pub stem: &'a str,
    pub prefixes: &'a [(String, String)],
    pub suffixes: &'a [(String, String)],
    /// The letters that the prefixes take from the word, and those that the suffixes take.
    pub start: &'a str,
    pub end: &'a str,
    /// Whether the training data cuts these letters off the end of words.
    pub is_suffix: &'a dyn Fn(&str) -> bool,
}

/// A stem as it stands in its sentence.
pub struct StemInContext<'a> {
    pub stem: &'a str,
    pub tag: &'a str,
    /// Its last prefix, or else the token before it.
    pub before: &'a str,
    /// Its first suffix, if it has one.
    pub after: &'a str,
}

/// The rules of one orthography.
pub trait Rules: Sync {
    /// The name by which files know it.
    fn name(&self) -> &'static str;

    /// Replaces the contents of `out` with `text`, normalised.
    fn normalise(&self, text: &str, out: &mut String);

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
