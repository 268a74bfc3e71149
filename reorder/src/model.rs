//! A trained reorderer, and applying it.

use crate::articles;
use crate::features::Features;
use crate::line::TaggedLine;
use crate::rules::Rules;
use crate::savings::Judge;
use crate::{bonds, learned, siblings};
use morphcut_corpus::trees::Notation;
use morphcut_train::logistic::Classifier;

/// A way to reorder. Model files hold these numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Stored sequences of tags.
    Rules = 0,
    /// The same, over the phrases of a tree.
    Trees = 1,
    /// A classifier and a search.
    Learned = 2,
}

/// Each method has a part for sentences without a tree, and may have one for those with.
pub(crate) enum Parts {
    Rules(Rules, Option<Rules>),
    Learned(Classifier, Option<(Notation, Classifier)>),
}

/// A model of word order. Threads share one.
pub struct OrderModel {
    pub(crate) parts: Parts,
    /// The caller's number for the way in which tokens were described. It is 0 in format version 1.
    pub view: u8,
    /// The bytes by which the caller finds bonds. Models before format version 3 have none, and
    /// their lines must be given no bonds.
    pub vocabulary: Option<Vec<u8>>,
}

impl OrderModel {
    pub(crate) fn new(parts: Parts) -> Self {
        Self {
            parts,
            view: 0,
            vocabulary: None,
        }
    }

    /// The method that it was trained for.
    pub fn method(&self) -> Method {
        match self.parts {
            Parts::Rules(_, None) => Method::Rules,
            Parts::Rules(_, Some(_)) => Method::Trees,
            Parts::Learned(..) => Method::Learned,
        }
    }

    /// Whether it has a use for trees in this notation.
    pub fn uses(&self, notation: Notation) -> bool {
        match &self.parts {
            Parts::Rules(_, phrases) => phrases.is_some(),
            Parts::Learned(_, parsed) => matches!(parsed, Some((known, _)) if *known == notation),
        }
    }

    /// The positions of the sentence's tokens, each once, in the target's order.
    pub fn order(&self, sentence: &TaggedLine) -> Vec<usize> {
        let mut order = self.propose(sentence);
        if !self.is_of_earlier_format() {
            articles::rejoin(&sentence.words, &mut order);
        }
        // Only the search of `learned` knows of bonds, and it sees one stretch at a time.
        bonds::enforce(&sentence.bonds, &mut order);
        order
    }

    /// Such a model gives the orders that it always gave.
    fn is_of_earlier_format(&self) -> bool {
        self.vocabulary.is_none()
    }

    fn propose(&self, sentence: &TaggedLine) -> Vec<usize> {
        let learned = |classifier, syntax| {
            let judge = Judge {
                classifier,
                features: Features::new(sentence),
                syntax,
                is_exhaustive: self.is_of_earlier_format(),
            };
            learned::order(&judge, sentence)
        };
        match (&self.parts, &sentence.syntax) {
            (Parts::Learned(_, Some((_, parsed))), Some(syntax)) => learned(parsed, Some(syntax)),
            (Parts::Learned(plain, _), _) => learned(plain, None),
            // Trained without trees, phrases follow the rules of the words that they stand for.
            (Parts::Rules(words, Some(phrases)), Some(syntax)) => {
                siblings::order(if phrases.is_empty() { words } else { phrases }, syntax)
            }
            (Parts::Rules(words, _), _) => {
                let tags: Vec<_> = sentence.words.iter().map(|word| word.tag).collect();
                let stretches = sentence.stretches().flat_map(|stretch| {
                    let order = words.order(&tags[stretch.clone()]);
                    order.into_iter().map(move |word| stretch.start + word)
                });
                stretches.collect()
            }
        }
    }
}
