//! A sentence together with what becomes of each of its morphemes.

use super::ReduceOptions;
use crate::{Label, Role, Sentence};
use morphcut_corpus::normalise::push_moses_escaped;
use std::fmt::Write;

/// What a tagger made of one sentence. See [`Tagger::reduce`](crate::Tagger::reduce).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reduction {
    /// The sentence, with all its morphemes.
    pub sentence: Sentence,
    /// The fate of each morpheme.
    pub labels: Vec<Label>,
    /// Each morpheme's probability of deletion.
    pub probabilities: Vec<f32>,
    /// The reduced text.
    pub text: String,
}

/// The same in a thread's own buffers.
pub(crate) struct Reduced<'a> {
    pub sentence: &'a Sentence,
    pub labels: &'a [Label],
    /// Each morpheme's probability of deletion, if a threshold or an explanation needed it.
    pub probabilities: &'a [f32],
}

impl Reduced<'_> {
    pub fn write(&self, options: &ReduceOptions, out: &mut String) {
        let start = out.len();
        let mut glue_next = false;
        for (index, (morpheme, &label)) in self.sentence.morphemes().zip(self.labels).enumerate() {
            let (deleted, merged) = (label == Label::Deleted, label == Label::Merged);
            if deleted && !options.explain {
                continue;
            }
            if out.len() > start && !glue_next && !(merged && morpheme.role == Role::Suffix) {
                out.push(' ');
            }
            if deleted {
                let _ = write!(out, "[{}:{:.2}]", morpheme.form, self.probabilities[index]);
                continue;
            }
            match options.escape_moses {
                true => push_moses_escaped(morpheme.form, out),
                false => out.push_str(morpheme.form),
            }
            glue_next = merged && morpheme.role == Role::Prefix;
        }
    }
}
