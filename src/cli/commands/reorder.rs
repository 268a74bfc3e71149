//! `morphcut reorder`.

use crate::cli::arguments::{Filtering, Global, Named};
use crate::{Context, Error, Language, Reorderer, Result};
use std::path::PathBuf;

/// Put tokens into the target's order: one line in, one line out
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut reorder -m order.model test.en --permutation -o test.order"
)]
pub struct Reorder {
    /// The model, from `train-reorder`
    #[arg(short, long, value_name = "MODEL")]
    model: PathBuf,
    #[command(flatten)]
    files: Filtering,
    /// The input's language, which must be the model's [default: the model's]
    #[arg(long, value_name = "L", value_parser = Named::<Language>::among(["ar", "fa", "en"]))]
    lang: Option<Language>,
    /// The input's parse trees, as Penn brackets or CoNLL-U
    #[arg(long, value_name = "FILE")]
    trees: Option<PathBuf>,
    /// Write each token's position in the input, from 0, instead of the token
    #[arg(long)]
    permutation: bool,
}

impl Reorder {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        let model = global.source(&self.model);
        let trees = self.trees.map(|path| global.source(path));
        let others = [&model].into_iter().chain(&trees);
        self.files.filter(global, others, |text, output| {
            let reorderer = Reorderer::open(&model)?;
            if let Some(given) = self.lang
                && reorderer.view.language() != Some(given)
            {
                let cause = format!("the model is not one for {given}");
                let remedy = "leave out --lang, or give the same one to `train-reorder`";
                return Err(Error::options(cause, remedy).in_file(model.name()));
            }
            reorderer.reorder(text, trees.as_ref(), self.permutation, context, output)
        })
    }
}
