//! `morphcut train-reorder`.

use crate::cli::arguments::{Global, LinkedCorpus, Named};
use crate::internal::{Output, require_one_stdin};
use crate::reorder::Method;
use crate::{Context, Language, Result, reorder};
use std::path::PathBuf;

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
    #[arg(long, value_enum, default_value = "learned")]
    method: MethodName,
    /// Where to write the model
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    Rules,
    Trees,
    Learned,
}

impl TrainReorder {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        let corpus = self.corpus.corpus(global);
        let trees = self.trees.map(|path| global.source(path));
        let inputs = corpus.inputs().chain(&trees);
        require_one_stdin(inputs.clone())?;
        let mut output = Output::create(&self.output, inputs)?;
        let method = match self.method {
            MethodName::Rules => Method::Rules,
            MethodName::Trees => Method::Trees,
            MethodName::Learned => Method::Learned,
        };
        reorder::train(corpus, trees.as_ref(), method, self.lang, context)?.write(&mut output)?;
        output.commit()
    }
}
