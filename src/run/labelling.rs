//! A run's first pass: training rows to scratch, some pairs held back, and the target's figures.

use super::RunOptions;
use super::held_out::{HeldOut, HeldOutSampler};
use super::misalignment::{Evidence, MisalignmentCheck};
use crate::align::{Linker, Linking};
use crate::corpus::Prepared;
use crate::label::function_affixes::FunctionAffixTally;
use crate::reduce::UnusedNames;
use crate::{Aligner, Context, Result, Source, Symmetrisation};
use morphcut_align::glue::{Glue, GlueTally, Translations};
use morphcut_corpus::pairs::{LinkFiles, Pair, PairRecord, PairStore, Pairs};
use morphcut_corpus::table::{Table, TableStore};
use morphcut_eval::baseline::AffixCounts;
use morphcut_eval::links::{LinkShapes, ShapeTally};
use morphcut_eval::report::Size;
use morphcut_eval::vocabulary::Vocabulary;
use morphcut_morph::affixes::free_form;
use morphcut_runtime::store::{ScratchText, compress_scratch};
use morphcut_runtime::wording::with_commas;
use std::fmt::Write;

/// The share of the memory budget in which the glue's counts are kept.
const GLUE_PERCENT: u64 = 10;
/// Of a larger corpus, the tagger and the glue learn from an even sample of about this many pairs.
const ENOUGH_PAIRS: u64 = 1_000_000;
/// Of a larger corpus, only every n-th pair is kept for learning word order.
const MOST_ORDERED_PAIRS: u64 = 400_000;

/// What the labelling pass finds, besides the rows to train on.
pub(super) struct LabelledCorpus {
    /// The labels of the affixes that are trained on.
    pub affixes: AffixCounts,
    pub held_out: Vec<HeldOut>,
    pub target: Size,
    pub shapes: LinkShapes,
    /// The affixes that only their links show to be negations, pronouns or prepositions.
    pub function_affixes: Vec<String>,
    /// The line near which the sides stop translating each other, if they do.
    pub misaligned_from: Option<u64>,
    /// Which unlinked affixes to glue, if any are to be.
    pub glue: Option<Glue>,
    /// For reordering, the sources that are trained on, with their links.
    pub linked: Option<Pairs>,
    /// The links of every pair as Pharaoh lines, if the aligner made them.
    pub links: Option<Source>,
}

impl LabelledCorpus {
    /// The corpus's `pairs`, with the links that it was labelled by.
    pub fn with_links(&self, pairs: &Pairs) -> Pairs {
        let mut linked = pairs.clone();
        linked.links.files.extend(self.links.clone());
        linked
    }
}

/// What one thread finds in a batch of pairs.
#[derive(Default)]
struct Part {
    rows: Table,
    affixes: AffixCounts,
    held_out: Vec<HeldOut>,
    target: Vocabulary,
    shapes: ShapeTally,
    function_affixes: FunctionAffixTally,
    evidence: Evidence,
    translations: Translations,
    linked: PairRecord,
    links: String,
}

/// From how many of a corpus's `pairs` the tagger learns.
pub(super) fn taught_pairs(pairs: u64, options: &RunOptions) -> u64 {
    if options.all_pairs {
        pairs
    } else {
        pairs.min(ENOUGH_PAIRS)
    }
}

/// Whether pair `number` is one of so many that are spread evenly over `all`.
fn is_among(number: u64, taken: u64, all: u64) -> bool {
    let before = |number: u64| u128::from(number) * u128::from(taken) / u128::from(all.max(1));
    before(number + 1) > before(number)
}

