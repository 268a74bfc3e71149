//! How likely a morph that no other word has is to be spelt as it is.
//!
//! A stem draws a length, and then each letter given the one before, as the known stems do.
//! An affix is short, and draws its letters alone.

use super::letters::{Letter, MAX_LETTERS};
use rustc_hash::FxHashMap;

/// Letter bigrams are smoothed with this many observations of the single letters' frequencies.
const SMOOTHING: f64 = 100.0;
/// Keeps the product over the longest word within the range of a float.
const RAREST_LETTER: f64 = 1e-6;
const USUAL_STEM_LETTERS: f64 = 5.0;
/// The weight of the prior on stem lengths, relative to the number of stems seen.
const USUAL_SHARE: f64 = 0.1;
/// The probability that an affix has another letter, in a geometric distribution of lengths.
const AFFIX_GOES_ON: f64 = 0.6;

/// A value for each length of a morph.
pub(super) type ByLength = [f64; MAX_LETTERS + 1];

/// The letters and lengths of the distinct stems.
pub(super) struct StemTally {
    firsts: Vec<f64>,
    pairs: FxHashMap<(Letter, Letter), f64>,
    as_former: Vec<f64>,
    as_latter: Vec<f64>,
    lengths: ByLength,
}

impl StemTally {
    pub fn new(alphabet: usize) -> Self {
        Self {
            firsts: vec![0.0; alphabet],
            pairs: FxHashMap::default(),
            as_former: vec![0.0; alphabet],
            as_latter: vec![0.0; alphabet],
            lengths: [0.0; _],
        }
    }

    pub fn add(&mut self, stem: &[Letter], weight: f64) {
        self.lengths[stem.len()] += weight;
        self.firsts[stem[0] as usize] += weight;
        for pair in stem.windows(2) {
            *self.pairs.entry((pair[0], pair[1])).or_default() += weight;
            self.as_former[pair[0] as usize] += weight;
            self.as_latter[pair[1] as usize] += weight;
        }
    }

    /// Whole words are longer than stems, so a tally of them must not set the lengths.
    pub fn forget_lengths(&mut self) {
        self.lengths = [0.0; _];
    }
}

/// The probabilities of one letter of a word.
#[derive(Clone, Copy, Default)]
pub(super) struct LetterOdds {
    pub anywhere: f64,
    pub starting_a_stem: f64,
    pub inside_a_stem: f64,
}

pub(super) struct Spelling {
    shares: Vec<f64>,
    stems: StemTally,
    firsts: f64,
    pairs: f64,
    pub stem_lengths: ByLength,
    pub affix_lengths: ByLength,
}

/// Each letter's share of all letters, from their counts.
pub(super) fn shares(counts: &[u64]) -> Vec<f64> {
    let total: f64 = counts.iter().map(|&count| count as f64 + 1.0).sum();
    counts.iter().map(|&n| (n as f64 + 1.0) / total).collect()
}

impl Spelling {
    pub fn new(shares: Vec<f64>, stems: StemTally) -> Self {
        let known: f64 = stems.lengths.iter().sum();
        let mut stem_lengths = [0.0; _];
        let mut affix_lengths = [0.0; _];
        let mean = USUAL_STEM_LETTERS - 1.0;
        let mut poisson = (-mean).exp();
        let mut tail = 0.2;
        let mut affix = 1.0 - AFFIX_GOES_ON;
        for length in 1..=MAX_LETTERS {
            // The geometric tail leaves room for names and loan words.
            let usual = 0.95 * poisson + 0.05 * tail;
            let weight = USUAL_SHARE * known + 1.0;
            stem_lengths[length] = (stems.lengths[length] + weight * usual) / (known + weight);
            affix_lengths[length] = affix;
            poisson *= mean / length as f64;
            tail *= 0.8;
            affix *= AFFIX_GOES_ON;
        }
        Self {
            shares,
            firsts: stems.firsts.iter().sum(),
            pairs: stems.as_latter.iter().sum(),
            stems,
            stem_lengths,
            affix_lengths,
        }
    }

    #[inline]
    pub fn odds(&self, before: Option<Letter>, letter: Letter) -> LetterOdds {
        let Some(&share) = self.shares.get(letter as usize) else {
            return LetterOdds {
                anywhere: RAREST_LETTER,
                starting_a_stem: RAREST_LETTER,
                inside_a_stem: RAREST_LETTER,
            };
        };
        let smooth = |count: f64, total: f64, prior: f64| {
            ((count + SMOOTHING * prior) / (total + SMOOTHING)).max(RAREST_LETTER)
        };
        let stems = &self.stems;
        let inner = smooth(stems.as_latter[letter as usize], self.pairs, share);
        let after = |before: Letter| {
            let total = *stems.as_former.get(before as usize)?;
            let count = stems.pairs.get(&(before, letter)).copied();
            Some(smooth(count.unwrap_or(0.0), total, inner))
        };
        LetterOdds {
            anywhere: share.max(RAREST_LETTER),
            starting_a_stem: smooth(stems.firsts[letter as usize], self.firsts, share),
            inside_a_stem: before.and_then(after).unwrap_or(inner),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_distribution_sums_to_one() {
        let mut stems = StemTally::new(3);
        stems.add(&[0, 1, 1, 2], 40.0);
        stems.add(&[2, 0], 0.5);
        let spelling = Spelling::new(shares(&[5, 0, 9]), stems);
        let assert_one = |sum: f64| assert!((sum - 1.0).abs() < 1e-4, "{sum}");
        for before in [None, Some(0), Some(1), Some(2), Some(7)] {
            let odds = [0, 1, 2].map(|letter| spelling.odds(before, letter));
            assert_one(odds.iter().map(|odds| odds.anywhere).sum());
            assert_one(odds.iter().map(|odds| odds.starting_a_stem).sum());
            assert_one(odds.iter().map(|odds| odds.inside_a_stem).sum());
        }
        assert_one(spelling.stem_lengths.iter().sum());
        assert_one(spelling.affix_lengths.iter().sum());
    }
}
