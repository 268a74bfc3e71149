//! What features know of each chunk.

use crate::tag;
use crate::word::{Symbol, Word};
use morphcut_corpus::Upos;

#[derive(Clone, Copy, Default)]
pub struct Chunk {
    /// The tag that it stands for.
    pub kind: u32,
    /// That, and the function word that opens it.
    pub marker: Symbol,
    /// Its last word, and that word's position.
    pub head: Symbol,
    pub last: usize,
    pub is_verbal: bool,
}

/// The chunks, and the number of each word's own.
pub fn chunks(words: &[Word]) -> (Vec<Chunk>, Vec<usize>) {
    let (mut chunks, mut numbers) = (Vec::new(), Vec::new());
    for words in words.chunk_by(|_, next| next.continues_chunk) {
        let (first, last) = (&words[0], &words[words.len() - 1]);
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
            last: numbers.len() - 1,
            is_verbal,
        });
    }
    (chunks, numbers)
}
