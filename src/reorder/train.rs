//! Training a reorderer on a corpus, with given links or the aligner's.

use super::reorderer::Reorderer;
use super::trees::{self, Fallbacks, Trees};
use super::view::{View, Workspace};
use super::vocabulary::learn_vocabulary;
use crate::align::Linker;
use crate::corpus::{PairCollector, Prepared};
use crate::segment::language::language_of;
use crate::{
    Context, Corpus, Error, Format, Language, LinkedPair, Result, Sentence, Source, StemRules,
    Symmetrisation,
};
use morphcut_corpus::clause::bare_word;
use morphcut_corpus::normalise::Spacing;
use morphcut_corpus::pairs::{PairBatch, PairFiles, Pairs};
use morphcut_corpus::trees::TreeText;
use morphcut_morph::blocks::Vocabulary;
use morphcut_morph::{registry, tokenise};
use morphcut_reorder::{Method, Trainer, TrainingExamples};
use morphcut_runtime::Lines;
use morphcut_runtime::budget::release_freed_memory;
use morphcut_runtime::parallel::map_in_order;
use morphcut_runtime::wording::with_commas;
use std::borrow::Borrow;

impl Reorderer {
    /// Trains on linked pairs, which are read once. See the [example](Self#examples).
    ///
    /// # Errors
    ///
    /// If no pair has a link, a link does not fit its pair, or scratch cannot be written.
    pub fn train(
        pairs: impl IntoIterator<Item = impl Borrow<LinkedPair>>,
        context: &Context,
    ) -> Result<Self> {
        context.job(|context| {
            let corpus = PairCollector::linked(pairs, &StemRules::default(), context)?;
            Training::on_morphemes(&corpus.pairs).learn(context)
        })
    }

    /// Trains on the files of a corpus, prepared as [`label`](crate::label) prepares them.
    ///
    /// # Errors
    ///
    /// As [`Self::train`], and if the files cannot be read or differ in length.
    ///
    /// # Examples
    ///
    /// ```no_run
    /// # use morphcut::{Context, Corpus, Reorderer, Source};
    /// let corpus = Corpus::new(Source::file("train.ana"), Source::file("train.en"));
    /// Reorderer::train_on(&corpus, &Context::default())?.save("order.model")?;
    /// # Ok::<(), morphcut::Error>(())
    /// ```
    pub fn train_on(corpus: &Corpus, context: &Context) -> Result<Self> {
        context.job(|context| {
            let corpus = corpus.prepare(None, context)?;
            let pairs = Linker::new(&corpus, context)?
                .into_linked(Symmetrisation::GrowDiagFinalAnd, context)?;
            Training::on_morphemes(&pairs).learn(context)
        })
    }
}

/// Trains on the source's tokens as they were typed.
pub(crate) fn train(
    mut corpus: Corpus,
    trees: Option<&Source>,
    method: Method,
    given: Language,
    context: &Context,
) -> Result<Reorderer> {
    corpus.format = Some(Format::Tokens);
    corpus.expect(given);
    let (corpus, files) = corpus.check(context)?;
    let source = &files.source;
    if let Some(language) = language_of(source)?.filter(|&found| found != given) {
        let name = source.name();
        context.warn(format!(
            "{name} looks like {language}, but the source is tagged as {given}; check the option `lang`"
        ));
    }
    match (method, trees) {
        (Method::Rules, Some(_)) => {
            context.warn("the option `method=rules` has no use for the option `trees`")
        }
        (Method::Trees, None) => {
            context.note("without the option `trees`, phrases follow the rules of words")
        }
        _ => {}
    }
    let survey = |trees| trees::survey(trees, source.name(), corpus.pairs.count, context);
    let trees = trees.filter(|_| method != Method::Rules).map(survey);
    let trees = Trees(trees.transpose()?);

    let corpus = if corpus.is_linked {
        corpus
    } else {
        tokenised(corpus, &files, context)?
    };
    let pairs =
        Linker::new(&corpus, context)?.into_linked(Symmetrisation::GrowDiagFinalAnd, context)?;
    release_freed_memory();
    let training = Training {
        pairs: &pairs,
        typed: Some(source),
        trees,
        method,
        view: View::of(given)?,
    };
    training.learn(context)
}

/// Only the target's order matters, so it is tokenised. The source keeps its tokens, and the
/// aligner sees them without the marks that cling to them.
fn tokenised(corpus: Prepared, files: &PairFiles, context: &Context) -> Result<Prepared> {
    // A target in Arabic script has several ways to type a word. Any other is put in lower case.
    let language = language_of(&files.target)?.filter(|&found| found != Language::English);
    let analyser = language.map(registry::built_in).transpose()?;
    let pairs = corpus.rewritten(
        "tokenising",
        context,
        |(sentence, plain): &mut (Sentence, String), source, target, record| {
            let bare: Vec<&str> = source.split_whitespace().map(bare_word).collect();
            files
                .parser
                .parse(&bare.join(" "), Format::Tokens, sentence);
            match &analyser {
                Some(analyser) => analyser.normalise(target, plain),
                None => *plain = target.to_lowercase(),
            }
            let tokens: Vec<_> = tokenise::tokens(plain)
                .map(|token| Spacing::Unicode.clean(token))
                .collect();
            record.push(sentence, &tokens, None);
            Ok(())
        },
    )?;
    Ok(Prepared { pairs, ..corpus })
}

