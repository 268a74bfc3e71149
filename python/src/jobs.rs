//! Long work runs on other threads. The caller's thread meanwhile feeds it, passes on its events,
//! and watches for Ctrl-C.

use crate::errors::{exception, guard};
use morphcut::{Context, Event, Job};
use pyo3::prelude::*;
use rayon::ThreadPool;
use std::sync::mpsc::{self, RecvTimeoutError, TrySendError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// How long the caller's thread waits for news before it looks for Ctrl-C again.
const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// Items are fed in batches of this many, and so many batches may wait.
const BATCH: usize = 128;
const WAITING: usize = 8;
/// Enough to keep a thread busy, and few enough for a transformer to finish in seconds.
const ITEMS_A_THREAD: usize = 128;

/// The pool, with the process that made it. A forked child has none of its parent's threads.
static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);

fn pool(threads: Option<usize>) -> PyResult<Arc<ThreadPool>> {
    let make = |threads| {
        let built = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        built.map(Arc::new).map_err(|error| {
            exception(
                "Error",
                &format!("cannot start threads: {error}"),
                "give fewer threads",
                (None, None),
            )
        })
    };
    if let Some(threads) = threads {
        return make(threads);
    }
    let mut shared = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, pool)) = shared
        .as_ref()
        .filter(|(owner, _)| *owner == std::process::id())
    {
        return Ok(pool.clone());
    }
    let pool = make(0)?;
    // Dropping a parent's pool would wake threads that are not there.
    std::mem::forget(shared.replace((std::process::id(), pool.clone())));
    Ok(pool)
}

/// Does short work on all threads, without the interpreter's lock.
pub fn quickly<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> morphcut::Result<T> + Send,
) -> PyResult<T> {
    quickly_on(py, None, work)
}

/// Does short work on so many threads, or else on all, without the interpreter's lock.
pub fn quickly_on<T: Send>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce() -> morphcut::Result<T> + Send,
) -> PyResult<T> {
    let pool = pool(threads)?;
    py.detach(|| guard(|| pool.install(work)))
}

/// Does `work` on parts of `items` in turn, on so many threads or else on all. On Ctrl-C it returns
/// at once, and the part in hand is finished unseen.
pub fn in_parts<Item: Send + Sync + 'static, T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    items: Vec<Item>,
    work: impl Fn(&[Item]) -> morphcut::Result<Vec<T>> + Send + Sync + 'static,
) -> PyResult<Vec<T>> {
    let pool = pool(threads)?;
    let size = ITEMS_A_THREAD * pool.current_num_threads();
    let (tell, mut told) = mpsc::channel();
    pool.spawn(move || {
        // Sending fails once the caller has left.
        let _ = items
            .chunks(size)
            .try_for_each(|part| tell.send(guard(|| work(part))));
    });
    let mut all = Vec::new();
    loop {
        let waiting = &mut told;
        match py.detach(move || waiting.recv_timeout(POLL_INTERVAL)) {
            Ok(part) => all.extend(part?),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Ok(all),
        }
        py.check_signals()?;
    }
}

/// An event as the listener gets it: its kind, its text, and its numbers.
type News = (&'static str, String, Vec<Option<f64>>);

fn news(event: Event<'_>) -> Option<News> {
    Some(match event {
        Event::Note(text) => ("note", text.into(), Vec::new()),
        Event::Choice(text) => ("choice", text.into(), Vec::new()),
        Event::Warning(text) => ("warning", text.into(), Vec::new()),
        Event::Details(json) => ("details", json.into(), Vec::new()),
        Event::Progress {
            step, done, total, ..
        } => (
            "progress",
            step.into(),
            vec![Some(done as f64), total.map(|total| total as f64)],
        ),
        Event::Iteration {
            number,
            objective,
            gradient_norm,
            seconds,
            ..
        } => (
            "iteration",
            "training".into(),
            vec![
                Some(number.into()),
                Some(objective),
                gradient_norm,
                Some(seconds),
            ],
        ),
        _ => return None,
    })
}

/// Does long work that reads nothing from Python.
pub fn watch<T: Send>(
    py: Python<'_>,
    job: &Job,
    listener: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce(&Context) -> morphcut::Result<T> + Send,
) -> PyResult<T> {
    feed(
        py,
        job,
        listener,
        std::iter::empty::<PyResult<()>>(),
        |_, context| work(context),
    )
}

/// Does long work on `items`, which are taken on the caller's thread, once.
pub fn feed<Item: Send, T: Send>(
    py: Python<'_>,
    job: &Job,
    listener: Option<&Bound<'_, PyAny>>,
    mut items: impl Iterator<Item = PyResult<Item>>,
    work: impl FnOnce(&mut dyn Iterator<Item = Item>, &Context) -> morphcut::Result<T> + Send,
) -> PyResult<T> {
    let (tell, mut told) = mpsc::channel();
    let (sender, receiver) = mpsc::sync_channel::<Vec<Item>>(WAITING);
    let tell_end = tell.clone();
    let pool = pool(job.threads())?;
    let context = &job
        .context()
        .on_event(move |event| drop(news(event).map(|news| tell.send(Some(news)))));
    std::thread::scope(|scope| {
        let worker = scope.spawn(move || {
            let result =
                guard(|| pool.install(|| work(&mut receiver.into_iter().flatten(), context)));
            drop(tell_end.send(None));
            result
        });
        let mut sender = Some(sender);
        let mut batch = Vec::new();
        let mut attend = || -> PyResult<()> {
            loop {
                py.check_signals()?;
                let mut wait = POLL_INTERVAL;
                if let Some(open) = &sender {
                    if batch.is_empty() {
                        batch = items.by_ref().take(BATCH).collect::<PyResult<_>>()?;
                    }
                    wait = Duration::ZERO;
                    match (!batch.is_empty()).then(|| open.try_send(std::mem::take(&mut batch))) {
                        Some(Ok(())) => {}
                        Some(Err(TrySendError::Full(unsent))) => {
                            (batch, wait) = (unsent, Duration::from_micros(500))
                        }
                        _ => sender = None,
                    }
                }
                let waiting = &mut told;
                let first = py.detach(move || waiting.recv_timeout(wait).ok());
                for news in first.into_iter().chain(told.try_iter()) {
                    let Some(news) = news else { return Ok(()) };
                    listener.map(|listener| listener.call1(news)).transpose()?;
                }
            }
        };
        let attended = attend();
        if attended.is_err() {
            context.cancel();
        }
        drop(sender);
        let result = py
            .detach(|| worker.join())
            .expect("the job catches its panics");
        attended.and(result)
    })
}
