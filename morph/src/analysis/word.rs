//! A word as a stem with affixes, and how any of those are spelt together.

use super::affix::Affix;
use morphcut_corpus::{Role, Upos};
use std::ops::Range;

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

/// One word of an [`Analysis`](super::Analysis).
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
    pub(crate) span: [usize; 2],
    /// Its stem, spelt as it is beside an affix that [fuses](Part::fuses).
    pub(crate) bound_stem: &'a str,
    pub(crate) parts: &'a [Part],
}

impl<'a> Word<'a> {
    /// A word with no affixes.
    pub(crate) fn whole(pos: Upos, stem: &'a str, span: Range<usize>) -> Self {
        Self {
            pos,
            preverb: "",
            stem,
            partner: None,
            span: [span.start, span.end],
            bound_stem: "",
            parts: &[],
        }
    }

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

    /// Where prefix `index` ends in the normalised `line`. Letters are counted, since the line may
    /// have other spaces between them than the word has.
    pub(super) fn end_of_prefix(&self, index: usize, line: &str) -> usize {
        let [start, end] = self.span;
        let is_letter = |&(_, c): &(usize, char)| c != ' ' && c != '\u{200c}';
        let mut letters = line[start..end].char_indices().filter(is_letter);
        let prefixes = self.parts[..=index].iter().flat_map(|p| p.written.chars());
        let last = letters.nth(prefixes.chain(self.preverb.chars()).count() - 1);
        last.map_or(end, |(at, letter)| start + at + letter.len_utf8())
    }

    /// Where the suffix `parts[index]` starts in the normalised `line`, or else the word ends.
    pub(super) fn start_of_suffix(&self, index: usize, line: &str) -> usize {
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

pub(crate) fn count_prefixes(parts: &[Part]) -> usize {
    parts.partition_point(|part| part.affix.role() == Role::Prefix)
}
