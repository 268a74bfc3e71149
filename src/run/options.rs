//! The options of the whole job.

use crate::{LabelOptions, Source, TrainOptions};
use std::path::PathBuf;

/// How to do the whole job.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RunOptions {
    /// The folder for the outputs.
    pub out: PathBuf,
    /// Further files to reduce, such as dev and test sets.
    pub apply: Vec<Source>,
    /// How links become labels. Here they are soft by default.
    pub label: LabelOptions,
    /// How to train.
    pub train: TrainOptions,
    /// Whether to delete at all. Without, the text is only split, as by a scheme alone.
    pub deletion: bool,
    /// Whether to glue back the unlinked affixes that change how their stem is translated.
    /// Without, all are deleted, as in the published method.
    pub merge: bool,
    /// Whether to put the reduced text into the target's order. The model then does so too.
    pub reorder: bool,
    /// The probability above which an affix is deleted. The model keeps it.
    pub threshold: Option<f32>,
    /// Forms and tags of affixes that are never deleted, besides negations. The model keeps them.
    pub keep: Vec<String>,
    /// Choose the threshold that makes the reduced text as long as the target.
    pub match_length: bool,
    /// Write the characters that Moses reserves as XML entities.
    pub escape_moses: bool,
    /// Decides which pairs are held back, and the order in which discovery visits words.
    pub seed: u64,
}

impl Default for RunOptions {
    fn default() -> Self {
        Self {
            out: "morphcut-out".into(),
            apply: Vec::new(),
            label: LabelOptions {
                soft: true,
                ..LabelOptions::default()
            },
            train: TrainOptions::default(),
            deletion: true,
            merge: true,
            reorder: false,
            threshold: None,
            keep: Vec::new(),
            match_length: false,
            escape_moses: false,
            seed: 1,
        }
    }
}
