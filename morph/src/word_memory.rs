//! What one thread has found out about a word, for the other threads.
//!
//! It only saves time, so a thread never waits for it. That also keeps it safe across a fork.

use morphcut_runtime::hash::Fnv;
use rustc_hash::FxHashMap;
use std::sync::Mutex;

const PARTS: usize = 64;

/// Some words, each with its analysis, and their bytes.
type Part<T> = (FxHashMap<Box<str>, T>, usize);

/// It holds words of up to `BYTES` in all, and empties a part that has passed its share.
pub(crate) struct WordMemory<T, const BYTES: usize>(Vec<Mutex<Part<T>>>);

impl<T, const BYTES: usize> Default for WordMemory<T, BYTES> {
    fn default() -> Self {
        Self((0..PARTS).map(|_| Mutex::default()).collect())
    }
}

impl<T: Clone, const BYTES: usize> WordMemory<T, BYTES> {
    /// What `analyse` gives for `word`, on this thread or on one that met it before.
    pub fn recall(&self, word: &str, analyse: impl FnOnce() -> T) -> T {
        let part = &self.0[Fnv::of(word).short() as usize % PARTS];
        if let Some(known) = part
            .try_lock()
            .ok()
            .and_then(|part| part.0.get(word).cloned())
        {
            return known;
        }
        let found = analyse();
        if let Ok(mut part) = part.try_lock() {
            if part.1 > BYTES / PARTS {
                *part = Part::default();
            }
            part.0.insert(word.into(), found.clone());
            part.1 += word.len();
        }
        found
    }
}
