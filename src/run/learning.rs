//! From a linked corpus to a tagger.

use super::RunOptions;
use super::held_out::HeldOutSampler;
use super::labelling::{self, LabelledCorpus};
use super::misalignment;
use crate::corpus::{PairCollector, Prepared};
use crate::reduce::trimmed;
use crate::train::Trainer;
use crate::{Context, LinkedPair, Result, Tagger, Task, TrainOptions};
use morphcut_corpus::columns::ROLE_COLUMN;
use morphcut_corpus::table::TableStore;
use morphcut_features::{Shape, TrainingRows};
use morphcut_models::Model;
use std::borrow::Borrow;

impl Tagger {
    /// Learns from linked pairs, which are read once, which affixes to delete and which to glue.
    ///
    /// # Errors
    ///
    /// As [`train`](crate::train), and if a link does not fit its pair or no word has an affix.
    ///
    /// # Examples
    ///
    /// ```
    /// use morphcut::{Context, Language, Link, LinkedPair, Segmenter, Tagger, TrainOptions};
    ///
    /// let segmenter = Segmenter::new(Language::Arabic)?;
    /// let pair = |word: &str, english: &str| {
    ///     // Morpheme 0 is the article, and has no link.
    ///     let links = [Link { source: 1, target: 0 }].into_iter().collect();
    ///     segmenter.segment(word).map(|source| LinkedPair::new(source, [english], links))
    /// };
    /// let pairs = [pair("الحب", "love")?, pair("السلام", "peace")?];
    /// let tagger = Tagger::train(pairs, &TrainOptions::default(), &Context::default())?;
    /// assert_eq!(tagger.with_segmenter(&segmenter)?.reduce_line("العلم")?, "علم");
    /// # Ok::<(), morphcut::Error>(())
    /// ```
    pub fn train(
        pairs: impl IntoIterator<Item = impl Borrow<LinkedPair>>,
        options: &TrainOptions,
        context: &Context,
    ) -> Result<Self> {
        context.job(|context| {
            let trainer = Trainer::new(options, context)?;
            let corpus = PairCollector::linked(pairs, &options.rules, context)?;
            let mut options = RunOptions::default().for_corpus(&corpus, &trainer);
            options.all_pairs = true;
            let (rows, mut labelled) = labelling::label(
                &corpus,
                None,
                None,
                &options,
                &HeldOutSampler::None,
                context,
            )?;
            learn(&corpus, rows, &mut labelled, &options, trainer, context)
        })
    }
}

/// Trains on a corpus's rows, and gives the tagger all else that it is to carry.
pub(super) fn learn(
    corpus: &Prepared,
    rows: TableStore,
    labelled: &mut LabelledCorpus,
    options: &RunOptions,
    trainer: Trainer<'_>,
    context: &Context,
) -> Result<Tagger> {
    if let Some(line) = labelled.misaligned_from {
        context.warn(misalignment::warning(line));
    }
    let task = trainer.task().unwrap_or(Task::Deletion);
    let rules = trainer.rules().clone();
    let soft = options.label.soft;
    let shape = Shape {
        task,
        width: ROLE_COLUMN + 2 + usize::from(soft),
        soft,
    };
    let mut tagger = if options.deletion {
        trainer.train(TrainingRows::of_tables(&rows, shape)?)?
    } else {
        let mut tagger = Tagger::new(Model::keeping_all()?);
        tagger.preparation_mut().rules = rules;
        tagger
    };
    equip(&mut tagger, corpus, labelled, options, context);
    Ok(tagger)
}

/// Gives a tagger the corpus's analyser, and what labelling found about gluing and keeping affixes.
pub(super) fn equip(
    tagger: &mut Tagger,
    corpus: &Prepared,
    labelled: &mut LabelledCorpus,
    options: &RunOptions,
    context: &Context,
) {
    tagger.set_segmenter(corpus.segmenter.clone());
    tagger.glue = labelled.glue.take().map(Into::into);
    tagger.preparation_mut().safeguards = tagger.glue.is_some();
    tagger.reorderer = None;
    if options.deletion && !labelled.function_affixes.is_empty() {
        context.note(format!(
            "these affixes are linked to negations, pronouns or prepositions, and so are never deleted: {}",
            labelled.function_affixes.join(" ")
        ));
    }
    tagger.preparation_mut().keep =
        [trimmed(&options.keep), labelled.function_affixes.clone()].concat();
}
