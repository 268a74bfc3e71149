//! What every long job shares: its budget, and its line to the caller.

use crate::{Budget, Result, Stop};
use morphcut_runtime::parallel::lock;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

/// News from a running job.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Something that was found or decided.
    Note(&'a str),
    /// A guess about the input that all else rests on, such as which columns are the sides.
    /// It is worth showing even where notes are not.
    Choice(&'a str),
    /// Something that is probably not what the user wants.
    Warning(&'a str),
    /// A step has got further.
    #[non_exhaustive]
    Progress {
        /// What is being done.
        step: &'a str,
        /// The sentences done.
        done: u64,
        /// Their total, if it is known.
        total: Option<u64>,
    },
    /// The tagger's training has begun, or has done another iteration.
    #[non_exhaustive]
    Iteration {
        /// The iterations done.
        number: u32,
        /// The negative log-likelihood: for a CRF with the penalties, for a BiLSTM under
        /// dropout, and for a perceptron of what it holds back.
        objective: f64,
        /// The length of its gradient, if training follows one.
        gradient_norm: Option<f64>,
        /// The time since the last iteration.
        seconds: f64,
        /// On the dev file, if there is one: for deletion, of the affixes alone. For a network
        /// whose labels mark chunks, it is the chunk F1.
        dev_accuracy: Option<f64>,
    },
    /// The tagger's training has ended.
    Stopped(Stop),
    /// As JSON, what CRFsuite's log tells of the iteration that is reported next.
    #[doc(hidden)]
    Details(&'a str),
}

/// The budget of a job, and the means to watch and stop it. Clones share those means.
///
/// # Examples
///
/// ```
/// use morphcut::{Context, Corpus, ErrorKind, Event, LabelOptions};
///
/// let mut context = Context::default().on_event(|event| {
///     if let Event::Warning(text) = event {
///         eprintln!("{text}");
///     }
/// });
/// context.budget.memory = 1 << 30;
///
/// let job = || morphcut::label(&Corpus::sample(), &LabelOptions::default(), &context, Vec::new());
/// context.cancel();
/// assert_eq!(job().unwrap_err().kind(), ErrorKind::Cancelled);
/// assert!(job().is_ok());
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct Context {
    /// Its memory and scratch folder.
    pub budget: Budget,
    /// Set this to end training after the current iteration, with the model so far.
    /// It holds for one job: the next one clears it.
    pub interrupt: Arc<AtomicBool>,
    listener: Arc<dyn Fn(Event<'_>) + Send + Sync>,
    cancelled: Arc<AtomicBool>,
    jobs: Arc<Mutex<Jobs>>,
}

/// The jobs that share a context.
#[derive(Default)]
struct Jobs {
    running: usize,
    /// Whether the last of them ended with `interrupt` set.
    was_interrupted: bool,
}

/// Counts a job as running, however it ends.
struct Running<'a>(&'a Context);

impl Drop for Running<'_> {
    fn drop(&mut self) {
        let mut jobs = lock(&self.0.jobs);
        jobs.running -= 1;
        if jobs.running == 0 {
            jobs.was_interrupted = self.0.is_interrupted();
            self.0.cancelled.store(false, Ordering::Relaxed);
        }
    }
}

impl Default for Context {
    fn default() -> Self {
        Self {
            budget: Budget::default(),
            interrupt: Arc::default(),
            listener: Arc::new(|_| {}),
            cancelled: Arc::default(),
            jobs: Arc::default(),
        }
    }
}

impl std::fmt::Debug for Context {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Context")
            .field("budget", &self.budget)
            .field("interrupt", &self.interrupt)
            .finish_non_exhaustive()
    }
}

impl Context {
    /// Sends events to `listener`, which any thread may call.
    pub fn on_event(mut self, listener: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        self.listener = Arc::new(listener);
        self
    }

    /// Ends the jobs that are running, or else the next one, with [`ErrorKind::Cancelled`].
    /// Any thread may call it. No output file is left half written.
    ///
    /// [`ErrorKind::Cancelled`]: crate::ErrorKind::Cancelled
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Runs one public call, so that what stopped an earlier one does not stop it.
    pub(crate) fn job<T>(&self, work: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let mut jobs = lock(&self.jobs);
        if std::mem::take(&mut jobs.was_interrupted) {
            self.interrupt.store(false, Ordering::Relaxed);
        }
        jobs.running += 1;
        drop(jobs);
        let _running = Running(self);
        let mut context = self.clone();
        context.budget.cancel_by(self.cancelled.clone());
        context.budget.proceed()?;
        work(&context)
    }

    /// The same job, with the steps of training left out of its events.
    pub(crate) fn without_iterations(&self) -> Self {
        let listener = self.listener.clone();
        self.clone().on_event(move |event| match event {
            // A sign of life is still wanted where an iteration is slow.
            Event::Iteration {
                number, seconds, ..
            } if seconds > 1.0 => listener(Event::Note(&format!("iteration {number}"))),
            Event::Iteration { .. } => {}
            _ => listener(event),
        })
    }

    pub(crate) fn send(&self, event: Event<'_>) {
        (self.listener)(event);
    }

    pub(crate) fn note(&self, text: impl AsRef<str>) {
        self.send(Event::Note(text.as_ref()));
    }

    pub(crate) fn warn(&self, text: impl AsRef<str>) {
        self.send(Event::Warning(text.as_ref()));
    }

    pub(crate) fn progress(&self, step: &str, done: u64, total: Option<u64>) {
        self.send(Event::Progress { step, done, total });
    }

    /// Reports progress, and fails if the job has been cancelled.
    pub(crate) fn advance(&self, step: &str, done: u64, total: Option<u64>) -> Result<()> {
        self.progress(step, done, total);
        self.budget.proceed()
    }

    /// Tells a trainer whether to go on. Before its first iteration it has no model to keep.
    pub(crate) fn flow(&self, iterations: u32) -> ControlFlow<()> {
        if iterations > 0 && self.is_interrupted() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }
}
