//! Which unlinked affixes change how their stem is translated (after Talbot and Osborne, 2006).
//!
//! English writes a plural or a superlative inside the stem's own word, so such an affix has no
//! link although it has a meaning. An affix's *host* is its stem with the affixes between them. The
//! affix *matters* if the host has other translations with it than alone. Where the host shows
//! little, its *class* decides: the same affix on all stems with that part of speech. Where the
//! class shows little too, as when an adjective is mistagged, the affix on all stems does.
//!
//! A class *inflects* if it gives the translations of many hosts one ending, such as -s or -er. It
//! then matters on every host, also on one whose bare form can be translated alike.

mod host;
mod tally;

use host::{ALONE, Host, entry, outwards};
use morphcut_corpus::{Label, Morpheme, Role, Sentence};
use rustc_hash::FxHashMap;
pub use tally::{GlueTally, Translations};

/// The spelling that an affix has at the end of a word.
pub type FreeForm = for<'a> fn(Morpheme<'a>) -> &'a str;

/// Whether each affix matters on each host that it was seen with, and on the others of its class.
#[derive(Clone, Default)]
pub struct Glue(FxHashMap<u32, bool>);

impl Glue {
    /// Relabels each Deleted affix that matters: as Merged, or as Retained if a token stands between
    /// it and its stem, or if only its host is a known word.
    pub fn apply(&self, sentence: &Sentence, free: FreeForm, labels: &mut [Label]) {
        for word in sentence.word_ranges().filter(|word| word.len() > 1) {
            if !labels[word.clone()].contains(&Label::Deleted) {
                continue;
            }
            let stem = sentence.stem_of(word.clone());
            for side in [Role::Prefix, Role::Suffix] {
                let mut host = Host::of(sentence, (stem, word.end), side, free);
                let mut reaches = true;
                for index in outwards(&word, stem, side) {
                    let class = host.class(sentence.morpheme(index), free);
                    if labels[index] == Label::Deleted {
                        let get = |host, class| self.0.get(&entry(host, class)).copied();
                        let own = get(host.key(), class);
                        let is_new_form = own.is_none() && get(host.key(), ALONE).is_some();
                        labels[index] = match own.or_else(|| get(0, class)) {
                            Some(false) => Label::Deleted,
                            _ if reaches && !is_new_form => Label::Merged,
                            _ => Label::Retained,
                        };
                    }
                    reaches &= labels[index] != Label::Retained;
                    host = host.with(class);
                }
            }
        }
    }

    /// Its sorted hashes, each with its decision as the lowest bit.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut entries: Vec<u32> = self
            .0
            .iter()
            .map(|(key, &matters)| key | u32::from(matters))
            .collect();
        entries.sort_unstable();
        entries.into_iter().flat_map(u32::to_le_bytes).collect()
    }

    /// Reads what [`Self::to_bytes`] wrote. Any bytes are some table.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        let entries = bytes
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| u32::from_le_bytes(bytes));
        Self(entries.map(|entry| (entry & !1, entry & 1 == 1)).collect())
    }
}
