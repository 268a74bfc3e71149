//! Numbering one side's words and prefixes, which together are its *terms*.

use super::spelling::{LEVELS, LetterPairs, Spelling};
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicU64, Ordering};

/// A term's number.
pub type Term = u32;

/// Stands for any term that the vocabulary lacks. Nothing is ever counted for it.
pub const UNKNOWN: Term = 0;

/// A token as the model sees it.
#[derive(Clone, Copy, Default)]
pub struct Token {
    /// The word, then its prefixes.
    pub terms: [Term; LEVELS],
    pub pairs: LetterPairs,
}

impl Token {
    pub fn word(&self) -> usize {
        self.terms[0] as usize
    }
}

/// The tokens of a source and of its target.
pub type TokenPair<'a> = [&'a [Token]; 2];

/// The tokens of any number of sentence pairs.
#[derive(Default)]
pub struct TokenPairs {
    /// Each side's sentences, end to end.
    pub(super) tokens: [Vec<Token>; 2],
    ends: Vec<[usize; 2]>,
}

impl TokenPairs {
    /// Makes a pair of the tokens that were added since the last.
    pub(super) fn end_pair(&mut self) {
        self.ends.push(self.tokens.each_ref().map(Vec::len));
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = TokenPair<'_>> {
        let mut starts = [0; 2];
        self.ends.iter().map(move |&ends| {
            let starts = std::mem::replace(&mut starts, ends);
            [0, 1].map(|side| &self.tokens[side][starts[side]..ends[side]])
        })
    }
}

/// The number of each term's key.
pub struct Vocabulary {
    terms: FxHashMap<u64, Term>,
    identity: u64,
}

impl Vocabulary {
    /// The inverse of [`Self::keys`].
    pub fn from_keys(keys: impl Iterator<Item = u64>) -> Self {
        static NEXT_IDENTITY: AtomicU64 = AtomicU64::new(1);
        Self {
            terms: keys.zip(UNKNOWN + 1..).collect(),
            identity: NEXT_IDENTITY.fetch_add(1, Ordering::Relaxed),
        }
    }

    /// A number from 1 up that no other vocabulary in the process has.
    pub fn identity(&self) -> u64 {
        self.identity
    }

    /// The keys of the known terms, in the order of their numbers.
    pub fn keys(&self) -> Vec<u64> {
        let mut keys = vec![0; self.terms.len()];
        for (&key, &term) in &self.terms {
            keys[term as usize - 1] = key;
        }
        keys
    }

    /// How many terms there are, [`UNKNOWN`] included.
    pub fn terms(&self) -> usize {
        self.terms.len() + 1
    }

    pub fn token(&self, spelling: &Spelling) -> Token {
        Token {
            terms: spelling.keys.map(|key| self.term(key)),
            pairs: spelling.pairs,
        }
    }

    #[inline]
    fn term(&self, key: u64) -> Term {
        self.terms.get(&key).copied().unwrap_or(UNKNOWN)
    }
}

/// A vocabulary with what training needs to know of each term.
pub struct Terms {
    pub vocabulary: Vocabulary,
    /// The token of each term that is a word.
    pub tokens: Vec<Token>,
    /// How often each term that is a word occurs.
    pub occurrences: Vec<u64>,
    limit: usize,
}

impl Terms {
    /// An empty vocabulary that will hold at most `limit` terms.
    pub fn new(limit: usize) -> Self {
        Self {
            vocabulary: Vocabulary::from_keys(std::iter::empty()),
            tokens: vec![Token::default()],
            occurrences: vec![0],
            limit: limit.min(Term::MAX as usize),
        }
    }

    /// A token's word, which is added if it is new: [`UNKNOWN`] for a new one that finds no room.
    pub fn add(&mut self, spelling: &Spelling) -> Term {
        let mut word = self.vocabulary.term(spelling.keys[0]);
        if word == UNKNOWN && self.vocabulary.terms() + LEVELS <= self.limit {
            for key in spelling.keys {
                let next = self.vocabulary.terms() as Term;
                self.vocabulary.terms.entry(key).or_insert(next);
            }
            let terms = self.vocabulary.terms();
            self.tokens.resize(terms, Token::default());
            self.occurrences.resize(terms, 0);
            let token = self.vocabulary.token(spelling);
            self.tokens[token.word()] = token;
            word = token.terms[0];
        }
        word
    }

    /// For each term, the sum of `of_word` over the known words that it covers.
    pub fn pooled(&self, of_word: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.tokens.len()];
        for token in self.words() {
            for term in token.terms {
                sums[term as usize] += of_word(token.word());
            }
        }
        sums
    }

    pub fn words(&self) -> impl Iterator<Item = &Token> {
        self.tokens.iter().filter(|token| token.terms[0] != UNKNOWN)
    }
}
