//! `morphcut align`.

use crate::align::{align_with, split_sides};
use crate::cli::arguments::{Decoding, Destination, FormatFlag, Global, KeepCase, Published};
use crate::internal::Output;
use crate::{AlignOptions, Aligner, Context, Corpus, Result};
use std::path::PathBuf;

/// Link source morphemes with target words, as lines of source-target
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut align --source train.ana --target train.tok.en \\\n      --save aligner.model -o train.links"
)]
pub struct Align {
    /// Both sides in one file, with ||| or a tab between them; - is standard input
    #[arg(value_name = "FILE", conflicts_with_all = ["source", "target", "corpus"])]
    file: Option<PathBuf>,
    /// Analysed or tokenised text; with no --target, both sides
    #[arg(long, value_name = "FILE")]
    source: Option<PathBuf>,
    /// Its tokenised translation, line by line
    #[arg(long, value_name = "FILE", requires = "source")]
    target: Option<PathBuf>,
    #[command(flatten)]
    published: Published,
    #[command(flatten)]
    decoding: Decoding,
    /// Write every likely link with its probability, as source-target:probability
    #[arg(long, conflicts_with_all = ["viterbi", "links_for"])]
    posteriors: bool,
    #[command(flatten)]
    case: KeepCase,
    /// Keep the trained model in this file
    #[arg(long, value_name = "MODEL")]
    save: Option<PathBuf>,
    /// Align with this model instead of training one
    #[arg(short, long, value_name = "MODEL", conflicts_with = "save")]
    model: Option<PathBuf>,
    #[command(flatten)]
    format: FormatFlag,
    #[command(flatten)]
    output: Destination,
}

impl Align {
    pub fn execute(self, global: &Global, context: &Context) -> Result<()> {
        let published = self.published.corpus(global);
        let first = match &published {
            Some(corpus) => corpus.source.clone(),
            None => global.source(self.source.or(self.file).unwrap_or("-".into())),
        };
        let [target, model] =
            [self.target, self.model].map(|path| path.map(|path| global.source(path)));
        let inputs = [&first].into_iter().chain(&target).chain(&model);
        self.output.write(inputs.clone(), |output| {
            let create = |path: PathBuf| Output::create(&path, inputs)?.apart_from(output);
            let saved = self.save.map(create).transpose()?;
            let loaded = model.as_ref().map(Aligner::open).transpose()?;
            let mut corpus = match (published, &target) {
                (Some(corpus), _) => corpus,
                (None, Some(target)) => Corpus::new(first.clone(), target.clone()),
                (None, None) => {
                    let [source, target] = split_sides(&first, &context.budget)?;
                    Corpus::new(source, target)
                }
            };
            corpus.format = self.format.format;
            let options = AlignOptions {
                posteriors: self.posteriors,
                keep_case: self.case.keep_case,
                ..self.decoding.options()
            };
            let aligner = align_with(loaded, &corpus, &options, context, output)?;
            saved.map_or(Ok(()), |mut file| {
                aligner.0.save(&mut file).and_then(|()| file.commit())
            })
        })
    }
}
