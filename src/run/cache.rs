//! The results of a run's finished steps, kept beside its checkpoint so that it can be resumed.
//!
//! They only save time. Any that was made from other input, with other options or by another
//! release is made again.

use super::RunOptions;
use super::stored::Stored;
use crate::corpus::Prepared;
use crate::{Context, Corpus, Error, Result, Source};
use morphcut_runtime::container::{Container, ContainerWriter, Kind};
use morphcut_runtime::output;
use std::cell::OnceCell;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// The first section says what the result was made from, and the rest hold the result.
const FILE: Kind = Kind {
    name: "step",
    version: 2,
};
/// Nothing is kept of a run that has taken less, since doing it again is as quick as reading it.
const WORTH_KEEPING: Duration = Duration::from_secs(1);

#[derive(Clone, Copy)]
pub(super) enum Step {
    Segmenting,
    Aligning,
    Labelling,
    Training,
    Ordering,
}

/// Each step's file ending, and what a message calls it.
const NAMES: [(&str, &str); 5] = [
    ("pairs", "segmenting"),
    ("aligner", "training the aligner"),
    ("labels", "labelling"),
    ("tagger", "training the tagger"),
    ("order", "learning the word order"),
];

pub(super) struct Cache<'a> {
    corpus: &'a Corpus,
    /// The corpus before it is split, from which a stored result gets its file names and links.
    unsplit: Prepared,
    options: &'a RunOptions,
    context: &'a Context,
    started: Instant,
    identity: OnceCell<String>,
}

impl<'a> Cache<'a> {
    pub fn new(
        corpus: &'a Corpus,
        unsplit: Prepared,
        options: &'a RunOptions,
        context: &'a Context,
    ) -> Self {
        Self {
            corpus,
            unsplit,
            options,
            context,
            started: Instant::now(),
            identity: OnceCell::new(),
        }
    }

    /// What `step` gave in the run that this one resumes, or else what `make` gives now.
    pub fn get_or<T: Stored>(&self, step: Step, make: impl FnOnce() -> Result<T>) -> Result<T> {
        let (ending, name) = NAMES[step as usize];
        let Some(path) = self.path(ending) else {
            return make();
        };
        if self.options.train.resume && path.exists() {
            let identity = self.identity()?.as_bytes();
            let is_ours = |file: &Container| file.section(0).is_ok_and(|first| *first == *identity);
            if let Some(file) = Container::open_large(&Source::file(&path), FILE)
                .ok()
                .filter(is_ours)
            {
                self.context
                    .note(format!("resuming: {name} is already done"));
                return T::read(&file, &self.unsplit, &self.context.budget);
            }
            self.context.warn(format!(
                "{name} is done again: what was kept is damaged, or is for other input or options"
            ));
        }
        let result = make()?;
        let every = self.options.train.checkpoint_every.unwrap_or(WORTH_KEEPING);
        let is_due = self.started.elapsed() >= every.min(WORTH_KEEPING);
        if is_due
            && result.has_work()
            && !self.context.is_interrupted()
            && let Err(error) = self.keep(&result, &path)
        {
            self.context
                .warn(format!("{error}; a resumed run would repeat this step"));
            self.context.budget.proceed()?;
        }
        Ok(result)
    }

    fn keep(&self, result: &impl Stored, path: &Path) -> Result<()> {
        output::save(path, |output| {
            let mut file = ContainerWriter::new(output, FILE)?;
            file.section(self.identity()?.as_bytes())?;
            result.write(&mut file, &self.context.budget)?;
            file.finish()
        })
    }

    /// Removes all that was kept, unless training was cut short and may yet be resumed.
    pub fn discard(&self) {
        if !self.context.is_interrupted() {
            let paths = NAMES.iter().filter_map(|(ending, _)| self.path(ending));
            // A file that is left behind does no harm.
            paths.for_each(|path| drop(std::fs::remove_file(path)));
        }
    }

    fn inputs(&self) -> impl Iterator<Item = &Source> {
        self.corpus.inputs().chain(self.options.train.inputs())
    }

    /// A pipe cannot be shown to hold what it held before, so nothing is kept for one.
    fn path(&self, ending: &str) -> Option<PathBuf> {
        let checkpoint = self
            .options
            .train
            .checkpoint
            .as_ref()
            .filter(|_| self.inputs().all(|input| input.stored_bytes() > 0));
        checkpoint.map(|path| path.with_added_extension(ending))
    }

    /// All that the results depend on, as text.
    fn identity(&self) -> Result<&str> {
        if let Some(known) = self.identity.get() {
            return Ok(known);
        }
        let mut options = RunOptions {
            apply: Vec::new(),
            out: PathBuf::new(),
            ..self.options.clone()
        };
        options.train.resume = false;
        options.train.checkpoint = None;
        options.train.checkpoint_every = None;
        let scheme = self
            .corpus
            .raw
            .as_ref()
            .and_then(|raw| std::fs::read(raw.scheme.as_ref()?).ok());
        let checksums = self.inputs().map(checksum).collect::<Result<Vec<_>>>()?;
        let release = format!("{}/{}", env!("CARGO_PKG_VERSION"), FILE.version);
        let memory = self.context.budget.memory;
        Ok(self.identity.get_or_init(|| {
            format!(
                "{release} {memory} {checksums:?} {scheme:?} {:?} {options:?}",
                self.corpus
            )
        }))
    }
}

fn checksum(file: &Source) -> Result<u32> {
    let mut input = file.decompressed()?;
    let mut hasher = crc32fast::Hasher::new();
    let mut buffer = vec![0; 1 << 18];
    while let count @ 1.. = input
        .read(&mut buffer)
        .map_err(|error| Error::reading(file.name(), &error))?
    {
        hasher.update(&buffer[..count]);
    }
    Ok(hasher.finalize())
}
