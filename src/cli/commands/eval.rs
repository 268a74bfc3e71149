//! `morphcut eval`.

use crate::cli::arguments::{Applying, Global, attribute_tagger, write_json};
use crate::cli::percent::points;
use crate::internal::with_commas;
use crate::{Result, Scores, Tagger};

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
    pub fn execute(self, global: &Global) -> Result<()> {
        self.files.apply_any(global, |model, input, output| {
            let scores = match attribute_tagger(model)? {
                Some(tagger) => tagger.evaluate(input)?,
                None => Tagger::open(model)?.evaluate(input)?,
            };
            if self.json {
                write_json(&scores, output)
            } else {
                output.write(table(&scores).as_bytes())
            }
        })
    }
}

fn table(scores: &Scores) -> String {
    let mut text = format!(
        "accuracy        {} of {} tokens\n",
        points(scores.accuracy),
        with_commas(scores.tokens)
    );
    if let (Some(accuracy), Some(affixes)) = (scores.affix_accuracy, scores.affixes) {
        text += &format!(
            "affix accuracy  {} of {} affixes\n",
            points(accuracy),
            with_commas(affixes)
        );
    }
    if let Some(f1) = scores.chunk_f1 {
        text += &format!("chunk F1        {}\n", points(f1));
    }
    text += "\nprecision   recall       F1  label\n";
    for (name, rates) in &scores.labels {
        let [precision, recall, f1] = [rates.precision, rates.recall, rates.f1].map(points);
        text += &format!("{precision:>9}{recall:>9}{f1:>9}  {name}\n");
    }
    text
}
