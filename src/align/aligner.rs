//! The library's [`Aligner`], which trains on tokens or files and aligns one pair at a time.

use crate::corpus::{PairCollector, Prepared};
use crate::{
    Context, Corpus, Error, Format, Link, Links, Result, Role, Segmenter, Sentence, Source,
    Symmetrisation,
};
use morphcut_align::aligner::{
    self, Alignment, AlignmentModel, Casing, Decoding, TokenPairs, Workspace,
};
use morphcut_corpus::NO_POS;
use morphcut_runtime::output::{self, Output};
use morphcut_runtime::parallel::{map_all, with_local};
use morphcut_runtime::wording::with_commas;
use std::cell::Cell;
use std::path::Path;
use std::sync::Arc;

/// A thread aligns so many pairs of a batch together.
const PAIRS_AT_ONCE: usize = 128;

thread_local! {
    static WORKSPACE: Cell<Option<Box<Workspace>>> = const { Cell::new(None) };
}

/// Which links to make.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AlignOptions {
    /// Which links to keep of those that the two directions propose.
    pub links_for: Symmetrisation,
    /// Take each direction's likeliest path, instead of each token's likeliest link.
    pub viterbi: bool,
    /// For [`align`](crate::align): write every likely link instead, as `source-target:probability`.
    pub posteriors: bool,
    /// In training: tell capital letters from small ones, as is always done in analysed text.
    /// The aligner keeps the setting.
    pub keep_case: bool,
    /// For [`align`](crate::align): the source and the target as another tokeniser has cut them.
    /// The links then count those pieces.
    pub onto: Option<[Source; 2]>,
}

impl AlignOptions {
    pub(super) fn decoding(&self) -> Decoding {
        if self.viterbi {
            Decoding::Viterbi
        } else {
            Decoding::Posterior
        }
    }
}

/// Links the tokens of a sentence with those of its translation.
///
/// # Examples
///
/// ```
/// use morphcut::{AlignOptions, Aligner, Context};
///
/// let pairs = [("ev büyük", "house big"), ("ev küçük", "house small"), ("büyük köpek", "big dog")];
/// let pairs = pairs.repeat(5).into_iter().map(|(a, b)| (a.split(' '), b.split(' ')));
/// let options = AlignOptions::default();
/// let aligner = Aligner::train(pairs, &options, &Context::default())?;
///
/// let (source, target) = (["ev", "büyük"], ["house", "big"]);
/// assert_eq!(aligner.align(&source, &target, &options).to_string(), "0-0 1-1");
/// assert!(aligner.probabilities(&source, &target)[0].1 > 0.9);
///
/// let copy = Aligner::from_bytes(&aligner.to_bytes()?)?;
/// assert_eq!(copy.align_batch(&[(source, target)], &options)[0].len(), 2);
/// # Ok::<(), morphcut::Error>(())
/// ```
#[derive(Clone)]
pub struct Aligner {
    pub(crate) model: Arc<AlignmentModel>,
    /// What split its training text, if that was raw.
    pub(crate) segmenter: Option<Segmenter>,
}

impl Aligner {
    /// Trains on pairs of token sequences, which are read once. See the [example](Self#examples).
    ///
    /// # Errors
    ///
    /// If there is no pair, a side has over 100,000 tokens, or scratch cannot be written.
    pub fn train<S, T>(
        pairs: impl IntoIterator<Item = (S, T)>,
        options: &AlignOptions,
        context: &Context,
    ) -> Result<Self>
    where
        S: IntoIterator<Item: AsRef<str>>,
        T: IntoIterator<Item: AsRef<str>>,
    {
        context.job(|context| {
            let mut collector = PairCollector::new(context);
            let mut sentence = Sentence::default();
            for (source, target) in pairs {
                sentence.clear();
                for token in source {
                    sentence.push(token.as_ref(), NO_POS, Role::Stem);
                    sentence.end_word();
                }
                collector.push(&sentence, &target.into_iter().collect::<Vec<_>>(), None)?;
            }
            let corpus = Prepared {
                format: Some(Format::Tokens),
                ..collector.finish(false)?
            };
            Self::of_corpus(&corpus, options.keep_case, context)
        })
    }

