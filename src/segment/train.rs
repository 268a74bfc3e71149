//! Training a segmenter from segmented words.

use crate::{Context, Language, Result, Segmenter, Sentence, Source, StemRules};
use morphcut_morph::persian::Persian;
use morphcut_morph::splitter::Splitter;
use morphcut_morph::trainable::{self, Orthography, Trainer};
use morphcut_runtime::wording::with_commas;
use std::borrow::Borrow;
use std::sync::Arc;

/// How to train a segmenter's analyser.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AnalyserOptions {
    /// The language whose rules of spelling apply. With none, any language written with spaces works.
    pub language: Option<Language>,
    /// Raw text, which tells which stems exist.
    pub raw: Vec<Source>,
    /// The user's own stem tags.
    pub rules: StemRules,
}

impl Segmenter {
    /// Trains on sentences whose words are spelt as their morphemes join.
    ///
    /// # Errors
    ///
    /// If no word has an affix, or the stems have more than 250 tags.
    ///
    /// # Examples
    ///
    /// ```
    /// use morphcut::{AnalyserOptions, Context, Role, Segmenter, Sentence};
    ///
    /// let mut sentence = Sentence::default();
    /// for stem in ["ev", "göz", "el", "gün"] {
    ///     sentence.push_word(&[(stem, "NOUN", Role::Stem), ("ler", "PL", Role::Suffix)])?;
    /// }
    /// let segmenter = Segmenter::train([sentence], &AnalyserOptions::default(), &Context::default())?;
    /// assert_eq!(segmenter.segment("gözler")?.morpheme(1).form, "ler");
    /// # Ok::<(), morphcut::Error>(())
    /// ```
    pub fn train(
        sentences: impl IntoIterator<Item = impl Borrow<Sentence>>,
        options: &AnalyserOptions,
        context: &Context,
    ) -> Result<Self> {
        options.train(context, |trainer, context| {
            sentences.into_iter().try_for_each(|sentence| {
                trainer.add_sentence(sentence.borrow());
                context.budget.proceed()
            })
        })
    }

    /// Trains on CoNLL-U, on analysed text, or on rows of a split word and its tags. For Persian
    /// the files must be CoNLL-U, and the result has the rules of the built-in analyser.
    ///
    /// # Errors
    ///
    /// As [`Self::train`], and if a file cannot be read or breaks its format.
    ///
    /// # Examples
    ///
    /// ```
    /// # use morphcut::{AnalyserOptions, Context, Segmenter, Source};
    /// let words = [Source::memory("words", "ev+ler göz+ler el+ler gün+ler")];
    /// let segmenter = Segmenter::train_on(&words, &AnalyserOptions::default(), &Context::default())?;
    /// assert_eq!(segmenter.segment("gözler")?.len(), 2);
    /// # Ok::<(), morphcut::Error>(())
    /// ```
    pub fn train_on(
        files: &[Source],
        options: &AnalyserOptions,
        context: &Context,
    ) -> Result<Self> {
        if options.language == Some(Language::Persian) {
            let persian = context.job(|context| {
                Persian::train(
                    files,
                    &options.raw,
                    Persian::built_in()?.lexicons(),
                    &context.budget,
                )
            })?;
            return Ok(Self::of(Splitter::new(Arc::new(persian))));
        }
        options.train(context, |trainer, context| {
            files.iter().try_for_each(|file| {
                let words = with_commas(trainer.add_segmented(file)? as u64);
                context.note(format!("{}: {words} words", file.name()));
                Ok(())
            })
        })
    }
}

impl AnalyserOptions {
    fn train(
        &self,
        context: &Context,
        fill: impl FnOnce(&mut Trainer, &Context) -> Result<()>,
    ) -> Result<Segmenter> {
        let orthography = match self.language {
            Some(Language::Arabic) => Orthography::ARABIC,
            _ => Orthography::PLAIN,
        };
        context.job(|context| {
            let mut trainer = Trainer::new(orthography, self.rules.clone(), &context.budget);
            if orthography == Orthography::ARABIC {
                trainer.set_dictionary(trainable::Analyser::shipped_dictionary()?, Vec::new());
            }
            fill(&mut trainer, context)?;
            self.raw.iter().try_for_each(|file| trainer.add_raw(file))?;
            Ok(Segmenter::of(Splitter::new(Arc::new(trainer.train()?))))
        })
    }
}
