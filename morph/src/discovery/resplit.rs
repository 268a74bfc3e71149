//! Cutting again the morphs that are themselves made of morphs.
//!
//! A lexicon is cheapest with a frequent sequence as one entry, such as `ers` or `worker`. That
//! helps learning, so the entries stay and are only cut afterwards.

use super::chart::{BySpan, Chart, Steps};
use super::split::{ByRole, Morph, Split};
use super::substrings::{Id, Substrings, UNIQUE};
use super::words::WordList;
use morphcut_corpus::Role::{self, Prefix, Stem, Suffix};
use rustc_hash::FxHashMap;

/// An affix is cut in two if removing its outer part leaves a known word in this share of its uses.
const ATTESTED_SHARE: f32 = 0.25;
/// Each of the two parts must also be an affix, with at least this share of the whole's uses.
const LEAST_PART_USES: f32 = 0.05;

/// For each affix and each cut in it, how often the outer part comes off to leave a word.
pub(super) struct Attested<'a> {
    words: &'a WordList,
    substrings: &'a Substrings,
    is_word: Vec<bool>,
    /// By affix, role and letters before the cut: the uses that leave a word, and all that could.
    uses: FxHashMap<(Id, Role, usize), (f32, f32)>,
}

impl<'a> Attested<'a> {
    pub fn new(words: &'a WordList, substrings: &'a Substrings) -> Self {
        let mut is_word = vec![false; substrings.len()];
        for (index, word) in words.iter().enumerate() {
            for piece in word.pieces() {
                let id = substrings.id(words.offset(index) + piece.start, piece.len());
                is_word[id as usize] = id != UNIQUE;
            }
        }
        Self {
            words,
            substrings,
            is_word,
            uses: FxHashMap::default(),
        }
    }

    /// Counts one use of `morph` in word `index`.
    pub fn add(&mut self, index: usize, morph: Morph, id: Id, weight: f32) {
        if morph.role == Stem || id == UNIQUE {
            return;
        }
        let mut pieces = self.words.word(index).pieces();
        // An affix that fills a whole piece has no stem beside it to tell by.
        let piece = pieces.find(|piece| piece.contains(&morph.start) && *piece != morph.letters());
        let Some(piece) = piece else { return };
        for cut in morph.start + 1..morph.end {
            let rest = match morph.role {
                Prefix => cut..piece.end,
                _ => piece.start..cut,
            };
            let position = self.words.offset(index) + rest.start;
            let is_word = self.is_word[self.substrings.id(position, rest.len()) as usize];
            let key = (id, morph.role, cut - morph.start);
            let (leaving_a_word, all) = self.uses.entry(key).or_default();
            *leaving_a_word += f32::from(is_word) * weight;
            *all += weight;
        }
    }

    fn share(&self, id: Id, role: Role, cut: usize) -> f32 {
        let uses = self.uses.get(&(id, role, cut));
        uses.map_or(0.0, |(leaving_a_word, all)| leaving_a_word / (all + 1.0))
    }
}

/// What is known of one word's possible morphs.
pub(super) struct Resplitter<'a> {
    pub chart: &'a Chart,
    pub steps: &'a Steps,
    pub ids: &'a BySpan<Id>,
    pub counts: &'a [ByRole<f32>],
    pub attested: &'a Attested<'a>,
    pub stem_splitting: f64,
}

impl Resplitter<'_> {
    pub fn apply(&self, split: Split, length: usize) -> Split {
        let mut deeper = Split::default();
        for morph in split.morphs(length) {
            self.descend(morph, &mut deeper);
        }
        deeper
    }

    fn descend(&self, morph: Morph, split: &mut Split) {
        let pairs = match morph.role {
            Stem => &[(Stem, Suffix), (Prefix, Stem), (Stem, Stem)][..],
            role => &[(role, role)],
        };
        let mut best = (1.0, None);
        for cut in morph.start + 1..morph.end {
            for &(first, second) in pairs {
                let left = Morph::new(morph.start..cut, first);
                let right = Morph::new(cut..morph.end, second);
                let odds = match morph.role {
                    Stem => self.stem_odds(morph, left, right),
                    _ => self.affix_odds(morph, left, right),
                };
                if odds > best.0 {
                    best = (odds, Some([left, right]));
                }
            }
        }
        match best.1 {
            Some(parts) => parts.into_iter().for_each(|part| self.descend(part, split)),
            None => split.add(morph),
        }
    }

    /// The odds of two morphs against one stem, scoring the stem as if no other word had it.
    fn stem_odds(&self, stem: Morph, left: Morph, right: Morph) -> f64 {
        let score = |morph: Morph| self.chart.scores.0[morph.start][morph.end][morph.role];
        let Steps { first, next, last } = self.steps;
        let steps = first[left.role] * next[left.role][right.role] * last[right.role];
        let whole = first[Stem] * self.chart.as_new_stem.0[stem.start][stem.end] * last[Stem];
        self.stem_splitting * steps * score(left) * score(right) / whole
    }

    fn affix_odds(&self, affix: Morph, left: Morph, right: Morph) -> f64 {
        let id = |morph: Morph| self.ids.0[morph.start][morph.end];
        let uses = |morph: Morph| self.counts[id(morph) as usize][morph.role];
        if uses(left).min(uses(right)) <= LEAST_PART_USES * (uses(affix) + 1.0) {
            return 0.0;
        }
        let cut = left.end - left.start;
        (self.attested.share(id(affix), affix.role, cut) / ATTESTED_SHARE).into()
    }
}
