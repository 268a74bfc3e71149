//! Turning an analysis into a scheme's tokens.

use super::Scheme;
use super::rules::{Compounds, Rules, marker};
use crate::Language;
use crate::analysis::{Affix, Analysis, Part, count_prefixes};
use morphcut_corpus::{Role, Sentence};
use std::ops::Range;

impl Scheme {
    /// Replaces `out` with the tokens of a Persian or English analysis.
    pub fn apply(&self, language: Language, analysis: &Analysis, out: &mut Sentence) {
        let rules = self.rules(language);
        out.clear();
        let mut writer = Writer {
            rules,
            analysis,
            out,
            stem: String::new(),
        };
        for (index, word) in analysis.words().enumerate() {
            match word.partner.filter(|_| rules.compounds != Compounds::Apart) {
                None => writer.word(index, word.span[0]),
                // The compound stands where its verb stood.
                Some(verb) if verb > index => continue,
                Some(first) => writer.compound(first, index),
            }
            writer.out.end_word();
        }
    }
}

/// Writes words by their indices in the analysis.
struct Writer<'a> {
    rules: &'a Rules,
    analysis: &'a Analysis,
    out: &'a mut Sentence,
    /// The stem's token so far.
    stem: String,
}

impl Writer<'_> {
    /// Unless a prefix is cut off, the stem's span begins at `start`.
    fn word(&mut self, index: usize, mut start: usize) {
        let analysis = self.analysis;
        let word = analysis.word(index);
        let span = |morpheme| analysis.morpheme(index, morpheme).span();
        let kept = self.kept(word.parts);
        for prefix in 0..kept.start {
            self.affix(word.parts, prefix, span(prefix));
            start = span(prefix).end;
        }
        word.spell(&word.parts[kept.clone()], &mut self.stem);
        self.end_stem(word.pos.name(), start..span(kept.end).end);
        for suffix in kept.end..word.parts.len() {
            self.affix(word.parts, suffix, span(suffix + 1));
        }
    }

    fn compound(&mut self, first: usize, verb_index: usize) {
        let first = self.analysis.word(first);
        let verb = self.analysis.word(verb_index);
        let is_split = self.rules.compounds == Compounds::Split;
        // A pronoun on the first part, as in دوستش دارم, is the object of the whole verb.
        let is_object = |part: &Part| matches!(part.affix, Affix::Clitic(_));
        let count = first.parts.len();
        let moves = is_split
            && first.parts.last().is_some_and(is_object)
            && self.kept(first.parts).end < count;
        first.spell(&first.parts[..count - usize::from(moves)], &mut self.stem);
        self.stem.push('_');
        // A span is one stretch, so it takes in the first part only if that stands next to the verb.
        let between = &self.analysis.text[first.span[1]..verb.span[0]];
        let start = if between.trim().is_empty() {
            first
        } else {
            verb
        }
        .span[0];
        let end = verb.span[1];
        if is_split {
            self.word(verb_index, start);
        } else {
            verb.spell(verb.parts, &mut self.stem);
            self.end_stem(verb.pos.name(), start..end);
        }
        if moves {
            self.affix(first.parts, count - 1, end..end);
        }
    }

    /// The affixes that stay on the stem: those inside the innermost cut on each side.
    fn kept(&self, parts: &[Part]) -> Range<usize> {
        let is_cut = |&index: &usize| self.rules.token(parts, index).is_some();
        let stem = count_prefixes(parts);
        let start = (0..stem).rfind(is_cut).map_or(0, |index| index + 1);
        start..(stem..parts.len()).find(is_cut).unwrap_or(parts.len())
    }

    fn end_stem(&mut self, tag: &str, span: Range<usize>) {
        self.out.push_at(&self.stem, tag, Role::Stem, span);
        self.stem.clear();
    }

    fn affix(&mut self, parts: &[Part], index: usize, span: Range<usize>) {
        let Part { affix, form, .. } = parts[index];
        let push = |token: &str| self.out.push_at(token, affix.tag(), affix.role(), span);
        match self.rules.token(parts, index) {
            Some(token) => push(token),
            // It has no token, but an affix between it and the stem was cut.
            None => push(&format!("{}{form}", marker(affix))),
        }
    }
}
