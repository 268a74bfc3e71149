//! The span pairs that agree with a sentence pair's links (Koehn, Och and Marcu, 2003).

use morphcut_corpus::Link;
use std::ops::Range;

/// The longest phrase that a table can hold: a word's links are the bits of a `u16`.
pub const MAX_PHRASE_WORDS: usize = 16;

/// A span of the source and one of the target.
pub type Spans = [Range<usize>; 2];

/// The shortest span that holds some positions. It starts empty.
#[derive(Clone, Copy)]
struct Hull {
    start: usize,
    end: usize,
}

impl Hull {
    const EMPTY: Self = Self {
        start: usize::MAX,
        end: 0,
    };

    fn join(&mut self, other: Self) {
        self.start = self.start.min(other.start);
        self.end = self.end.max(other.end);
    }

    fn is_empty(self) -> bool {
        self.end == 0
    }
}

/// Visits each pair of spans, of at most `max_words` each, that holds a link and that no link
/// leaves. `lengths` are those of the sentences.
pub fn consistent_spans(
    lengths: [usize; 2],
    links: impl IntoIterator<Item = Link>,
    max_words: usize,
    mut visit: impl FnMut(Spans),
) {
    let [mut of_source, mut of_target] = lengths.map(|length| vec![Hull::EMPTY; length]);
    for link in links {
        let [source, target] = [link.source, link.target].map(|position| Hull {
            start: position as usize,
            end: position as usize + 1,
        });
        of_source[source.start].join(target);
        of_target[target.start].join(source);
    }
    let is_unlinked = |&position: &usize| of_target[position].is_empty();
    for start in 0..lengths[0] {
        let mut hull = Hull::EMPTY;
        for end in start + 1..=lengths[0].min(start + max_words) {
            hull.join(of_source[end - 1]);
            if hull.is_empty() {
                continue;
            }
            if hull.end - hull.start > max_words {
                break;
            }
            let leaves = |back: &Hull| back.start < start || back.end > end;
            if of_target[hull.start..hull.end].iter().any(leaves) {
                continue;
            }
            let before = (hull.end.saturating_sub(max_words)..hull.start).rev();
            let starts = [hull.start].into_iter();
            for first in starts.chain(before.take_while(is_unlinked)) {
                let after = (hull.end..lengths[1].min(first + max_words)).take_while(is_unlinked);
                for last in [hull.end - 1].into_iter().chain(after) {
                    visit([start..end, first..last + 1]);
                }
            }
        }
    }
}
