//! `morphcut score`.

use crate::cli::arguments::{Filtering, FormatFlag, Global, write_json};
use crate::cli::percent::points;
use crate::internal::{Numbering, Output};
use crate::{Result, Source, score};
use serde::Serialize;
use std::path::PathBuf;

/// Score links, a segmentation or a word order against gold data
#[derive(clap::Args)]
#[command(after_help = "Example:\n  morphcut score links --gold gold.links test.links --json")]
pub struct Score {
    #[command(subcommand)]
    what: What,
}

#[derive(clap::Subcommand)]
enum What {
    /// Alignment error rate, precision and recall; gold links such as 2?1 and 2p1 are only possible
    #[command(after_help = "Example:\n  morphcut score links --gold gold.links test.links --json")]
    Links {
        #[command(flatten)]
        files: Compared,
        #[command(flatten)]
        numbering: GoldNumbering,
    },
    /// Words segmented exactly, precision and recall of boundaries, and accuracy of tags
    #[command(after_help = "Example:\n  morphcut score segments --gold gold.ana test.ana")]
    Segments {
        #[command(flatten)]
        files: Compared,
        #[command(flatten)]
        format: FormatFlag,
    },
    /// Precision and recall of moves, Kendall's tau and crossing links, for the output of
    /// `reorder --permutation`; the gold data is links, or the right permutations
    #[command(after_help = "Example:\n  morphcut score order --gold test.links test.order --json")]
    Order {
        #[command(flatten)]
        files: Compared,
        #[command(flatten)]
        numbering: GoldNumbering,
    },
}

#[derive(clap::Args)]
struct GoldNumbering {
    /// The gold links have the target first
    #[arg(long)]
    swap_links: bool,
    /// The gold links count from 1
    #[arg(long)]
    links_from_one: bool,
}

impl From<GoldNumbering> for Numbering {
    fn from(flags: GoldNumbering) -> Self {
        Self {
            swapped: flags.swap_links,
            from_one: flags.links_from_one,
        }
    }
}

#[derive(clap::Args)]
struct Compared {
    /// The gold data
    #[arg(long, value_name = "FILE")]
    gold: PathBuf,
    /// Print the scores as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    files: Filtering,
}

impl Score {
    pub fn execute(self, global: &Global, context: &crate::Context) -> Result<()> {
        match self.what {
            What::Links { files, numbering } => files.score(global, |gold, found| {
                score::links(gold, found, numbering.into(), context)
            }),
            What::Order { files, numbering } => files.score(global, |gold, found| {
                score::order(gold, found, numbering.into(), context)
            }),
            What::Segments { files, format } => files.score(global, |gold, found| {
                score::segments(gold, found, format.format)
            }),
        }
    }
}

impl Compared {
    fn score<T: Serialize>(
        &self,
        global: &Global,
        score: impl FnOnce(&Source, &Source) -> Result<T>,
    ) -> Result<()> {
        let gold = global.source(&self.gold);
        self.files.filter(global, [&gold], |found, output| {
            if self.json {
                write_json(&score(&gold, found)?, output)
            } else {
                write_table(&score(&gold, found)?, output)
            }
        })
    }
}

fn write_table(scores: &impl Serialize, output: &mut Output) -> Result<()> {
    let scores = serde_json::to_value(scores).expect("scores are plain data");
    let scores = scores.as_object().into_iter().flatten();
    let names = scores.clone().map(|(name, _)| name.len() + 2);
    let width = names.fold(15, usize::max);
    let rows = scores.map(|(name, value)| match value.as_f64() {
        Some(tau) if name.starts_with("kendall_tau") => format!("{name:<width$}{tau:.4}\n"),
        Some(share) if value.is_f64() => format!("{name:<width$}{}\n", points(share)),
        _ => format!("{name:<width$}{value}\n"),
    });
    output.write(rows.collect::<String>().as_bytes())
}
