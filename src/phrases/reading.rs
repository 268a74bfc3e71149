//! Reading a corpus and its links into the form that phrases are taken from.

use super::gold::{GoldFiles, forms};
use super::options::PhraseOptions;
use crate::align::{Linker, Linking};
use crate::corpus::Prepared;
use crate::{Aligner, Context, Corpus, Format, Result, Symmetrisation};
use morphcut_align::aligner::{Alignment, Decoding, Workspace};
use morphcut_corpus::pairs::{Pair, PairFiles, PairText};
use morphcut_phrases::bootstrap::GoldPair;
use morphcut_phrases::{Batch, KnownLinks, LinkedText};
use morphcut_runtime::budget::release_freed_memory;

const LINKS_FOR: Symmetrisation = Symmetrisation::GrowDiagFinalAnd;

/// Checks the corpus. A table must hold the tokens that a decoder will meet, so tokens such as
/// `+Manfi` keep their marks, and a `|||` that the links count is a token.
pub(super) fn check(corpus: &Corpus, context: &Context) -> Result<(Prepared, PairFiles)> {
    let (checked, files) = corpus.check(context)?;
    let has_marks = matches!(
        files.format,
        Format::Spaced | Format::Analysed | Format::Plus
    );
    if corpus.format.is_none() && has_marks {
        let tokens = PairFiles {
            format: Format::Tokens,
            ..files.clone()
        };
        let mut plain = Prepared {
            format: Some(Format::Tokens),
            ..checked.clone()
        };
        plain.pairs.text = PairText::Files(tokens.clone());
        if files.format == Format::Spaced || !checked.pairs.links_fit() && plain.pairs.links_fit() {
            let name = corpus.source.name();
            context.note(format!("{name}: taking its tokens as they stand"));
            return Ok((plain, tokens));
        }
    }
    Ok((checked, files))
}

/// Fills `text` with the corpus, and then with any gold pairs that the corpus lacks.
pub(super) fn read(
    corpus: &Prepared,
    options: &PhraseOptions,
    gold: GoldFiles,
    context: &Context,
    text: &mut LinkedText,
) -> Result<Vec<GoldPair>> {
    let count = corpus.pairs.count;
    // An empty corpus gives an empty table, although no aligner can be trained on it.
    let corpus = &Prepared {
        is_linked: corpus.is_linked || count == 0,
        ..corpus.clone()
    };
    let linker = Linker::new(corpus, context)?;
    // Only the bootstrap looks beyond the symmetrised links.
    let weighed = !corpus.is_linked && options.bootstrap.is_some();
    let push = |tokens: [&[&str]; 2], alignment: &Alignment, batch: &mut Batch| {
        if weighed {
            batch.push(tokens, KnownLinks::Aligned(alignment, LINKS_FOR))
        } else {
            batch.push(tokens, KnownLinks::Given(&alignment.links(LINKS_FOR)))
        }
    };
    type Fold = (Option<Batch>, Vec<(usize, u64)>);
    let visit = |(batch, found): &mut Fold, pair: &Pair<'_>, linking: &Linking<'_>| {
        found.extend(gold.find(pair).map(|index| (index, pair.number)));
        let batch = batch.get_or_insert_with(|| Batch::new(options.escaping));
        let tokens = [&forms(pair.sentence)[..], pair.target];
        match linking {
            Linking::Aligned(alignment) => push(tokens, alignment, batch),
            Linking::Given(links) => {
                let links = links.map(|links| links.among_morphemes(pair.sentence));
                batch.push(tokens, KnownLinks::Given(&links.unwrap_or_default()));
            }
        }
        Ok(())
    };
    let mut numbers = vec![None; gold.pairs.len()];
    let write = |(batch, found): Fold| {
        for (index, number) in found {
            numbers[index].get_or_insert(number);
        }
        batch.map_or(Ok(()), |batch| text.push(&batch))
    };
    linker.for_each("reading links", context, visit, |fold| fold, write)?;
    let mut aligner = linker.aligner;
    let mut workspace = Workspace::default();
    let mut placed = Vec::new();
    for (pair, number) in gold.pairs.into_iter().zip(numbers) {
        placed.push(GoldPair {
            number: number.unwrap_or(text.pairs()),
            links: pair.links,
            part: pair.part,
        });
        if number.is_none() {
            let Aligner { model, .. } = match &mut aligner {
                Some(aligner) => aligner,
                none => none.insert(Aligner::of_corpus(corpus, false, context)?),
            };
            let source = forms(&pair.source);
            let target: Vec<&str> = pair.target.split_whitespace().collect();
            let alignment = model.align(&source, &target, Decoding::default(), &mut workspace);
            let mut batch = Batch::new(options.escaping);
            push([&source, &target], &alignment, &mut batch);
            text.push(&batch)?;
        }
    }
    if text.pairs() > count {
        context.note(format!(
            "gold pairs that the corpus lacks, and that give no phrases: {}",
            text.pairs() - count
        ));
    }
    drop(aligner);
    release_freed_memory();
    text.flush()?;
    Ok(placed)
}
