//! Every way to cut one word into prefixes, stems and suffixes: their sum, and the best.
//!
//! A split weighs the product of its morphs' scores and of the steps between their roles. With
//! `entering[i][r]` the weight of all that can stand before a morph in role `r` at letter `i`, and
//! `leaving[j][r]` the share of all that can follow one that ends at `j`, a morph's posterior is
//! `entering[i][r] · score(i, j, r) · leaving[j][r]`.

use super::letters::{MAX_LETTERS, Word};
use super::split::{ByRole, Morph, ROLES, Split};
use morphcut_corpus::Role;

const PLACES: usize = MAX_LETTERS + 1;

/// A value for each stretch of a word's letters, as `[start][end]`.
pub(super) struct BySpan<T>(pub Vec<[T; PLACES]>);

impl<T: Copy + Default> Default for BySpan<T> {
    fn default() -> Self {
        Self(vec![[T::default(); PLACES]; MAX_LETTERS])
    }
}

/// A count or a probability for each step from role to role, and into and out of a word.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Steps {
    pub first: ByRole<f64>,
    pub next: ByRole<ByRole<f64>>,
    pub last: ByRole<f64>,
}

impl Steps {
    /// Counts the steps of one split.
    pub fn add(&mut self, roles: impl Iterator<Item = Role>, weight: f64) {
        let mut before = None;
        for role in roles {
            match before.replace(role) {
                Some(before) => self.next[before][role] += weight,
                None => self.first[role] += weight,
            }
        }
        if let Some(role) = before {
            self.last[role] += weight;
        }
    }

    /// The probabilities for these counts. Prefixes stand first, and a stem must follow them.
    pub fn normalised(&self) -> Self {
        let row = |counts: ByRole<f64>, last: Option<f64>| {
            let barred = last.map_or(Role::Suffix, |_| Role::Prefix);
            let weights = ByRole::from_fn(|role| f64::from(role != barred) * (counts[role] + 1.0));
            let last = last.map_or(0.0, |count| count + 1.0);
            let total = weights.0.iter().sum::<f64>() + last;
            (ByRole::from_fn(|role| weights[role] / total), last / total)
        };
        let rows = ByRole::from_fn(|role| {
            let last = (role != Role::Prefix).then_some(self.last[role]);
            row(self.next[role], last)
        });
        Self {
            first: row(self.first, None).0,
            next: ByRole::from_fn(|role| rows[role].0),
            last: ByRole::from_fn(|role| rows[role].1),
        }
    }
}

/// The scores of a word's possible morphs.
#[derive(Default)]
pub(super) struct Chart {
    pub scores: BySpan<ByRole<f64>>,
    /// The part of a stem's score that it would have if no other word used it.
    pub as_new_stem: BySpan<f64>,
}

impl Chart {
    /// Gives `visit` each morph with its posterior, and adds the expected steps to `taken`.
    pub fn posteriors(
        &self,
        word: Word<'_>,
        steps: &Steps,
        taken: &mut Steps,
        mut visit: impl FnMut(Morph, f64),
    ) {
        let length = word.len();
        let [mut entering, mut ended, mut leaving] = [[ByRole::<f64>::default(); PLACES]; 3];
        for start in 0..length {
            entering[start] = ByRole::from_fn(|role| match start {
                0 => steps.first[role],
                _ => sum(|before| ended[start][before] * steps.next[before][role]),
            });
            for (end, scores) in self.starting_at(start, word) {
                for role in ROLES {
                    ended[end][role] += entering[start][role] * scores[role];
                }
            }
        }
        let total = sum(|role| ended[length][role] * steps.last[role]);
        if !total.is_normal() {
            return;
        }
        for role in ROLES {
            leaving[length][role] = steps.last[role] / total;
            taken.last[role] += ended[length][role] * leaving[length][role];
        }
        for start in (0..length).rev() {
            let mut rest = ByRole::<f64>::default();
            for (end, scores) in self.starting_at(start, word) {
                for role in ROLES {
                    let onward = scores[role] * leaving[end][role];
                    rest[role] += onward;
                    visit(Morph { start, end, role }, entering[start][role] * onward);
                }
            }
            for role in ROLES {
                if start == 0 {
                    taken.first[role] += steps.first[role] * rest[role];
                }
                for before in ROLES {
                    let onward = steps.next[before][role] * rest[role];
                    leaving[start][before] += onward;
                    taken.next[before][role] += ended[start][before] * onward;
                }
            }
        }
    }

