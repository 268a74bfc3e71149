//! The flags of the whole job.

use super::corpus::Labelling;
use super::global::Global;
use super::learning::Learning;
use super::sides::Sides;
use crate::{Corpus, LabelOptions, RunOptions};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Running {
    #[command(flatten)]
    sides: Sides,
    /// A further file to reduce, such as a test set
    #[arg(long, value_name = "FILE", num_args = 1..)]
    apply: Vec<PathBuf>,
    /// The folder for the model, the reduced texts and the reports
    #[arg(long, value_name = "DIR", default_value_os_t = RunOptions::default().out)]
    out: PathBuf,
    /// Delete an affix if its probability of deletion is above this [default: the best path]
    #[arg(long, value_name = "P")]
    threshold: Option<f32>,
    /// Forms or tags of affixes never to delete, besides negations; TAG* matches by prefix
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    keep: Vec<String>,
    /// Choose the threshold that makes the reduced text as long as the target
    #[arg(long)]
    match_length: bool,
    /// Write the characters that Moses reserves as XML entities
    #[arg(long)]
    escape_moses: bool,
    /// Leave the capital letters in target.tok
    #[arg(long)]
    keep_case: bool,
    /// Train on hard labels, not on each affix's probability of being kept
    #[arg(long, conflicts_with = "soft")]
    hard: bool,
    /// Also put the reduced text into English order; the model then does so too
    #[arg(long)]
    reorder: bool,
    /// Delete every affix that has no link, as the published method does, even one that English needs
    #[arg(long, alias = "no-merge")]
    no_glue: bool,
    /// Learn from the corpus alone, without starting from the built-in tagger of --lang
    #[arg(long)]
    from_scratch: bool,
    /// Train the tagger on every pair, not on a sample of a million
    #[arg(long)]
    all_pairs: bool,
    /// Only split the text, as for a scheme alone
    #[arg(long)]
    no_deletion: bool,
    #[command(flatten)]
    labelling: Labelling,
    #[command(flatten)]
    learning: Learning,
}

impl Running {
    /// Whether the flags name no corpus, so that the job runs on the embedded sample.
    pub fn is_on_sample(&self, global: &Global) -> bool {
        self.sides.given(global).is_none()
    }

    pub fn corpus(&self, global: &Global) -> Corpus {
        let corpus = self.sides.given(global).unwrap_or_else(Corpus::sample);
        self.labelling.corpus(global, corpus)
    }

    pub fn options(self, global: &Global) -> RunOptions {
        RunOptions {
            apply: self.apply.iter().map(|path| global.source(path)).collect(),
            label: LabelOptions {
                soft: !self.hard,
                ..self.labelling.options()
            },
            train: (self.learning).options(global, Some(&self.out.join("tagger.model"))),
            deletion: !self.no_deletion,
            merge: !self.no_glue,
            from_scratch: self.from_scratch,
            all_pairs: self.all_pairs,
            reorder: self.reorder,
            threshold: self.threshold,
            keep: self.keep,
            match_length: self.match_length,
            escape_moses: self.escape_moses,
            keep_case: self.keep_case,
            seed: global.seed,
            out: self.out,
        }
    }
}
