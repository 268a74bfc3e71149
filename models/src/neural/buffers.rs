//! What applying a network keeps from one sentence to the next.

use rustc_hash::FxHashMap;
use std::sync::Arc;

/// One thread's reusable buffers.
///
/// What a token adds to the gates does not depend on its context, so it is computed once for
/// each distinct token. That leaves only the recurrence.
#[derive(Default)]
pub(crate) struct Buffers {
    pub owner: Arc<()>,
    pub known: FxHashMap<u64, usize>,
    pub cache: Vec<f32>,
    /// For each token of the piece in hand, its place in the cache.
    pub starts: Vec<usize>,
    pub rows: Vec<u32>,
    pub input: Vec<f32>,
    pub gates: Vec<f32>,
}
