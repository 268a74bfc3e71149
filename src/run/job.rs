//! The steps of the whole job, in order.

use super::cache::{Cache, has_outdated_checkpoint};
use super::folder::{Folder, require_scratch};
use super::held_out::HeldOutSampler;
use super::identity::Step;
use super::{
    RunOptions, RunReport, labelling, learning, memory, ordering, reduction, report, target,
};
use crate::align::Linker;
use crate::train::Trainer;
use crate::{Context, Corpus, Result};
use morphcut_runtime::budget::release_freed_memory;

/// Trains a tagger on a corpus, and reduces the corpus and any further files with it.
///
/// If nothing marks a morpheme in the source and no analyser is given, one is discovered in it.
///
/// Raw Arabic and Persian start from the [built-in tagger](crate::Tagger::built_in), which the
/// corpus outweighs as it grows.
///
/// The folder gets `tagger.model`, `NAME.reduced` for the source and each further file,
/// `target.tok`, the `reduced.links` between those two, `report.json` and `report.html`. None replaces an earlier file until all are whole.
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
    context.job(|context| steps(corpus, options, context))
}

fn steps(corpus: &Corpus, options: &RunOptions, context: &Context) -> Result<RunReport> {
    // Whatever can be refused is refused before the long steps.
    options.check()?;
    let mut training = options.training(corpus);
    training.check()?;
    let mut folder = Folder::create(corpus, options, context)?;
    let shipped = options.shipped(corpus)?;
    let start = shipped.clone().filter(|_| options.can_start_from_shipped());
    let (unsplit, files) = corpus.check(context)?;
    let context = &memory::for_steps(&unsplit, context)?;
    if has_outdated_checkpoint(corpus, &training)? {
        context.warn(
            "training starts again: the checkpoint is for the labels that another release made",
        );
        training.resume = false;
    }
    let trainer = Trainer::new(&training, context)?.starting_from(start);
    require_scratch(&unsplit, &files, options, context)?;
    let cache = Cache::new(corpus, unsplit.clone(), &files, options, context)?;

    let prepared = cache.get_or(Step::Segmenting, || {
        corpus.prepare_checked(unsplit, &files, Some(options.seed), context)
    })?;
    let options = &options.for_corpus(&prepared, &trainer);
    let (rows, mut labelled) = cache.get_or(Step::Labelling, || {
        let aligner = cache.get_or(Step::Aligning, || {
            Ok(Linker::new(&prepared, context)?.aligner)
        })?;
        let sampler = HeldOutSampler::new(prepared.pairs.count, options.seed);
        let glue = shipped.as_ref().and_then(|tagger| tagger.glue.as_deref());
        labelling::label(&prepared, aligner, glue, options, &sampler, context)
    })?;
    drop(shipped);
    let mut tagger = cache.get_or(Step::Training, || {
        learning::learn(&prepared, rows, &mut labelled, options, trainer, context)
    })?;
    tagger.preparation_mut().threshold = if options.match_length {
        let wanted = labelled.target.tokens;
        Some(reduction::matching_threshold(
            &tagger,
            &prepared.pairs,
            wanted,
            context,
        )?)
    } else {
        options.threshold
    };
    if let Some(linked) = labelled.linked.take() {
        release_freed_memory();
        tagger = cache.get_or(Step::Ordering, || ordering::learn(tagger, &linked, context))?;
    }

    let reducing = options.reducing(corpus);
    let linked = labelled.with_links(&prepared.pairs);
    let with_target = !options.keep_case;
    let reduced = reduction::reduce_all(
        &tagger,
        &linked,
        &reducing,
        with_target,
        &mut folder,
        context,
    )?;
    if options.keep_case {
        target::write_with_case(&prepared, &files, options, &mut folder.target, context)?;
    }
    let report = report::assemble(corpus, &files, &tagger, labelled, reduced)?;
    folder.commit(&tagger, &report.0)?;
    training.discard_checkpoint(tagger.training());
    cache.discard();
    Ok(report)
}
