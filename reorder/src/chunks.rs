//! What features know of each chunk.

use crate::tag;
use crate::word::{Symbol, Word};
use morphcut_corpus::{Role, Upos};

#[derive(Clone, Copy, Default)]
pub struct Chunk {
    /// The number of the part of speech that the whole chunk stands for.
    pub kind: u32,
    /// The kind, combined with the function word that opens the chunk if there is one.
    pub marker: Symbol,
    /// The form of its head: the stem, or else the last word.
    pub head: Symbol,
    /// The position of its head in the sentence.
    pub head_position: usize,
    pub is_verbal: bool,
    /// For a word of morphemes, its tag and affixes.
    pub shape: Symbol,
}

/// Returns the chunks, and for each word the number of the chunk that holds it.
pub fn chunks(words: &[Word]) -> (Vec<Chunk>, Vec<usize>) {
    let mut chunks = Vec::new();
    let mut numbers = Vec::new();
    for words in words.chunk_by(|_, next| next.continues_chunk) {
        let is_stem = |word: &Word| word.in_word.is_some_and(|place| place.role == Role::Stem);
        let stem = words.iter().position(is_stem);
        let head = stem.unwrap_or(words.len() - 1);
        let first = &words[0];
        let last = &words[head];
        let is_verbal = words.iter().any(|word| word.tag.is_verbal());
        let kind = match (first.tag, last.tag) {
            _ if is_verbal && words.iter().all(|word| word.tag != Upos::Verb) => Upos::Auxiliary,
            _ if is_verbal => Upos::Verb,
            (Upos::Adposition, _) => Upos::Adposition,
            (_, Upos::Name) => Upos::Noun,
            (_, tag) => tag,
        };
        let kind = tag::number(kind);
        let is_marked = !tag::is_open(first.tag) && first.tag != Upos::Determiner;
        numbers.extend(words.iter().map(|_| chunks.len()));
        chunks.push(Chunk {
            kind,
            marker: kind ^ if is_marked { first.form } else { 0 },
            head: last.form,
            head_position: numbers.len() - words.len() + head,
            shape: last.in_word.map_or(0, |place| place.shape),
            is_verbal,
        });
    }
    (chunks, numbers)
}
