//! The results of a run's finished steps, kept beside its checkpoint so that it can be resumed.
//!
//! A kept step is known by its [ingredients](super::identity) and its release, and by nothing else.

use super::RunOptions;
use super::identity::{CORPUS, Ingredients, Step};
use super::stored::Stored;
use crate::corpus::Prepared;
use crate::{Context, Corpus, Error, Result, Source, TrainOptions};
use morphcut_corpus::pairs::PairFiles;
use morphcut_runtime::container::{Container, ContainerWriter, Kind};
use morphcut_runtime::output;
use morphcut_train::Checkpoints;
use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// The first section says what the result was made from, and the rest hold the result.
const FILE: Kind = Kind {
    name: "step",
    version: 2,
};
/// Nothing is kept of a run that has taken less, since doing it again is as quick as reading it.
const WORTH_KEEPING: Duration = Duration::from_secs(1);

const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// Each step's file ending, and what a message calls it.
const NAMES: [(Step, &str, &str); 5] = [
    (Step::Segmenting, "pairs", "segmenting"),
    (Step::Aligning, "aligner", "training the aligner"),
    (Step::Labelling, "labels", "labelling"),
    (Step::Training, "tagger", "training the tagger"),
    (Step::Ordering, "order", "learning the word order"),
];

/// Whether the checkpoint to resume is for labels that this release cannot make again. Its weights
/// have no names, so they mean nothing once the analyser or the aligner has changed one row.
pub(super) fn has_outdated_checkpoint(corpus: &Corpus, training: &TrainOptions) -> Result<bool> {
    let is_given_whole = corpus.raw.is_none() && !corpus.links.is_empty();
    match &training.checkpoint {
        Some(path) if !is_given_whole => {
            Ok(Checkpoints::open(path, training.resume, None)?.is_of_other_release())
        }
        _ => Ok(false),
    }
}

pub(super) struct Cache<'a> {
    corpus: &'a Corpus,
    /// The corpus before it is split, from which a stored result gets its file names and links.
    unsplit: Prepared,
    files: &'a PairFiles,
    options: &'a RunOptions,
    context: &'a Context,
    started: Instant,
    ingredients: OnceCell<Ingredients>,
}

impl<'a> Cache<'a> {
    /// Refuses to resume where that would throw the kept work away, before anything is written.
    pub fn new(
        corpus: &'a Corpus,
        unsplit: Prepared,
        files: &'a PairFiles,
        options: &'a RunOptions,
        context: &'a Context,
    ) -> Result<Self> {
        let cache = Self {
            corpus,
            unsplit,
            files,
            options,
            context,
            started: Instant::now(),
            ingredients: OnceCell::new(),
        };
        let has_checkpoint = options.train.takes("resume")
            && options
                .train
                .checkpoint
                .as_ref()
                .is_some_and(|path| path.exists());
        for (step, ending, _) in &NAMES[..=Step::Labelling as usize] {
            let Some((path, (_, kept))) = cache
                .path(ending)
                .and_then(|path| Some((path.clone(), cache.open(&path)?)))
            else {
                continue;
            };
            // The trainer refuses a checkpoint of other labels, and would do so only after these steps.
            let what = match cache.ingredients()?.changed(*step, &kept) {
                Some((_, CORPUS)) if has_checkpoint => "the corpus".to_owned(),
                None | Some((_, CORPUS | "reorder" | "no_glue")) => continue,
                Some((first, name)) if first < Step::Labelling || has_checkpoint => {
                    format!("the option `{name}`")
                }
                Some(_) => continue,
            };
            let cause = format!("{what} is not as it was in the run that is to be resumed");
            let remedy = "resume with the same input and options, or leave out the option `resume` to start again";
            return Err(Error::model(cause, remedy).in_file(&path.to_string_lossy()));
        }
        Ok(cache)
    }

    /// A kept step with its ingredients, if the run resumes and this release wrote the file.
    fn open(&self, path: &Path) -> Option<(Container, Vec<(String, String)>)> {
        let file = self
            .options
            .train
            .resume
            .then(|| Container::open_large(&Source::file(path), FILE))?
            .ok()?;
        let (release, ingredients): (String, _) =
            serde_json::from_slice(&file.section(0).ok()?).ok()?;
        (release == RELEASE).then_some((file, ingredients))
    }

    /// What `step` gave in the run that this one resumes, or else what `make` gives now.
    pub fn get_or<T: Stored>(&self, step: Step, make: impl FnOnce() -> Result<T>) -> Result<T> {
        let (_, ending, name) = NAMES[step as usize];
        let Some(path) = self.path(ending) else {
            return make();
        };
        if self.options.train.resume && path.exists() {
            let reason = match self.open(&path) {
                Some((file, kept)) => match self.ingredients()?.changed(step, &kept) {
                    Some((_, CORPUS)) => "the corpus has changed".to_owned(),
                    Some((_, "neural")) => "an option of the network has changed".to_owned(),
                    Some((_, option)) => format!("the option `{option}` has changed"),
                    None => {
                        self.context
                            .note(format!("resuming: {name} is already done"));
                        return T::read(&file, &self.unsplit, &self.context.budget);
                    }
                },
                None => "what was kept is damaged, or is from another release".to_owned(),
            };
            self.context.warn(format!("{name} is done again: {reason}"));
        }
        let result = make()?;
        let every = self.options.train.checkpoint_every.unwrap_or(WORTH_KEEPING);
        let is_due = self.started.elapsed() >= every.min(WORTH_KEEPING);
        if !is_due || !result.has_work() || self.context.is_interrupted() {
            return Ok(result);
        }
        if let Err(error) = self.keep(step, &result, &path) {
            self.context
                .warn(format!("{error}; a resumed run would repeat this step"));
            self.context.budget.proceed()?;
        } else if T::IS_BULKY {
            let file = Container::open_large(&Source::file(&path), FILE)?;
            return T::read(&file, &self.unsplit, &self.context.budget);
        }
        Ok(result)
    }

    fn keep(&self, step: Step, result: &impl Stored, path: &Path) -> Result<()> {
        output::save(path, |output| {
            let mut file = ContainerWriter::new(output, FILE)?;
            let identity = (RELEASE, self.ingredients()?.of(step));
            file.section(&serde_json::to_vec(&identity).expect("texts are plain data"))?;
            result.write(&mut file, &self.context.budget)?;
            file.finish()
        })
    }

    /// Removes all that was kept, unless training was cut short and may yet be resumed.
    pub fn discard(&self) {
        if !self.context.is_interrupted() {
            let paths = NAMES.iter().filter_map(|(_, ending, _)| self.path(ending));
            // A file that is left behind does no harm.
            paths.for_each(|path| drop(std::fs::remove_file(path)));
        }
    }

    /// A small input from a pipe has been used up, and cannot be shown to hold what it held before.
    /// Nothing is kept then.
    fn path(&self, ending: &str) -> Option<PathBuf> {
        let of_analyser = self.corpus.raw.iter().flat_map(|raw| raw.inputs());
        let mut small = of_analyser.chain(self.options.train.inputs());
        let checkpoint = self.options.train.checkpoint.as_ref();
        checkpoint
            .filter(|_| small.all(|input| input.stored_bytes() > 0))
            .map(|path| path.with_added_extension(ending))
    }

    /// Finding them reads the corpus, so a short run does not.
    fn ingredients(&self) -> Result<&Ingredients> {
        if let Some(known) = self.ingredients.get() {
            return Ok(known);
        }
        let found = Ingredients::new(self.corpus, &self.unsplit, self.files, self.options)?;
        Ok(self.ingredients.get_or_init(|| found))
    }
}
