//! Classes that stand in for parts of speech.
//!
//! Stems that take the same affix tend to be one kind of word. So `STEM-3` holds the stems that go
//! most strongly with the third commonest affix.

use super::letters::Letter;
use super::lexicon::{Entry, Lexicon};
use super::split::{Morph, Split};
use super::words::WordList;
use morphcut_corpus::Role;
use rustc_hash::FxHashMap;

pub(super) const STEM_CLASSES: [&str; 13] = [
    "STEM", "STEM-1", "STEM-2", "STEM-3", "STEM-4", "STEM-5", "STEM-6", "STEM-7", "STEM-8",
    "STEM-9", "STEM-10", "STEM-11", "STEM-12",
];
const MARKERS: usize = STEM_CLASSES.len() - 1;
/// The class of a compound's stems, other than the one that the word keeps as its stem.
pub(super) const COMPOUND: &str = "COMPOUND";
/// An affix in fewer words is too rare for a tagger to learn by its form.
const LEAST_COMMON_USES: u32 = 10;

pub(super) fn class(entry: Entry, role: Role) -> &'static str {
    match (role, entry.uses[role] >= LEAST_COMMON_USES) {
        (Role::Stem, _) => STEM_CLASSES[usize::from(entry.class)],
        (Role::Prefix, true) => "PREFIX",
        (Role::Prefix, false) => "PREFIX-RARE",
        (Role::Suffix, true) => "SUFFIX",
        (Role::Suffix, false) => "SUFFIX-RARE",
    }
}

/// The class of a token that is not split.
pub(super) fn class_of_token(token: &str) -> &'static str {
    if token.starts_with(char::is_numeric) {
        "NUM"
    } else if token.contains(char::is_alphabetic) {
        "X"
    } else {
        "PUNC"
    }
}

/// Gives each stem its class.
pub(super) fn classify_stems(lexicon: &mut Lexicon, words: &WordList, splits: &[Split]) {
    let commonest = lexicon.affixes().into_iter().take(MARKERS);
    let markers = commonest.map(|(uses, role, letters)| (uses, role, letters.to_vec()));
    let markers: Vec<_> = markers.collect();
    let mut beside: FxHashMap<&[Letter], [u16; MARKERS]> = FxHashMap::default();
    for (word, split) in words.iter().zip(splits) {
        let letters = |morph: Morph| &word.letters[morph.letters()];
        let morphs = split.morphs(word.len());
        for (left, right) in morphs.clone().zip(morphs.skip(1)) {
            let (stem, affix) = match (left.role, right.role) {
                (Role::Prefix, Role::Stem) => (right, left),
                (Role::Stem, Role::Suffix) => (left, right),
                _ => continue,
            };
            let is_it =
                |marker: &(_, _, Vec<_>)| marker.1 == affix.role && marker.2 == letters(affix);
            if let Some(rank) = markers.iter().position(is_it) {
                let count = &mut beside.entry(letters(stem)).or_default()[rank];
                *count = count.saturating_add(1);
            }
        }
    }
    for (stem, counts) in beside {
        // An affix that goes with every stem says little about any.
        let strength = |rank: usize| f64::from(counts[rank]) / f64::from(markers[rank].0).sqrt();
        let best = (0..markers.len()).max_by(|&a, &b| strength(a).total_cmp(&strength(b)));
        if let (Some(entry), Some(rank)) = (lexicon.morphs.get_mut(stem), best) {
            entry.class = rank as u8 + 1;
        }
    }
}

/// Whether a discovered analyser can give a morpheme this tag.
pub(crate) fn is_class(tag: &str) -> bool {
    let affix = tag.strip_suffix("-RARE").unwrap_or(tag);
    matches!(affix, "PREFIX" | "SUFFIX")
        || matches!(tag, COMPOUND | "NUM" | "X" | "PUNC")
        || STEM_CLASSES.contains(&tag)
}
