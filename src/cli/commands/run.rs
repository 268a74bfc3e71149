//! `morphcut run`.

use crate::cli::arguments::{Global, Labelling, Learning, Sides, stdout, write_json};
use crate::cli::summary::summary;
use crate::corpus::sample;
use crate::{Context, Corpus, LabelOptions, Result, RunOptions};
use std::path::PathBuf;

/// Do the whole job: split, align, label, train, reduce and report
///
/// The source is analysed or raw. With no --lang or -m, raw text has its morphemes discovered.
/// With no files it runs on an embedded sample.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut run --lang ar --source train.ar --target train.en \\\n      --apply test.ar --out out"
)]
pub struct Run {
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
    /// Train on hard labels, not on each affix's probability of being kept
    #[arg(long, conflicts_with = "soft")]
    hard: bool,
    /// Also put the reduced text into English order; the model then does so too
    #[arg(long)]
    reorder: bool,
    /// Delete every affix that has no link, even one that changes how its stem is translated
    #[arg(long, conflicts_with = "merge")]
    no_merge: bool,
    /// Only split the text, as for a scheme alone
    #[arg(long)]
    no_deletion: bool,
    /// Print a line for each iteration of training
    #[arg(short, long)]
    pub verbose: bool,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    labelling: Labelling,
    #[command(flatten)]
    learning: Learning,
}

impl Run {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        let mut apply: Vec<_> = self.apply.iter().map(|path| global.source(path)).collect();
        let corpus = match self.sides.given(global) {
            Some(corpus) => corpus,
            None => {
                context.note(
                    "no --source, so this is the embedded sample, which a language model wrote",
                );
                apply.extend(apply.is_empty().then(sample::test_set));
                Corpus::sample()
            }
        };
        let options = RunOptions {
            apply,
            label: LabelOptions {
                soft: !self.hard,
                ..self.labelling.options()
            },
            train: self
                .learning
                .options(global, Some(&self.out.join("tagger.model"))),
            deletion: !self.no_deletion,
            merge: !self.no_merge,
            reorder: self.reorder,
            threshold: self.threshold,
            keep: self.keep,
            match_length: self.match_length,
            escape_moses: self.escape_moses,
            seed: global.seed,
            out: self.out,
        };
        let report = crate::run(&self.labelling.corpus(global, corpus), &options, context)?;
        context.note(format!(
            "wrote {}\n",
            options.out.join("report.html").display()
        ));
        if self.json {
            write_json(&report, &mut stdout())
        } else {
            stdout().write(summary(&report).as_bytes())
        }
    }
}
