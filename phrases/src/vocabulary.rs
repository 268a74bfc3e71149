//! The words of one side as numbers, and as codes whose bytes sort as the table's lines do.

use morphcut_corpus::normalise::push_moses_escaped;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What stands between the fields of a table's line.
const BARS: &str = "|||";
/// What a word costs beside its letters: in the map, the codes and the lexicon.
const WORD_BYTES: usize = 110;

/// A word's number, in order of first appearance.
pub type Word = u32;

/// Which characters of a token are written as XML entities.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Escaping {
    /// Only the bars of a token that would end a field.
    Separators,
    /// All that Moses reserves.
    Moses,
}

impl Escaping {
    /// Appends `token` as the table spells it.
    pub(crate) fn push(self, token: &str, out: &mut String) {
        match self {
            Self::Moses => push_moses_escaped(token, out),
            Self::Separators if token.contains(BARS) => out.push_str(&token.replace('|', "&#124;")),
            Self::Separators => out.push_str(token),
        }
    }

    pub(crate) fn spell(self, token: &str) -> String {
        let mut spelling = String::new();
        self.push(token, &mut spelling);
        spelling
    }
}

#[derive(Default)]
pub struct Vocabulary {
    numbers: FxHashMap<Arc<str>, Word>,
    pub spellings: Vec<Arc<str>>,
    pub bytes: usize,
}

impl Vocabulary {
    pub fn add(&mut self, spelling: &str) -> Word {
        self.find(spelling).unwrap_or_else(|| {
            let word = self.spellings.len() as Word;
            let shared = Arc::<str>::from(spelling);
            self.numbers.insert(shared.clone(), word);
            self.spellings.push(shared);
            self.bytes += spelling.len() + WORD_BYTES;
            word
        })
    }

    pub fn find(&self, spelling: &str) -> Option<Word> {
        self.numbers.get(spelling).copied()
    }
}

/// Each word's rank by its bytes and the space after them. The bars that end a phrase are ranked
/// as one more word, so records sort as `LC_ALL=C sort` would sort their lines.
pub struct Codes {
    /// The bytes of a code.
    width: usize,
    /// The rank of each word, and after them that of the bars.
    ranks: Vec<u32>,
    words: Vec<Word>,
}

impl Codes {
    pub fn new(vocabulary: &Vocabulary) -> Self {
        let count = vocabulary.spellings.len() as Word;
        let bytes = |&word: &Word| {
            let spelling = vocabulary.spellings.get(word as usize);
            spelling.map_or(BARS, |word| word).bytes().chain(*b" ")
        };
        let mut words: Vec<Word> = (0..=count).collect();
        words.sort_unstable_by(|a, b| bytes(a).cmp(bytes(b)));
        let mut ranks = vec![0; words.len()];
        for (rank, &word) in (0..).zip(&words) {
            ranks[word as usize] = rank;
        }
        Self {
            width: count.max(1).ilog2() as usize / 8 + 1,
            ranks,
            words,
        }
    }

    /// Appends a phrase and its end.
    pub fn encode(&self, phrase: &[Word], out: &mut Vec<u8>) {
        let bars = self.ranks.len() as Word - 1;
        for &word in phrase.iter().chain([&bars]) {
            let rank = self.ranks[word as usize] << (8 * (4 - self.width));
            out.extend_from_slice(&rank.to_be_bytes());
            out.truncate(out.len() - (4 - self.width));
        }
    }

    /// The words that [`Self::encode`] wrote.
    pub fn decode(&self, phrase: &[u8]) -> impl Iterator<Item = Word> {
        let codes = phrase[..phrase.len() - self.width].chunks_exact(self.width);
        let rank = |code: &[u8]| code.iter().fold(0, |rank, &b| rank << 8 | usize::from(b));
        codes.map(move |code| self.words[rank(code)])
    }
}
