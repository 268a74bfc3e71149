//! `morphcut segment`.

use crate::cli::arguments::{Analysing, Buckwalter, Filtering, Global};
use crate::internal::Output;
use crate::segment::Segmenting;
use crate::{Context, Error, Format, Language, Result};
use std::path::PathBuf;

/// Split raw text into morphemes: one line in, one line out
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut segment --lang ar train.ar -o train.ana\n  morphcut segment --lang fa --scheme en-like train.fa -o train.tok.fa"
)]
pub struct Segment {
    #[command(flatten)]
    files: Filtering,
    /// How to write them [default: analysed, or tokens with a scheme]
    #[arg(long, value_name = "FORM")]
    format: Option<Written>,
    #[command(flatten)]
    buckwalter: Buckwalter,
    /// Write the characters that Moses reserves as XML entities
    #[arg(long)]
    escape_moses: bool,
    /// For English: keep how each split word was spelt in this file, for `join`
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
    #[command(flatten)]
    analysing: Analysing,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Written {
    Analysed,
    Plus,
    Spaced,
    Conllu,
    Tokens,
}

impl Segment {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        let options = self.analysing.options(global).unwrap_or_default();
        let mut job = Segmenting::new(&options, context)?;
        if let Some(format) = self.format {
            job.set_format(match format {
                Written::Analysed => Format::Analysed,
                Written::Plus => Format::Plus,
                Written::Spaced => Format::Spaced,
                Written::Conllu => Format::Conllu,
                Written::Tokens => Format::Tokens,
            })?;
        }
        job.from_buckwalter = self.buckwalter.from_buckwalter;
        job.to_buckwalter = self.buckwalter.to_buckwalter;
        job.escape_moses = self.escape_moses;
        job.records = self.table.is_some();
        if job.records && job.splitter.analyser.language() != Some(Language::English) {
            return Err(Error::options("--table is for English", "leave it out"));
        }
        if job.records && matches!(self.format, Some(Written::Conllu)) {
            let cause = "--table is not for CoNLL-U, whose range lines keep each word's spelling";
            return Err(Error::options(cause, "leave it out"));
        }
        self.files
            .filter(global, options.inputs(), |input, output| {
                let kept = self
                    .table
                    .as_ref()
                    .map(|path| {
                        Output::create(path, options.inputs().chain([input]))?.apart_from(output)
                    })
                    .transpose()?;
                let table = job.write(input, context, output)?;
                kept.map_or(Ok(()), |mut file| {
                    file.write(table.to_text().as_bytes())
                        .and_then(|()| file.commit())
                })
            })
    }
}
