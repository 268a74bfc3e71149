//! Sorting sentence pairs into groups of like size, which share the lanes of one inference.

use super::inference::{Group, Inference};
use super::lanes::{MOST_LANES, Wide};
use super::token_cache::TokenCache;
use super::vocabulary::TokenPair;

/// A pair with a longer side is a group by itself, since eight such would take much memory.
const LONGEST_SHARED: usize = 128;
/// Pairs of about the same total length are sorted again, this many at a time, by their shape.
const SORTED_AGAIN: usize = 4 * MOST_LANES;

/// One thread's reusable buffers.
#[derive(Default)]
pub struct Workspace {
    shared: Group<Wide>,
    pub(super) tokens: TokenCache,
}

impl Workspace {
    /// Shows `visit` each group of `pairs`: an inference for it, the pairs' indices, and the pairs.
    pub(super) fn for_each_group(
        &mut self,
        pairs: &[TokenPair<'_>],
        mut visit: impl FnMut(&mut dyn Inference, &[usize], &[TokenPair<'_>]),
    ) {
        let lengths = |index: usize| pairs[index].map(|side| side.len() as isize);
        let is_short =
            |&index: &usize| pairs[index].iter().all(|side| side.len() <= LONGEST_SHARED);
        let (mut short, long): (Vec<usize>, Vec<usize>) = (0..pairs.len()).partition(is_short);
        short.sort_by_key(|&index| lengths(index)[0] + lengths(index)[1]);
        for alike in short.chunks_mut(SORTED_AGAIN) {
            alike.sort_by_key(|&index| lengths(index)[0] - lengths(index)[1]);
        }
        let mut members = Vec::new();
        for indices in short.chunks(MOST_LANES) {
            members.clear();
            members.extend(indices.iter().map(|&index| pairs[index]));
            visit(&mut self.shared, indices, &members);
        }
        // These buffers are not kept, or every thread would end up holding ones for the longest line.
        let mut alone = Group::<f32>::default();
        for index in long {
            visit(&mut alone, &[index], &[pairs[index]]);
        }
    }
}
