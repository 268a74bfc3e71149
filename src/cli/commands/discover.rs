//! `morphcut discover`.

mod method;

use crate::cli::arguments::{Global, one_of, require_stdout_for_json, stdout, write_json};
use crate::discover::{Discovery, Examples, Layout, Settings, file_of};
use crate::internal::{Output, require_one_stdin};
use crate::{Context, Result};
use method::MethodFlags;
use std::path::PathBuf;
use std::sync::Arc;

/// Find the morphemes of any language in raw text, for `segment -m` and `run -m`
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut discover corpus.txt -o found.model\n  morphcut segment -m found.model corpus.txt --format plus"
)]
pub struct Discover {
    /// Running text, or a word and its count on each line; - is standard input
    #[arg(value_name = "FILE", default_value = "-")]
    files: Vec<PathBuf>,
    /// Where to write the analyser
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    /// What the files hold [default: detect]
    #[arg(long, value_name = "KIND", value_parser = one_of(&[("text", Layout::Text), ("counts", Layout::Counts)]))]
    input: Option<Layout>,
    /// Learn only from words that occur this often
    #[arg(long, value_name = "N", default_value_t = 1)]
    min_count: u64,
    /// Choose the settings that best split these words, written `walk+ed` or `walked walk ed`
    #[arg(long, value_name = "FILE")]
    tune: Option<PathBuf>,
    /// Print the settings and sizes as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    method: MethodFlags,
}

impl Discover {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        let settings = Settings {
            method: self.method.method()?,
            seed: global.seed,
        };
        require_stdout_for_json(self.json, &self.output)?;
        let files: Vec<_> = self.files.iter().map(|path| global.source(path)).collect();
        let examples = self.tune.as_ref().map(|path| global.source(path));
        require_one_stdin(files.iter().chain(&examples))?;
        let mut output = Output::create(&self.output, files.iter().chain(&examples))?;
        let texts = files.iter().map(|file| file.rereadable(&context.budget));
        let discovery = Discovery {
            examples: examples.as_ref().map(Examples::read).transpose()?,
            texts: &texts.collect::<Result<Vec<_>>>()?,
            layout: self.input,
            min_count: self.min_count,
            settings,
        };
        let analyser = Arc::new(discovery.learn(context)?);
        output.write(&file_of(analyser.clone())?)?;
        output.commit()?;
        if self.json {
            write_json(&analyser.summary(), &mut stdout())
        } else {
            Ok(())
        }
    }
}