    /// The heaviest split, by Viterbi's search.
    pub fn best(&self, word: Word<'_>, steps: &Steps) -> Split {
        // For the best morph that ends here: its weight, its start and the role before it.
        let mut ended = [ByRole([(0.0, 0u8, Role::Stem); 3]); PLACES];
        for start in 0..word.len() {
            for role in ROLES {
                let (entering, before) = match start {
                    0 => (steps.first[role], role),
                    _ => heaviest(|before| ended[start][before].0 * steps.next[before][role]),
                };
                let ends = start + 1..=word.reach(start);
                let scores = &self.scores.0[start][ends.clone()];
                for (best, score) in ended[ends].iter_mut().zip(scores) {
                    if entering * score[role] > best[role].0 {
                        best[role] = (entering * score[role], start as u8, before);
                    }
                }
            }
        }
        let mut end = word.len();
        let (weight, mut role) = heaviest(|role| ended[end][role].0 * steps.last[role]);
        if !weight.is_normal() {
            return Split::whole(word);
        }
        let mut split = Split::default();
        while end > 0 {
            let (_, start, before) = ended[end][role];
            split.add(Morph::new(start.into()..end, role));
            end = start.into();
            role = before;
        }
        split
    }

    /// The end and the scores of each morph that can begin at `start`.
    #[inline]
    fn starting_at(
        &self,
        start: usize,
        word: Word<'_>,
    ) -> impl Iterator<Item = (usize, &ByRole<f64>)> {
        (start + 1..).zip(&self.scores.0[start][start + 1..=word.reach(start)])
    }
}

#[inline]
fn sum(term: impl Fn(Role) -> f64) -> f64 {
    ROLES.into_iter().map(term).sum()
}

#[inline]
fn heaviest(weight: impl Fn(Role) -> f64) -> (f64, Role) {
    let weighed = ROLES.into_iter().map(|role| (weight(role), role));
    weighed.fold((0.0, Role::Stem), |a, b| if b.0 > a.0 { b } else { a })
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    /// Every split of `word`, allowed or not, with its weight.
    fn enumerate(chart: &Chart, word: Word<'_>, steps: &Steps) -> Vec<(Split, f64)> {
        let splits = (0..4usize.pow(word.len() as u32)).map(|code| {
            let marks =
                |role| (0..word.len()).filter(move |at| code >> (2 * at) & 3 == role as usize);
            Split(ByRole::from_fn(|role| marks(role).map(|at| 1 << at).sum()))
        });
        let weigh = |split: Split| {
            let morphs: Vec<Morph> = split.morphs(word.len()).collect();
            let scores = morphs
                .iter()
                .map(|m| chart.scores.0[m.start][m.end][m.role]);
            let between = morphs.windows(2).map(|m| steps.next[m[0].role][m[1].role]);
            let edges = steps.first[morphs[0].role] * steps.last[morphs[morphs.len() - 1].role];
            (split, edges * scores.chain(between).product::<f64>())
        };
        splits.filter(|split| split.fits(word)).map(weigh).collect()
    }

    fn numbers(steps: &Steps) -> impl Iterator<Item = f64> {
        let rows = [steps.first, steps.last].into_iter().chain(steps.next.0);
        rows.flat_map(|row| row.0)
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn sums_and_the_best_split_agree_with_enumeration(
            length in 1..=6usize,
            seams in (0..64u64, 0..64u64),
            values in prop::collection::vec(0.01..3.0, 150),
        ) {
            let seams = seams.0 & seams.1 & ((1 << length) - 2);
            let word = Word { letters: &[0; 6][..length], seams };
            let mut values = values.into_iter();
            let mut draw = || ByRole::from_fn(|_| values.next().unwrap());
            let counts = Steps { first: draw(), next: ByRole::from_fn(|_| draw()), last: draw() };
            let steps = counts.normalised();
            let mut chart = Chart::default();
            for row in &mut chart.scores.0[..length] {
                row[..=length].fill_with(&mut draw);
            }

            let splits = enumerate(&chart, word, &steps);
            let total: f64 = splits.iter().map(|split| split.1).sum();
            let mut taken = Steps::default();
            let mut expected = Steps::default();
            chart.posteriors(word, &steps, &mut taken, |morph, posterior| {
                let with_it = splits.iter().filter(|s| s.0.morphs(length).any(|m| m == morph));
                assert!((with_it.map(|s| s.1).sum::<f64>() / total - posterior).abs() < 1e-12);
            });
            for (split, weight) in &splits {
                expected.add(split.morphs(length).map(|morph| morph.role), weight / total);
            }
            prop_assert!(numbers(&taken).zip(numbers(&expected)).all(|(a, b)| (a - b).abs() < 1e-12));
            let best = splits.iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
            prop_assert_eq!(chart.best(word, &steps), best.0);
        }
    }
}
