//! The options of training a tagger over attributes.

use crate::{Error, Kind, Result};

/// How to train an [`AttributeTagger`](crate::AttributeTagger).
/// The options have CRFsuite's meanings and defaults.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AttributeOptions {
    /// A CRF, trained by L-BFGS; or an averaged perceptron, which has no use for `c1` and `c2`.
    pub kind: Kind,
    /// The weight of the penalty Σ|w|.
    pub c1: f64,
    /// The weight of the penalty Σw².
    pub c2: f64,
    /// A feature has a weight only if its values in training sum to this or more. So at 0 a feature
    /// with a negative sum has none: set it to minus infinity for embeddings.
    pub min_freq: f64,
    /// Give each attribute a weight for every label, not only for those that it was seen with.
    pub all_possible_states: bool,
    /// Give every pair of labels a weight.
    pub all_possible_transitions: bool,
    /// The most iterations. With none, a CRF has no limit and a perceptron makes 100.
    pub max_iterations: Option<u32>,
    /// A CRF stops after three iterations that each change its objective by less than this share of
    /// it, and a perceptron once a sentence's share of wrong labels is below it on average.
    pub tolerance: f64,
    /// Decides a perceptron's order of sentences.
    pub seed: u64,
}

impl Default for AttributeOptions {
    fn default() -> Self {
        Self {
            kind: Kind::Crf,
            c1: 0.0,
            c2: 1.0,
            min_freq: 0.0,
            all_possible_states: false,
            all_possible_transitions: false,
            max_iterations: None,
            tolerance: 1e-6,
            seed: 1,
        }
    }
}

impl AttributeOptions {
    pub(crate) fn check(&self) -> Result<()> {
        if ![self.c1, self.c2, self.tolerance]
            .iter()
            .all(|size| (0.0..1e30).contains(size))
            || self.min_freq.is_nan()
        {
            return Err(Error::options(
                "a penalty or the tolerance is out of range",
                "give numbers of at least 0",
            ));
        }
        if !matches!(self.kind, Kind::Crf | Kind::Perceptron) {
            let cause = format!("the kind {} does not take attributes", self.kind);
            return Err(Error::options(cause, "choose crf or perceptron"));
        }
        Ok(())
    }
}
