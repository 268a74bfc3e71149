//! What is known of each word: from written lists, from treebanks and from raw text.

use super::normalise::{HALF_SPACE, bit_at, half_spaces, key, normalise};
use crate::dictionary::Dictionary;
use morphcut_corpus::Upos;
use morphcut_runtime::hash::Fnv;
use rustc_hash::FxHashMap;

/// Classes of listed words beyond their parts of speech, as further bits.
pub(super) mod class {
    /// A noun that takes the plural ان.
    pub const ANIMATE: u32 = 1 << 20;
    /// The second half of many compounds, which never stands alone.
    pub const BOUND: u32 = 1 << 21;
    /// Often follows the vocative ای.
    pub const ADDRESSED: u32 = 1 << 22;
    /// The first part of a compound verb; or the whole, as `first_past`.
    pub const COMPOUND: u32 = 1 << 23;
    /// An infinitive.
    pub const INFINITIVE: u32 = 1 << 24;
    /// A noun that takes the plural ات.
    pub const ARABIC: u32 = 1 << 25;
    /// One of the user's own words, which is never cut.
    pub const USER: u32 = 1 << 26;
}

/// A noun or a name, in the dictionary.
pub const NOUN: u8 = 1;
/// An adjective, in the dictionary.
pub const ADJECTIVE: u8 = 2;
/// An adverb, in the dictionary.
pub const ADVERB: u8 = 4;

/// What published lexicons add to the written lists.
#[derive(Clone, Default)]
pub struct Lexicons {
    /// Uninflected words that are no verbs, by their keys, and each [`spelling_entry`].
    pub words: Dictionary,
    /// Further lines for the list of verbs.
    pub verbs: String,
}

/// The dictionary's entry for a right `spelling` that has half-spaces. A word's usual spelling is
/// stored under a half-space and its key, as the number of letters before each of two half-spaces.
pub fn spelling_entry(spelling: &str, is_usual: bool) -> (String, u8) {
    let mut letters = 0;
    let mut seams = Vec::new();
    for part in spelling.split(HALF_SPACE) {
        letters += part.chars().count();
        seams.push(letters);
    }
    match seams[..] {
        [first @ ..16, _] if is_usual => (format!("{HALF_SPACE}{}", key(spelling)), first as u8),
        [first, second @ ..16, _] if is_usual => (
            format!("{HALF_SPACE}{}", key(spelling)),
            (second << 4 | first) as u8,
        ),
        _ => (spelling.to_owned(), 1),
    }
}

pub(super) const VERBAL: u32 = Upos::Verb.bit() | Upos::Auxiliary.bit();
/// Words that take no plural, and are no part of a compound.
pub(super) const FUNCTION: u32 = Upos::Adposition.bit()
    | Upos::Coordinator.bit()
    | Upos::Subordinator.bit()
    | Upos::Determiner.bit()
    | Upos::Particle.bit();
pub(super) const CONTENT: u32 = Upos::Noun.bit() | Upos::Adjective.bit() | Upos::Name.bit();

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    /// How often it occurs as a whole word.
    pub seen: u32,
    /// How often it occurs as the stem of a word that is no verb.
    pub as_stem: u32,
    /// Its parts of speech in the treebanks, as bits.
    pub tagged: u32,
    /// Its commonest part of speech in the treebanks, as a bit.
    pub usual: u32,
    /// Its parts of speech and classes in the written lists.
    pub listed: u32,
    /// How often a verb follows it.
    pub before_verb: u32,
    /// How often it follows a preposition or determiner.
    pub after_function: u32,
    /// Where it is spelt with half-spaces.
    pub half_spaces: u64,
    /// Up to version 2, the half-spaces for which a typed space is taken to stand.
    pub tight: u64,
}

impl Entry {
    /// The parts of speech that lists or treebanks give it.
    pub fn parts_of_speech(&self) -> u32 {
        (self.tagged | self.listed) & ((1 << Upos::COUNT) - 1)
    }

    /// Whether a list or a treebank has it as a stem that is no verb.
    pub fn is_vouched(&self) -> bool {
        self.parts_of_speech() & !VERBAL != 0
    }

    /// Whether the written lists give it a part of speech.
    pub fn is_listed(&self) -> bool {
        self.listed & ((1 << Upos::COUNT) - 1) != 0
    }

    pub fn is_stem(&self) -> bool {
        self.as_stem > 0 || self.is_vouched()
    }

    pub fn is_function_word(&self) -> bool {
        let kinds = if self.usual == 0 {
            self.listed
        } else {
            self.usual
        };
        kinds & FUNCTION != 0 && kinds & CONTENT == 0
    }
}

/// Entries by [`key`].
#[derive(Clone, Default)]
pub(super) struct Lexicon {
    entries: FxHashMap<Box<str>, Entry>,
    /// Empty in a file of version 1.
    pub dictionary: Dictionary,
}

