//! What features know of each chunk.

use crate::tag;
use crate::word::{Symbol, Word};
use morphcut_corpus::{Role, Upos};

#[derive(Clone, Copy, Default)]
pub struct Chunk {
    /// The tag that it stands for.
    pub kind: u32,
    /// That, and the function word that opens it.
    pub marker: Symbol,
    /// Its stem or else its last word, and that one's position.
    pub head: Symbol,
    pub last: usize,
    pub is_verbal: bool,
    /// For a word of morphemes, its tag and affixes.
    pub shape: Symbol,
}

/// The chunks, and the number of each word's own.
pub fn chunks(words: &[Word]) -> (Vec<Chunk>, Vec<usize>) {
    let mut chunks = Vec::new();
    let mut numbers = Vec::new();
    for words in words.chunk_by(|_, next| next.continues_chunk) {
        let stem = words
            .iter()
            .position(|word| word.in_word.is_some_and(|own| own.role == Role::Stem));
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
            last: numbers.len() - words.len() + head,
            shape: last.in_word.map_or(0, |own| own.shape),
            is_verbal,
        });
    }
    (chunks, numbers)
}
