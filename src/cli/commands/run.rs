//! `morphcut run`.

use crate::cli::arguments::{Global, Running, stdout, write_result};
use crate::cli::summary::summary;
use crate::corpus::sample;
use crate::{Context, Result};

/// Do the whole job: split, align, label, train, reduce and report
///
/// The source is analysed or raw. With no --lang or -m, raw text has its morphemes discovered.
/// With no files it runs on an embedded sample.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut run --lang ar --source train.ar --target train.en \\\n      --apply test.ar --out out"
)]
pub struct Run {
    /// Print a line for each iteration of training
    #[arg(short, long, display_order = 800)]
    pub verbose: bool,
    /// Print the report as JSON
    #[arg(long, display_order = 801)]
    json: bool,
    #[command(flatten)]
    running: Running,
}

impl Run {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        let is_on_sample = self.running.is_on_sample(global);
        let corpus = self.running.corpus(global);
        let mut options = self.running.options(global);
        if is_on_sample {
            context
                .note("no --source, so this is the embedded sample, which a language model wrote");
            if options.apply.is_empty() {
                options.apply.push(sample::test_set());
            }
        }
        let report = crate::run(&corpus, &options, context)?;
        context.note(format!(
            "wrote {}\n",
            options.out.join("report.html").display()
        ));
        write_result(self.json, &report, &summary(&report), &mut stdout())
    }
}