impl Lexicon {
    /// A lexicon of the written lists alone.
    pub fn listed() -> Self {
        let mut lexicon = Self::default();
        let mut text = String::new();
        let lines = |list: &'static str| list.lines().filter(|line| !line.starts_with('#'));
        let mut classes = 0;
        for line in lines(include_str!("lists/words.txt")) {
            if let Some(names) = line.strip_prefix('=') {
                classes = names.split_whitespace().map(class_named).sum();
                continue;
            }
            normalise(line, &mut text);
            for word in text.split_whitespace() {
                let entry = lexicon.entry(&key(word));
                entry.listed |= classes;
                entry.half_spaces |= half_spaces(word);
            }
        }
        for line in lines(include_str!("lists/compounds.txt")) {
            normalise(line, &mut text);
            let (verbs, firsts) = text.split_once(':').unwrap_or_default();
            for word in firsts.split_whitespace() {
                let first = key(word);
                let entry = lexicon.entry(&first);
                entry.half_spaces |= half_spaces(word);
                entry.listed |= class::COMPOUND;
                if !entry.is_vouched() {
                    entry.listed |= Upos::Noun.bit();
                }
                for verb in verbs.split_whitespace() {
                    lexicon.entry(&format!("{first}_{verb}")).listed |= class::COMPOUND;
                }
            }
        }
        lexicon
    }

    /// The entry of `key`, which is blank for an unknown word.
    pub fn get(&self, key: &str) -> Entry {
        self.entries.get(key).copied().unwrap_or_default()
    }

    /// The dictionary's classes of `key`, or 0.
    pub fn classes(&self, key: &str) -> u8 {
        self.dictionary.classes(Fnv::of(key))
    }

    /// The half-spaces of a word's usual spelling in the dictionary, as bits.
    pub fn published_half_spaces(&self, key: &str) -> u64 {
        let seams = self.dictionary.classes(Fnv::of("\u{200c}").then(key));
        // The dictionary holds only hashes, and this keeps an unlisted word from matching by chance.
        if seams == 0 || self.classes(key) == 0 {
            return 0;
        }
        let bit = |letters: u8| bit_at(usize::from(letters) * 'ا'.len_utf8());
        (bit(seams & 15) | bit(seams >> 4)) & !1
    }

    /// Whether the dictionary has a spelling with half-spaces as a right one, though not the usual.
    pub fn lists(&self, spelling: &str) -> bool {
        self.classes(spelling) != 0
    }

    /// Whether a list, a treebank or the dictionary has `key` as a word that is no verb.
    pub fn exists(&self, key: &str) -> bool {
        self.get(key).is_vouched() || self.classes(key) != 0
    }

    pub fn entry(&mut self, key: &str) -> &mut Entry {
        self.entries.entry(key.into()).or_default()
    }

    /// Every key, the shorter first.
    pub fn keys(&self) -> Vec<Box<str>> {
        let mut keys: Vec<_> = self.entries.keys().cloned().collect();
        keys.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        keys
    }

    pub fn to_text(&self) -> String {
        let line = |key: &str| {
            let e = self.get(key);
            let counts = [
                e.seen,
                e.as_stem,
                e.tagged,
                e.usual,
                e.listed,
                e.before_verb,
                e.after_function,
            ];
            let counts = counts.map(|count| count.to_string()).join(" ");
            format!("{key} {counts} {} {}\n", e.half_spaces, e.tight)
        };
        self.keys().iter().map(|key| line(key)).collect()
    }

    pub fn parse(text: &str) -> Option<Self> {
        // No line is shorter than 20 bytes, so a file cannot ask for much more than its size.
        let count = text.lines().count().min(text.len() / 20);
        let mut entries = FxHashMap::with_capacity_and_hasher(count, Default::default());
        for line in text.lines() {
            let mut cells = line.split_ascii_whitespace();
            let key = cells.next()?;
            let mut number = || cells.next()?.parse::<u32>().ok();
            let entry = Entry {
                seen: number()?,
                as_stem: number()?,
                tagged: number()?,
                usual: number()?,
                listed: number()?,
                before_verb: number()?,
                after_function: number()?,
                half_spaces: cells.next()?.parse().ok()?,
                tight: cells.next()?.parse().ok()?,
            };
            entries.insert(key.into(), entry);
        }
        Some(Self {
            entries,
            ..Self::default()
        })
    }
}

fn class_named(name: &str) -> u32 {
    match name {
        "animate" => class::ANIMATE,
        "bound" => class::BOUND,
        "addressed" => class::ADDRESSED,
        "arabic" => class::ARABIC,
        _ => Upos::from_name(name)
            .expect("the lists' headings are tested")
            .bit(),
    }
}
