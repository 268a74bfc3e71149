//! The analysis of one line.

use super::word::{Part, Word, count_prefixes};
use morphcut_corpus::{Morpheme, Role, Sentence, Upos};
use std::ops::Range;

/// Every morpheme of a line. An analyser whose affixes change the spelling of their stem also says
/// how each word is put together, so that a scheme can leave some affixes on.
#[derive(Clone, Debug, Default)]
pub struct Analysis {
    /// The morphemes, with their spans in the normalised line.
    pub sentence: Sentence,
    /// The normalised line.
    pub(crate) text: String,
    /// The preverb, free stem and bound stem of each word, end to end.
    stems: String,
    words: Vec<Entry>,
    parts: Vec<Part>,
}

#[derive(Clone, Debug)]
struct Entry {
    pos: Upos,
    /// Where the preverb, the free stem and the bound stem start in `stems`, and the last ends.
    bounds: [usize; 4],
    parts: Range<usize>,
    span: [usize; 2],
    partner: Option<usize>,
}

impl Analysis {
    /// How each word is put together, if the analyser says.
    pub fn words(&self) -> impl ExactSizeIterator<Item = Word<'_>> {
        (0..self.words.len()).map(|index| self.word(index))
    }

    /// How word `index` is put together.
    pub fn word(&self, index: usize) -> Word<'_> {
        let entry = &self.words[index];
        let text = |field: usize| &self.stems[entry.bounds[field]..entry.bounds[field + 1]];
        Word {
            pos: entry.pos,
            preverb: text(0),
            stem: text(1),
            bound_stem: text(2),
            partner: entry.partner,
            span: entry.span,
            parts: &self.parts[entry.parts.clone()],
        }
    }

    /// Morpheme `index` of a word, counting its stem.
    pub(crate) fn morpheme(&self, word: usize, index: usize) -> Morpheme<'_> {
        // Each earlier word has its affixes and one stem.
        let first = self.words[word].parts.start + word;
        self.sentence.morpheme(first + index)
    }

    pub(crate) fn clear(&mut self) {
        self.sentence.clear();
        self.text.clear();
        self.stems.clear();
        self.words.clear();
        self.parts.clear();
    }

    /// Adds a word of the normalised line, and its morphemes.
    pub(crate) fn push(&mut self, word: Word<'_>) {
        let mut bounds = [self.stems.len(); 4];
        let spellings = [word.preverb, word.stem, word.bound_stem];
        for (bound, spelling) in bounds[1..].iter_mut().zip(spellings) {
            self.stems.push_str(spelling);
            *bound = self.stems.len();
        }
        let first_part = self.parts.len();
        self.parts.extend_from_slice(word.parts);
        self.words.push(Entry {
            pos: word.pos,
            bounds,
            parts: first_part..self.parts.len(),
            span: word.span,
            partner: None,
        });

        let prefixes = count_prefixes(word.parts);
        let affix = |part: &Part| (part.form, part.affix.tag(), part.affix.role());
        let stem = &self.stems[bounds[0]..bounds[2]];
        let morphemes = (word.parts[..prefixes].iter().map(affix))
            .chain([(stem, word.pos.name(), Role::Stem)])
            .chain(word.parts[prefixes..].iter().map(affix));
        let mut start = word.span[0];
        for (index, (form, tag, role)) in morphemes.enumerate() {
            let end = match role {
                Role::Prefix => word.end_of_prefix(index, &self.text),
                _ => word.start_of_suffix(index, &self.text).max(start),
            };
            self.sentence.push_at(form, tag, role, start..end);
            start = end;
        }
        self.sentence.end_word();
    }

    /// Makes two words one compound verb.
    pub(crate) fn pair(&mut self, first: usize, verb: usize) {
        self.words[first].partner = Some(verb);
        self.words[verb].partner = Some(first);
    }
}
