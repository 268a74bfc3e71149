//! An encoder's `config.json`.

use morphcut_runtime::{Error, Result, quote};
use serde::Deserialize;

const ROBERTA_TYPES: [&str; 3] = ["xlm-roberta", "roberta", "camembert"];
/// No encoder comes near this in any dimension, and products of two such numbers cannot overflow.
const LARGEST: usize = 1 << 16;
/// A window needs room for its two marks and some pieces.
const FEWEST_POSITIONS: usize = 8;

/// The fields have the file's names.
#[derive(Clone, Debug, Deserialize)]
pub struct Config {
    pub hidden_size: usize,
    pub intermediate_size: usize,
    pub num_attention_heads: usize,
    pub num_hidden_layers: usize,
    pub max_position_embeddings: usize,
    #[serde(default = "usual_epsilon")]
    pub layer_norm_eps: f32,
    /// The row of a window's first position. RoBERTa's count on from the padding piece's number.
    #[serde(skip)]
    pub first_position: usize,
}

fn usual_epsilon() -> f32 {
    1e-12
}

#[derive(Deserialize)]
struct Architecture {
    model_type: Option<String>,
    hidden_act: Option<String>,
    position_embedding_type: Option<String>,
    pad_token_id: Option<u16>,
}

impl Config {
    pub fn parse(json: &[u8]) -> Result<Self> {
        let remedy =
            "choose an encoder of the BERT or XLM-R family, such as FacebookAI/xlm-roberta-base";
        let unreadable = |error: serde_json::Error| {
            Error::model(
                format!("this is no encoder's configuration: {error}"),
                remedy,
            )
        };
        let given: Architecture = serde_json::from_slice(json).map_err(unreadable)?;
        let is_roberta =
            (given.model_type.as_deref()).is_some_and(|name| ROBERTA_TYPES.contains(&name));
        for (field, value, known) in [
            (
                "model_type",
                given.model_type.filter(|_| !is_roberta),
                "bert",
            ),
            ("hidden_act", given.hidden_act, "gelu"),
            (
                "position_embedding_type",
                given.position_embedding_type,
                "absolute",
            ),
        ] {
            if let Some(value) = value.filter(|value| value != known) {
                let cause = format!(
                    "morphcut cannot run an encoder whose {field} is {}",
                    quote(&value)
                );
                return Err(Error::model(cause, remedy));
            }
        }
        let mut config: Self = serde_json::from_slice(json).map_err(unreadable)?;
        if is_roberta {
            config.first_position = usize::from(given.pad_token_id.unwrap_or(1)) + 1;
        }
        let sizes = [
            config.hidden_size,
            config.intermediate_size,
            config.num_attention_heads,
            config.num_hidden_layers,
            config.max_position_embeddings,
        ];
        let is_sound = sizes.iter().all(|size| (1..=LARGEST).contains(size))
            && config
                .hidden_size
                .is_multiple_of(config.num_attention_heads)
            && config.positions() >= FEWEST_POSITIONS
            && config.layer_norm_eps > 0.0;
        let unsound = || Error::model("the encoder's sizes do not fit together", remedy);
        is_sound.then_some(config).ok_or_else(unsound)
    }

    /// The most pieces that the encoder can read at once.
    pub fn positions(&self) -> usize {
        self.max_position_embeddings
            .saturating_sub(self.first_position)
    }
}
