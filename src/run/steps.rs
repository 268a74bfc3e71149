//! The results of a run's finished steps, kept beside its checkpoint so that it can be resumed.
//!
//! They only save time. Any that was made from other input, with other options or by another
//! release is made again.

use super::RunOptions;
use crate::{Context, Corpus, Error, Result, Source};
use morphcut_runtime::container::{Container, ContainerWriter, Kind};
use morphcut_runtime::output;
use std::cell::OnceCell;
use std::io::Read;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// Its first section says what it was made from. The rest are the step's own.
const FILE: Kind = Kind {
    name: "step",
    version: 1,
};
/// A run that has taken less is as soon done again.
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

pub(super) struct Steps<'a> {
    corpus: &'a Corpus,
    options: &'a RunOptions,
    context: &'a Context,
    started: Instant,
    identity: OnceCell<String>,
}

impl<'a> Steps<'a> {
    pub fn new(corpus: &'a Corpus, options: &'a RunOptions, context: &'a Context) -> Self {
        Self {
            corpus,
            options,
            context,
            started: Instant::now(),
            identity: OnceCell::new(),
        }
    }

    /// What `step` gave before, if the run is resumed and that still holds.
    pub fn earlier<T>(
        &self,
        step: Step,
        read: impl FnOnce(&Container) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(path) = self
            .path(step)
            .filter(|path| self.options.train.resume && path.exists())
        else {
            return Ok(None);
        };
        let name = NAMES[step as usize].1;
        let identity = self.identity()?;
        let file = Container::open_large(&Source::file(path), FILE).ok();
        let Some(file) = file.filter(|file| {
            file.section(0)
                .is_ok_and(|own| *own == *identity.as_bytes())
        }) else {
            self.context.warn(format!(
                "{name} is done again: what was kept is damaged, or is for other input or options"
            ));
            return Ok(None);
        };
        self.context
            .note(format!("resuming: {name} is already done"));
        read(&file).map(Some)
    }

    /// Keeps what `step` gave. A run that cannot do so goes on.
    pub fn keep(
        &self,
        step: Step,
        write: impl FnOnce(&mut ContainerWriter<'_>) -> Result<()>,
    ) -> Result<()> {
        let is_due = self.started.elapsed()
            >= self
                .options
                .train
                .checkpoint_every
                .unwrap_or(WORTH_KEEPING)
                .min(WORTH_KEEPING);
        let Some(path) = self
            .path(step)
            .filter(|_| is_due && !self.context.is_interrupted())
        else {
            return Ok(());
        };
        let kept = output::save(&path, |output| {
            let mut file = ContainerWriter::new(output, FILE)?;
            file.section(self.identity()?.as_bytes())?;
            write(&mut file)?;
            file.finish()
        });
        kept.inspect_err(|error| {
            self.context
                .warn(format!("{error}; a resumed run would repeat this step"))
        })
        .or_else(|_| self.context.budget.proceed())
    }

    /// Removes all that was kept, once the outputs are safe.
    pub fn discard(&self) {
        let steps = [
            Step::Segmenting,
            Step::Aligning,
            Step::Labelling,
            Step::Training,
            Step::Ordering,
        ];
        // One that is left behind does no harm.
        steps
            .into_iter()
            .filter_map(|step| self.path(step))
            .for_each(|path| drop(std::fs::remove_file(path)));
    }

    fn inputs(&self) -> impl Iterator<Item = &Source> {
        self.corpus.inputs().chain(self.options.train.inputs())
    }

    /// A pipe cannot be shown to hold what it held before, so nothing is kept for one.
    fn path(&self, step: Step) -> Option<PathBuf> {
        let checkpoint = self
            .options
            .train
            .checkpoint
            .as_ref()
            .filter(|_| self.inputs().all(|input| input.stored_bytes() > 0));
        checkpoint.map(|path| path.with_added_extension(NAMES[step as usize].0))
    }

    fn identity(&self) -> Result<&str> {
        if let Some(known) = self.identity.get() {
            return Ok(known);
        }
        let mut options = RunOptions {
            apply: Vec::new(),
            out: PathBuf::new(),
            ..self.options.clone()
        };
        (
            options.train.resume,
            options.train.checkpoint,
            options.train.checkpoint_every,
        ) = (false, None, None);
        let scheme = self
            .corpus
            .raw
            .as_ref()
            .and_then(|raw| std::fs::read(raw.scheme.as_ref()?).ok());
        let checksums = self.inputs().map(checksum).collect::<Result<Vec<_>>>()?;
        let release = env!("CARGO_PKG_VERSION");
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
