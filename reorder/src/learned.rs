//! The `learned` method: a classifier says which of two words comes first, and a search finds the
//! order with the fewest expected crossings (after Tromble and Eisner, 2009).

use crate::features::Features;
use crate::line::TaggedLine;
use crate::search::best_order;
use crate::syntax::Syntax;
use morphcut_corpus::clause::Bond;
use morphcut_corpus::{Link, Links};
use morphcut_train::logistic::{Block, Classifier};

/// Words further apart are not asked about.
pub const WINDOW: usize = 24;
/// The probability assumed for swapping two words that are further apart than the window.
const FAR_PROBABILITY: f64 = 0.1;
/// What keeping an unlinked word with its chunk is worth, against a crossing.
const CHUNK_COHESION: f64 = 0.2;
/// Two links to the same target word count as this much of a vote for keeping the order.
const TIE: f32 = 0.25;
/// The gain of a swap that a bond forbids: less than all other pairs of a stretch could make up for.
const FORBIDDEN: f64 = -1e4;
/// No more links of a word vote, so that one word cannot outweigh a sentence.
const VOTING_LINKS: usize = 4;

/// The order of a sentence, by a classifier that was trained with trees if `syntax` is given.
pub fn order(
    classifier: &Classifier,
    sentence: &TaggedLine,
    syntax: Option<&Syntax>,
) -> Vec<usize> {
    let features = Features::new(sentence);
    let mut order = Vec::new();
    let mut found = Vec::new();
    let mut next = Vec::new();
    for stretch in sentence.stretches() {
        let start = stretch.start;
        let length = stretch.len();
        let blocks = sentence.blocks(stretch.clone());
        let linked = stretch.map(|word| {
            features.of_word(word, &mut found);
            classifier.probability(&found)
        });
        let linked: Vec<f64> = linked.collect();
        // The crossings that a swap is expected to remove, if both words have links.
        let mut savings = vec![2.0 * FAR_PROBABILITY - 1.0; length * length];
        let rights = |left: usize| left + 1..length.min(left + WINDOW + 1);
        let pairs = (0..length).flat_map(|left| rights(left).map(move |right| [left, right]));
        // Each pair is scored one turn late, so that prefetching its weights has time to finish.
        let mut waiting = None;
        for pair in pairs.map(Some).chain([None]) {
            if let Some(pair) = pair {
                features.of_pair(pair.map(|word| start + word), syntax, &mut next);
                classifier.warm(&next);
            }
            if let Some([left, right]) = std::mem::replace(&mut waiting, pair) {
                savings[left * length + right] = 2.0 * classifier.probability(&found) - 1.0;
            }
            std::mem::swap(&mut found, &mut next);
        }
        // A word without a link crosses nothing anywhere, so it goes where its chunk's head goes.
        let stand_ins = |word: usize| {
            let head = features
                .chunk_head(start + word)
                .wrapping_sub(start)
                .min(length - 1);
            [
                (word, linked[word]),
                (head, CHUNK_COHESION * (1.0 - linked[word])),
            ]
        };
        let stand_ins: Vec<_> = (0..length).map(stand_ins).collect();
        let term = |(a, p): (usize, f64), (b, q): (usize, f64)| {
            if a < b {
                p * q * savings[a * length + b]
            } else {
                -p * q
            }
        };
        let gain = |left: usize, right: usize| {
            let [a, b] = stand_ins[left];
            let [c, d] = stand_ins[right];
            term(a, c) + term(a, d) + term(b, c) + term(b, d)
        };
        // The search orders blocks, and swapping two swaps every pair of their words.
        let block_gain = |left: usize, right: usize| {
            if right == left + 1 && sentence.bonds[blocks[right].start] == Bond::Ordered {
                return FORBIDDEN;
            }
            let of_word = |a: usize| {
                blocks[right]
                    .clone()
                    .map(move |b| gain(a - start, b - start))
            };
            blocks[left].clone().flat_map(of_word).sum()
        };
        for block in best_order(blocks.len(), block_gain) {
            order.extend(blocks[block].clone());
        }
    }
    order
}

/// The training examples of one sentence.
pub struct PairSampler<'a> {
    pub features: &'a Features<'a>,
    pub links: &'a Links,
    pub sentence: &'a TaggedLine,
    /// Every pair up to this far apart is an example, every second one up to twice as far, and
    /// so on.
    pub near: usize,
}

impl PairSampler<'_> {
    /// Adds those about `left`: whether it has a link, and whether its links cross those of each
    /// later word that it could change places with.
    pub fn push_examples(&self, left: usize, syntax: Option<&Syntax>, block: &mut Block) {
        let voting = |word| self.links.of_source(word).iter().take(VOTING_LINKS);
        let mut found = Vec::new();
        self.features.of_word(left, &mut found);
        if voting(left).len() == 0 {
            return block.push(&found, [0.0, 1.0]);
        }
        block.push(&found, [1.0, 0.0]);
        let length = self.sentence.words.len();
        for right in left + 1..self.sentence.reach(left, WINDOW + 1) {
            let every = (right - left).div_ceil(self.near);
            if !(right + length).is_multiple_of(every) || !self.sentence.may_swap(left, right) {
                continue;
            }
            let votes = |wins: fn(&Link, &Link) -> bool| {
                let each = voting(left).map(|a| voting(right).filter(|b| wins(a, b)).count());
                each.sum::<usize>() as f32
            };
            let votes = [
                votes(|a, b| a.target > b.target),
                votes(|a, b| a.target < b.target) + TIE * votes(|a, b| a.target == b.target),
            ];
            if votes != [0.0; 2] {
                self.features.of_pair([left, right], syntax, &mut found);
                block.push(&found, votes);
            }
        }
    }
}
