//! The morphs that were found, with their uses in each role.

use super::chart::Steps;
use super::grammar::Grammar;
use super::letters::Letter;
use super::spelling::{Spelling, StemTally, shares};
use super::split::{ByRole, ROLES, Split};
use super::words::WordList;
use morphcut_corpus::Role;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Entry {
    /// How many distinct words have the morph in each role.
    pub uses: ByRole<u32>,
    /// The number of its class as a stem.
    pub class: u8,
}

#[derive(Default)]
pub(super) struct Lexicon {
    pub morphs: FxHashMap<Box<[Letter]>, Entry>,
    /// How often each role follows another.
    pub steps: Steps,
}

impl Lexicon {
    pub fn new(words: &WordList, splits: &[Split]) -> Self {
        let mut lexicon = Self::default();
        for (word, split) in words.iter().zip(splits) {
            let morphs = split.morphs(word.len());
            lexicon.steps.add(morphs.clone().map(|m| m.role), 1.0);
            for morph in morphs {
                let letters = &word.letters[morph.letters()];
                match lexicon.morphs.get_mut(letters) {
                    Some(entry) => entry.uses[morph.role] += 1,
                    None => lexicon.morphs.entry(letters.into()).or_default().uses[morph.role] = 1,
                }
            }
        }
        lexicon
    }

    #[inline]
    pub fn entry(&self, letters: &[Letter]) -> Entry {
        self.morphs.get(letters).copied().unwrap_or_default()
    }

    /// How many words it was made from.
    pub fn words(&self) -> f64 {
        self.steps.first.0.iter().sum()
    }

    /// The prefixes and suffixes with their uses, commonest first.
    pub fn affixes(&self) -> Vec<(u32, Role, &[Letter])> {
        let mut affixes = Vec::new();
        for (letters, entry) in &self.morphs {
            let uses =
                [Role::Prefix, Role::Suffix].map(|role| (entry.uses[role], role, &**letters));
            affixes.extend(uses.into_iter().filter(|affix| affix.0 > 0));
        }
        affixes.sort_unstable_by_key(|&(uses, role, letters)| (!uses, role as u8, letters));
        affixes
    }

    /// Estimates the grammar. All sums are of whole numbers, so the hash table's order has no
    /// effect.
    pub fn grammar(&self, alphabet: usize, affix_weight: f64) -> Grammar {
        let mut uses = ByRole::<f64>::default();
        let mut kinds = ByRole::<f64>::default();
        let mut letter_counts = vec![0u64; alphabet];
        let mut stems = StemTally::new(alphabet);
        for (letters, entry) in &self.morphs {
            for role in ROLES.into_iter().filter(|&role| entry.uses[role] > 0) {
                uses[role] += f64::from(entry.uses[role]);
                kinds[role] += 1.0;
                for &letter in letters {
                    let count = &mut letter_counts[letter as usize];
                    *count = count.saturating_add(entry.uses[role].into());
                }
            }
            if entry.uses[Role::Stem] > 0 {
                stems.add(letters, 1.0);
            }
        }
        Grammar {
            spelling: Spelling::new(shares(&letter_counts), stems),
            steps: self.steps.normalised(),
            uses,
            kinds,
            words: self.words(),
            affix_weight,
        }
    }
}
