//! A run's last passes: reducing each text while counting it, and fitting the threshold.

use super::folder::Folder;
use super::target;
use crate::reduce::{Reduced, Reducer};
use crate::{Context, Links, ReduceOptions, Result, Tagger};
use morphcut_corpus::Label;
use morphcut_corpus::pairs::Pairs;
use morphcut_corpus::units;
use morphcut_eval::baseline::AffixCounts;
use morphcut_eval::report::Stages;
use morphcut_eval::vocabulary::Vocabulary;
use std::fmt::Write;

/// Thresholds are tried in steps of one over this.
const STEPS: usize = 1000;

/// What one text holds, before and after.
#[derive(Default)]
pub(super) struct Statistics {
    pub lines: u64,
    pub stages: Stages<Vocabulary>,
    pub affixes: AffixCounts,
}

impl Statistics {
    /// Counts a sentence, and appends its reduced line to `text`. Tokens that `known` lacks are
    /// counted as unknown.
    fn add(
        &mut self,
        reduced: &Reduced<'_>,
        options: &ReduceOptions,
        known: Option<&Self>,
        text: &mut String,
    ) {
        let sentence = reduced.sentence;
        let known = known.map(|known| &known.stages);
        let stages = &mut self.stages;
        let start = text.len();
        reduced.write(options, text);
        for token in text[start..].split(' ').filter(|token| !token.is_empty()) {
            stages
                .reduced
                .add([token], known.map(|known| &known.reduced));
        }
        text.push('\n');
        for word in sentence.word_ranges() {
            let forms = word.map(|index| sentence.morpheme(index).form);
            stages.words.add(forms, known.map(|known| &known.words));
        }
        for morpheme in sentence.morphemes() {
            stages
                .morphemes
                .add([morpheme.form], known.map(|known| &known.morphemes));
        }
        self.affixes.add(sentence, reduced.labels);
        self.lines += 1;
    }

    fn merge(&mut self, part: Self) {
        self.lines += part.lines;
        self.stages.words.merge(part.stages.words);
        self.stages.morphemes.merge(part.stages.morphemes);
        self.stages.reduced.merge(part.stages.reduced);
        self.affixes.merge(part.affixes);
    }
}

/// What one thread makes of a batch of pairs.
#[derive(Default)]
struct Part {
    statistics: Statistics,
    source: String,
    target: String,
    links: String,
}

/// The figures of all the texts that a run reduced.
pub(super) struct ReducedTexts {
    pub source: Statistics,
    /// Each further file's name and figures.
    pub applied: Vec<(String, Statistics)>,
}

/// Writes the reduced source of linked `pairs` with its links, their target if it is wanted
/// `with_target`, and each further file reduced.
pub(super) fn reduce_all(
    tagger: &Tagger,
    pairs: &Pairs,
    options: &ReduceOptions,
    with_target: bool,
    folder: &mut Folder,
    context: &Context,
) -> Result<ReducedTexts> {
    let reducer = Reducer::new(tagger, options)?;
    let mut source = Statistics::default();
    reducer.for_each_pair(
        pairs,
        context,
        |part: &mut Part, reduced, target, links| {
            (part.statistics).add(reduced, options, None, &mut part.source);
            let links = links.map(|links| units::all_links(reduced.sentence, reduced.units, links));
            let _ = writeln!(part.links, "{}", links.unwrap_or_default());
            if with_target {
                target::push_line(
                    target.iter().copied(),
                    options.escape_moses,
                    &mut part.target,
                );
            }
        },
        |part| {
            source.merge(part.statistics);
            folder.reduced_source.write(part.source.as_bytes())?;
            folder.target.write(part.target.as_bytes())?;
            folder.links.write(part.links.as_bytes())
        },
    )?;
    let mut applied = Vec::new();
    for (file, output) in &mut folder.applied {
        let mut all = Statistics::default();
        reducer.for_each_line(
            file,
            context,
            |(part, text): &mut (Statistics, String), reduced| {
                part.add(reduced, options, Some(&source), text)
            },
            |(part, text)| {
                all.merge(part);
                output.write(text.as_bytes())
            },
        )?;
        applied.push((file.file_name(), all));
    }
    Ok(ReducedTexts { source, applied })
}

/// The threshold at which the reduced source of `pairs` comes closest to `wanted` tokens.
pub(super) fn matching_threshold(
    tagger: &Tagger,
    pairs: &Pairs,
    wanted: u64,
    context: &Context,
) -> Result<f32> {
    let keeping_all = ReduceOptions {
        threshold: Some(1.0),
        ..ReduceOptions::default()
    };
    let reducer = Reducer::new(tagger, &keeping_all)?;
    // For each token, the first step at which it is kept.
    let visit = |steps: &mut Vec<usize>, reduced: &Reduced<'_>, _: &[&str], _: Option<&Links>| {
        let mut fewest = vec![Label::Deleted; reduced.labels.len()];
        reducer.mend(reduced.sentence, &mut fewest);
        let tokens = (0..fewest.len()).filter(|&index| reduced.labels[index] == Label::Retained);
        steps.extend(tokens.map(|index| match fewest[index] {
            Label::Retained => 0,
            _ => (reduced.probabilities[index] * STEPS as f32).ceil() as usize,
        }));
    };
    let mut gained = vec![0u64; STEPS + 1];
    reducer.for_each_pair(pairs, context, visit, |steps| {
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
