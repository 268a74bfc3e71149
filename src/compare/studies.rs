//! Training again: on less of the corpus, and without each group of features.

use super::Plan;
use super::measure::{Measured, Trial};
use super::plan::train;
use crate::train::template_text;
use crate::{Context, Error, Kind, Result, Source};
use morphcut_corpus::columns::{Rows, map_sentences};
use morphcut_corpus::normalise::trim;
use morphcut_eval::bootstrap::Bootstrap;
use morphcut_eval::comparison::{Ablation, CurvePoint};
use morphcut_features::TrainingRows;
use morphcut_runtime::store::{ScratchText, compress_scratch};

/// The curve's points have one sentence in so many, so each has all of the one before.
const STRIDES: [u64; 4] = [16, 8, 4, 2];
const FEWEST_SENTENCES: u64 = 10;

pub(super) fn learning_curve(
    plan: &Plan,
    trial: &Trial,
    trained: &[(Kind, &Measured)],
    context: &Context,
) -> Result<Vec<CurvePoint>> {
    let mut points = Vec::new();
    for &(kind, whole) in trained {
        let mut add = |sentences, accuracy| {
            points.push(CurvePoint {
                kind: kind.to_string(),
                sentences,
                accuracy,
            })
        };
        for stride in STRIDES
            .into_iter()
            .filter(|stride| whole.sentences / stride >= FEWEST_SENTENCES)
        {
            let part = trial
                .train
                .as_ref()
                .map(|all| thinned(all, stride, context))
                .transpose()?;
            let tagger = train(part.as_ref(), &plan.options_for(kind), context)?;
            add(
                whole.sentences.div_ceil(stride),
                trial.score(&trial.label(&tagger)?),
            );
        }
        add(whole.sentences, trial.score(&whole.answers));
    }
    Ok(points)
}

/// Every so many sentences of a column file.
fn thinned(columns: &Source, stride: u64, context: &Context) -> Result<Source> {
    let mut scratch = ScratchText::new(&context.budget)?;
    let mut numbers = 0u64..;
    let visit = |(): &mut (), sentences: &mut Vec<String>, rows: Rows<'_>, _| {
        if !rows.is_empty() {
            let mut text = String::new();
            rows.write(&mut text);
            sentences.push(text);
        }
        Ok(())
    };
    map_sentences(columns, visit, |sentences| {
        let kept = sentences
            .iter()
            .zip(&mut numbers)
            .filter(|(_, number)| number.is_multiple_of(stride));
        scratch.append(&compress_scratch(
            &kept.map(|(text, _)| &**text).collect::<String>(),
        ))
    })?;
    Ok(scratch.into_source(&format!("1/{stride} of {}", columns.name())))
}

pub(super) fn kind_to_ablate(plan: &Plan) -> Result<Kind> {
    let kind = [Kind::Crf, Kind::Perceptron]
        .into_iter()
        .find(|kind| plan.kinds.contains(kind));
    kind.ok_or_else(|| {
        Error::options(
            "the option `ablation` needs a kind that has templates",
            "add crf or perceptron to the option `kinds`",
        )
    })
}

pub(super) fn ablation(
    plan: &Plan,
    trial: &Trial,
    kind: Kind,
    whole: &Measured,
    context: &Context,
) -> Result<Vec<Ablation>> {
    let mut options = plan.options_for(kind);
    let text = match (&options.template, &trial.train) {
        (Some(file), _) => file.lines()?.take(usize::MAX)?.text().to_owned(),
        (None, Some(columns)) => template_text(TrainingRows::open(columns, options.task)?.shape),
        (None, None) => String::new(),
    };
    // Other templates would otherwise get another default prior.
    options.variance = whole.variance;
    let groups = groups(&text);
    if groups.len() < 2 {
        context.warn("there is only one template, so none can be left out");
        return Ok(Vec::new());
    }
    let mut rows = Vec::new();
    for (index, group) in groups.iter().enumerate() {
        let others = groups
            .iter()
            .enumerate()
            .filter(|&(other, _)| other != index);
        let lines: Vec<&str> = others
            .flat_map(|(_, group)| group.templates.iter().copied())
            .collect();
        options.template = Some(Source::memory("the remaining templates", lines.join("\n")));
        context.note(format!("without: {}", group.name));
        let answers = trial.label(&train(trial.train.as_ref(), &options, context)?)?;
        let runs = [&answers, &whole.answers].map(|answers| [trial.test.run(&answers.spelt())]);
        rows.push(Ablation {
            kind: kind.to_string(),
            without: group.name.clone(),
            accuracy: trial.score(&answers),
            change: trial.score(&answers) - trial.score(&whole.answers),
            p_value: Bootstrap::over_runs(&[&runs[0], &runs[1]], options.seed).p_value(0, 1),
        });
    }
    Ok(rows)
}

struct Group<'a> {
    name: String,
    templates: Vec<&'a str>,
}

/// The templates between empty lines, named by the first sentence of their comment or else by
/// their first template. In a file with only one such group, each template is one.
fn groups(text: &str) -> Vec<Group<'_>> {
    let lines: Vec<&str> = text.lines().map(trim).collect();
    let blocks = lines.split(|line| line.is_empty()).filter_map(|block| {
        let (comments, templates): (Vec<&str>, Vec<&str>) =
            block.iter().partition(|line| line.starts_with('#'));
        let (first, more) = templates.split_first()?;
        let name = match comments
            .first()
            .and_then(|comment| comment.split(". ").next())
        {
            Some(sentence) => sentence.trim_matches(['#', ' ', '.']).to_owned(),
            None if more.is_empty() => (*first).to_owned(),
            None => format!("{first} and {} more", more.len()),
        };
        Some(Group { name, templates })
    });
    let blocks: Vec<Group<'_>> = blocks.collect();
    match &blocks[..] {
        [only] => only
            .templates
            .iter()
            .map(|&line| Group {
                name: line.to_owned(),
                templates: vec![line],
            })
            .collect(),
        _ => blocks,
    }
}
