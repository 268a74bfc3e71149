//! Sentence pairs of awkward shape: counting them, and cutting the long ones.

use serde::Serialize;
use std::ops::Range;

/// A pair with more tokens than this on a side is long: training cuts it into pieces.
pub const LONG_SENTENCE: usize = 256;
/// A pair with more tokens than this on a side is aligned in pieces too.
pub const MAX_ALIGNED_TOKENS: usize = 1024;
/// A pair is lopsided if one side is more than this many times as long as the other.
pub const LOPSIDED_RATIO: usize = 9;

/// How many pairs there were, and how many of them were awkward.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct PairCounts {
    /// All pairs.
    pub pairs: u64,
    /// Pairs with an empty side, which get no links and count as nothing else.
    pub empty: u64,
    /// Pairs with a side longer than [`LONG_SENTENCE`].
    pub long: u64,
    /// Pairs whose lengths differ by more than [`LOPSIDED_RATIO`].
    pub lopsided: u64,
}

impl PairCounts {
    /// Counts a pair with these numbers of tokens.
    pub fn count(&mut self, sources: usize, targets: usize) {
        let shorter = sources.min(targets);
        let longer = sources.max(targets);
        self.pairs += 1;
        if shorter == 0 {
            self.empty += 1;
        } else {
            self.long += u64::from(longer > LONG_SENTENCE);
            self.lopsided += u64::from(longer > shorter * LOPSIDED_RATIO);
        }
    }
}

impl std::ops::AddAssign for PairCounts {
    fn add_assign(&mut self, other: Self) {
        self.pairs += other.pairs;
        self.empty += other.empty;
        self.long += other.long;
        self.lopsided += other.lopsided;
    }
}

/// Cuts both sides into as few equal shares as fit `limit`, and drops those with an empty side.
pub fn pieces(lengths: [usize; 2], limit: usize) -> impl Iterator<Item = [Range<usize>; 2]> {
    let count = lengths[0].max(lengths[1]).div_ceil(limit);
    let share = move |piece: usize, length| piece * length / count..(piece + 1) * length / count;
    (0..count)
        .map(move |piece| lengths.map(|length| share(piece, length)))
        .filter(|sides| !sides.iter().any(Range::is_empty))
}
