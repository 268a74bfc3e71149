//! Building a phrase table from a corpus, with given links or the aligner's.

mod gold;
mod options;
mod reading;

pub(crate) use morphcut_phrases::bootstrap::FeatureGroup;
pub(crate) use morphcut_phrases::{Escaping, MAX_PHRASE_WORDS};
pub(crate) use options::{BootstrapOptions, PhraseOptions};

use crate::{Context, Corpus, Result, Source};
use gold::{GoldFiles, forms};
use morphcut_corpus::Sentence;
use morphcut_corpus::analysed::AnalysedReader;
use morphcut_corpus::pairs::PairFiles;
use morphcut_phrases::bootstrap::{self, Dictionary, Event, Part};
use morphcut_phrases::{Filter, LinkedText, Table};
use morphcut_runtime::output::Output;
use morphcut_runtime::wording::with_commas;

pub(crate) fn phrases(
    corpus: &Corpus,
    options: &PhraseOptions,
    context: &Context,
    output: &mut Output,
) -> Result<()> {
    let (corpus, files) = reading::check(corpus, context)?;
    let mut text = LinkedText::new(options.escaping, &context.budget);
    // Every small file is read first, so that a mistake in one is found before the long work.
    let mut gold = GoldFiles::default();
    let mut dictionary = None;
    if let Some(settings) = &options.bootstrap {
        for (file, part) in [(&settings.gold, Part::Seed), (&settings.dev, Part::Dev)] {
            if let Some(file) = file {
                gold.read(file, part, &files)?;
            }
        }
        let read = |file| Dictionary::read(file, &text);
        dictionary = settings.dictionary.as_ref().map(read).transpose()?;
    }
    let read = |file| test_sentences(file, &files);
    let test_set = options.filter.as_ref().map(read).transpose()?;
    let gold = reading::read(&corpus, options, gold, context, &mut text)?;
    if let Some(word) = text.reserved_word() {
        let word = morphcut_runtime::quote(word);
        context.warn(format!("Moses cannot load a table with a token such as {word}; for Moses, give the option `escape_moses`"));
    }
    if text.word_bytes() > context.budget.share(50) {
        context.warn(format!(
            "the words and word pairs take about {} MiB and cannot go to disk, so the option `memory` may be passed",
            text.word_bytes().div_ceil(1 << 20)
        ));
    }
    let progress = |step: &str, done| context.progress(step, done, Some(text.pairs()));
    let table = match &options.bootstrap {
        None => Table::heuristic(&text, options.max_words, &progress)?,
        Some(settings) => {
            if let Some(dictionary) = &mut dictionary {
                match dictionary.bind(&text) as u64 {
                    0 => context.warn(
                        "no entry of the dictionary is in the corpus; does its source stand first?",
                    ),
                    count => context.note(format!(
                        "dictionary: {} word pairs apply",
                        with_commas(count)
                    )),
                }
            }
            let options = bootstrap::Options {
                max_words: options.max_words,
                corpus_pairs: corpus.pairs.count,
                gold,
                dictionary,
                precision: settings.precision,
                max_share: settings.max_share,
                max_rounds: settings.max_rounds,
                without: settings.without.clone(),
            };
            let on_event = &mut |event| report(event, settings.precision, context);
            bootstrap::bootstrap(&text, &options, &progress, on_event)?
        }
    };
    let filter = test_set.map(|sentences| {
        let mut filter = Filter::default();
        for sentence in &sentences {
            filter.add(&text, &forms(sentence), options.max_words);
        }
        filter
    });
    let size = table.write(filter.as_ref(), output, &progress)?;
    context.note(format!(
        "wrote {} entries from {} phrase pairs, with {} MiB of scratch for sorting",
        with_commas(size.entries),
        with_commas(size.occurrences),
        with_commas(size.disk_bytes.div_ceil(1 << 20)),
    ));
    if size.entries == 0 {
        context.warn("the table is empty");
    }
    Ok(())
}

fn report(event: Event, wanted: Option<f64>, context: &Context) {
    match event {
        Event::Counted {
            candidates,
            seed_pairs,
            dev_pairs,
        } => context.note(format!(
            "{} candidates; {} sentence pairs in the seed and {} in dev",
            with_commas(candidates),
            with_commas(seed_pairs as u64),
            with_commas(dev_pairs as u64),
        )),
        Event::Round(round) => {
            let threshold = round.threshold.map_or("none".into(), |p| format!("{p:.3}"));
            context.note(format!(
                "round {:>2}  threshold {threshold}  new {}  accepted {}  dev precision {:.1}%  recall {:.1}%",
                round.number,
                with_commas(round.new),
                with_commas(round.accepted),
                100.0 * round.precision,
                100.0 * round.recall,
            ));
            if round.number == 1 && wanted.is_some_and(|wanted| round.precision < wanted) {
                context
                    .warn("no threshold reaches the option `precision` on dev, so the best for F0.5 is used");
            }
        }
    }
}

/// Reads a test set, which must be in the same format as the corpus's source.
fn test_sentences(file: &Source, corpus: &PairFiles) -> Result<Vec<Sentence>> {
    let mut reader = AnalysedReader::open(file, Some(corpus.format))?;
    let mut sentences = Vec::new();
    while let Some(batch) = reader.next_batch()? {
        sentences.extend(batch.lines().iter().map(|line| {
            let mut sentence = Sentence::default();
            batch.parse(line, &corpus.parser, &mut sentence);
            sentence
        }));
    }
    Ok(sentences)
}
