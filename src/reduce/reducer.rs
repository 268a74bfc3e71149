//! Deciding the fate of each morpheme of a sentence.

use super::keep::{fits, trimmed};
use super::reading::LineParser;
use super::{Layout, ReduceOptions, Reduced, safeguards};
use crate::{Error, Format, Label, Morpheme, Result, Role, Sentence, Tagger};
use morphcut_align::glue::Glue;
use morphcut_corpus::columns::{ROLE_COLUMN, Rows, sentence_cells};
use morphcut_corpus::units::{self, Unit};
use morphcut_corpus::windows::{Window, windows};
use morphcut_models::Workspace;
use morphcut_morph::affixes::{free_form, is_negation};
use morphcut_morph::splitter::{self, Precision, Purpose};

const WIDTH: usize = ROLE_COLUMN + 1;

/// One thread's reusable buffers.
#[derive(Default)]
pub(crate) struct Buffers {
    workspace: Workspace,
    pub(super) splitting: splitter::Workspace,
    sentence: Sentence,
    labels: Vec<Label>,
    probabilities: Vec<f32>,
    units: Vec<Unit>,
}

/// A tagger that is known to decide deletion.
pub(crate) struct Reducer<'a> {
    pub(super) tagger: &'a Tagger,
    pub(super) options: &'a ReduceOptions,
    pub(super) parser: LineParser<'a>,
    pub needs_probabilities: bool,
    /// Without it, the labels are the tagger's own.
    pub glue: Option<&'a Glue>,
    has_safeguards: bool,
    threshold: Option<f32>,
    keep: Vec<String>,
    /// What each of the model's labels means.
    labels: Vec<Label>,
}

impl<'a> Reducer<'a> {
    pub fn new(tagger: &'a Tagger, options: &'a ReduceOptions) -> Result<Self> {
        let settings = tagger.model.settings();
        let labels: Option<Vec<Label>> = settings
            .labels
            .iter()
            .map(|name| Label::from_name(name))
            .collect();
        let labels = labels.filter(|_| settings.columns <= WIDTH).ok_or_else(|| {
            let cause = "the model does not label morphemes Deleted or Retained from their form, tag and role";
            Error::model(cause, "train one on the output of `morphcut label`, or apply this one with `tag`")
        })?;
        options.check()?;
        let threshold = options.threshold.or(settings.preparation.threshold);
        Ok(Self {
            tagger,
            options,
            parser: LineParser::new(tagger),
            needs_probabilities: threshold.is_some() || options.explain,
            glue: tagger.glue.as_deref(),
            has_safeguards: settings.preparation.safeguards,
            threshold,
            keep: [&settings.preparation.keep[..], &trimmed(&options.keep)].concat(),
            labels,
        })
    }

