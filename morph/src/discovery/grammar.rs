//! The probability of a morph in a role, from its uses in other words.
//!
//! Each role has a Pitman-Yor lexicon. A morph with `n` of the role's `N` uses, among `K` kinds, has
//! `(n − d·min(n, 1) + (α + d·K) · spelling) / (N + α)`.

use super::chart::{Chart, Steps};
use super::letters::{MAX_LETTERS, Word};
use super::spelling::{LetterOdds, Spelling};
use super::split::{ByRole, ROLES};
use morphcut_corpus::Role;

/// The discount d. It is high for stems, an open class in which one use says little.
const DISCOUNT: ByRole<f64> = ByRole([0.6, 0.95, 0.6]);
/// The concentration α.
const CONCENTRATION: ByRole<f64> = ByRole([10.0, 300.0, 10.0]);
/// A common letter ends many words by chance. This share of the words that would start or end
/// with an affix's letters is taken off its uses, down to [`LEAST_KEPT`] of them.
const CHANCE: f64 = 0.05;
const LEAST_KEPT: f64 = 0.05;
/// A letter commoner than this is all but barred from being a stem alone, as it would explain
/// any word. A rarer one may be a syllable or an ideograph.
const COMMON_LETTER: f64 = 0.002;
const LONE_LETTER: f64 = 1e-6;

/// All that scores a word, except the uses of each morph.
pub(super) struct Grammar {
    pub spelling: Spelling,
    pub steps: Steps,
    /// The N of the formula: the uses of all morphs in each role.
    pub uses: ByRole<f64>,
    /// The K of the formula: the distinct morphs in each role.
    pub kinds: ByRole<f64>,
    pub words: f64,
    pub affix_weight: f64,
}

impl Grammar {
    /// Scores each possible morph of `word`. `uses_of` takes a morph's start and end.
    #[inline]
    pub fn fill(
        &self,
        word: Word<'_>,
        chart: &mut Chart,
        uses_of: impl Fn(usize, usize) -> ByRole<f32>,
    ) {
        let mut odds = [LetterOdds::default(); MAX_LETTERS];
        let mut before = None;
        for (odds, &letter) in odds.iter_mut().zip(word.letters) {
            *odds = self.spelling.odds(before.replace(letter), letter);
        }
        let mut scale = ByRole::from_fn(|role| 1.0 / (self.uses[role] + CONCENTRATION[role]));
        scale[Role::Prefix] *= self.affix_weight;
        scale[Role::Suffix] *= self.affix_weight;
        let novelty =
            ByRole::from_fn(|role| CONCENTRATION[role] + DISCOUNT[role] * self.kinds[role]);
        for start in 0..word.len() {
            let mut as_stem = odds[start].starting_a_stem;
            let mut as_affix = odds[start].anywhere;
            for end in start + 1..=word.reach(start) {
                let length = end - start;
                if length > 1 {
                    as_stem *= odds[end - 1].inside_a_stem;
                    as_affix *= odds[end - 1].anywhere;
                }
                let new_stem = novelty[Role::Stem] * self.spelling.stem_lengths[length] * as_stem;
                let uses = uses_of(start, end);
                let scores = &mut chart.scores.0[start][end];
                for role in ROLES {
                    let uses = f64::from(uses[role]).max(0.0);
                    let known = uses - DISCOUNT[role] * uses.min(1.0);
                    let weight = if role == Role::Stem {
                        known + new_stem
                    } else {
                        let new = novelty[role] * self.spelling.affix_lengths[length] * as_affix;
                        (known - CHANCE * self.words * as_affix).max(known * LEAST_KEPT) + new
                    };
                    scores[role] = weight * scale[role];
                }
                chart.as_new_stem.0[start][end] = new_stem * scale[Role::Stem];
            }
            if odds[start].anywhere > COMMON_LETTER {
                chart.scores.0[start][start + 1][Role::Stem] *= LONE_LETTER;
            }
        }
    }
}
