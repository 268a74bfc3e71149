//! What goes into each step of a run: the contents of its files, and the options that reach it.

use super::RunOptions;
use super::labelling::taught_pairs;
use crate::corpus::Prepared;
use crate::{Corpus, Error, Format, Result, Source, Task};
use morphcut_corpus::pairs::PairFiles;
use std::io::Read;

/// The steps whose results are kept, in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Step {
    Segmenting,
    Aligning,
    Labelling,
    Training,
    Ordering,
}

/// The ingredient that stands for the text of the corpus. Every other has its option's name.
pub(super) const CORPUS: &str = "corpus";

/// Each ingredient's name and value, with the first step that it reaches.
pub(super) struct Ingredients(Vec<(Step, &'static str, String)>);

impl Ingredients {
    pub fn new(
        corpus: &Corpus,
        unsplit: &Prepared,
        files: &PairFiles,
        options: &RunOptions,
    ) -> Result<Self> {
        let mut all = Vec::new();
        let mut add =
            |step, name, value: &dyn std::fmt::Debug| all.push((step, name, format!("{value:?}")));
        let raw = corpus.raw.clone().unwrap_or_default();
        let scheme_file = raw
            .scheme
            .as_ref()
            .and_then(|path| std::fs::read(path).ok());
        let links = &unsplit.pairs.links;

        let step = Step::Segmenting;
        add(step, "lang", &raw.language);
        add(step, "analyser", &of_bytes(&raw.analyser)?);
        add(
            step,
            "scheme",
            &scheme_file
                .as_deref()
                .map(crc32fast::hash)
                .ok_or(&raw.scheme),
        );
        add(step, "verb_agreement", &raw.verb_agreement);
        add(step, "fold", &raw.fold);
        add(step, "protect", &raw.protect);
        add(step, "lexicon", &of_texts(&raw.lexicon)?);
        add(step, "pretokenised", &raw.pretokenised);
        add(step, "stem_tags", &corpus.rules.stem_tags);
        add(step, "case_tags", &corpus.rules.case_tags);
        add(step, CORPUS, &of_texts([&files.source, &files.target])?);
        add(step, "format", &files.format);
        add(step, "links", &of_texts(&links.files)?);
        // Without an analyser, the seed may decide what is discovered.
        add(
            if corpus.raw.is_none() && files.format == Format::Tokens {
                step
            } else {
                Step::Labelling
            },
            "seed",
            &options.seed,
        );

        let (step, train) = (Step::Labelling, &options.train);
        add(step, "swap_links", &links.numbering.swapped);
        add(step, "links_from_one", &links.numbering.from_one);
        add(step, "links_for", &options.label.links_for);
        add(step, "task", &(train.task == Some(Task::Plain)));
        add(
            step,
            "hard",
            &(options.label.soft && !unsplit.is_linked && train.task != Some(Task::Plain)),
        );
        add(step, "merge", &options.label.merge);
        add(step, "no_deletion", &options.deletion);
        add(step, "from_scratch", &options.from_scratch);
        add(
            step,
            "all_pairs",
            &taught_pairs(unsplit.pairs.count, options),
        );
        add(step, "no_glue", &options.merge);
        add(step, "reorder", &options.reorder);

        let step = Step::Training;
        add(step, "kind", &train.kind);
        add(step, "template", &of_texts(&train.template)?);
        add(
            step,
            "dev",
            &of_texts(train.dev.iter().filter(|_| train.takes("neural")))?,
        );
        add(step, "init", &of_bytes(&train.init)?);
        add(step, "variance", &train.variance);
        add(step, "l1", &train.l1);
        add(step, "min_count", &train.min_count);
        add(step, "no_prune", &train.no_prune);
        add(step, "max_iterations", &train.max_iterations);
        add(step, "tolerance", &train.tolerance);
        add(
            step,
            "neural",
            &(train.takes("seed").then_some(train.seed), &train.neural),
        );
        add(step, "keep", &options.keep);

        add(Step::Ordering, "threshold", &options.threshold);
        add(Step::Ordering, "match_length", &options.match_length);
        Ok(Self(all))
    }

    /// Those that reach `step`, as a kept step stores them.
    pub fn of(&self, step: Step) -> Vec<(String, String)> {
        let reaching = self.0.iter().filter(|(first, ..)| *first <= step);
        reaching
            .map(|(_, name, value)| ((*name).to_owned(), value.clone()))
            .collect()
    }

    /// The first that reaches `step`, and that had another value when the step was `kept`.
    pub fn changed(&self, step: Step, kept: &[(String, String)]) -> Option<(Step, &'static str)> {
        let is_kept =
            |name: &str, value: &String| kept.iter().any(|own| own.0 == name && own.1 == *value);
        let mut reaching = self.0.iter().filter(|(first, ..)| *first <= step);
        reaching
            .find(|(_, name, value)| !is_kept(name, value))
            .map(|&(first, name, _)| (first, name))
    }
}

/// Checksums of the lines of some files, whatever their encoding, compression and line ends.
fn of_texts<'a>(files: impl IntoIterator<Item = &'a Source>) -> Result<Vec<u32>> {
    let checksum = |file: &Source| {
        let mut hasher = crc32fast::Hasher::new();
        let mut reader = file.lines()?;
        while let Some(lines) = reader.next_lines()? {
            for line in lines.iter() {
                hasher.update(line.as_bytes());
                hasher.update(b"\n");
            }
        }
        Ok(hasher.finalize())
    };
    files.into_iter().map(checksum).collect()
}

fn of_bytes(file: &Option<Source>) -> Result<Option<u32>> {
    let Some(file) = file else {
        return Ok(None);
    };
    let mut input = file.decompressed()?;
    let mut hasher = crc32fast::Hasher::new();
    let mut buffer = vec![0; 1 << 18];
    while let count @ 1.. = input
        .read(&mut buffer)
        .map_err(|error| Error::reading(file.name(), &error))?
    {
        hasher.update(&buffer[..count]);
    }
    Ok(Some(hasher.finalize()))
}
