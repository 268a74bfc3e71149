//! The long steps of a run, each of which is taken from an earlier try if that finished it.

use super::held_out::{HeldOut, HeldOutSampler};
use super::labelling::{self, LabelledCorpus};
use super::steps::{Step, Steps};
use super::{RunOptions, learning};
use crate::align::Linker;
use crate::corpus::Prepared;
use crate::train::Trainer;
use crate::{Aligner, Context, Corpus, Result, Segmenter, Tagger};
use morphcut_align::glue::Glue;
use morphcut_corpus::pairs::{LinkFiles, PairStore, PairText, Pairs};
use morphcut_corpus::table::TableStore;
use morphcut_runtime::container::{Container, ContainerWriter};
use morphcut_runtime::output::Output;
use morphcut_runtime::values::Values;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The corpus, split and tokenised.
pub(super) fn prepare(
    corpus: &Corpus,
    seed: u64,
    steps: &Steps<'_>,
    context: &Context,
) -> Result<Prepared> {
    let checked = corpus.check(context)?;
    require_scratch(&checked, context)?;
    let earlier = steps.earlier(Step::Segmenting, |file| {
        let given = &checked.0;
        let segmenter = file.section(1)?;
        let segmenter = (!segmenter.is_empty())
            .then(|| Segmenter::from_bytes(&segmenter))
            .transpose()?;
        let store = PairStore::read(file, 2, &context.budget)?;
        Ok(Prepared {
            pairs: Pairs::of_store(store, given.pairs.names.clone(), given.pairs.links.clone()),
            format: given.format.filter(|_| segmenter.is_none()),
            segmenter,
            is_linked: given.is_linked,
        })
    })?;
    if let Some(prepared) = earlier {
        return Ok(prepared);
    }
    let prepared = corpus.prepare_checked(checked, Some(seed), context)?;
    if let PairText::Stored(store) = &prepared.pairs.text {
        steps.keep(Step::Segmenting, |file| {
            file.section(
                &prepared
                    .segmenter
                    .as_ref()
                    .map(Segmenter::to_bytes)
                    .transpose()?
                    .unwrap_or_default(),
            )?;
            store.write(file)
        })?;
    }
    Ok(prepared)
}

/// Estimates the scratch space from the corpus's first lines, and refuses a disk that lacks it.
fn require_scratch(
    (corpus, files): &(Prepared, morphcut_corpus::pairs::PairFiles),
    context: &Context,
) -> Result<()> {
    /// At the peak, with the outputs, which mostly share the disk. It goes by the target's bytes,
    /// since the source's depend too much on its form.
    const BYTES_PER_BYTE: u64 = 28;
    const WORTH_SAYING: u64 = 100 << 20;
    let start = files.target.lines()?.take(2000)?;
    let bytes =
        BYTES_PER_BYTE * start.text().len() as u64 * corpus.pairs.count / start.len().max(1) as u64;
    if bytes > WORTH_SAYING {
        context.note(format!(
            "this needs about {:.1} GiB of scratch space in {}",
            bytes as f64 / f64::from(1 << 30),
            context.budget.tmp_dir.display()
        ));
    }
    // What is small never leaves the memory.
    context.budget.require_scratch(
        bytes
            .saturating_sub(context.budget.share(10) as u64)
            .max(bytes / 8),
    )
}

