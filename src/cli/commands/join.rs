//! `morphcut join`.

use crate::cli::arguments::{Analysing, Buckwalter, FORMATS, Filtering, Global, Named};
use crate::segment::join::{JoinBy, JoinTable, Joining, write_unfactored};
use crate::{Context, Error, Format, Result};
use std::path::PathBuf;
use std::str::FromStr;

/// Spell morphemes as words again: one line in, one line out
#[derive(clap::Args)]
#[command(after_help = "Example:\n  morphcut join --lang fa train.tok.fa")]
pub struct Join {
    #[command(flatten)]
    files: Filtering,
    /// Form of the input; factors is what `reduce --to factors` writes [default: detect the others]
    #[arg(long, value_name = "FORM", value_parser = Named::<Joined>::among([&FORMATS[..], &[FACTORS]].concat()))]
    format: Option<Joined>,
    /// For English: the spellings that `segment --table` kept
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
    /// For English: where spellings come from; both is the table, and else the rules
    #[arg(long, default_value = "both")]
    by: By,
    #[command(flatten)]
    buckwalter: Buckwalter,
    #[command(flatten)]
    analysing: Analysing,
}

const FACTORS: &str = "factors";

/// The form of the text to join.
#[derive(Clone, Copy)]
enum Joined {
    Morphemes(Format),
    Factors,
}

impl FromStr for Joined {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            FACTORS => Ok(Self::Factors),
            _ => name.parse().map(Self::Morphemes),
        }
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum By {
    Table,
    Rules,
    Both,
}

impl Join {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        let format = match self.format {
            Some(Joined::Morphemes(format)) => Some(format),
            Some(Joined::Factors)
                if self.buckwalter.from_buckwalter || self.buckwalter.to_buckwalter =>
            {
                return Err(Error::options(
                    "factors are not read or joined in Buckwalter's letters",
                    "leave that flag out",
                ));
            }
            Some(Joined::Factors) => return self.files.filter(global, [], write_unfactored),
            None => None,
        };
        let options = self.analysing.options(global).unwrap_or_default();
        let splitter = options.splitter(&context.budget)?;
        let table_file = self.table.as_ref().map(|path| global.source(path));
        let table = table_file.as_ref().map(JoinTable::read).transpose()?;
        let by = match (self.by, &table) {
            (By::Table, None) => {
                return Err(Error::options("--by table has no table", "give --table"));
            }
            (By::Table, Some(table)) => JoinBy::Table(table),
            (By::Both, Some(table)) => JoinBy::TableThenRules(table),
            (By::Rules | By::Both, _) => JoinBy::Rules,
        };
        let joining = Joining {
            splitter: &splitter,
            by,
            format,
            from_buckwalter: self.buckwalter.from_buckwalter,
            to_buckwalter: self.buckwalter.to_buckwalter,
        };
        let others = table_file.iter().chain(options.inputs());
        self.files
            .filter(global, others, |input, output| joining.write(input, output))
    }
}