    /// Trains on the files of a corpus, prepared as [`label`](crate::label) prepares them.
    /// If the source is raw, the model file also holds its segmenter, for `morphcut align`.
    ///
    /// # Errors
    ///
    /// As [`Self::train`], and if the files cannot be read or differ in length.
    ///
    /// # Examples
    ///
    /// ```
    /// # use morphcut::{AlignOptions, Aligner, Context, Corpus};
    /// let options = AlignOptions::default();
    /// let aligner = Aligner::train_on(&Corpus::sample(), &options, &Context::default())?;
    /// assert_eq!(aligner.align(&["ال", "كتاب"], &["the", "book"], &options).len(), 2);
    /// # Ok::<(), morphcut::Error>(())
    /// ```
    pub fn train_on(corpus: &Corpus, options: &AlignOptions, context: &Context) -> Result<Self> {
        context.job(|context| {
            Self::of_corpus(&corpus.prepare(None, context)?, options.keep_case, context)
        })
    }

    pub(crate) fn of_corpus(corpus: &Prepared, keep_case: bool, context: &Context) -> Result<Self> {
        Self::of_part(corpus, None, keep_case, context)
    }

    /// Trains on the pairs of one `parity`, or else on all.
    pub(crate) fn of_part(
        corpus: &Prepared,
        parity: Option<u64>,
        keep_case: bool,
        context: &Context,
    ) -> Result<Self> {
        let count = corpus.pairs.count;
        if count == 0 {
            let error = Error::input("there is nothing to align", "give a parallel corpus");
            return Err(error.in_file(&corpus.pairs.names[0]));
        }
        let casing = match corpus.format {
            _ if keep_case => Casing::Kept,
            Some(Format::Tokens) => Casing::Folded,
            // Analysed text may be in Buckwalter's letters, where case tells them apart.
            _ => Casing::KeptInSource,
        };
        let options = aligner::Options {
            budget: context.budget.clone(),
            casing,
            parity,
        };
        let progress = |step: &str, done| context.progress(step, done, Some(count));
        let (model, summary) = AlignmentModel::train(&corpus.pairs, &options, progress)?;
        let [pairs, sources, targets] = [
            summary.pair_counts.pairs,
            summary.source_words,
            summary.target_words,
        ]
        .map(with_commas);
        context.note(format!(
            "trained the aligner on {pairs} pairs: {sources} source and {targets} target types"
        ));
        if summary.pruned_entries + summary.dropped_tokens > 0 {
            context.warn("the aligner dropped its rarest word pairs to fit the budget; raising the option `memory` keeps them");
        }
        Ok(Self {
            model: model.into(),
            segmenter: corpus.segmenter.clone(),
        })
    }

    /// The links of one pair, whether or not training showed its words. See the [example](Self#examples).
    pub fn align(
        &self,
        source: &[impl AsRef<str>],
        target: &[impl AsRef<str>],
        options: &AlignOptions,
    ) -> Links {
        let alignment = self.alignment(source, target, options.decoding());
        self.model.full_links(&alignment, options.links_for, target)
    }

    /// The links of many pairs, made on all threads. See the [example](Self#examples).
    pub fn align_batch<S, T>(
        &self,
        pairs: &[(impl AsRef<[S]> + Sync, impl AsRef<[T]> + Sync)],
        options: &AlignOptions,
    ) -> Vec<Links>
    where
        S: AsRef<str>,
        T: AsRef<str>,
    {
        let runs = Vec::from_iter(pairs.chunks(PAIRS_AT_ONCE));
        let links = map_all(&runs, |pairs| {
            let alignments = with_local(&WORKSPACE, |workspace| {
                let mut tokens = TokenPairs::default();
                for (source, target) in *pairs {
                    let source = source.as_ref().iter().map(AsRef::as_ref);
                    let target = target.as_ref().iter().map(AsRef::as_ref);
                    self.model.look_up(source, target, &mut tokens, workspace);
                }
                self.model.align_all(&tokens, options.decoding(), workspace)
            });
            let links = alignments
                .iter()
                .zip(*pairs)
                .map(|(alignment, (_, target))| {
                    (self.model).full_links(alignment, options.links_for, target.as_ref())
                });
            Ok(Vec::from_iter(links))
        });
        links.into_iter().flatten().flatten().collect()
    }

