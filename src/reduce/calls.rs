//! The calls by which the library's users reduce text.

use super::{Buffers, Layout, ReduceOptions, Reduced, Reducer, Reduction, UnusedNames};
use crate::{Context, Label, Result, Sentence, Source, Tagger};
use morphcut_morph::splitter::Purpose;
use morphcut_runtime::input::check_length;
use morphcut_runtime::output::write_all;
use morphcut_runtime::parallel::{map_all, with_local};
use std::cell::Cell;
use std::io::Write;

thread_local! {
    static BUFFERS: Cell<Option<Box<Buffers>>> = const { Cell::new(None) };
}

impl Tagger {
    /// Writes one line for each line of `text`: its retained morphemes, separated by spaces.
    ///
    /// Each line is read by itself. It is analysed text or, if the tagger has a
    /// [segmenter](Self::segmenter), raw text unless every morpheme bears one of that one's tags.
    ///
    /// # Errors
    ///
    /// If the tagger does not decide deletion, the threshold is no probability, the text cannot be
    /// read, or `out` cannot be written.
    ///
    /// # Examples
    ///
    /// ```
    /// use morphcut::{Context, Label, ReduceOptions, Source, TrainOptions};
    ///
    /// let columns = "ev NOUN stem Retained\ni ACC suffix Deleted\n\n".repeat(3);
    /// let (options, context) = (ReduceOptions::default(), Context::default());
    /// let tagger = morphcut::train(&Source::memory("columns", columns), &TrainOptions::default(), &context)?;
    ///
    /// let (line, mut out) = ("ev|NOUN i|ACC", Vec::new());
    /// tagger.reduce(&Source::memory("text", line), &options, &context, &mut out)?;
    /// assert_eq!(out, b"ev\n");
    /// assert_eq!(tagger.reduce_line(line)?, "ev");
    /// assert_eq!(tagger.reduce_batch(&[line, ""], &options)?, ["ev", ""]);
    ///
    /// let reduction = tagger.explain(line, &options)?;
    /// assert_eq!(reduction.labels, [Label::Retained, Label::Deleted]);
    /// assert_eq!(tagger.decide(&reduction.sentence, &options)?.text, "ev");
    /// # Ok::<(), morphcut::Error>(())
    /// ```
    pub fn reduce(
        &self,
        text: &Source,
        options: &ReduceOptions,
        context: &Context,
        mut out: impl Write + Send,
    ) -> Result<()> {
        let unused = UnusedNames::new(&options.keep, self.segmenter());
        let visit = |text: &mut String, reduced: &Reduced<'_>| {
            unused.see(reduced.sentence);
            reduced.write(options, text);
            text.push('\n');
        };
        let reducer = Reducer::new(self, options)?;
        context.job(|context| {
            reducer.for_each_line(text, context, visit, |text| write_all(&mut out, &text))
        })?;
        unused.warn(context);
        Ok(())
    }

    /// Reduces one sentence, with the default options. See [`Self::reduce`].
    ///
    /// # Errors
    ///
    /// If the tagger does not decide deletion, or the line is longer than 32 MiB.
    pub fn reduce_line(&self, line: &str) -> Result<String> {
        Reducer::new(self, &ReduceOptions::default())?.text_of(line)
    }

    /// Reduces many sentences, on all threads. See [`Self::reduce`].
    ///
    /// # Errors
    ///
    /// As [`Self::reduce_line`], and if the threshold is no probability.
    pub fn reduce_batch(
        &self,
        lines: &[impl AsRef<str> + Sync],
        options: &ReduceOptions,
    ) -> Result<Vec<String>> {
        let reducer = Reducer::new(self, options)?;
        map_all(lines, |line| reducer.text_of(line.as_ref()))
    }

    /// Reduces one line, and tells what became of each morpheme. See [`Self::reduce`].
    ///
    /// # Errors
    ///
    /// As [`Self::reduce_batch`].
    pub fn explain(&self, line: &str, options: &ReduceOptions) -> Result<Reduction> {
        check_length(line)?;
        let reducer = Reducer::new(self, options)?;
        let mut sentence = Sentence::default();
        let format = options
            .format
            .unwrap_or_else(|| reducer.parser.format_of(line));
        with_local(&BUFFERS, |buffers| {
            reducer.parser.parse(
                line,
                format,
                Purpose::Showing,
                &mut buffers.splitting,
                &mut sentence,
            )
        })?;
        let mut reduction = self.decide(&sentence, options)?;
        if options.to == Layout::Jsonl {
            // Spans are counted in characters, for which the sentence alone is not enough.
            reduction.text = reducer.text_of(line)?;
        }
        Ok(reduction)
    }

    /// The same for a sentence that is split already. See [`Self::reduce`].
    ///
    /// # Errors
    ///
    /// If the tagger does not decide deletion, or the threshold is no probability.
    pub fn decide(&self, sentence: &Sentence, options: &ReduceOptions) -> Result<Reduction> {
        let mut reducer = Reducer::new(self, options)?;
        let mut seen = Sentence::default();
        reducer.needs_probabilities = true;
        let preparation = &self.model.settings().preparation;
        // Stored models that take raw text may have tags which were never applied to it.
        let rules = (self.segmenter()).map_or(&preparation.rules, |segmenter| &segmenter.0.rules);
        rules.apply(sentence, &mut seen);
        let mut reduction = Reduction {
            sentence: sentence.clone(),
            labels: vec![Label::Deleted; sentence.len()],
            probabilities: vec![1.0; sentence.len()],
            order: Vec::new(),
            text: String::new(),
        };
        with_local(&BUFFERS, |buffers| {
            let reduced = reducer.decide(&seen, buffers)?;
            reduced.write(options, &mut reduction.text);
            // The case endings, which the tagger never saw, stay Deleted.
            let mut all = sentence.morphemes().enumerate();
            let mut places = Vec::new();
            for (index, morpheme) in seen.morphemes().enumerate() {
                if let Some((place, _)) = all.find(|(_, given)| given.position == morpheme.position)
                {
                    places.push(place);
                    reduction.labels[place] = reduced.labels[index];
                    reduction.probabilities[place] = reduced.probabilities[index];
                }
            }
            // It saw an adverb's ending as a part of the stem.
            let with_stems =
                (sentence.words()).flat_map(|word| word.morphemes().map(move |m| (m, word.stem())));
            for (label, (morpheme, stem)) in reduction.labels.iter_mut().zip(with_stems) {
                if *label == Label::Deleted
                    && rules.fuses(morpheme.pos, morpheme.position, stem.position)
                {
                    *label = Label::Merged;
                }
            }
            reduction.order = reduced.units.iter().map(|unit| places[unit.head]).collect();
            Ok(reduction)
        })
    }
}

impl Reducer<'_> {
    fn text_of(&self, line: &str) -> Result<String> {
        check_length(line)?;
        let format = self
            .options
            .format
            .unwrap_or_else(|| self.parser.format_of(line));
        let mut text = String::new();
        with_local(&BUFFERS, |buffers| {
            self.reduce_line(line, format, buffers, |reduced| {
                reduced.write(self.options, &mut text)
            })
        })?;
        Ok(text)
    }
}
