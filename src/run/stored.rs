//! How the result of each long step is written to a file, and read again by a resumed run.

use super::held_out::HeldOut;
use super::labelling::LabelledCorpus;
use crate::corpus::Prepared;
use crate::{Aligner, Budget, Result, Segmenter, Tagger};
use morphcut_align::glue::Glue;
use morphcut_corpus::pairs::{LinkFiles, PairStore, PairText, Pairs};
use morphcut_corpus::table::TableStore;
use morphcut_runtime::container::{Container, ContainerWriter};
use morphcut_runtime::values::Values;

/// The result of a step, as sections of a file. They count from 1.
pub(super) trait Stored: Sized {
    /// Whether the result is mostly scratch, which is given up for the file once that is written.
    const IS_BULKY: bool = false;

    /// Whether the step had anything to do. If not, nothing is stored.
    fn has_work(&self) -> bool {
        true
    }

    fn write(&self, file: &mut ContainerWriter<'_>, budget: &Budget) -> Result<()>;

    fn read(file: &Container, unsplit: &Prepared, budget: &Budget) -> Result<Self>;
}

impl Stored for Prepared {
    const IS_BULKY: bool = true;

    fn has_work(&self) -> bool {
        matches!(self.pairs.text, PairText::Stored(_))
    }

    fn write(&self, file: &mut ContainerWriter<'_>, _: &Budget) -> Result<()> {
        let segmenter = self.segmenter.as_ref().map(Segmenter::to_bytes);
        file.section(&segmenter.transpose()?.unwrap_or_default())?;
        write_pairs(&self.pairs, file)
    }

    fn read(file: &Container, unsplit: &Prepared, budget: &Budget) -> Result<Self> {
        let bytes = file.section(1)?;
        let segmenter = (!bytes.is_empty()).then(|| Segmenter::from_bytes(&bytes));
        let store = PairStore::read(file, 2, budget)?;
        let Pairs { names, links, .. } = unsplit.pairs.clone();
        Ok(Self {
            pairs: Pairs::of_store(store, names, links),
            format: unsplit.format.filter(|_| segmenter.is_none()),
            segmenter: segmenter.transpose()?,
            is_linked: unsplit.is_linked,
            spans: None,
        })
    }
}

/// A corpus that came with links has no aligner.
impl Stored for Option<Aligner> {
    fn has_work(&self) -> bool {
        self.is_some()
    }

    fn write(&self, file: &mut ContainerWriter<'_>, budget: &Budget) -> Result<()> {
        (self.iter()).try_for_each(|aligner| file.nest(budget, |output| aligner.model.save(output)))
    }

    fn read(file: &Container, _: &Prepared, budget: &Budget) -> Result<Self> {
        Aligner::open(&file.nested(1, budget)?).map(Some)
    }
}

impl Stored for Tagger {
    fn write(&self, file: &mut ContainerWriter<'_>, budget: &Budget) -> Result<()> {
        file.nest(budget, |output| Tagger::write(self, output))
    }

    fn read(file: &Container, _: &Prepared, budget: &Budget) -> Result<Self> {
        Self::open(&file.nested(1, budget)?)
    }
}

/// The sections are the counts as JSON, the held-out pairs, the glue, all links, the rows and the
/// linked pairs.
impl Stored for (TableStore, LabelledCorpus) {
    fn write(&self, file: &mut ContainerWriter<'_>, budget: &Budget) -> Result<()> {
        let (rows, corpus) = self;
        let counts = (
            &corpus.affixes,
            corpus.target,
            &corpus.shapes,
            &corpus.function_affixes,
            corpus.misaligned_from,
            corpus.glue.is_some(),
            corpus.linked.is_some(),
        );
        file.section(&serde_json::to_vec(&counts).expect("counts are plain data"))?;
        let mut values = Values::default();
        corpus
            .held_out
            .iter()
            .for_each(|pair| pair.store(&mut values));
        file.section(&values.compressed())?;
        file.section(&corpus.glue.as_ref().map(Glue::to_bytes).unwrap_or_default())?;
        match &corpus.links {
            Some(links) => file.nest_scratch(links, budget)?,
            None => file.section(&[])?,
        }
        rows.write(file)?;
        corpus
            .linked
            .iter()
            .try_for_each(|pairs| write_pairs(pairs, file))
    }

    fn read(file: &Container, unsplit: &Prepared, budget: &Budget) -> Result<Self> {
        let (affixes, target, shapes, function_affixes, misaligned_from, glues, reorders): (
            _,
            _,
            _,
            _,
            _,
            bool,
            bool,
        ) = serde_json::from_slice(&file.section(1)?).map_err(|_| file.malformed())?;
        let values = Values::decompressed(&file.section(2)?).map_err(|_| file.malformed())?;
        let mut values = values.reader();
        let held_out =
            std::iter::from_fn(|| (!values.is_empty()).then(|| HeldOut::load(&mut values)));
        let names = &unsplit.pairs.names;
        let linked = reorders.then(|| PairStore::read(file, 5 + TableStore::SECTIONS, budget));
        let corpus = LabelledCorpus {
            links: Some(file.nested(4, budget)?).filter(|_| !unsplit.is_linked),
            affixes,
            held_out: held_out.collect(),
            target,
            shapes,
            function_affixes,
            misaligned_from,
            glue: Some(Glue::from_bytes(&file.section(3)?)).filter(|_| glues),
            linked: (linked.transpose()?)
                .map(|store| Pairs::of_store(store, names.clone(), LinkFiles::default())),
        };
        Ok((TableStore::read(&names[0], file, 5, budget)?, corpus))
    }
}

fn write_pairs(pairs: &Pairs, file: &mut ContainerWriter<'_>) -> Result<()> {
    match &pairs.text {
        PairText::Stored(store) => store.write(file),
        _ => Ok(()),
    }
}
