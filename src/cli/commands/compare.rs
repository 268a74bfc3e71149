//! `morphcut compare`.

mod table;

use crate::cli::arguments::{Comparing, Global, stdout, write_result};
use crate::compare::{compare, tables};
use crate::{Context, Result};

/// Train several kinds of tagger on the same labels, and set them side by side
///
/// A parallel corpus is aligned once and cut into training, dev and test parts, and its models
/// reduce raw text. Or give column files of your own.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut compare --lang ar --source train.ar --target train.en --out out\n  morphcut compare --train train.cols --dev dev.cols --test test.cols --out out"
)]
pub struct Compare {
    /// Print the table as JSON
    #[arg(long, display_order = 801)]
    json: bool,
    #[command(flatten)]
    comparing: Comparing,
}

impl Compare {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        let plan = self.comparing.plan(global);
        let comparison = compare(&plan, context)?;
        context.note(format!(
            "wrote {}\n",
            plan.out.join("comparison.html").display()
        ));
        write_result(
            self.json,
            &tables(&comparison),
            &table::table(&comparison),
            &mut stdout(),
        )
    }
}
