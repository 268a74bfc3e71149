//! The steps of the whole job, in order.

use super::folder::Folder;
use super::steps::{Step, Steps};
use super::{RunOptions, RunReport, held_out, ordering, reduction, resuming};
use crate::reduce::{Text, check_threshold};
use crate::train::Trainer;
use crate::{Context, Corpus, Error, Label, ReduceOptions, Result, Task, TrainOptions};
use morphcut_eval::html;
use morphcut_eval::report::{AffixReport, AppliedReport, CorpusReport, Report};
use morphcut_runtime::input::require_one_stdin;

const AFFIXES_LISTED: usize = 12;

/// Trains a tagger on a corpus, and reduces the corpus and any further files with it.
///
/// If nothing marks a morpheme in the source and no analyser is given, one is discovered in it.
///
/// The folder gets `tagger.model`, `NAME.reduced` for the source and each further file,
/// `target.tok`, `report.json` and `report.html`. None replaces an earlier file until all are whole.
///
/// # Errors
///
/// As [`label`](crate::label) and [`train`](crate::train), and if the options contradict each other
/// or the folder cannot be written. All that can be checked early is.
///
/// # Examples
///
/// ```
/// use morphcut::{Context, Corpus, RunOptions, Source, Tagger};
///
/// # let folder = tempfile::tempdir().unwrap();
/// let mut options = RunOptions::default();
/// options.out = folder.path().join("out");
/// let report = morphcut::run(&Corpus::sample(), &options, &Context::default())?;
/// assert!(report.length_ratio() < 1.1);
///
/// let tagger = Tagger::open(&Source::file(options.out.join("tagger.model")))?;
/// assert!(tagger.reduce_line("شرحت المعلمة الدرس")?.ends_with("ال درس"));
/// # Ok::<(), morphcut::Error>(())
/// ```
pub fn run(corpus: &Corpus, options: &RunOptions, context: &Context) -> Result<RunReport> {
    context.job(|context| carry_out(corpus, options, context))
}

fn carry_out(corpus: &Corpus, options: &RunOptions, context: &Context) -> Result<RunReport> {
    check_threshold(options.threshold)?;
    if options.match_length && options.threshold.is_some() {
        return Err(Error::options(
            "the option `threshold` and the option `match_length` both set the threshold",
            "give one",
        ));
    }
    let inputs = corpus
        .inputs()
        .chain(&options.apply)
        .chain(options.train.inputs());
    require_one_stdin(inputs.clone())?;
    let apply = options
        .apply
        .iter()
        .map(|file| file.rereadable(&context.budget));
    let apply = apply.collect::<Result<Vec<_>>>()?;
    apply
        .iter()
        .try_for_each(|file| file.count_lines().map(drop))?;
    let mut folder = Folder::create(
        &options.out,
        [&corpus.source].into_iter().chain(&apply),
        inputs,
    )?;
    let training = TrainOptions {
        task: options.train.task.or(Some(Task::Deletion)),
        rules: corpus.rules.clone(),
        ..options.train.clone()
    };
    let trainer = Trainer::new(&training, context)?;
    let steps = Steps::new(corpus, options, context);
    let prepared = resuming::prepare(corpus, options.seed, &steps, context)?;
    let (mut tagger, mut labelled) = resuming::learn(
        &prepared,
        (options, trainer),
        &steps,
        context,
        &mut folder.target,
    )?;

    let source = Text::Corpus(&prepared.pairs);
    let reducing = ReduceOptions {
        escape_moses: options.escape_moses,
        format: corpus.format,
        ..ReduceOptions::default()
    };
    tagger.preparation_mut().threshold = if options.match_length {
        Some(reduction::matching_threshold(
            &tagger,
            source,
            &reducing,
            labelled.target.tokens,
            context,
        )?)
    } else {
        options.threshold
    };
    if let Some(linked) = labelled.linked.take() {
        tagger = resuming::tagger(Step::Ordering, &steps, context, || {
            tagger.reorderer = Some(ordering::learn(&tagger, &linked, context)?);
            Ok(tagger)
        })?;
    }
    tagger.write(&mut folder.model)?;
    let (scores, examples) = held_out::score(&tagger, &labelled.held_out, &labelled.affixes)?;

    let (own_output, other_outputs) = folder.reduced.split_at_mut(1);
    let known = reduction::reduce(
        &tagger,
        source,
        &reducing,
        None,
        context,
        &mut own_output[0],
    )?;
    let mut applied = Vec::new();
    for (file, output) in apply.iter().zip(other_outputs) {
        let found = reduction::reduce(
            &tagger,
            Text::File(file),
            &reducing,
            Some(&known.stages),
            context,
            output,
        )?;
        let tokens = found.stages.map(|s| s.size().tokens);
        let unknown = found.stages.map(|s| s.unknown());
        applied.push(AppliedReport::new(
            file.file_name(),
            found.lines,
            tokens,
            unknown,
        ));
    }

    let [deleted, glued] = [Label::Deleted, Label::Merged].map(|label| {
        let most = known.affixes.most(label).into_iter().take(AFFIXES_LISTED);
        most.map(|own| {
            AffixReport::new(
                own.form.into(),
                own.pos.into(),
                own.total,
                own.deleted,
                own.glued,
            )
        })
        .collect()
    });
    let sizes = known.stages.map(|stage| stage.size());
    let sizes = CorpusReport::new(
        corpus.source.file_name(),
        known.lines,
        sizes,
        labelled.target,
    );
    let report = Report::new(
        sizes,
        labelled.shapes,
        scores,
        deleted,
        glued,
        ordering::score(&tagger, &labelled.held_out)?,
        applied,
        examples,
    );
    let json = serde_json::to_string_pretty(&report).expect("a report is plain data");
    folder.json.write((json + "\n").as_bytes())?;
    folder.html.write(html::report(&report).as_bytes())?;
    folder.commit()?;
    training.discard_checkpoint(&tagger);
    if !context.is_interrupted() {
        steps.discard();
    }
    Ok(RunReport(report))
}
