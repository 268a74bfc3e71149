//! A run's last passes: reducing each text while counting it, and fitting the threshold.

use crate::reduce::{Reduced, Reducer, Text};
use crate::{Context, ReduceOptions, Result, Tagger};
use morphcut_corpus::{Label, Role};
use morphcut_eval::baseline::AffixCounts;
use morphcut_eval::report::Stages;
use morphcut_eval::vocabulary::Vocabulary;
use morphcut_morph::affixes::free_form;
use morphcut_runtime::output::Output;

/// Thresholds are tried in steps of one over this.
const STEPS: usize = 1000;

/// What one text holds, before and after.
#[derive(Default)]
pub(super) struct Statistics {
    pub lines: u64,
    pub stages: Stages<Vocabulary>,
    pub affixes: AffixCounts,
}

/// Reduces `text` into `output`. Tokens that `known` lacks are counted as unknown.
pub(super) fn reduce(
    tagger: &Tagger,
    text: Text<'_>,
    options: &ReduceOptions,
    known: Option<&Stages<Vocabulary>>,
    context: &Context,
    output: &mut Output,
) -> Result<Statistics> {
    let visit = |(text, part): &mut (String, Statistics), reduced: &Reduced<'_>| {
        let sentence = reduced.sentence;
        let stages = &mut part.stages;
        let start = text.len();
        reduced.write(options, text);
        for token in text[start..].split(' ').filter(|token| !token.is_empty()) {
            stages
                .reduced
                .add([token], known.map(|known| &known.reduced));
        }
        text.push('\n');
        for word in sentence.word_ranges() {
            stages.words.add(
                word.map(|index| sentence.morpheme(index).form),
                known.map(|known| &known.words),
            );
        }
        for morpheme in sentence.morphemes() {
            stages
                .morphemes
                .add([morpheme.form], known.map(|known| &known.morphemes));
        }
        part.affixes.add(sentence, reduced.labels);
        part.lines += 1;
    };
    let mut all = Statistics::default();
    Reducer::new(tagger, options)?.for_each(text, context, visit, |(text, part)| {
        all.lines += part.lines;
        all.stages.words.merge(part.stages.words);
        all.stages.morphemes.merge(part.stages.morphemes);
        all.stages.reduced.merge(part.stages.reduced);
        all.affixes.merge(part.affixes);
        output.write(text.as_bytes())
    })?;
    Ok(all)
}

/// The threshold at which the reduced `text` comes closest to `wanted` tokens.
pub(super) fn matching_threshold(
    tagger: &Tagger,
    text: Text<'_>,
    options: &ReduceOptions,
    wanted: u64,
    context: &Context,
) -> Result<f32> {
    let keeping_all = ReduceOptions {
        threshold: Some(1.0),
        ..options.clone()
    };
    // For each token, the first step at which it is kept.
    let visit = |steps: &mut Vec<usize>, reduced: &Reduced<'_>| {
        let is_token = |&index: &usize| reduced.labels[index] == Label::Retained;
        // Gluing keeps a few affixes as tokens whatever the threshold.
        let is_stem = |index| reduced.sentence.role(index) == Role::Stem;
        let mut usual: Vec<Label> = (0..reduced.labels.len())
            .map(|index| {
                if is_stem(index) || reduced.probabilities[index] <= 0.5 {
                    Label::Retained
                } else {
                    Label::Deleted
                }
            })
            .collect();
        if let Some(glue) = &tagger.glue {
            glue.apply(reduced.sentence, free_form, &mut usual);
        }
        steps.extend((0..usual.len()).filter(is_token).map(|index| {
            match reduced.probabilities[index] {
                probability
                    if is_stem(index) || probability > 0.5 && usual[index] == Label::Retained =>
                {
                    0
                }
                probability => (probability * STEPS as f32).ceil() as usize,
            }
        }));
    };
    let mut gained = vec![0u64; STEPS + 1];
    Reducer::new(tagger, &keeping_all)?.for_each(text, context, visit, |steps| {
        steps
            .into_iter()
            .for_each(|step| gained[step.min(STEPS)] += 1);
        Ok(())
    })?;
    let lengths = gained.iter().scan(0, |length, gain| {
        *length += gain;
        Some(*length)
    });
    let best = lengths
        .enumerate()
        .min_by_key(|&(_, length)| length.abs_diff(wanted));
    let (step, length) = best.unwrap_or_default();
    if (step == 0 || step == STEPS) && length != wanted {
        context.warn(format!(
            "no threshold gives the target's {wanted} tokens; the nearest gives {length}"
        ));
    }
    Ok(step as f32 / STEPS as f32)
}
