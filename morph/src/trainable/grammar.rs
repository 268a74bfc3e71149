//! What a language's words are made of, and one reading of a word.

use super::Orthography;
use super::affixes::{Affixes, Cut};
use super::evidence::Probes;
use crate::arabic::spell;
use crate::arabic::stems::is_grammatical;
use crate::dictionary::Dictionary;

/// A cut, its stem's tag, and their probability.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reading {
    pub cut: Cut,
    pub tag: u16,
    pub probability: f32,
}

/// What a language's words are made of.
pub(super) struct Grammar {
    pub orthography: Orthography,
    pub affixes: Affixes,
    pub probes: Probes,
    /// The stems' tags, commonest first.
    pub tags: Vec<String>,
    /// Whether `join` undoes every analysis in training. It must then undo new ones too.
    pub reversible: bool,
    /// Empty but for Arabic, and in a file of version 1.
    pub dictionary: Dictionary,
}

impl Grammar {
    /// Whether Arabic allows this cut. An analyser of version 1 tried any.
    pub fn allows(&self, key: &str, cut: Cut, stem: &str) -> bool {
        let (prefix, suffix) = self.affixes.runs(cut);
        // Only a name keeps its ة, where the training data cuts that at all.
        let keeps_ending = || {
            prefix.surface.ends_with("ال")
                && stem.ends_with('ة')
                && suffix.surface.is_empty()
                && stem.len() > 4
                && !self.affixes.suffixes.spelt("ة").is_empty()
        };
        self.dictionary.is_empty()
            || is_grammatical(key, stem, [&prefix.morphemes, &suffix.morphemes]) && !keeps_ending()
    }

    /// Whether `join` spells this cut of `key` as `key`.
    pub fn joins(&self, key: &str, cut: Cut, stem: &str, spelling: &mut String) -> bool {
        let (prefix, suffix) = self.affixes.runs(cut);
        let [prefixes, suffixes] =
            [prefix, suffix].map(|run| run.morphemes.iter().map(|(f, t)| (&**f, &**t)));
        spelling.clear();
        spell(prefixes.chain([(stem, "")]).chain(suffixes), spelling);
        spelling == key
    }
}
