//! The `learned` method: a classifier says which of two words comes first, and a search finds the
//! order with the fewest expected crossings (after Tromble and Eisner, 2009).

use crate::line::TaggedLine;
use crate::savings::{Judge, Savings};
use crate::search::best_order;
use morphcut_corpus::clause::Bond;
use morphcut_runtime::parallel::with_local;
use std::cell::Cell;
use std::ops::Range;

/// What keeping an unlinked word with its chunk is worth, against a crossing.
const CHUNK_COHESION: f64 = 0.2;
/// The gain of a swap that a bond forbids: less than all other pairs of a stretch could make up for.
const FORBIDDEN: f64 = -1e4;

thread_local! {
    static SAVINGS: Cell<Option<Box<Savings>>> = const { Cell::new(None) };
}

/// The order of a sentence.
pub fn order(judge: &Judge<'_>, sentence: &TaggedLine) -> Vec<usize> {
    let mut order = Vec::with_capacity(sentence.words.len());
    with_local(&SAVINGS, |savings| {
        for stretch in sentence.stretches() {
            savings.fill(judge, stretch.clone());
            // Where no word gains by crossing a gap, the best order leaves the gap where it is. So
            // the search, which takes cubic time, sees only the parts between such gaps.
            let mut start = stretch.start;
            let mut reach = start;
            let mut can_gain = false;
            for word in stretch.clone() {
                reach = reach.max(savings.reach(word));
                can_gain |= reach > word;
                let next = word + 1;
                let is_bound = next < stretch.end
                    && (sentence.words[next].continues_chunk
                        || sentence.bonds[next] == Bond::Joined);
                if reach > word || is_bound {
                    continue;
                }
                if std::mem::take(&mut can_gain) {
                    search(judge, sentence, savings, start..next, &mut order);
                } else {
                    order.extend(start..next);
                }
                start = next;
            }
        }
    });
    order
}

/// Appends the best order of a `part` of a stretch.
fn search(
    judge: &Judge<'_>,
    sentence: &TaggedLine,
    savings: &Savings,
    part: Range<usize>,
    order: &mut Vec<usize>,
) {
    let blocks = sentence.blocks(part.clone());
    // A word without a link crosses nothing anywhere, so it goes where its chunk's head goes.
    let stand_ins = part.clone().map(|word| {
        let linked = judge.classifier.probability(&judge.features.of_word(word));
        let head = Some(judge.features.chunk_head(word)).filter(|head| part.contains(head));
        [
            (word, linked),
            (
                head.unwrap_or(part.end - 1),
                CHUNK_COHESION * (1.0 - linked),
            ),
        ]
    });
    let stand_ins: Vec<_> = stand_ins.collect();
    let term = |(a, p): (usize, f64), (b, q): (usize, f64)| {
        if a < b {
            p * q * savings.of(a, b)
        } else {
            -p * q
        }
    };
    let gain = |left: usize, right: usize| {
        let [a, b] = stand_ins[left - part.start];
        let [c, d] = stand_ins[right - part.start];
        term(a, c) + term(a, d) + term(b, c) + term(b, d)
    };
    // The search orders blocks, and swapping two swaps every pair of their words.
    let block_gain = |left: usize, right: usize| {
        if right == left + 1 && sentence.bonds[blocks[right].start] == Bond::Ordered {
            return FORBIDDEN;
        }
        let of_word = |a: usize| blocks[right].clone().map(move |b| gain(a, b));
        blocks[left].clone().flat_map(of_word).sum()
    };
    for block in best_order(blocks.len(), block_gain) {
        order.extend(blocks[block].clone());
    }
}
