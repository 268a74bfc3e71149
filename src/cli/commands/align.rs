//! `morphcut align`.

use crate::align::{Aligning, split_sides};
use crate::cli::arguments::{
    Decoding, Destination, FormatFlag, Global, KeepCase, Published, RawSource,
};
use crate::internal::Output;
use crate::{AlignOptions, Aligner, Context, Corpus, Result, SegmentOptions};
use std::path::PathBuf;

/// Link source morphemes with target words, as lines of source-target
///
/// With --lang the text is raw. Its morphemes are aligned, and the links count its white-space
/// tokens.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  morphcut align --source train.ana --target train.tok.en \\\n      --save aligner.model -o train.links\n  morphcut align --lang ar --source train.ar --target train.en \\\n      --shortlist lex.s2t -o raw.links"
)]
pub struct Align {
    /// Both sides in one file, with ||| or a tab between them; - is standard input
    #[arg(value_name = "FILE", conflicts_with_all = ["source", "target", "corpus"])]
    file: Option<PathBuf>,
    /// Analysed, tokenised or raw text; with no --target, both sides
    #[arg(long, value_name = "FILE")]
    source: Option<PathBuf>,
    /// Its translation, line by line
    #[arg(long, value_name = "FILE", requires = "source")]
    target: Option<PathBuf>,
    #[command(flatten)]
    published: Published,
    #[command(flatten)]
    raw: RawSource,
    /// The same text as another tokeniser has cut it; the links then count those pieces
    #[arg(long, value_names = ["SOURCE", "TARGET"], num_args = 2, action = clap::ArgAction::Set)]
    onto: Vec<PathBuf>,
    /// Also write the lexical table for Marian's shortlist: target, source, probability
    #[arg(long, value_name = "FILE")]
    shortlist: Option<PathBuf>,
    #[command(flatten)]
    decoding: Decoding,
    /// Write every likely link with its probability, as source-target:probability
    #[arg(long, conflicts_with_all = ["viterbi", "links_for"])]
    posteriors: bool,
    #[command(flatten)]
    case: KeepCase,
    /// Keep the trained model in this file, with the analyser of raw text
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
        let raw = self.raw.options(global);
        let onto: Vec<_> = self.onto.iter().map(|path| global.source(path)).collect();
        let others = onto
            .iter()
            .chain(raw.iter().flat_map(SegmentOptions::inputs));
        let inputs = [&first]
            .into_iter()
            .chain(&target)
            .chain(&model)
            .chain(others);
        self.output.write(inputs.clone(), |output| {
            let create = |path: PathBuf| Output::create(&path, inputs.clone())?.apart_from(output);
            let saved = self.save.map(create).transpose()?;
            let mut table = self.shortlist.map(create).transpose()?;
            if let Some(saved) = &saved {
                table = table.map(|table| table.apart_from(saved)).transpose()?;
            }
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
            corpus.raw = raw.clone();
            let options = AlignOptions {
                onto: onto.clone().try_into().ok(),
                posteriors: self.posteriors,
                keep_case: self.case.keep_case,
                ..self.decoding.options()
            };
            let aligning = Aligning::new(loaded, &corpus, &options, context)?;
            aligning.write(output, table.as_mut())?;
            if let Some(mut file) = saved {
                aligning.aligner.write(&mut file)?;
                file.commit()?;
            }
            table.map_or(Ok(()), Output::commit)
        })
    }
}
