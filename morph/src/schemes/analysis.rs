//! All that an analyser found in a line, before any scheme is applied.

use super::Affix;
use morphcut_corpus::{Role, Upos};
use std::ops::Range;

/// The analysed words of a line.
#[derive(Clone, Debug, Default)]
pub struct Analysis {
    text: String,
    words: Vec<Entry>,
    parts: Vec<Part>,
}

/// One affix of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Part {
    pub affix: Affix,
    /// Its spelling as a morpheme.
    pub form: &'static str,
    /// What it adds to the written word, besides any half-space.
    pub written: &'static str,
    /// Whether a half-space parts it from the stem's side of the word.
    pub half_space: bool,
    /// Whether the stem takes its bound spelling beside it.
    pub fuses: bool,
}

impl Part {
    pub const fn new(affix: Affix, form: &'static str) -> Self {
        Self {
            affix,
            form,
            written: form,
            half_space: false,
            fuses: false,
        }
    }
}

#[derive(Clone, Debug)]
struct Entry {
    pos: Upos,
    /// Where the preverb, the free stem and the bound stem start in the text, and the last ends.
    cuts: [usize; 4],
    parts: Range<usize>,
    span: [usize; 2],
    partner: Option<usize>,
}

/// One word of an [`Analysis`].
#[derive(Clone, Copy, Debug)]
pub struct Word<'a> {
    /// Its part of speech.
    pub pos: Upos,
    /// The particle that starts a verb such as برگشت, ahead of any prefix. Most often empty.
    pub preverb: &'a str,
    /// Its stem, spelt as when it stands alone.
    pub stem: &'a str,
    /// The index of the other word of its compound verb.
    pub partner: Option<usize>,
    /// Where it stands in the normalised line.
    pub(super) span: [usize; 2],
    pub(super) bound_stem: &'a str,
    pub(crate) parts: &'a [Part],
}

impl Analysis {
    /// Its words in order.
    pub fn words(&self) -> impl ExactSizeIterator<Item = Word<'_>> {
        (0..self.words.len()).map(|index| self.word(index))
    }

    /// Word `index`.
    pub fn word(&self, index: usize) -> Word<'_> {
        let entry = &self.words[index];
        let text = |field: usize| &self.text[entry.cuts[field]..entry.cuts[field + 1]];
        Word {
            pos: entry.pos,
            preverb: text(0),
            stem: text(1),
            partner: entry.partner,
            span: entry.span,
            bound_stem: text(2),
            parts: &self.parts[entry.parts.clone()],
        }
    }

    pub(crate) fn clear(&mut self) {
        self.text.clear();
        self.words.clear();
        self.parts.clear();
    }

    /// Adds a word from its preverb, free stem and bound stem, its affixes in order, and its span.
    pub(crate) fn push(
        &mut self,
        pos: Upos,
        spellings: [&str; 3],
        parts: &[Part],
        span: Range<usize>,
    ) {
        let mut cuts = [self.text.len(); 4];
        for (cut, spelling) in cuts[1..].iter_mut().zip(spellings) {
            self.text.push_str(spelling);
            *cut = self.text.len();
        }
        let start = self.parts.len();
        self.parts.extend_from_slice(parts);
        self.words.push(Entry {
            pos,
            cuts,
            parts: start..self.parts.len(),
            span: [span.start, span.end],
            partner: None,
        });
    }

    /// Makes two words one compound verb.
    pub(crate) fn pair(&mut self, first: usize, verb: usize) {
        self.words[first].partner = Some(verb);
        self.words[verb].partner = Some(first);
    }
}

impl Word<'_> {
    /// Its affixes in order.
    pub fn affixes(&self) -> impl Iterator<Item = Affix> {
        self.parts.iter().map(|part| part.affix)
    }

    /// The whole word in its normal spelling.
    pub fn written(&self) -> String {
        let mut written = String::new();
        self.spell(self.parts, &mut written);
        written
    }

    /// Where it is cut in `line` before affix `index`, or before the stem if that comes next.
    ///
    /// Letters are counted from the nearer end, since the line may have other spaces between them.
    pub(super) fn cut_before(&self, index: usize, line: &str) -> usize {
        let [start, end] = self.span;
        let is_letter = |&(_, c): &(usize, char)| c != ' ' && c != '\u{200c}';
        let letters = line[start..end].char_indices().filter(is_letter);
        let count = |parts: &[Part]| {
            parts
                .iter()
                .map(|p| p.written.chars().count())
                .sum::<usize>()
        };
        let before = self.preverb.chars().count() + count(&self.parts[..index]);
        match index {
            0 => start,
            _ => letters
                .map(|(at, c)| start + at + c.len_utf8())
                .nth(before - 1)
                .unwrap_or(end),
        }
    }

    /// The same for the cut before a suffix, or for the word's end.
    pub(super) fn cut_before_suffix(&self, index: usize, line: &str) -> usize {
        let [start, end] = self.span;
        let mut rest = &line[start..end];
        for part in self.parts[index..].iter().rev() {
            let letters = match part.written {
                "" => self.shown_letters(part),
                written => written.chars().count(),
            };
            let cut = rest.char_indices().nth_back(letters.wrapping_sub(1));
            rest = cut.map_or(rest, |(at, _)| {
                rest[..at].trim_end_matches([' ', '\u{200c}'])
            });
        }
        start + rest.len()
    }

    /// How much shows of an ending that is spelt into the bound stem: `s` in `takes`, nothing in `men`.
    fn shown_letters(&self, part: &Part) -> usize {
        let word = self.bound_stem.to_ascii_lowercase();
        let is_regular = word.ends_with(part.form)
            && word
                .get(..1)
                .zip(self.stem.get(..1))
                .is_some_and(|(a, b)| a.eq_ignore_ascii_case(b));
        if is_regular { part.form.len() } else { 0 }
    }

    /// Appends the word as it is written with only the affixes `kept`, which adjoin the stem.
    pub(crate) fn spell(&self, kept: &[Part], out: &mut String) {
        let half_space = |part: &Part| if part.half_space { "\u{200c}" } else { "" };
        let (prefixes, suffixes) = kept.split_at(count_prefixes(kept));
        out.push_str(self.preverb);
        for part in prefixes {
            out.extend([part.written, half_space(part)]);
        }
        let is_bound = kept.iter().any(|part| part.fuses);
        out.push_str(if is_bound { self.bound_stem } else { self.stem });
        for part in suffixes {
            out.extend([half_space(part), part.written]);
        }
    }
}

pub(super) fn count_prefixes(parts: &[Part]) -> usize {
    parts.partition_point(|part| part.affix.role() == Role::Prefix)
}
