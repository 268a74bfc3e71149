//! How often each affix has each label: the baseline that ignores context.

use morphcut_corpus::{Label, Role, Sentence};
use rustc_hash::FxHashMap;

const LABELS: [Label; 3] = [Label::Deleted, Label::Merged, Label::Retained];

/// For each affix, known by its form and part of speech, the count of each label.
#[derive(Default, serde::Serialize, serde::Deserialize)]
pub struct AffixCounts {
    counts: FxHashMap<String, [u64; 3]>,
    key: String,
}

/// One affix and what became of it.
pub struct AffixCount<'a> {
    /// The affix's form.
    pub form: &'a str,
    /// Its part of speech.
    pub pos: &'a str,
    /// How often it occurs.
    pub total: u64,
    /// How often it is Deleted.
    pub deleted: u64,
    /// How often it is Merged.
    pub glued: u64,
}

impl AffixCounts {
    /// Counts the affixes of a labelled sentence.
    pub fn add(&mut self, sentence: &Sentence, labels: &[Label]) {
        for (morpheme, label) in sentence.morphemes().zip(labels) {
            if morpheme.role == Role::Stem {
                continue;
            }
            self.key.clear();
            self.key.extend([morpheme.form, " ", morpheme.pos]);
            let counts = match self.counts.get_mut(&self.key) {
                Some(counts) => counts,
                None => self.counts.entry(self.key.clone()).or_default(),
            };
            counts[LABELS.iter().take_while(|&other| other != label).count()] += 1;
        }
    }

    /// Adds other counts.
    pub fn merge(&mut self, other: Self) {
        for (key, counts) in other.counts {
            let total = self.counts.entry(key).or_default();
            *total = sum(*total, &counts);
        }
    }

    /// A function that gives an affix's commonest label, or that of all affixes for a new one.
    pub fn commonest(&self) -> impl Fn(&str, &str) -> Label {
        let overall = self.counts.values().fold([0; 3], sum);
        move |form, pos| {
            let key = format!("{form} {pos}");
            let counts = self.counts.get(&key).unwrap_or(&overall);
            let labels = LABELS.into_iter().zip(counts);
            let best = labels.max_by_key(|&(_, count)| count);
            best.map_or(Label::Retained, |(label, _)| label)
        }
    }

    /// The affixes that ever have `label`, those that have it most first.
    pub fn most(&self, label: Label) -> Vec<AffixCount<'_>> {
        let index = LABELS.iter().take_while(|&&other| other != label).count();
        let affixes = self.counts.iter().filter(|(_, counts)| counts[index] > 0);
        let mut affixes: Vec<_> = affixes.collect();
        affixes.sort_by_key(|&(key, counts)| (std::cmp::Reverse(counts[index]), key));
        let described = affixes.into_iter().filter_map(|(key, counts)| {
            let (form, pos) = key.split_once(' ')?;
            Some(AffixCount {
                form,
                pos,
                total: counts.iter().sum(),
                deleted: counts[0],
                glued: counts[1],
            })
        });
        described.collect()
    }
}

fn sum(left: [u64; 3], right: &[u64; 3]) -> [u64; 3] {
    std::array::from_fn(|index| left[index] + right[index])
}
