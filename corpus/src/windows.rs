//! Cutting a very long line into overlapping windows, so that tagging it takes little memory.

use std::ops::Range;

/// A window decides this many tokens. No real sentence is longer, so each is one window.
const DECIDED: usize = 1 << 14;
/// The context on each side. It is further than a template reads: 64 words of a few morphemes.
const MARGIN: usize = 512;

/// Some tokens to decide, with their context.
pub struct Window {
    /// The tokens that a tagger is to see.
    pub seen: Range<usize>,
    /// The tokens whose labels are kept, numbered from the start of `seen`.
    pub decided: Range<usize>,
}

/// The windows that decide each of `length` tokens once, in order. There is always one.
pub fn windows(length: usize) -> impl Iterator<Item = Window> {
    (0..length.max(1)).step_by(DECIDED).map(move |start| {
        let first = start.saturating_sub(MARGIN);
        let end = length.min(start + DECIDED);
        Window {
            seen: first..length.min(end + MARGIN),
            decided: start - first..end - first,
        }
    })
}
