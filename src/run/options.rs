//! The options of the whole job.

use crate::corpus::Prepared;
use crate::reduce::check_threshold;
use crate::train::Trainer;
use crate::{
    Corpus, Error, Kind, LabelOptions, ReduceOptions, Result, Source, Tagger, Task, TrainOptions,
};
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
    /// Whether to glue back the unlinked affixes that change how their stem is translated, and to
    /// keep those that English needs. Without, all are deleted, as in the published method.
    pub merge: bool,
    /// Learn from the corpus alone. Otherwise a CRF for raw Arabic or Persian starts from the
    /// [built-in tagger](crate::Tagger::built_in), if it has the same features and the same analyser.
    pub from_scratch: bool,
    /// Train on every pair. Otherwise, of a corpus of over a million, the tagger learns from an even
    /// sample of that many. Every pair is aligned and reduced either way.
    pub all_pairs: bool,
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
    /// Leave the capital letters in `target.tok`. Aligning ignores them either way.
    pub keep_case: bool,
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
            from_scratch: false,
            all_pairs: false,
            reorder: false,
            threshold: None,
            keep: Vec::new(),
            match_length: false,
            escape_moses: false,
            keep_case: false,
            seed: 1,
        }
    }
}

impl RunOptions {
    /// Refuses options that are out of range, or that contradict each other.
    pub(super) fn check(&self) -> Result<()> {
        check_threshold(self.threshold)?;
        let given = [
            (self.threshold.is_some(), "threshold"),
            (self.match_length, "match_length"),
            (!self.deletion, "no_deletion"),
        ];
        let mut given = given.into_iter().filter(|&(is_given, _)| is_given);
        match (given.next(), given.next()) {
            (Some((_, first)), Some((_, second))) => Err(Error::options(
                format!(
                    "the option `{first}` and the option `{second}` both say how much to delete"
                ),
                "give one",
            )),
            _ => Ok(()),
        }
    }

    pub(super) fn training(&self, corpus: &Corpus) -> TrainOptions {
        TrainOptions {
            task: self.train.task.or(Some(Task::Deletion)),
            rules: corpus.rules.clone(),
            // A kind that has no checkpoints still resumes the steps before its own.
            resume: self.train.resume && self.train.takes("resume"),
            ..self.train.clone()
        }
    }

    /// Whether the tagger to be trained has the kind and the features of a shipped one.
    pub(super) fn can_start_from_shipped(&self) -> bool {
        self.train.kind == Kind::Crf && self.train.template.is_none() && self.train.init.is_none()
    }

    /// The shipped tagger that the run builds on, if any. Every kind starts from its glue.
    pub(super) fn shipped(&self, corpus: &Corpus) -> Result<Option<Tagger>> {
        let is_usual = self.deletion
            && self.merge
            && !self.label.merge
            && self.train.task != Some(Task::Plain);
        let raw = corpus
            .raw
            .as_ref()
            .filter(|raw| raw.analyser.is_none() && raw.scheme.is_none());
        match raw.and_then(|raw| raw.language) {
            Some(language) if is_usual && !self.from_scratch => Tagger::shipped(language),
            _ => Ok(None),
        }
    }

    pub(super) fn reducing(&self, corpus: &Corpus) -> ReduceOptions {
        ReduceOptions {
            escape_moses: self.escape_moses,
            format: corpus.format,
            ..ReduceOptions::default()
        }
    }

    /// The options as they apply to this corpus and task.
    pub(super) fn for_corpus(&self, corpus: &Prepared, trainer: &Trainer<'_>) -> Self {
        let mut options = self.clone();
        // Given links are all or nothing, and CRF++'s model has no soft labels.
        options.label.soft &= !corpus.is_linked && trainer.task() != Some(Task::Plain);
        options
    }
}
