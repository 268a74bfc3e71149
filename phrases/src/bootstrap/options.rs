//! What a bootstrap is given beside the corpus.

use super::dictionary::Dictionary;
use morphcut_corpus::Links;

/// What a bootstrap is given beside the corpus.
pub struct Options {
    /// The longest phrase.
    pub max_words: usize,
    /// The first so many pairs give phrases. Any others are only there for their gold links.
    pub corpus_pairs: u64,
    /// Pairs with gold links. The surest pairs stand in for a seed that is not among them.
    pub gold: Vec<GoldPair>,
    /// The user's word list.
    pub dictionary: Option<Dictionary>,
    /// The precision to keep on dev, if the user names one.
    pub precision: Option<f64>,
    /// The most phrase pairs to accept, as a share of those that the heuristic extracts.
    pub max_share: f64,
    /// The most rounds.
    pub max_rounds: u32,
    /// Features that the classifier is not to see.
    pub without: Vec<FeatureGroup>,
}

/// What a labelled pair is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// Training.
    Seed,
    /// Choosing the threshold.
    Dev,
}

/// A pair of the text whose right links are known.
pub struct GoldPair {
    /// Its place in the text, from 0.
    pub number: u64,
    /// Links that fit it.
    pub links: Links,
    /// What it is for.
    pub part: Part,
}

/// Features that can be left out together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FeatureGroup {
    /// Whether the heuristic table holds the pair, shared among its source phrase's entries.
    Table,
    /// Word translation probabilities, and the share of words with a link.
    Words,
    /// The same from the user's dictionary.
    Dictionary,
    /// The rank of the two lengths among the seed's phrases.
    Lengths,
    /// The links of this occurrence: those that leave it, and those that its edges lack.
    Links,
}
