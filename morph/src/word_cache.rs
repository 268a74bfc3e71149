//! Remembering what was found out about a word, so that it is analysed once.
//!
//! Each thread numbers the words that it meets in a [`WordCache`], which needs no lock. Behind
//! those stands the analyser's [`WordMemory`], which the threads share. Neither changes a result.

use morphcut_runtime::hash::Fnv;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

const SHARDS: usize = 64;

/// A word's bytes. Most fit inside the table, which saves an allocation and a cache miss.
type Key = SmallVec<[u8; 24]>;

/// Some words, each with its analysis, and the bytes of those words.
type Shard<T> = (FxHashMap<Key, T>, usize);

/// The analyses of words of up to `BYTES` in all. A thread never waits for it, which also keeps it
/// safe across a fork.
pub(crate) struct WordMemory<T, const BYTES: usize> {
    shards: Vec<Mutex<Shard<T>>>,
    /// Tells a cache whether its words came from this memory's analyser.
    identity: u64,
}

impl<T, const BYTES: usize> Default for WordMemory<T, BYTES> {
    fn default() -> Self {
        static NEXT_IDENTITY: AtomicU64 = AtomicU64::new(1);
        Self {
            shards: (0..SHARDS).map(|_| Mutex::default()).collect(),
            identity: NEXT_IDENTITY.fetch_add(1, Ordering::Relaxed),
        }
    }
}

impl<T: Clone, const BYTES: usize> WordMemory<T, BYTES> {
    /// What `analyse` gives for `word`, on this thread or on one that met it before.
    pub fn recall(&self, word: &str, analyse: impl FnOnce() -> T) -> T {
        let shard = &self.shards[Fnv::of(word).short() as usize % SHARDS];
        let locked = shard.try_lock().ok();
        if let Some(known) = locked.and_then(|shard| shard.0.get(word.as_bytes()).cloned()) {
            return known;
        }
        let found = analyse();
        if let Ok(mut shard) = shard.try_lock() {
            if shard.1 > BYTES / SHARDS {
                *shard = Shard::default();
            }
            shard.0.insert(word.as_bytes().into(), found.clone());
            shard.1 += word.len();
        }
        found
    }
}

/// The words that one thread has met, each with its number in a `Store` of the analyser's choice.
#[derive(Default)]
pub(crate) struct WordCache<Store> {
    pub store: Store,
    numbers: FxHashMap<Key, usize>,
    bytes: usize,
    owner: u64,
}

impl<Store: Default> WordCache<Store> {
    /// Forgets all its words if they pass `limit` bytes, or are not those of `memory`'s analyser.
    pub fn refresh<T, const BYTES: usize>(&mut self, memory: &WordMemory<T, BYTES>, limit: usize) {
        if self.bytes > limit || self.owner != memory.identity {
            *self = Self::default();
            self.owner = memory.identity;
        }
    }

    /// The number of a word in the store. `add` puts a new word there, and returns its number.
    pub fn number(&mut self, word: &str, add: impl FnOnce(&mut Store) -> usize) -> usize {
        if let Some(&number) = self.numbers.get(word.as_bytes()) {
            return number;
        }
        let number = add(&mut self.store);
        self.numbers.insert(word.as_bytes().into(), number);
        self.bytes += word.len();
        number
    }
}