    /// Reads a line in its format, and shows `visit` what becomes of it.
    pub(super) fn reduce_line(
        &self,
        line: &str,
        format: Format,
        buffers: &mut Buffers,
        visit: impl FnOnce(&Reduced<'_>),
    ) -> Result<()> {
        let mut sentence = std::mem::take(&mut buffers.sentence);
        let has_spans = self.options.to == Layout::Jsonl && self.parser.is_raw(format);
        self.parser.parse(
            line,
            format,
            if has_spans {
                Purpose::Locating(Precision::Letters)
            } else {
                Purpose::Tagging
            },
            &mut buffers.splitting,
            &mut sentence,
        )?;
        let line = has_spans.then_some(line);
        visit(&Reduced {
            line,
            ..self.decide(&sentence, buffers)?
        });
        buffers.sentence = sentence;
        Ok(())
    }

    /// A sentence of over 16,384 morphemes is decided in several windows.
    pub fn decide<'s>(
        &self,
        sentence: &'s Sentence,
        buffers: &'s mut Buffers,
    ) -> Result<Reduced<'s>>
    where
        'a: 's,
    {
        let Buffers {
            workspace,
            labels,
            probabilities,
            units,
            ..
        } = buffers;
        labels.clear();
        probabilities.clear();
        for Window { seen, decided } in windows(sentence.len()) {
            let cells = sentence_cells(sentence, seen);
            let lattice = self
                .tagger
                .model
                .lattice(Rows::new(&cells, WIDTH), workspace)?;
            if self.needs_probabilities {
                lattice.sum_paths();
                probabilities.extend(
                    decided
                        .clone()
                        .map(|node| self.share(lattice.marginals(node), Label::Deleted)),
                );
            }
            match self.threshold {
                None => labels.extend(
                    lattice.best_labels()[decided]
                        .iter()
                        .map(|&label| self.labels[label]),
                ),
                Some(threshold) => labels.extend(decided.map(|node| {
                    let share = |label| self.share(lattice.marginals(node), label);
                    if share(Label::Deleted) > threshold {
                        Label::Deleted
                    } else if share(Label::Merged) > share(Label::Retained) {
                        Label::Merged
                    } else {
                        Label::Retained
                    }
                })),
            }
        }
        self.protect(sentence, labels, probabilities);
        self.mend(sentence, labels);
        units::find(sentence, labels, units);
        if let Some(reorderer) = self
            .tagger
            .reorderer
            .as_ref()
            .filter(|_| !self.options.no_reorder)
        {
            let order = reorderer.order_units(sentence, units);
            *units = order
                .into_iter()
                .map(|index| units[index].clone())
                .collect();
        }
        Ok(Reduced {
            sentence,
            labels,
            probabilities,
            units,
            spells: self.glue.is_some(),
            has_safeguards: self.has_safeguards,
            splitter: self.parser.splitter,
            line: None,
        })
    }

    /// Turns the tagger's labels into the morphemes' fates, by the model's glue and safeguards.
    pub fn mend(&self, sentence: &Sentence, labels: &mut [Label]) {
        settle(sentence, labels);
        let Some(glue) = self.glue else { return };
        glue.apply(sentence, free_form, labels);
        if self.has_safeguards {
            safeguards::apply(sentence, |affix| self.is_protected(affix), labels);
        } else {
            settle(sentence, labels);
        }
    }

    pub fn is_protected(&self, affix: Morpheme<'_>) -> bool {
        is_negation(affix) || self.keep.iter().any(|name| fits(name, affix))
    }

    fn protect(&self, sentence: &Sentence, labels: &mut [Label], probabilities: &mut [f32]) {
        for (index, label) in labels.iter_mut().enumerate() {
            let probability = probabilities.get_mut(index);
            let is_at_risk = *label == Label::Deleted || probability.is_some();
            if is_at_risk
                && sentence.role(index) != Role::Stem
                && self.is_protected(sentence.morpheme(index))
            {
                if *label == Label::Deleted {
                    *label = Label::Retained;
                }
                if let Some(probability) = probability {
                    *probability = 0.0;
                }
            }
        }
    }

    fn share(&self, marginals: &[f32], label: Label) -> f32 {
        let index = self.labels.iter().position(|&known| known == label);
        index.map_or(0.0, |index| marginals[index].min(1.0))
    }
}

/// Keeps every stem, whatever the model, and merges only an affix that can reach its stem.
fn settle(sentence: &Sentence, labels: &mut [Label]) {
    for word in sentence.word_ranges() {
        let stem = sentence.stem_of(word.clone());
        labels[stem] = Label::Retained;
        let (prefixes, suffixes) = labels[word.clone()].split_at_mut(stem - word.start);
        unmerge_beyond_a_token(prefixes.iter_mut().rev());
        unmerge_beyond_a_token(suffixes.iter_mut().skip(1));
    }
}

fn unmerge_beyond_a_token<'a>(outwards: impl Iterator<Item = &'a mut Label>) {
    let beyond = outwards.skip_while(|label| **label != Label::Retained);
    beyond
        .filter(|label| **label == Label::Merged)
        .for_each(|label| *label = Label::Retained);
}
