//! What a bootstrap is given beside the corpus.

use super::dictionary::Dictionary;
use morphcut_corpus::Links;

/// The settings of a bootstrap, with its gold links and dictionary.
pub struct Options {
    /// The longest phrase.
    pub max_words: usize,
    /// The first so many pairs give phrases. Any others are only there for their gold links.
    pub corpus_pairs: u64,
    /// Pairs with gold links. If none is for the seed, the pairs with the surest links are used.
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
    /// The pair is trained on.
    Seed,
    /// The pair serves to choose the threshold.
    Dev,
}

/// A pair of the text whose right links are known.
pub struct GoldPair {
    /// Its place in the text, from 0.
    pub number: u64,
    /// Links that fit it.
    pub links: Links,
    /// Whether it belongs to the seed or to the dev set.
    pub part: Part,
}

/// Features that can be left out together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FeatureGroup {
    /// Whether the heuristic table holds the pair, shared among its source phrase's entries.
    Table,
    /// Word translation probabilities, and the share of words with a link.
    Words,
    /// The probabilities and the share of words that the user's dictionary matches.
    Dictionary,
    /// The rank of the two lengths among the seed's phrases.
    Lengths,
    /// The links of this occurrence: those that leave it, and those that its edges lack.
    Links,
}
