//! Learning from a corpus which stems are names, and which are ordinary words.
//!
//! Neither script has capitals, and most Arabic tag sets have no tag for names. But an ordinary
//! Arabic noun often has the article or an ending, and a name hardly ever does.

use super::word::{Line, Script, Word};
use morphcut_corpus::Upos;
use rustc_hash::FxHashMap;

/// Stems that first occur after this many others stay unknown, which bounds the memory.
const MAX_STEMS: usize = 1 << 18;
/// A stem must occur this often for its lack of inflection to mean anything.
const MIN_USES: u32 = 3;
/// A noun is a name if it is inflected in fewer than one use in this many.
const USES_PER_INFLECTION: u32 = 12;
/// A language has an article if at least one word in this many has it.
const WORDS_PER_ARTICLE: u64 = 25;

/// What a training corpus showed of a word's stem.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Known {
    Ordinary = 0,
    /// A name that mostly stands alone.
    Name = 1,
    /// A name that is mostly followed by more of the name, as Donald and Hong are.
    FirstName = 2,
    Unknown = 3,
}

/// The stems of a training corpus. The default knows none, and suits text in Latin letters.
#[derive(Default)]
pub struct Vocabulary {
    /// Whether most words are in another script, so that Latin ones are foreign.
    pub(super) latin_is_foreign: bool,
    /// Whether nouns take a prefixed article, as in Arabic.
    pub(super) has_article: bool,
    stems: FxHashMap<u32, Known>,
}

impl Vocabulary {
    pub(super) fn look_up(&self, word: &Word<'_>) -> Known {
        if word.is_feminine || word.script != Script::OtherLetters || !word.kinds.is_empty() {
            return Known::Ordinary;
        }
        self.stems
            .get(&word.key())
            .copied()
            .unwrap_or(Known::Unknown)
    }

    /// A byte of flags, then the sorted hashes of the stems, each with its kind as the lowest bits.
    pub fn to_bytes(&self) -> Vec<u8> {
        let pack = |(key, &known): (&u32, &Known)| key | known as u32;
        let mut entries: Vec<u32> = self.stems.iter().map(pack).collect();
        entries.sort_unstable();
        let mut bytes = vec![u8::from(self.latin_is_foreign) | u8::from(self.has_article) << 1];
        bytes.extend(entries.into_iter().flat_map(u32::to_le_bytes));
        bytes
    }

    /// Reads what [`Self::to_bytes`] wrote. It cannot fail, since any bytes form a valid table.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        let (flags, entries) = bytes.split_first().unwrap_or((&0, &[]));
        let entries = entries
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(u32::from_le_bytes);
        let kinds = [
            Known::Ordinary,
            Known::Name,
            Known::FirstName,
            Known::Unknown,
        ];
        Self {
            latin_is_foreign: flags & 1 != 0,
            has_article: flags & 2 != 0,
            stems: entries
                .map(|entry| (entry & !3, kinds[entry as usize & 3]))
                .collect(),
        }
    }
}

/// One occurrence of a stem in the training corpus.
pub struct StemUse {
    key: u32,
    tag: Upos,
    script: Script,
    has_article: bool,
    is_inflected: bool,
    is_feminine: bool,
    precedes_bare_noun: bool,
}

impl StemUse {
    /// Appends the uses in one line.
    pub fn collect(line: Line<'_>, uses: &mut Vec<Self>) {
        let words = line.words();
        uses.extend(words.iter().enumerate().map(|(index, word)| Self {
            precedes_bare_noun: words.get(index + 1).is_some_and(Word::is_bare_noun),
            key: word.key(),
            tag: word.tag,
            script: word.script,
            has_article: word.has_article,
            is_inflected: word.is_inflected(),
            is_feminine: word.is_feminine,
        }));
    }
}

#[derive(Default)]
struct Counts {
    uses: u32,
    inflected: u32,
    as_noun: u32,
    as_name: u32,
    before_bare_noun: u32,
}

/// The counts from which a [`Vocabulary`] is made.
#[derive(Default)]
pub struct StemCounts {
    stems: FxHashMap<u32, Counts>,
    latin_words: u64,
    other_words: u64,
    articles: u64,
}

impl StemCounts {
    /// Counts some uses, which must come in the corpus's order.
    pub fn add(&mut self, uses: &[StemUse]) {
        for used in uses {
            self.latin_words += u64::from(used.script == Script::Latin);
            if used.script != Script::OtherLetters {
                continue;
            }
            self.other_words += 1;
            self.articles += u64::from(used.has_article);
            let has_room = self.stems.len() < MAX_STEMS || self.stems.contains_key(&used.key);
            if used.is_feminine || !has_room {
                continue;
            }
            let counts = self.stems.entry(used.key).or_default();
            if counts.uses < u32::MAX / USES_PER_INFLECTION {
                counts.uses += 1;
                counts.before_bare_noun += u32::from(used.precedes_bare_noun);
                counts.inflected += u32::from(used.is_inflected);
                counts.as_noun += u32::from(used.tag.is_nominal());
                counts.as_name += u32::from(used.tag == Upos::Name);
            }
        }
    }

    /// Decides each stem. One with too little evidence is left out, and so counts as unknown.
    pub fn finish(self) -> Vocabulary {
        let has_article = self.articles * WORDS_PER_ARTICLE > self.other_words;
        let decide = |(key, counts): (u32, Counts)| {
            let is_bare_noun = 2 * counts.as_noun > counts.uses
                && counts.inflected * USES_PER_INFLECTION < counts.uses;
            let is_name = 2 * counts.as_name > counts.uses || has_article && is_bare_noun;
            let known = if !is_name {
                (counts.uses > 1 || counts.inflected > 0).then_some(Known::Ordinary)?
            } else if counts.uses < MIN_USES {
                return None;
            } else if 2 * counts.before_bare_noun > counts.uses {
                Known::FirstName
            } else {
                Known::Name
            };
            Some((key, known))
        };
        Vocabulary {
            latin_is_foreign: self.other_words > self.latin_words,
            has_article,
            stems: self.stems.into_iter().filter_map(decide).collect(),
        }
    }
}
