//! What a BiLSTM-CRF needs of a pretrained encoder beneath it. Together they are a transformer tagger.

use morphcut_corpus::columns::Rows;
use morphcut_runtime::Result;
use serde::{Deserialize, Serialize};

/// A trained encoder, which gives each token a vector to add to its embeddings.
pub trait Encoder: Send + Sync {
    /// The vectors of a sentence's rows, one after another. With `has_roles`, rows are morphemes.
    fn inputs(&self, rows: Rows<'_>, has_roles: bool) -> Result<Vec<f32>>;

    /// What a model file says about it.
    fn settings(&self) -> EncoderSettings;

    /// The weights that were trained, as a model file holds them: two bytes each.
    fn stored(&self) -> &[u8];
}

/// The length of an encoder's vectors, and of a new network's embeddings.
pub const INPUT_WIDTH: usize = 64;

/// All that finds a pretrained encoder's files again.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct EncoderName {
    /// Its name on the Hugging Face hub, or its folder.
    pub name: String,
    /// Its commit, if it is from the hub.
    pub revision: Option<String>,
    /// The checksum of its configuration, tokenizer and weights.
    pub sha256: String,
}

/// Which encoder a tagger has, and how much of it is in the tagger's own file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct EncoderSettings {
    /// The pretrained encoder.
    #[serde(flatten)]
    pub encoder: EncoderName,
    /// How many of its top layers were trained.
    pub trained_layers: usize,
}

/// A sentence as an encoder's tokenizer has cut it.
#[derive(Clone, Default)]
pub struct Pieces {
    /// Each piece's number in the encoder's vocabulary.
    pub numbers: Vec<u32>,
    /// For each token, the index of its word's first piece, of the last, and of the one it stands in.
    pub of_token: Vec<[u32; 3]>,
}
