//! The flags that every command takes.

use super::named::named;
use crate::internal::parse_size;
use crate::{Context, Encoding, Source};
use clap::{Args, value_parser};
use std::path::{Path, PathBuf};

const LEAST_MEMORY: u64 = 1 << 20;

#[derive(Args)]
#[command(next_help_heading = "General options", next_display_order = 900)]
pub struct Global {
    /// Threads to use [default: one a core]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Memory to stay within, such as 2G [default: half of the machine's or its cgroup's]
    #[arg(long, global = true, value_name = "SIZE", value_parser = memory)]
    pub memory: Option<u64>,
    /// Folder for scratch files [default: the system's]
    #[arg(long, global = true, value_name = "DIR")]
    pub tmp_dir: Option<PathBuf>,
    /// Encoding of any input that is not UTF-8, such as euc-jp [default: detect the Arabic ones]
    #[arg(long, global = true, value_name = "NAME", value_parser = named::<Encoding>)]
    pub encoding: Option<Encoding>,
    /// Seed for every random choice
    #[arg(long, global = true, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// Show only warnings and errors
    #[arg(short, long, global = true)]
    pub quiet: bool,
    /// Where to say what reading a file finds out.
    #[arg(skip)]
    pub context: Option<Context>,
}

impl Global {
    /// `context` with the memory and scratch folder that the flags give.
    pub fn budgeted(&self, mut context: Context) -> Context {
        context.budget.memory = self.memory.unwrap_or(context.budget.memory);
        context.budget.tmp_dir = self.tmp_dir.clone().unwrap_or(context.budget.tmp_dir);
        context
    }

    pub fn source(&self, path: impl AsRef<Path>) -> Source {
        let source = Source::file(path);
        if let Some(context) = self.context.clone() {
            source.notify(move |text| context.note(text));
        }
        self.encoding.into_iter().fold(source, Source::encoding)
    }
}

fn memory(text: &str) -> Result<u64, &'static str> {
    let size = parse_size(text).filter(|&size| size >= LEAST_MEMORY);
    size.ok_or("give a size of at least 1M with its unit, such as 500M or 2G")
}
