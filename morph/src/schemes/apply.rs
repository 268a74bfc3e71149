//! Turning an analysis into the morphemes of a sentence, in full or under a scheme.

use super::analysis::count_prefixes;
use super::rules::{Compounds, Rules};
use super::{Affix, Analysis, Part, Scheme, Word};
use crate::Language;
use morphcut_corpus::{Role, Sentence};
use std::ops::Range;

impl Analysis {
    /// Replaces the contents of `sentence`. With no scheme, every affix is a morpheme.
    pub(crate) fn fill(
        &self,
        (language, line): (Language, &str),
        scheme: Option<&Scheme>,
        sentence: &mut Sentence,
    ) {
        sentence.clear();
        let mut writer = Writer {
            rules: scheme.map(|scheme| scheme.rules(language)),
            sentence,
            line,
            stem: String::new(),
        };
        let compounds = writer.rules.map_or(Compounds::Apart, |r| r.compounds);
        for (index, word) in self.words().enumerate() {
            match word.partner.filter(|_| compounds != Compounds::Apart) {
                None => writer.word(word, word.span[0]),
                // The compound stands where its verb stood.
                Some(verb) if verb > index => continue,
                Some(first) => writer.compound(self.word(first), word, compounds),
            }
            writer.sentence.end_word();
        }
    }
}

struct Writer<'a> {
    rules: Option<&'a Rules>,
    sentence: &'a mut Sentence,
    /// The normalised line, in which spans lie.
    line: &'a str,
    /// The stem's token so far.
    stem: String,
}

impl Writer<'_> {
    /// Unless a prefix is cut off, the stem's span begins at `start`.
    fn word(&mut self, word: Word<'_>, start: usize) {
        let kept = self.kept(word.parts);
        let line = self.line;
        self.affixes(word.parts, 0..kept.start, |index| {
            word.cut_before(index, line)
        });
        word.spell(&word.parts[kept.clone()], &mut self.stem);
        let start = match kept.start {
            0 => start,
            index => word.cut_before(index, line),
        };
        self.end_stem(
            word,
            start..word.cut_before_suffix(kept.end, line).max(start),
        );
        let suffixes = kept.end..word.parts.len();
        self.affixes(word.parts, suffixes, |index| {
            word.cut_before_suffix(index, line).max(start)
        });
    }

    fn compound(&mut self, first: Word<'_>, verb: Word<'_>, compounds: Compounds) {
        // A pronoun on the first part, as in دوستش دارم, is the object of the whole verb.
        let is_object = |part: &Part| matches!(part.affix, Affix::Clitic(_));
        let count = first.parts.len();
        let moves = compounds == Compounds::Split
            && first.parts.last().is_some_and(is_object)
            && self.kept(first.parts).end < count;
        let staying = count - usize::from(moves);
        first.spell(&first.parts[..staying], &mut self.stem);
        self.stem.push('_');
        // A span is one stretch, so it takes in the first part only if that stands next to the verb.
        let adjoins = self.line[first.span[1]..verb.span[0]].trim().is_empty();
        let [start, end] = [if adjoins { first } else { verb }.span[0], verb.span[1]];
        if compounds == Compounds::Split {
            self.word(verb, start);
            self.affixes(first.parts, staying..count, |_| end);
        } else {
            verb.spell(verb.parts, &mut self.stem);
            self.end_stem(verb, start..end);
        }
    }

    /// The affixes that stay on the stem: those inside the innermost cut on each side.
    fn kept(&self, parts: &[Part]) -> Range<usize> {
        let is_cut = |&index: &usize| self.rules.is_none_or(|r| r.token(parts, index).is_some());
        let stem = count_prefixes(parts);
        let start = (0..stem).rfind(is_cut).map_or(0, |index| index + 1);
        start..(stem..parts.len()).find(is_cut).unwrap_or(parts.len())
    }

    fn end_stem(&mut self, word: Word<'_>, span: Range<usize>) {
        self.sentence
            .push_at(&self.stem, word.pos.name(), Role::Stem, span);
        self.stem.clear();
    }

    fn affixes(&mut self, parts: &[Part], cut: Range<usize>, start_of: impl Fn(usize) -> usize) {
        for index in cut {
            let Part { affix, form, .. } = parts[index];
            let span = start_of(index)..start_of(index + 1);
            let push = |token: &str| {
                self.sentence
                    .push_at(token, affix.tag(), affix.role(), span)
            };
            match self.rules.map(|rules| rules.token(parts, index)) {
                None => push(form),
                Some(Some(token)) => push(token),
                // It has no token, but an affix between it and the stem was cut.
                Some(None) => push(&format!("{}{form}", super::rules::marker(affix))),
            }
        }
    }
}
