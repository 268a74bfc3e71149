//! Running a stream of batches through all threads, in bounded memory.

use crate::{Error, Result};
use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::LocalKey;

/// Locks a mutex, ignoring poison: the panic that caused it reaches the caller anyway.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Takes items from `read`, gives each to `work` on some thread, and hands the results to
/// `write` in the order read. Each thread has a reusable `State`.
///
/// The error returned is the earliest in the stream, whatever the scheduling.
/// `work` must not use rayon itself.
pub fn map_in_order<Item, State: Default, Done: Send>(
    read: impl FnMut() -> Result<Option<Item>> + Send,
    work: impl Fn(&mut State, Item) -> Result<Done> + Sync,
    write: impl FnMut(Done) -> Result<()> + Send,
) -> Result<()> {
    let threads = rayon::current_num_threads();
    let reader = Mutex::new(Reader {
        read: Some(read),
        next: 0,
    });
    let writer = Mutex::new(Writer {
        write,
        next: 0,
        waiting: BTreeMap::new(),
        error: None,
        stopped: false,
    });
    let turned = Condvar::new();
    on_every_thread(|| {
        let _guard = OnPanic(|| {
            lock(&writer).stopped = true;
            turned.notify_all();
        });
        let mut state = State::default();
        loop {
            let Some((index, item)) = lock(&reader).take() else {
                return;
            };
            let done = item.and_then(|item| work(&mut state, item));
            let mut writer = lock(&writer);
            writer.deliver(index, done);
            turned.notify_all();
            // Behind one slow batch, the finished ones must not pile up.
            let crowded =
                |writer: &mut Writer<_, _>| !writer.stopped && writer.waiting.len() > threads;
            let writer = turned.wait_while(writer, crowded);
            if writer.unwrap_or_else(PoisonError::into_inner).stopped {
                return;
            }
        }
    });
    let error = lock(&writer).error.take();
    error.map_or(Ok(()), Err)
}

/// A `read` for [`map_in_order`] that counts from 0 up to `count`.
pub fn indices(count: usize) -> impl FnMut() -> Result<Option<usize>> + Send {
    let mut range = 0..count;
    move || Ok(range.next())
}

/// Calls `work` for each index below `count`, in any order, with one of `states` a thread.
pub fn for_each_index<State: Send>(
    count: usize,
    states: &mut [State],
    work: impl Fn(&mut State, usize) -> Result<()> + Sync,
) -> Result<()> {
    use rayon::prelude::*;
    let next = AtomicUsize::new(0);
    states.par_iter_mut().with_max_len(1).try_for_each(|state| {
        let claim = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < count);
        std::iter::from_fn(claim).try_for_each(|index| work(state, index))
    })
}

fn on_every_thread(job: impl Fn() + Sync) {
    rayon::scope(|scope| {
        for _ in 1..rayon::current_num_threads() {
            scope.spawn(|_| job());
        }
        job();
    });
}

struct Reader<R> {
    read: Option<R>,
    next: usize,
}

impl<Item, R: FnMut() -> Result<Option<Item>>> Reader<R> {
    fn take(&mut self) -> Option<(usize, Result<Item>)> {
        let item = self.read.as_mut()?().transpose();
        if !matches!(item, Some(Ok(_))) {
            self.read = None;
        }
        self.next += 1;
        Some((self.next - 1, item?))
    }
}

struct Writer<W, Done> {
    write: W,
    next: usize,
    waiting: BTreeMap<usize, Result<Done>>,
    error: Option<Error>,
    stopped: bool,
}

impl<Done, W: FnMut(Done) -> Result<()>> Writer<W, Done> {
    fn deliver(&mut self, index: usize, done: Result<Done>) {
        self.waiting.insert(index, done);
        while !self.stopped
            && let Some(done) = self.waiting.remove(&self.next)
        {
            self.next += 1;
            self.error = done.and_then(&mut self.write).err();
            self.stopped = self.error.is_some();
        }
    }
}

/// Runs a function if its thread panics, to wake threads that would wait for ever for its batch.
struct OnPanic<F: Fn()>(F);

impl<F: Fn()> Drop for OnPanic<F> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0();
        }
    }
}

/// Calls `work` with this thread's own `State`, which lasts from one call to the next.
pub fn with_local<State: Default, T>(
    local: &'static LocalKey<Cell<Option<Box<State>>>>,
    work: impl FnOnce(&mut State) -> T,
) -> T {
    // The state is taken out while in use, so that a nested call gets a fresh one.
    let mut state = local.take().unwrap_or_default();
    let result = work(&mut state);
    local.set(Some(state));
    result
}

/// Maps items on all threads. The error returned is that of the earliest item.
pub fn map_all<Item: Sync, Done: Send>(
    items: &[Item],
    work: impl Fn(&Item) -> Result<Done> + Sync + Send,
) -> Result<Vec<Done>> {
    use rayon::prelude::*;
    let results: Vec<Result<Done>> = items.par_iter().map(work).collect();
    results.into_iter().collect()
}