/// Links and labels every pair. Gives the rows to train on, and all else that the pass found.
pub(super) fn label(
    corpus: &Prepared,
    aligner: Option<Aligner>,
    earlier_glue: Option<&Glue>,
    options: &RunOptions,
    sampler: &HeldOutSampler,
    context: &Context,
) -> Result<(TableStore, LabelledCorpus)> {
    let linker = Linker {
        corpus,
        aligner,
        decoding: Default::default(),
    };
    let glues = options.merge && options.deletion;
    let stride = corpus.pairs.count.div_ceil(MOST_ORDERED_PAIRS).max(1);
    let taught = taught_pairs(corpus.pairs.count, options);
    if taught < corpus.pairs.count {
        context.note(format!(
            "the tagger learns from an even sample of {} pairs; the option `all_pairs` gives it all",
            with_commas(taught)
        ));
    }
    let unused = UnusedNames::new(&options.keep, corpus.segmenter.as_ref());
    let visit = |part: &mut Part, pair: &Pair<'_>, linking: &Linking<'_>| {
        unused.see(pair.sentence);
        if let (Some(aligner), Linking::Aligned(alignment)) = (&linker.aligner, linking) {
            let links = (aligner.model).full_links(alignment, options.label.links_for, pair.target);
            let _ = writeln!(part.links, "{}", links.among_positions(pair.sentence));
        }
        pair.target
            .iter()
            .for_each(|&token| part.target.add([token], None));
        // With no translation, a missing link says nothing about an affix.
        let Some(labelled) = options
            .label
            .apply(pair, linking)
            .filter(|_| !pair.target.is_empty())
        else {
            return Ok(());
        };
        part.shapes.add(
            &labelled.links,
            pair.sentence.positions(),
            pair.target.len(),
        );
        part.evidence.add(pair, &labelled.links);
        let is_sampled = is_among(pair.number, taught, corpus.pairs.count);
        if is_sampled {
            (part.function_affixes).add(pair.sentence, pair.target, &labelled.links);
        }
        if is_sampled && glues {
            (part.translations).add(pair.sentence, pair.target, &labelled.links, free_form);
        }
        let is_held_back = sampler.holds_back(pair);
        let links = (options.reorder && (is_held_back || pair.number.is_multiple_of(stride)))
            .then(|| linking.links(pair, Symmetrisation::GrowDiagFinalAnd))
            .flatten();
        if is_held_back {
            part.held_out.push(HeldOut::new(
                pair,
                labelled.labels,
                links.unwrap_or_default(),
            ));
            return Ok(());
        }
        if let Some(links) = &links {
            part.linked.push(pair.sentence, &[""; 0], Some(links));
        }
        if is_sampled {
            part.affixes.add(pair.sentence, &labelled.labels);
            labelled.rows(pair, |cells| part.rows.push_row(cells));
            part.rows.end_sentence();
        }
        Ok(())
    };
    let mut rows = TableStore::new(&corpus.pairs.names[0], &context.budget);
    let mut all = Part::default();
    let mut glue = GlueTally::new(context.budget.share(GLUE_PERCENT));
    let mut misalignment = MisalignmentCheck::new();
    let mut linked = PairStore::new(&context.budget);
    let mut links = ScratchText::new(&context.budget)?;
    linker.for_each(
        "labelling",
        context,
        visit,
        |mut part| {
            let record = std::mem::take(&mut part.linked).finish();
            (record, compress_scratch(&part.links), part)
        },
        |(record, lines, part)| {
            links.append(&lines)?;
            if options.reorder {
                linked.push(record)?;
            }
            glue.merge(&part.translations);
            all.affixes.merge(part.affixes);
            all.held_out.extend(part.held_out);
            all.target.merge(part.target);
            all.shapes.merge(part.shapes);
            all.function_affixes.merge(part.function_affixes);
            misalignment.merge(&part.evidence);
            rows.append(&part.rows)
        },
    )?;
    drop(linker);
    unused.warn(context);
    let labelled = LabelledCorpus {
        links: (!corpus.is_linked).then(|| links.into_source("the links")),
        affixes: all.affixes,
        held_out: all.held_out,
        target: all.target.size(),
        shapes: all.shapes.shapes(),
        function_affixes: all.function_affixes.forms(glues),
        misaligned_from: misalignment.finish(),
        glue: glues.then(|| glue.finish(earlier_glue.unwrap_or(&Glue::default()))),
        linked: options
            .reorder
            .then(|| Pairs::of_store(linked, corpus.pairs.names.clone(), LinkFiles::default())),
    };
    Ok((rows, labelled))
}

#[cfg(test)]
mod tests {
    use super::is_among;

    #[test]
    fn a_sample_has_its_size_in_every_part_of_the_corpus() {
        let taken = |part: std::ops::Range<u64>, wanted| {
            part.filter(|&number| is_among(number, wanted, 1000))
                .count()
        };
        assert_eq!(
            [1000, 999, 700, 1].map(|wanted| taken(0..1000, wanted)),
            [1000, 999, 700, 1]
        );
        assert!((0..10).all(|part| taken(100 * part..100 * (part + 1), 700) == 70));
    }
}
