//! `morphcut eval`.

use crate::cli::arguments::{Applying, Global, attribute_tagger, write_result};
use crate::cli::percent::points;
use crate::internal::with_commas;
use crate::{Context, Result, Scores, Tagger};

/// Score a tagger on a column file whose last column is the right label, or on a CRFsuite file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  morphcut eval -m tagger.model test.cols --json")]
pub struct Eval {
    #[command(flatten)]
    files: Applying,
    /// Print the scores as JSON
    #[arg(long)]
    json: bool,
}

impl Eval {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        self.files.apply(global, |model, input, output| {
            let scores = match attribute_tagger(model)? {
                Some(tagger) => tagger.evaluate(input, Some(context))?,
                None => Tagger::open(model)?.evaluate(input)?,
            };
            write_result(self.json, &scores, &table(&scores), output)
        })
    }
}

fn table(scores: &Scores) -> String {
    let share = |share, count| format!("{} of {}", points(share), with_commas(count));
    let mut text = format!(
        "accuracy        {} tokens\n",
        share(scores.accuracy, scores.tokens)
    );
    if let (Some(accuracy), Some(affixes)) = (scores.affix_accuracy, scores.affixes) {
        text += &format!("affix accuracy  {} affixes\n", share(accuracy, affixes));
    }
    if let Some(f1) = scores.chunk_f1 {
        text += &format!("chunk F1        {}\n", points(f1));
    }
    for (heading, rows) in [("chunk", &scores.chunks), ("label", &scores.labels)] {
        if !rows.is_empty() {
            text += &format!("\nprecision   recall       F1  {heading}\n");
        }
        for (name, rates) in rows {
            let [precision, recall, f1] = [rates.precision, rates.recall, rates.f1].map(points);
            text += &format!("{precision:>9}{recall:>9}{f1:>9}  {name}\n");
        }
    }
    text
}
