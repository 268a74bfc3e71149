//! A corpus that is aligned once, and then cut into labelled parts for training, dev and test.

use super::held_out::{HeldOutSampler, draw_for};
use super::{RunOptions, labelling, learning, misalignment};
use crate::align::Linker;
use crate::{Context, Corpus, Error, Result, Source, Tagger};
use morphcut_corpus::columns::{labelled_rows, write_row};
use morphcut_corpus::table::TableStore;
use morphcut_models::Model;
use morphcut_runtime::store::{ScratchText, compress_scratch};
use morphcut_runtime::wording::with_commas;

/// Dev and test together get at most one sentence in so many,
const SMALLEST_STRIDE: u64 = 5;
/// and of a large corpus about this many.
const ENOUGH_PAIRS: u64 = 4000;

pub(crate) struct Parts {
    /// The column files for training, dev and test.
    pub columns: [Source; 3],
    /// A tagger with no weights of note, which carries all else that reduces the corpus's raw text.
    pub equipment: Tagger,
}

impl Parts {
    pub const NAMES: [&str; 3] = ["train.cols", "dev.cols", "test.cols"];

    /// The training part has soft labels if they are wanted and the links are made here.
    pub fn new(corpus: &Corpus, soft: bool, seed: u64, context: &Context) -> Result<Self> {
        let prepared = corpus.prepare(Some(seed), context)?;
        let mut options = RunOptions {
            all_pairs: true,
            ..RunOptions::default()
        };
        options.label.soft = soft && !prepared.is_linked;
        let one_in = (prepared.pairs.count / ENOUGH_PAIRS).max(SMALLEST_STRIDE);
        let sampler = HeldOutSampler::ByText { one_in, seed };
        let aligner = Linker::new(&prepared, context)?.aligner;
        let (rows, mut labelled) =
            labelling::label(&prepared, aligner, None, &options, &sampler, context)?;
        if let Some(line) = labelled.misaligned_from {
            context.warn(misalignment::warning(line));
        }
        let mut held = [(); 2].map(|()| (String::new(), 0));
        for pair in labelled
            .held_out
            .iter()
            .filter(|pair| !pair.labels.is_empty())
        {
            let (text, count) = &mut held[(draw_for(seed, &pair.sentence) / one_in % 2) as usize];
            labelled_rows(&pair.sentence, &pair.labels, None, |cells| {
                write_row(cells, text)
            });
            text.push('\n');
            *count += 1;
        }
        let [(dev, dev_count), (test, test_count)] = held;
        if dev_count.min(test_count) == 0 || !rows.has_rows() {
            let cause = "the corpus is too small to be cut into training, dev and test parts";
            return Err(Error::input(cause, "give some hundreds of different pairs")
                .in_file(corpus.source.name()));
        }
        let [dev_count, test_count] = [dev_count, test_count].map(with_commas);
        context.note(format!(
            "holding back {dev_count} pairs for dev, and {test_count} for the test"
        ));
        let mut equipment = Tagger::new(Model::keeping_all()?);
        equipment.preparation_mut().rules = corpus.rules.clone();
        learning::equip(&mut equipment, &prepared, &mut labelled, &options, context);
        let [train_name, dev_name, test_name] = Self::NAMES;
        let columns = [
            as_columns(&rows, context)?.into_source(train_name),
            Source::memory(dev_name, dev),
            Source::memory(test_name, test),
        ];
        Ok(Self { columns, equipment })
    }
}

fn as_columns(rows: &TableStore, context: &Context) -> Result<ScratchText> {
    let mut scratch = ScratchText::new(&context.budget)?;
    for index in 0..rows.blocks() {
        let mut text = String::new();
        rows.block(index)?.0.for_each_sentence(("", 1), |rows| {
            rows.write(&mut text);
            Ok(())
        })?;
        scratch.append(&compress_scratch(&text))?;
    }
    Ok(scratch)
}
