//! A tiny encoder with random weights, for the tests of this crate and of the program.

use morphcut_runtime::random::Random;
use safetensors::Dtype;
use safetensors::tensor::TensorView;
use serde_json::json;
use std::path::Path;

/// Sizes that fill no panel evenly. A head lies across two panels, and a window has 14 pieces of text.
const WIDTH: usize = 72;
const INNER: usize = 70;
const POSITIONS: usize = 16;
const LAYERS: usize = 3;

/// Writes a BERT encoder whose pieces are Latin and Arabic letters.
pub fn write(folder: &Path, seed: u64) -> std::io::Result<()> {
    let letters = ('a'..='z').chain('\u{621}'..='\u{64a}');
    let pieces = letters.flat_map(|letter| [letter.to_string(), format!("##{letter}")]);
    let pieces = ["[UNK]", "[CLS]", "[SEP]"]
        .map(String::from)
        .into_iter()
        .chain(pieces);
    let vocabulary: serde_json::Map<_, _> = pieces
        .zip(0..)
        .map(|(piece, number): (_, u32)| (piece, number.into()))
        .collect();

    let mut shapes = vec![
        (
            "embeddings.word_embeddings.weight".to_owned(),
            vec![vocabulary.len(), WIDTH],
        ),
        (
            "embeddings.position_embeddings.weight".to_owned(),
            vec![POSITIONS, WIDTH],
        ),
        (
            "embeddings.token_type_embeddings.weight".to_owned(),
            vec![2, WIDTH],
        ),
    ];
    let mut add = |name: String, shape: &[usize]| {
        shapes.extend([
            (format!("{name}.weight"), shape.to_vec()),
            (format!("{name}.bias"), shape[..1].to_vec()),
        ]);
    };
    add("embeddings.LayerNorm".into(), &[WIDTH]);
    for layer in 0..LAYERS {
        for (name, shape) in [
            ("attention.self.query", &[WIDTH, WIDTH][..]),
            ("attention.self.key", &[WIDTH, WIDTH]),
            ("attention.self.value", &[WIDTH, WIDTH]),
            ("attention.output.dense", &[WIDTH, WIDTH]),
            ("attention.output.LayerNorm", &[WIDTH]),
            ("intermediate.dense", &[INNER, WIDTH]),
            ("output.dense", &[WIDTH, INNER]),
            ("output.LayerNorm", &[WIDTH]),
        ] {
            add(format!("encoder.layer.{layer}.{name}"), shape);
        }
    }
    let mut random = Random::new(seed);
    let tensors: Vec<Vec<u8>> = (shapes.iter())
        .map(|(name, shape)| {
            let mean = f32::from(name.ends_with("LayerNorm.weight"));
            (0..shape.iter().product())
                .flat_map(|_: usize| (mean + random.within(0.2)).to_le_bytes())
                .collect()
        })
        .collect();
    let views = shapes.iter().zip(&tensors).map(|((name, shape), bytes)| {
        (
            format!("bert.{name}"),
            TensorView::new(Dtype::F32, shape.clone(), bytes).expect("the bytes fit the shape"),
        )
    });
    let weights = safetensors::serialize(views, None).map_err(std::io::Error::other)?;

    let config = json!({
        "model_type": "bert", "hidden_size": WIDTH, "intermediate_size": INNER, "num_attention_heads": 3,
        "num_hidden_layers": LAYERS, "max_position_embeddings": POSITIONS,
    });
    let tokenizer = json!({
        "normalizer": {"type": "Lowercase"},
        "pre_tokenizer": {"type": "BertPreTokenizer"},
        "post_processor": {"type": "BertProcessing", "cls": ["[CLS]", 1], "sep": ["[SEP]", 2]},
        "model": {"type": "WordPiece", "unk_token": "[UNK]", "continuing_subword_prefix": "##", "max_input_chars_per_word": 100, "vocab": vocabulary},
    });
    std::fs::create_dir_all(folder)?;
    std::fs::write(folder.join("config.json"), config.to_string())?;
    std::fs::write(folder.join("tokenizer.json"), tokenizer.to_string())?;
    std::fs::write(folder.join("model.safetensors"), weights)
}
