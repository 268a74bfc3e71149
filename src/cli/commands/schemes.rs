//! `morphcut schemes`.

use crate::cli::arguments::{Global, LinksFor, Sides, stdout};
use crate::schemes::Survey;
use crate::{Context, Result};
use std::path::PathBuf;

/// Tabulate tokens, types, unknown tokens and link shapes of a Persian corpus under each scheme
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut schemes --source train.fa --target train.en --test test.fa \\\n      --schemes all,en-like --out out"
)]
#[command(mut_group("sides", |group| group.required(true)))]
pub struct Schemes {
    #[command(flatten)]
    sides: Sides,
    /// Raw Persian in which to count unknown tokens
    #[arg(long, value_name = "FILE")]
    test: Option<PathBuf>,
    /// Names of schemes or scheme files, to set beside whole words [default: all eleven]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    schemes: Vec<String>,
    /// The folder for schemes.csv and schemes.html
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    links_for: LinksFor,
}

impl Schemes {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        let survey = Survey {
            corpus: self.sides.corpus(global),
            test: self.test.map(|path| global.source(path)),
            schemes: self.schemes,
            encoding: global.encoding,
            links_for: self.links_for.links_for,
        };
        stdout().write(&survey.write(&self.out, context)?)
    }
}
