//! The words and stems that training has shown.

use super::affixes::Cut;
use super::grammar::Grammar;
use morphcut_runtime::hash::Fnv;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A word's key, one of its cuts, its stem's tag, and how often they occurred together.
pub(super) struct Entry {
    pub key: String,
    /// The word as training spelt it, if that is not its key.
    pub spelling: Option<String>,
    pub cut: Cut,
    pub tag: u16,
    pub count: u32,
}

/// Entries, found by word and by stem.
pub(super) struct Lexicon {
    /// In the order of their keys.
    pub entries: Vec<Entry>,
    /// The first entry of each word.
    words: FxHashMap<u32, usize>,
    /// Each stem's tags, with the number of entries that have them. Most have one or two.
    stems: FxHashMap<u32, SmallVec<[(u16, u32); 2]>>,
}

/// What is known of a stem.
pub(super) struct Known {
    /// Its two commonest tags.
    pub tags: [Option<u16>; 2],
    /// How many entries have it.
    pub entries: u32,
}

impl Lexicon {
    /// Indexes entries whose cuts fit their keys.
    pub fn new(entries: Vec<Entry>, grammar: &Grammar) -> Self {
        let mut words = FxHashMap::default();
        let mut stems = FxHashMap::<_, SmallVec<[(u16, u32); 2]>>::default();
        words.reserve(entries.len());
        let mut spare = String::new();
        for (index, Entry { key, cut, tag, .. }) in entries.iter().enumerate() {
            words.entry(Fnv::of(key).short()).or_insert(index);
            let stem = grammar.stem_key(key, *cut, &mut spare);
            let tags = stems.entry(Fnv::of(stem).short()).or_default();
            match tags.iter_mut().find(|known| known.0 == *tag) {
                Some(known) => known.1 += 1,
                None => tags.push((*tag, 1)),
            }
        }
        Self {
            entries,
            words,
            stems,
        }
    }

    /// The entries of a word.
    pub fn word(&self, key: &str) -> &[Entry] {
        let first = self.words.get(&Fnv::of(key).short());
        let rest = first.map_or(&[][..], |&first| &self.entries[first..]);
        &rest[..rest.iter().take_while(|entry| entry.key == key).count()]
    }

    /// Whether any entry has this stem.
    pub fn has_stem(&self, stem: &str) -> bool {
        self.stems.contains_key(&Fnv::of(stem).short())
    }

    /// What is known of a stem, less one entry for each tag in `left_out`.
    pub fn stem(&self, stem: Fnv, left_out: impl Iterator<Item = u16> + Clone) -> Known {
        let mut top = [(0, None); 2];
        let mut entries = 0;
        for &(tag, count) in self.stems.get(&stem.short()).into_iter().flatten() {
            let absent = left_out.clone().filter(|&other| other == tag).count();
            let count = count.saturating_sub(absent as u32);
            entries += count;
            if count > top[0].0 {
                top = [(count, Some(tag)), top[0]];
            } else if count > top[1].0 {
                top[1] = (count, Some(tag));
            }
        }
        Known {
            tags: top.map(|(_, tag)| tag),
            entries,
        }
    }
}
