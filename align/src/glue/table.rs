//! The learnt decisions on which affixes matter, and relabelling a sentence by them.

use super::host::{ALONE, FreeForm, Host, entry, outwards};
use morphcut_corpus::{Label, Role, Sentence};
use rustc_hash::FxHashMap;

/// Whether each affix matters on each host that it was seen with, and on the others of its class.
#[derive(Clone, Default)]
pub struct Glue(pub(super) FxHashMap<u32, bool>);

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
                let mut host = Host::of(sentence, &word, side, free);
                let mut reaches = true;
                for index in outwards(&word, stem, side) {
                    let class = host.class(sentence.morpheme(index), free);
                    if labels[index] == Label::Deleted {
                        let get = |host, class| self.0.get(&entry(host, class)).copied();
                        let on_host = get(host.key(), class);
                        let is_new_form = on_host.is_none() && get(host.key(), ALONE).is_some();
                        labels[index] = match on_host.or_else(|| get(0, class)) {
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

    /// The table as sorted hashes, each with its decision as the lowest bit.
    pub fn to_bytes(&self) -> Vec<u8> {
        let pack = |(key, &matters): (&u32, &bool)| key | u32::from(matters);
        let mut entries: Vec<u32> = self.0.iter().map(pack).collect();
        entries.sort_unstable();
        entries.into_iter().flat_map(u32::to_le_bytes).collect()
    }

    /// Reads what [`Self::to_bytes`] wrote. It cannot fail, since any bytes form a valid table.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        let entries = bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes);
        Self(entries.map(|entry| (entry & !1, entry & 1 == 1)).collect())
    }
}
