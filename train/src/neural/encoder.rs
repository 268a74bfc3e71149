//! Training the top of a pretrained encoder along with the BiLSTM-CRF that reads it.

use super::adamw::DenseAdam;
use morphcut_corpus::columns::Rows;
use morphcut_models::neural::{Encoder, Pieces};
use morphcut_runtime::Result;
use std::ops::Range;
use std::sync::Arc;

/// How often a trained weight is in memory: itself, its derivative, two moments, the mean, the best
/// mean, and the model that is scored with its stored form.
pub const ENCODER_COPIES: usize = 8;
/// With an encoder, a longer sentence is trained on in parts.
pub const ENCODER_TOKENS: usize = 128;
/// A step's sentences go through the encoder in groups of about so many pieces, which bounds its memory.
pub(super) const PIECES_AT_ONCE: usize = 1024;
/// The rates of the pretrained weights and of the new ones, as shares of the BiLSTM's.
const RATE_SHARES: [f32; 2] = [0.02, 0.1];
/// The rates rise from zero over so many steps.
const WARM_UP: u64 = 20;

/// Takes what an encoder adds to the tokens' inputs, and gives the loss's derivative for that.
pub type Above<'a> = &'a mut dyn FnMut(&[f32]) -> Result<Vec<f32>>;

/// An encoder of which some weights can be trained. The trainer holds those, as one vector.
pub trait Trainable: Sync {
    /// Tells it from any other, for a checkpoint.
    fn identity(&self) -> String;

    /// The weights to start from, and how many at their start are pretrained.
    fn first_weights(&self) -> Result<(Vec<f32>, usize)>;

    /// The pieces of some of a sentence's rows. With `has_roles`, rows are morphemes.
    fn cut(&self, rows: Rows<'_>, range: Range<usize>, has_roles: bool) -> Result<Pieces>;

    /// Encodes some texts for the network `above`, and adds the derivative for `weights` to `gradient`.
    fn learn(
        &self,
        weights: &[f32],
        texts: &[&Pieces],
        gradient: &mut [f32],
        above: Above<'_>,
    ) -> Result<()>;

    /// The encoder with these weights, as a tagger applies it.
    fn apply(&self, weights: &[f32]) -> Result<Arc<dyn Encoder>>;
}

/// An encoder's weights while they are trained. With no encoder it has none.
#[derive(Default)]
pub(super) struct Tuning {
    pub weights: Vec<f32>,
    /// That of the step in hand.
    pub gradient: Vec<f32>,
    pub moments: [Vec<f32>; 2],
    pretrained: usize,
}

impl Tuning {
    pub fn new(encoder: &dyn Trainable) -> Result<Self> {
        let (weights, pretrained) = encoder.first_weights()?;
        let zeros = || vec![0.0; weights.len()];
        Ok(Self {
            gradient: zeros(),
            moments: [zeros(), zeros()],
            weights,
            pretrained,
        })
    }

    /// Moves the weights as `adam` says, and clears the gradient.
    pub fn step(&mut self, adam: DenseAdam) {
        let warmth = adam.steps.min(WARM_UP) as f32 / WARM_UP as f32;
        let parts = [0..self.pretrained, self.pretrained..self.weights.len()];
        for (part, share) in parts.into_iter().zip(RATE_SHARES) {
            let [means, squares] = &mut self.moments;
            let vectors =
                [&mut self.weights, means, squares].map(|vector| &mut vector[part.clone()]);
            adam.update(share * warmth, &mut self.gradient[part], vectors);
        }
    }
}
