//! Features whose weights go straight to the labels' scores, past the LSTM.
//!
//! A network is slow to learn what one pair of words does to one affix, which a linear model
//! learns at once. The features are a CRF's, hashed into a table of a fixed size.

use morphcut_features::{Expander, FeatureKey, Order, Templates};

/// The templates of a network's direct features, and the size of their table.
#[derive(Clone)]
pub struct Direct {
    /// The templates, of which only the `U` lines count.
    pub templates: Templates,
    /// How many rows the table has: at least one.
    pub rows: usize,
}

impl Direct {
    /// The rows of one token's features. The expander must have loaded its sentence.
    pub fn look_up<'a>(
        &self,
        expander: &mut Expander,
        token: usize,
        keys: &'a mut Vec<FeatureKey>,
    ) -> impl Iterator<Item = u32> + use<'a> {
        keys.clear();
        expander.keys(&self.templates, Order::Node, &[token], keys);
        let rows = self.rows;
        keys.iter().map(move |key| key.bucket(rows) as u32)
    }

    /// Adds the weights in those rows to a token's `scores`.
    #[inline]
    pub fn add_scores(rows: &[u32], table: &[f32], scores: &mut [f32]) {
        let labels = scores.len();
        for (label, score) in scores.iter_mut().enumerate() {
            *score += rows
                .iter()
                .map(|&row| table[row as usize * labels + label])
                .sum::<f32>();
        }
    }
}