/// What a reorderer learns from, and how.
struct Training<'a> {
    pairs: &'a Pairs,
    /// The source as it was typed, if its tokens are to be reordered and not its morphemes.
    typed: Option<&'a Source>,
    trees: Trees,
    method: Method,
    view: View,
}

impl<'a> Training<'a> {
    fn on_morphemes(pairs: &'a Pairs) -> Self {
        Self {
            pairs,
            typed: None,
            trees: Trees(None),
            method: Method::Learned,
            view: View::Morphemes,
        }
    }

    fn learn(self, context: &Context) -> Result<Reorderer> {
        let notation = self.trees.0.as_ref().and_then(|file| file.notation);
        let trainer = Trainer::new(self.method, notation, self.pairs.count, &context.budget);
        let vocabulary = learn_vocabulary(&self.view, self.pairs, self.typed, context)?;
        let linked = gather(&self, &vocabulary, &trainer, context)?;
        finish_training(trainer, self.view, vocabulary, self.pairs, linked, context)
    }
}

/// Makes the model of a trainer that has seen so many `linked` pairs.
pub(crate) fn finish_training(
    trainer: Trainer,
    view: View,
    vocabulary: Vocabulary,
    pairs: &Pairs,
    linked: u64,
    context: &Context,
) -> Result<Reorderer> {
    if linked == 0 {
        let error = Error::input("no pair has a link to learn from", "give a parallel corpus");
        let links = pairs.links.files.first();
        return Err(error.in_file(links.map_or(&pairs.names[0], Source::name)));
    }
    let linked = with_commas(linked);
    let all = with_commas(pairs.count);
    context.note(format!("learning word order from {linked} of {all} pairs"));
    if trainer.resident_bytes() > context.budget.share(55) {
        context.warn(format!(
            "the model takes about {} MiB to make and cannot go to disk, so the option `memory` may be passed",
            trainer.resident_bytes().div_ceil(1 << 20)
        ));
    }
    let mut model = trainer.finish(&|step, share| {
        context.progress(step, (share * pairs.count as f64) as u64, Some(pairs.count));
    })?;
    model.view = view.number();
    model.vocabulary = Some(vocabulary.to_bytes());
    Ok(Reorderer {
        model: model.into(),
        vocabulary: Some(vocabulary.into()),
        view,
    })
}

/// Shows the trainer the corpus, and returns how many pairs with links it saw.
fn gather(
    training: &Training<'_>,
    vocabulary: &Vocabulary,
    trainer: &Trainer,
    context: &Context,
) -> Result<u64> {
    let Training {
        pairs, trees, view, ..
    } = training;
    let mut reader = pairs.open()?;
    let mut tree_reader = trees.open()?;
    let mut line_reader = training.typed.map(Source::lines).transpose()?;
    let read = || {
        let Some(batch) = reader.next_batch()? else {
            return Ok(None);
        };
        let lines = line_reader
            .as_mut()
            .map(|reader| reader.take(batch.len()))
            .transpose()?;
        let texts = lines
            .as_ref()
            .map(|lines| trees::take(&mut tree_reader, lines))
            .transpose()?;
        Ok(Some((batch, lines.zip(texts))))
    };
    type Typed = Option<(Lines, Vec<Option<TreeText>>)>;
    let work = |workspace: &mut Workspace, (batch, typed): (PairBatch<'_>, Typed)| {
        let mut gathered = TrainingExamples::default();
        let mut fallbacks = Fallbacks::default();
        let mut linked = 0;
        let mut typed = typed
            .iter()
            .flat_map(|(lines, texts)| lines.iter().zip(texts));
        batch.for_each(|pair, links| {
            let (tokens, text) = match typed.next() {
                Some((line, text)) => (line.split_whitespace().collect(), text.as_ref()),
                None => (pair.sentence.forms_by_position(), None),
            };
            let tree = trees.fit(text, &tokens, &mut fallbacks);
            let is_sampled = pair.number.is_multiple_of(trainer.stride());
            let Some(links) = links.filter(|links| is_sampled && !links.is_empty()) else {
                return Ok(());
            };
            linked += 1;
            let (described, links) = match view {
                View::Morphemes => (
                    view.of_sentence(pair.sentence, workspace)?,
                    &links.among_morphemes(pair.sentence),
                ),
                _ => (view.of_tokens(&tokens, workspace)?, links),
            };
            let line = described.tagged(Some(vocabulary), tree.as_ref());
            trainer.add_sentence(&line, links, &mut gathered)
        })?;
        Ok((gathered, fallbacks, [batch.len() as u64, linked]))
    };
    let mut done = 0;
    let mut linked = 0;
    let mut fallbacks = Fallbacks::default();
    map_in_order(read, work, |(gathered, part, counts)| {
        done += counts[0];
        linked += counts[1];
        fallbacks += part;
        context.advance("reading word orders", done, Some(pairs.count))?;
        trainer.merge(&gathered)
    })?;
    fallbacks.report(context);
    Ok(linked)
}
