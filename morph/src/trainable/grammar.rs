//! What a language's words are made of, and one reading of a word.

use super::affixes::{Affixes, Cut, Side};
use super::orthography::{Candidate, Orthography};
use crate::dictionary::Dictionary;
use morphcut_runtime::hash::Fnv;

/// With how many prefixes, and how many suffixes, a stem is looked for in raw text.
pub(super) const PREFIX_PROBES: usize = 8;
pub(super) const SUFFIX_PROBES: usize = 12;

/// The version of the file format that training writes.
pub(super) const VERSION: u32 = 3;

/// A cut, its stem's tag, and their probability.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reading {
    pub cut: Cut,
    pub tag: u16,
    pub probability: f32,
}

impl Reading {
    pub fn new(cut: Cut, tag: u16, probability: f32) -> Self {
        Self {
            cut,
            tag,
            probability,
        }
    }
}

/// Makes the probabilities add up to `total`.
pub(super) fn scale(readings: &mut [Reading], total: f32) {
    let factor = total / readings.iter().map(|r| r.probability).sum::<f32>();
    readings.iter_mut().for_each(|r| r.probability *= factor);
}

/// The affixes with which a stem is looked for in raw text.
pub(super) struct Probes {
    pub prefixes: Vec<Fnv>,
    pub suffixes: Vec<String>,
}

impl Probes {
    /// Those that the orthography names, or else the commonest runs.
    pub fn new(orthography: Orthography, affixes: &Affixes) -> Self {
        let probes = |index: usize, side: &Side, count: usize| -> Vec<String> {
            let commonest = side.runs.all.iter().skip(1).map(|run| &*run.surface);
            let named = orthography.probes().map(|sides| sides[index].to_vec());
            let forms = named.unwrap_or_else(|| commonest.collect());
            forms.into_iter().take(count).map(String::from).collect()
        };
        let prefixes = probes(0, &affixes.prefixes, PREFIX_PROBES);
        Self {
            prefixes: prefixes.iter().map(|prefix| Fnv::of(prefix)).collect(),
            suffixes: probes(1, &affixes.suffixes, SUFFIX_PROBES),
        }
    }
}

/// What a language's words are made of.
pub(super) struct Grammar {
    /// The version of the file format, whose behaviour it keeps.
    pub version: u32,
    pub orthography: Orthography,
    pub affixes: Affixes,
    pub probes: Probes,
    /// The stems' tags, commonest first.
    pub tags: Vec<String>,
    /// Whether `join` undoes every analysis in training. It must then undo new ones too.
    pub reversible: bool,
    /// The stems of a published lexicon. A file of version 1 has none.
    pub dictionary: Dictionary,
}

impl Grammar {
    /// Whether it heeds how a word was typed, and lets context choose among all likely cuts.
    pub fn is_since_3(&self) -> bool {
        self.version >= 3
    }

    /// A cut of `key` as the orthography judges it.
    pub fn candidate<'a>(&'a self, key: &'a str, cut: Cut, stem: &'a str) -> Candidate<'a> {
        let (prefix, suffix) = self.affixes.runs(cut);
        Candidate {
            key,
            stem,
            prefixes: &prefix.morphemes,
            suffixes: &suffix.morphemes,
            start: &prefix.surface,
            end: &suffix.surface,
            is_attested: false,
            has_caseless_reading: false,
            endings: &self.affixes.suffixes.by_surface,
        }
    }

    /// The key of the stem that a cut leaves of `key`. Hidden letters are stored as they are spelt.
    pub fn stem_key<'a>(&self, key: &'a str, cut: Cut, spare: &'a mut String) -> &'a str {
        let (prefix, suffix) = self.affixes.runs(cut);
        if prefix.hidden.is_empty() && suffix.hidden.is_empty() {
            return self.affixes.stem(key, cut, spare);
        }
        *spare = self.orthography.key(self.affixes.stem(key, cut, spare));
        spare
    }

    /// Whether the rules allow a cut, and `join` undoes it if it must. `spelling` is a buffer.
    pub fn allows(&self, key: &str, cut: Cut, stem: &str, spelling: &mut String) -> bool {
        let (prefix, suffix) = self.affixes.runs(cut);
        let mut joins = || {
            let [prefixes, suffixes] =
                [prefix, suffix].map(|run| run.morphemes.iter().map(|(f, t)| (&**f, &**t)));
            spelling.clear();
            let mut morphemes = prefixes.chain([(stem, "")]).chain(suffixes);
            self.orthography.spell(&mut morphemes, spelling);
            spelling == key
        };
        // An analyser with no dictionary, as in a file of version 1, knows no grammar either.
        (self.dictionary.is_empty() || self.orthography.allows(&self.candidate(key, cut, stem)))
            && (!self.reversible || joins())
    }
}
