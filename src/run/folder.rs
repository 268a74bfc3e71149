//! A run's output files: all opened before the work, and put in place together after it.

use super::RunOptions;
use super::labelling::taught_pairs;
use crate::corpus::Prepared;
use crate::{Context, Corpus, Error, Result, Source, Tagger};
use morphcut_corpus::pairs::PairFiles;
use morphcut_eval::html;
use morphcut_eval::report::Report;
use morphcut_runtime::input::require_one_stdin;
use morphcut_runtime::output::{Output, create_folder};

// A run's use of the disk has two peaks. Both are given for each byte of the target, since the
// source's size depends too much on its format to go by.
/// While the tagger trains, for the pairs that it learns from.
const TRAINING_DISK: u64 = 28;
/// While the outputs are written, for all pairs.
const WRITING_DISK: u64 = 8;
const DISK_WORTH_MENTIONING: u64 = 100 << 20;

pub(super) struct Folder {
    pub reduced_source: Output,
    pub target: Output,
    pub links: Output,
    /// Each further file to reduce, and its output.
    pub applied: Vec<(Source, Output)>,
    model: Output,
    json: Output,
    html: Output,
}

impl Folder {
    pub fn create(corpus: &Corpus, options: &RunOptions, context: &Context) -> Result<Self> {
        let inputs = (corpus.inputs().chain(&options.apply)).chain(options.train.inputs());
        require_one_stdin(inputs.clone())?;
        let name_of = |text: &Source| format!("{}.reduced", text.file_name());
        let mut names = vec![name_of(&corpus.source)];
        let mut files = Vec::new();
        for file in &options.apply {
            let file = file.rereadable(&context.budget)?;
            let file = corpus.source_in(&file, context)?;
            // Reading it through finds a damaged file now, and not after the training.
            file.count_lines()?;
            let name = name_of(&file);
            if names.contains(&name) {
                let cause = format!("another input would also be written to {name}");
                let error = Error::options(cause, "give the files different names");
                return Err(error.in_file(file.name()));
            }
            names.push(name);
            files.push(file);
        }
        create_folder(&options.out)?;
        let open = |name: &str| Output::create(&options.out.join(name), inputs.clone());
        let applied = files.into_iter().zip(&names[1..]);
        let applied = applied.map(|(file, name)| Ok((file, open(name)?)));
        Ok(Self {
            model: open("tagger.model")?,
            target: open("target.tok")?,
            links: open("reduced.links")?,
            json: open("report.json")?,
            html: open("report.html")?,
            reduced_source: open(&names[0])?,
            applied: applied.collect::<Result<_>>()?,
        })
    }

    /// Writes the model and the reports, and puts every file in place.
    pub fn commit(mut self, tagger: &Tagger, report: &Report) -> Result<()> {
        tagger.write(&mut self.model)?;
        let json = serde_json::to_string_pretty(report).expect("a report is plain data");
        self.json.write((json + "\n").as_bytes())?;
        self.html.write(html::report(report).as_bytes())?;
        let applied = self.applied.into_iter().map(|(_, output)| output);
        let others = [
            self.reduced_source,
            self.model,
            self.target,
            self.links,
            self.json,
            self.html,
        ];
        applied.chain(others).try_for_each(Output::commit)
    }
}

/// Estimates the scratch space from the corpus's first lines, and refuses a disk that lacks it.
pub(super) fn require_scratch(
    corpus: &Prepared,
    files: &PairFiles,
    options: &RunOptions,
    context: &Context,
) -> Result<()> {
    let start = files.target.lines()?.take(2000)?;
    let pairs = corpus.pairs.count;
    let peak = (TRAINING_DISK * taught_pairs(pairs, options)).max(WRITING_DISK * pairs);
    let bytes = peak * start.text().len() as u64 / start.len().max(1) as u64;
    if bytes > DISK_WORTH_MENTIONING {
        context.note(format!(
            "this needs about {:.1} GiB of scratch space in {}",
            bytes as f64 / f64::from(1 << 30),
            context.budget.tmp_dir.display()
        ));
    }
    // Scratch data stays in memory up to a tenth of the budget.
    let beyond_memory = bytes.saturating_sub(context.budget.share(10) as u64);
    context.budget.require_scratch(beyond_memory.max(bytes / 8))
}
