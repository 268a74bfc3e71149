//! `morphcut reduce`.

use crate::cli::arguments::{Filtering, Global, Named, Reducing, with_model};
use crate::{Context, Language, Result, Tagger};
use std::path::PathBuf;

/// Delete the affixes that English has no word for: one line in, one line out
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut reduce --lang ar test.ar\n  morphcut reduce -m out/tagger.model test.ana --threshold 0.7 --explain"
)]
#[command(group(clap::ArgGroup::new("tagger").args(["model", "lang"]).required(true)))]
pub struct Reduce {
    /// The model: morphcut's own, or a CRF++ text model
    #[arg(short, long, value_name = "MODEL")]
    model: Option<PathBuf>,
    /// Use the built-in tagger for raw Arabic or Persian
    #[arg(long, value_name = "L", value_parser = Named::<Language>::among(["ar", "fa"]))]
    lang: Option<Language>,
    #[command(flatten)]
    files: Filtering,
    #[command(flatten)]
    reducing: Reducing,
}

impl Reduce {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        let options = self.reducing.options();
        let model = self.model.map(|path| global.source(path));
        self.files.filter(global, &model, |input, output| {
            let mut reduce = |tagger: Tagger| tagger.reduce(input, &options, context, &mut *output);
            match (&model, self.lang) {
                (Some(model), _) => with_model(model, |model| reduce(Tagger::open(model)?)),
                (None, language) => reduce(Tagger::built_in(
                    language.expect("the command requires one"),
                )?),
            }
        })
    }
}