    /// Every link with a probability above 0.005, in order. See the [example](Self#examples).
    pub fn probabilities(
        &self,
        source: &[impl AsRef<str>],
        target: &[impl AsRef<str>],
    ) -> Vec<(Link, f32)> {
        let alignment = self.alignment(source, target, Decoding::Posterior);
        let posteriors = alignment.posteriors().iter();
        posteriors
            .map(|found| (found.link, found.probability))
            .collect()
    }

    fn alignment(
        &self,
        source: &[impl AsRef<str>],
        target: &[impl AsRef<str>],
        decoding: Decoding,
    ) -> Alignment {
        with_local(&WORKSPACE, |workspace| {
            self.model.align(source, target, decoding, workspace)
        })
    }

    /// Opens a model file.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is damaged, is of another kind, or is from a newer morphcut.
    pub fn open(source: &Source) -> Result<Self> {
        let (model, segmenter) = AlignmentModel::load_with_segmenter(source)?;
        let segmenter =
            segmenter.map(|file| Segmenter::open(&Source::memory(source.name(), &*file)));
        Ok(Self {
            model: model.into(),
            segmenter: segmenter.transpose()?,
        })
    }

    /// Writes the model file. The caller commits the output.
    pub(crate) fn write(&self, output: &mut Output) -> Result<()> {
        let segmenter = self
            .segmenter
            .as_ref()
            .map(Segmenter::to_bytes)
            .transpose()?;
        self.model.save_with_segmenter(segmenter.as_deref(), output)
    }

    /// Writes its model file. An earlier file stays whole until the new one is.
    ///
    /// # Errors
    ///
    /// If the path cannot be written.
    ///
    /// # Examples
    ///
    /// ```no_run
    /// # use morphcut::{Aligner, Source};
    /// Aligner::open(&Source::file("aligner.model"))?.save("copy.model")?;
    /// # Ok::<(), morphcut::Error>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        output::save(path.as_ref(), |output| self.write(output))
    }

    /// Opens what [`Self::to_bytes`] gave. See the [example](Self#examples).
    ///
    /// # Errors
    ///
    /// As [`Self::open`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::open(&Source::memory("the aligner's bytes", bytes))
    }

    /// Its model file, as bytes.
    ///
    /// # Errors
    ///
    /// Only if memory runs out.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        Output::collect(|output| self.write(output))
    }
}

impl Corpus {
    /// The corpus as a `saved` aligner must read it: if it is raw, through that one's segmenter.
    pub(crate) fn for_aligner(&self, saved: Option<&Aligner>) -> Result<Self> {
        let mut corpus = self.clone();
        let Some(saved) = saved else {
            return Ok(corpus);
        };
        corpus.segmenter = saved.segmenter.clone();
        let language = saved.segmenter.as_ref().and_then(Segmenter::language);
        if let Some(raw) = corpus.raw.take() {
            if raw.language.is_none() || raw.language != language || raw.analyser.is_some() {
                let cause = "the saved aligner was not trained on raw text of this language, or has an analyser of its own";
                let remedy = "leave out the option `lang` and the option `analyser`, or train the aligner with them";
                return Err(Error::options(cause, remedy));
            }
            corpus.format = None;
        }
        language
            .into_iter()
            .for_each(|language| corpus.expect(language));
        Ok(corpus)
    }
}

impl std::fmt::Debug for Aligner {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Aligner").finish_non_exhaustive()
    }
}
