//! The examples that one linked sentence gives the classifier of the `learned` method.

use crate::features::{Features, PairFeatures};
use crate::line::TaggedLine;
use crate::savings::WINDOW;
use crate::syntax::Syntax;
use morphcut_corpus::{Link, Links};
use morphcut_train::logistic::Block;
use std::cmp::Ordering;

/// Two links to the same target word count as this much of a vote for keeping the order.
const TIE: f32 = 0.25;
/// No more links of a word vote, so that one word cannot outweigh a sentence.
const VOTING_LINKS: usize = 4;

/// A sentence with its links.
pub struct PairSampler<'a> {
    features: Features<'a>,
    sentence: &'a TaggedLine,
    /// The links that vote for each word.
    voting: Vec<&'a [Link]>,
    near: usize,
}

impl<'a> PairSampler<'a> {
    /// Every pair of words up to `near` apart is an example, every second one up to twice as far,
    /// and so on.
    pub fn new(sentence: &'a TaggedLine, links: &'a Links, near: usize) -> Self {
        let mut voting = vec![&[][..]; sentence.words.len()];
        for own in links.chunk_by(|a, b| a.source == b.source) {
            voting[own[0].source as usize] = &own[..own.len().min(VOTING_LINKS)];
        }
        Self {
            features: Features::new(sentence),
            sentence,
            voting,
            near,
        }
    }

    /// Adds the examples about `left`: whether it has a link, and whether its links cross those of
    /// each later word that it could change places with.
    pub fn push_examples(&self, left: usize, syntax: Option<&Syntax>, block: &mut Block) {
        let of_word = self.features.of_word(left);
        if self.voting[left].is_empty() {
            return block.push(&of_word, [0.0, 1.0]);
        }
        block.push(&of_word, [1.0, 0.0]);
        let length = self.sentence.words.len();
        let mut found = PairFeatures::default();
        for right in left + 1..self.sentence.reach(left, WINDOW + 1) {
            let every = (right - left).div_ceil(self.near);
            if self.voting[right].is_empty()
                || !(right + length).is_multiple_of(every)
                || !self.sentence.may_swap(left, right)
            {
                continue;
            }
            let mut votes = [0.0; 2];
            for a in self.voting[left] {
                for b in self.voting[right] {
                    match a.target.cmp(&b.target) {
                        Ordering::Greater => votes[0] += 1.0,
                        Ordering::Less => votes[1] += 1.0,
                        Ordering::Equal => votes[1] += TIE,
                    }
                }
            }
            self.features.of_pair([left, right], syntax, &mut found);
            block.push(&found, votes);
        }
    }
}