/// Labels the corpus and trains on it, and writes the target as it was aligned.
pub(super) fn learn(
    corpus: &Prepared,
    (options, trainer): (&RunOptions, Trainer<'_>),
    steps: &Steps<'_>,
    context: &Context,
    target: &mut Output,
) -> Result<(Tagger, LabelledCorpus)> {
    let options = &learning::options_for(corpus, options, &trainer);
    let (rows, mut labelled) = match steps
        .earlier(Step::Labelling, |file| read_labels(file, corpus, context))?
    {
        Some(earlier) => {
            labelling::write_target(corpus, options, target)?;
            earlier
        }
        None => {
            let linker = linker(corpus, steps, context)?;
            let sampler = HeldOutSampler::new(corpus.pairs.count, options.seed);
            let (rows, labelled) = labelling::label(linker, options, &sampler, context, |text| {
                target.write(text.as_bytes())
            })?;
            steps.keep(Step::Labelling, |file| write_labels(&rows, &labelled, file))?;
            (rows, labelled)
        }
    };
    let tagger = tagger(Step::Training, steps, context, || {
        learning::learn(corpus, (&rows, &mut labelled), (options, trainer), context)
    })?;
    Ok((tagger, labelled))
}

/// The tagger as `step` leaves it.
pub(super) fn tagger(
    step: Step,
    steps: &Steps<'_>,
    context: &Context,
    make: impl FnOnce() -> Result<Tagger>,
) -> Result<Tagger> {
    if let Some(tagger) =
        steps.earlier(step, |file| Tagger::open(&file.nested(1, &context.budget)?))?
    {
        return Ok(tagger);
    }
    let tagger = make()?;
    steps.keep(step, |file| {
        file.nest(&context.budget, |output| tagger.write(output))
    })?;
    Ok(tagger)
}

fn linker<'a>(corpus: &'a Prepared, steps: &Steps<'_>, context: &Context) -> Result<Linker<'a>> {
    if let Some(aligner) = steps.earlier(Step::Aligning, |file| {
        Aligner::open(&file.nested(1, &context.budget)?)
    })? {
        return Ok(Linker {
            corpus,
            aligner: Some(aligner),
            decoding: Default::default(),
        });
    }
    let linker = Linker::new(corpus, context)?;
    if let Some(aligner) = &linker.aligner {
        steps.keep(Step::Aligning, |file| {
            file.nest(&context.budget, |output| aligner.0.save(output))
        })?;
    }
    Ok(linker)
}

fn write_labels(
    rows: &TableStore,
    labelled: &LabelledCorpus,
    file: &mut ContainerWriter<'_>,
) -> Result<()> {
    let LabelledCorpus {
        affixes,
        held_out,
        target,
        shapes,
        negations,
        glue,
        linked,
    } = labelled;
    write_json(
        &(
            affixes,
            target,
            shapes,
            negations,
            glue.is_some(),
            linked.is_some(),
        ),
        file,
    )?;
    let mut values = Values::default();
    held_out.iter().for_each(|pair| pair.store(&mut values));
    file.section(&values.compressed())?;
    file.section(&glue.as_ref().map(Glue::to_bytes).unwrap_or_default())?;
    rows.write(file)?;
    match linked.as_ref().map(|pairs| &pairs.text) {
        Some(PairText::Stored(store)) => store.write(file),
        _ => Ok(()),
    }
}

fn read_labels(
    file: &Container,
    corpus: &Prepared,
    context: &Context,
) -> Result<(TableStore, LabelledCorpus)> {
    let (affixes, target, shapes, negations, glues, reorders): (_, _, _, _, bool, bool) =
        read_json(file, 1)?;
    let values = Values::decompressed(&file.section(2)?).map_err(|_| file.malformed())?;
    let mut values = values.reader();
    let held_out =
        std::iter::from_fn(|| (!values.is_empty()).then(|| HeldOut::load(&mut values))).collect();
    let glue = Some(Glue::from_bytes(&file.section(3)?)).filter(|_| glues);
    let rows = TableStore::read(&corpus.pairs.names[0], file, 4, &context.budget)?;
    let linked = reorders
        .then(|| PairStore::read(file, 4 + TableStore::SECTIONS, &context.budget))
        .transpose()?;
    let linked = linked
        .map(|store| Pairs::of_store(store, corpus.pairs.names.clone(), LinkFiles::default()));
    Ok((
        rows,
        LabelledCorpus {
            affixes,
            held_out,
            target,
            shapes,
            negations,
            glue,
            linked,
        },
    ))
}

fn write_json(value: &impl Serialize, file: &mut ContainerWriter<'_>) -> Result<()> {
    file.section(&serde_json::to_vec(value).expect("counts are plain data"))
}

fn read_json<T: DeserializeOwned>(file: &Container, section: usize) -> Result<T> {
    serde_json::from_slice(&file.section(section)?).map_err(|_| file.malformed())
}
