//! `morphcut compare`.

mod table;

use crate::cli::arguments::{Global, Tuning, kind_name, stdout, write_json};
use crate::compare::{Plan, compare};
use crate::{Context, Kind, Result, TrainOptions};
use std::path::PathBuf;

/// Train several kinds of tagger on the same columns, and set them side by side
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut compare --train train.cols --dev dev.cols --test test.cols --out out"
)]
pub struct Compare {
    /// Columns to train on; with only --model, they show which stems are unseen
    #[arg(long, value_name = "FILE", required_unless_present = "models")]
    train: Option<PathBuf>,
    /// Columns by which a bilstm stops, and on which every tagger is scored too
    #[arg(long, value_name = "FILE")]
    dev: Option<PathBuf>,
    /// Columns to score
    #[arg(long, value_name = "FILE")]
    test: PathBuf,
    /// The kinds to train [default: all that this build can train, or none with --model]
    #[arg(long, value_name = "A,B", value_delimiter = ',', requires = "train", value_parser = kind_name())]
    kinds: Vec<Kind>,
    /// A tagger that is already trained
    #[arg(short = 'm', long = "model", value_name = "MODEL", num_args = 1..)]
    models: Vec<PathBuf>,
    /// The folder for comparison.csv, comparison.html, further tables and the models
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Train a perceptron or bilstm with so many seeds, and count their spread in intervals and p-values
    #[arg(long, value_name = "N", default_value_t = 1, requires = "train", value_parser = clap::value_parser!(u16).range(1..=100))]
    seeds: u16,
    /// Also train each kind on a half, a quarter, an eighth and a sixteenth of the sentences
    #[arg(long, requires = "train")]
    learning_curve: bool,
    /// Also train the CRF without each group of templates; empty lines separate the groups
    #[arg(long, requires = "train")]
    ablation: bool,
    /// Print the table as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    tuning: Tuning,
}

impl Compare {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        let plan = Plan {
            train: self.train.map(|path| global.source(path)),
            test: global.source(&self.test),
            kinds: self.kinds,
            models: self.models.iter().map(|path| global.source(path)).collect(),
            options: TrainOptions {
                dev: self.dev.map(|path| global.source(path)),
                ..self.tuning.options(global)
            },
            seeds: self.seeds,
            learning_curve: self.learning_curve,
            ablation: self.ablation,
            out: self.out,
        };
        let comparison = compare(&plan, context)?;
        context.note(format!(
            "wrote {}\n",
            plan.out.join("comparison.html").display()
        ));
        if !self.json {
            return stdout().write(table::table(&comparison).as_bytes());
        }
        let tables = serde_json::json!({
            "taggers": comparison.rows,
            "p_values": comparison.p_values,
            "curve": comparison.curve,
            "ablation": comparison.ablation,
        });
        write_json(&tables, &mut stdout())
    }
}
