//! The flags of reducing.

use super::corpus::FormatFlag;
use super::named::one_of;
use crate::{Layout, ReduceOptions};

const LAYOUTS: [(&str, Layout); 3] = [
    ("text", Layout::Text),
    ("factors", Layout::Factors),
    ("jsonl", Layout::Jsonl),
];

#[derive(clap::Args)]
pub struct Reducing {
    /// Delete an affix if its probability of deletion is above this [default: the model's own
    /// threshold, or else its best path]
    #[arg(long, value_name = "P")]
    threshold: Option<f32>,
    /// Forms or tags of affixes never to delete, besides negations; TAG* matches by prefix
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    keep: Vec<String>,
    /// Leave the order of the tokens, even if the model is from `run --reorder`
    #[arg(long)]
    no_reorder: bool,
    /// Show each deleted morpheme in place, as [form:probability], and each glued one with a plus
    #[arg(long)]
    explain: bool,
    /// Write the characters that Moses reserves as XML entities
    #[arg(long)]
    escape_moses: bool,
    /// Form of the output; factors and jsonl keep the source's order, and say what each token lost
    #[arg(long, value_name = "FORM", default_value = "text", value_parser = one_of(&LAYOUTS))]
    to: Layout,
    #[command(flatten)]
    format: FormatFlag,
}

impl Reducing {
    pub fn options(self) -> ReduceOptions {
        ReduceOptions {
            threshold: self.threshold,
            keep: self.keep,
            no_reorder: self.no_reorder,
            explain: self.explain,
            escape_moses: self.escape_moses,
            to: self.to,
            format: self.format.format,
        }
    }
}
