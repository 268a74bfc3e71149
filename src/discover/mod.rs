//! Discovering an analyser in raw text: for `discover`, and for `run` with no language.

use crate::segment::language::language_of;
use crate::{Context, Error, Language, Result, Source};
pub(crate) use morphcut_morph::discovery::{
    self, Affix, Counts, Discovered, Examples, KIND, Layout, MAX_LETTERS, Mdl, Method, Roles,
    Settings, Summary, WordCounts, WordList,
};
use morphcut_morph::splitter::Splitter;
use morphcut_runtime::wording::with_commas;
use std::sync::Arc;

/// With fewer words, the passes are over before anyone could read about them.
const SLOW_WORDS: usize = 200_000;

/// What to learn from, and how.
pub(crate) struct Discovery<'a> {
    /// Each can be read again.
    pub texts: &'a [Source],
    /// It is detected for each text if none is given.
    pub layout: Option<Layout>,
    pub min_count: u64,
    pub settings: Settings,
    /// Segmented words by which to choose the settings.
    pub examples: Option<Examples>,
}

impl Discovery<'_> {
    pub fn learn(&self, context: &Context) -> Result<Discovered> {
        let words = self.words(context)?;
        let analyser = match &self.examples {
            Some(examples) => {
                let on_trial = |method: &Method, f1| context.note(format!("F1 {f1:.3}  {method}"));
                let tuned = discovery::tune(&words, self.settings, examples, &on_trial);
                context.note(format!(
                    "chose {}, with F1 {:.3} on {} segmented words",
                    tuned.analyser.summary().settings.method,
                    tuned.f1,
                    with_commas(examples.count() as u64)
                ));
                tuned.analyser
            }
            None => discovery::discover(&words, self.settings, &|pass| {
                if words.len() >= SLOW_WORDS {
                    context.note(format!("discovering: pass {pass}"));
                }
            }),
        };
        context.budget.proceed()?;
        let found = analyser.summary();
        let [words, prefixes, stems, suffixes] =
            [found.words, found.prefixes, found.stems, found.suffixes].map(with_commas);
        context.note(format!(
            "found {prefixes} prefixes, {stems} stems and {suffixes} suffixes in {words} distinct words"
        ));
        Ok(analyser)
    }

    fn words(&self, context: &Context) -> Result<WordList> {
        let mut counts = WordCounts::default();
        for text in self.texts {
            let layout = self.layout.map_or_else(|| Layout::detect(text), Ok)?;
            if layout == Layout::Counts && self.layout.is_none() {
                context.note(format!("{}: found words with counts", text.name()));
            }
            let on_lines = |done| context.progress("counting words", done, None);
            counts.read(text, layout, &context.budget, on_lines)?;
        }
        let words = WordList::new(counts, self.min_count, &context.budget);
        if words.too_long > 0 {
            context.warn(format!(
                "words of more than {MAX_LETTERS} letters stay whole, and there are {}",
                with_commas(words.too_long as u64)
            ));
        }
        if words.beyond_budget > 0 {
            context.warn(format!(
                "the {} rarest words are left out to save memory; raising the option `memory` takes in more",
                with_commas(words.beyond_budget as u64)
            ));
        }
        if words.is_empty() {
            let remedy = match self.min_count {
                0 | 1 => "give text with spaces between its words, or a list of words",
                _ => "lower the option `min_count`",
            };
            let names: Vec<_> = self.texts.iter().map(Source::name).collect();
            let error = Error::input("there is no word to learn from", remedy);
            return Err(error.in_file(&names.join(", ")));
        }
        Ok(words)
    }
}

/// The model file of a discovered analyser. It is a segmenter's, which also keeps addresses whole.
pub(crate) fn file_of(analyser: Arc<Discovered>) -> Result<Vec<u8>> {
    Splitter::new(analyser).to_bytes()
}

/// A splitter for a text in which nothing marks a morpheme, by an analyser discovered in it.
pub(crate) fn splitter_for(text: &Source, seed: u64, context: &Context) -> Result<Splitter> {
    let hint = match language_of(text)? {
        Some(Language::Arabic) => {
            "; if this is Arabic, the option `lang=ar` has an analyser for it"
        }
        Some(Language::Persian) => {
            "; if this is Persian, the option `lang=fa` has an analyser for it"
        }
        _ => "",
    };
    context.note(format!(
        "{}: nothing marks a morpheme, so they are discovered{hint}",
        text.name()
    ));
    let discovery = Discovery {
        texts: std::slice::from_ref(text),
        layout: Some(Layout::Text),
        min_count: 1,
        settings: Settings {
            method: Method::default(),
            seed,
        },
        examples: None,
    };
    Ok(Splitter::new(Arc::new(discovery.learn(context)?)))
}
