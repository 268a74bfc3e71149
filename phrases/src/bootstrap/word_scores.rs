//! Word translation probabilities: both directions smoothed, multiplied and renormalised.

use crate::lexicon::Lexicon;
use crate::vocabulary::Word;

pub struct WordScores {
    /// For each word, its links, one more for each word that it is linked with, and one for all
    /// others: the denominator of Laplace's estimate.
    smoothed: [Vec<f64>; 2],
    /// For each source word, the sum of its products.
    sums: Vec<f64>,
}

impl WordScores {
    pub fn new(lexicon: &Lexicon) -> Self {
        let mut scores = Self {
            smoothed: [0, 1].map(|side| {
                let words = lexicon.words[side].iter();
                words.map(|counts| counts.links as f64 + 1.0).collect()
            }),
            sums: Vec::new(),
        };
        for &[source, target] in lexicon.pairs.keys() {
            scores.smoothed[0][source as usize] += 1.0;
            scores.smoothed[1][target as usize] += 1.0;
        }
        scores.sums = scores.smoothed[0].iter().map(|all| all.powi(-2)).collect();
        for (&words, &count) in &lexicon.pairs {
            scores.sums[words[0] as usize] += scores.product(words, count);
        }
        scores
    }

    pub fn log_probability(&self, lexicon: &Lexicon, words: [Word; 2]) -> f32 {
        let count = lexicon.pairs.get(&words).copied().unwrap_or(0);
        (self.product(words, count) / self.sums[words[0] as usize]).ln() as f32
    }

    fn product(&self, [source, target]: [Word; 2], count: u64) -> f64 {
        let both = self.smoothed[0][source as usize] * self.smoothed[1][target as usize];
        (count as f64 + 1.0).powi(2) / both
    }
}
