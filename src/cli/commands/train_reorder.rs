//! `morphcut train-reorder`.

use crate::cli::arguments::{Global, LinkedCorpus, Named, one_of};
use crate::internal::{Output, require_one_stdin};
use crate::reorder::Method;
use crate::{Context, Language, Result, reorder};
use std::path::PathBuf;

const METHODS: &[(&str, Method)] = &[
    ("rules", Method::Rules),
    ("trees", Method::Trees),
    ("learned", Method::Learned),
];

/// Learn to put a text into the word order of its translation
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut train-reorder --source train.en --target train.fa -o order.model"
)]
pub struct TrainReorder {
    #[command(flatten)]
    corpus: LinkedCorpus,
    /// The source's language
    #[arg(long, value_name = "L", default_value = "en", value_parser = Named::<Language>::among(["ar", "fa", "en"]))]
    lang: Language,
    /// The source's parse trees, as Penn brackets or CoNLL-U
    #[arg(long, value_name = "FILE")]
    trees: Option<PathBuf>,
    /// Stored tag sequences; the same over phrases; or a classifier and a search
    #[arg(long, default_value = "learned", value_parser = one_of(METHODS))]
    method: Method,
    /// Where to write the model
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
}

impl TrainReorder {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        let corpus = self.corpus.corpus(global);
        let trees = self.trees.map(|path| global.source(path));
        let inputs = corpus.inputs().chain(&trees);
        require_one_stdin(inputs.clone())?;
        let mut output = Output::create(&self.output, inputs)?;
        reorder::train(corpus, trees.as_ref(), self.method, self.lang, context)?
            .write(&mut output)?;
        output.commit()
    }
}
