//! A sentence together with what becomes of each of its morphemes.

use super::{Layout, ReduceOptions};
use crate::{Label, Morpheme, Role, Sentence};
use morphcut_corpus::normalise::push_moses_escaped;
use morphcut_corpus::units::Unit;
use morphcut_morph::affixes::{spell_free, spell_glued};
use morphcut_morph::splitter::Splitter;
use std::fmt::Write;

/// What a tagger made of one sentence. See [`Tagger::reduce`](crate::Tagger::reduce).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reduction {
    /// The sentence, with all its morphemes.
    pub sentence: Sentence,
    /// The fate of each morpheme.
    pub labels: Vec<Label>,
    /// Each morpheme's probability of having no link. Such an affix is deleted or glued.
    pub probabilities: Vec<f32>,
    /// For each token of the text, the index of its Retained morpheme.
    pub order: Vec<usize>,
    /// The reduced text.
    pub text: String,
}

/// A [`Reduction`] that borrows a thread's buffers, so that streaming allocates nothing.
pub(crate) struct Reduced<'a> {
    pub sentence: &'a Sentence,
    pub labels: &'a [Label],
    /// Each morpheme's probability of deletion, if a threshold or an explanation needed it.
    pub probabilities: &'a [f32],
    /// The tokens, in the order in which they are written.
    pub units: &'a [Unit],
    /// Whether glued affixes are spelt as in a free word. A model without gluing only joins them.
    pub spells: bool,
    /// Whether the model has safeguards. An older one respells less, and explains no case ending.
    pub has_safeguards: bool,
    /// What split the sentence, and so can join it again.
    pub splitter: Option<&'a Splitter>,
    /// The raw line in which the morphemes' spans lie, if that is known.
    pub line: Option<&'a str>,
}

impl Reduced<'_> {
    pub fn write(&self, options: &ReduceOptions, out: &mut String) {
        match options.to {
            Layout::Text => self.write_text(options, out),
            Layout::Factors => self.write_factors(out),
            Layout::Jsonl => self.write_json(out),
        }
    }

    fn write_text(&self, options: &ReduceOptions, out: &mut String) {
        for (number, unit) in self.units.iter().enumerate() {
            out.extend((number > 0).then_some(' '));
            if self.spells {
                self.write_spelt(unit, options, out)
            } else {
                self.write_joined(unit, options, out)
            }
        }
    }

    /// Appends a unit's token.
    pub fn spell(&self, unit: &Unit, out: &mut String) {
        let is_kept = |&index: &usize| self.labels[index] != Label::Deleted;
        let kept = unit.morphemes.clone().filter(is_kept);
        let after = kept.clone().next_back().unwrap_or(unit.head) + 1;
        let next = (after < self.sentence.len() && self.sentence.role(after) == Role::Suffix)
            .then(|| self.sentence.morpheme(after));
        let is_glued = kept.clone().nth(1).is_some();
        if !is_glued && (next.is_none() || !self.has_safeguards) {
            return out.push_str(self.sentence.morpheme(unit.head).form);
        }
        let kept: Vec<Morpheme<'_>> = kept.map(|index| self.sentence.morpheme(index)).collect();
        if self.has_safeguards {
            spell_free(&kept, next, out)
        } else {
            spell_glued(&kept, out)
        }
    }

    fn write_spelt(&self, unit: &Unit, options: &ReduceOptions, out: &mut String) {
        let explain = |index: usize, out: &mut String| {
            let morpheme = self.sentence.morpheme(index);
            let form = morpheme.form;
            let probability = self.probabilities[index];
            let _ = match (self.labels[index], morpheme.role) {
                (Label::Merged, Role::Prefix) => write!(out, "[{form}+:{probability:.2}] "),
                (Label::Merged, _) => write!(out, " [+{form}:{probability:.2}]"),
                (_, Role::Prefix) => write!(out, "[{form}:{probability:.2}] "),
                _ => write!(out, " [{form}:{probability:.2}]"),
            };
        };
        let shown = if options.explain {
            unit.morphemes.clone()
        } else {
            unit.head..unit.head + 1
        };
        (shown.start..unit.head).for_each(|index| explain(index, out));
        let start = out.len();
        self.spell(unit, out);
        if options.escape_moses {
            push_moses_escaped(&out.split_off(start), out);
        }
        (unit.head + 1..shown.end).for_each(|index| explain(index, out));
        if options.explain && self.has_safeguards {
            for ending in self.sentence.dropped_after(unit.morphemes.clone()) {
                let _ = write!(out, " [{ending}:1.00]");
            }
        }
    }

    fn write_joined(&self, unit: &Unit, options: &ReduceOptions, out: &mut String) {
        let mut glue_next = true;
        for index in unit.morphemes.clone() {
            let morpheme = self.sentence.morpheme(index);
            let label = self.labels[index];
            let deleted = label == Label::Deleted;
            let merged = label == Label::Merged;
            if deleted && !options.explain {
                continue;
            }
            if !(glue_next || merged && morpheme.role == Role::Suffix) {
                out.push(' ');
            }
            if deleted {
                let _ = write!(out, "[{}:{:.2}]", morpheme.form, self.probabilities[index]);
                glue_next &= index > unit.morphemes.start;
                continue;
            }
            if options.escape_moses {
                push_moses_escaped(morpheme.form, out)
            } else {
                out.push_str(morpheme.form)
            }
            glue_next = merged && morpheme.role == Role::Prefix;
        }
    }
}
