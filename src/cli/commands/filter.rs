//! `morphcut filter`.

use crate::cli::arguments::{Global, RawSource, Sides, stdout, write_result};
use crate::filter::{FilterOptions, FilterReport, filter};
use crate::internal::{ratio, with_commas};
use crate::{Context, Error, Result};
use std::path::PathBuf;

/// Drop the pairs that do not translate each other
///
/// The kept pairs are written as they were typed, under their files' names. The others go to
/// dropped.tsv, each with its line, reason and score.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut filter --lang ar --source train.ar --target train.en --out kept"
)]
#[command(mut_group("sides", |group| group.required(true)))]
pub struct Filter {
    #[command(flatten)]
    sides: Sides,
    #[command(flatten)]
    raw: RawSource,
    /// The folder for the kept and the dropped pairs
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Also write each pair's score, one a line; a higher one is a surer translation
    #[arg(long, value_name = "FILE")]
    scores: Option<PathBuf>,
    /// Score with this model from `align --save`, instead of training on the corpus
    #[arg(short, long, value_name = "MODEL")]
    model: Option<PathBuf>,
    /// The least score to keep [default: found from the corpus]
    #[arg(long, value_name = "SCORE", allow_negative_numbers = true)]
    threshold: Option<f32>,
    /// Print the counts as JSON
    #[arg(long)]
    json: bool,
}

impl Filter {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        if self
            .threshold
            .is_some_and(|threshold| !threshold.is_finite())
        {
            return Err(Error::options(
                "the threshold is no score",
                "give a number such as 0.2",
            ));
        }
        let mut corpus = self.sides.corpus(global);
        corpus.raw = self.raw.options(global);
        let options = FilterOptions {
            out: self.out,
            scores: self.scores,
            model: self.model.map(|path| global.source(path)),
            threshold: self.threshold,
        };
        let report = filter(&corpus, &options, context)?;
        write_result(self.json, &report, &summary(&report), &mut stdout())
    }
}

fn summary(report: &FilterReport) -> String {
    let unrelated = format!(
        "dropped as unrelated, with a score below {:.3}",
        report.threshold
    );
    let rows = [
        (report.kept, "kept"),
        (report.dropped.unrelated, &unrelated),
        (report.dropped.untranslated, "dropped as untranslated"),
        (report.dropped.empty, "dropped as empty on a side"),
    ];
    let lines = rows.map(|(count, fate)| {
        let percent = 100.0 * ratio(count, report.pairs);
        format!("{:>13}{percent:>7.1}%  {fate}\n", with_commas(count))
    });
    lines.concat()
}
