//! The English analyser: tags a line, then splits the words whose tags call for it.

use super::features::{self, WIDTH};
use super::lexicon::Lexicon;
use super::{spelling, words};
use crate::Language;
use crate::packed::{Packed, pack};
use crate::schemes::{Affix, Analysis, Part, Scheme};
use crate::sequence_model::SequenceModel;
use crate::spans::range_in;
use crate::stretch::stretches;
use morphcut_corpus::columns::Rows;
use morphcut_corpus::{Sentence, Upos};
use morphcut_runtime::container::Kind;
use morphcut_runtime::{Result, Source};
use std::ops::Range;

const FILE: Kind = Kind {
    name: "english",
    version: 1,
};
const LEVEL: i32 = 19;

/// The English analyser. One is shared by all threads.
pub struct English {
    pub(super) lexicon: Lexicon,
    tagger: SequenceModel,
    labels: Vec<(Upos, Option<Affix>)>,
}

/// One thread's buffers.
#[derive(Default)]
pub struct Workspace {
    text: String,
    tagger: morphcut_models::Workspace,
    analysis: Analysis,
}

impl Workspace {
    /// The last line, normalised.
    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// The analysis of the last line.
    pub fn analysis(&self) -> &Analysis {
        &self.analysis
    }
}

impl English {
    /// Opens the analyser that ships with morphcut.
    pub fn built_in() -> Result<Self> {
        let bytes = include_bytes!("../../weights/english.bin");
        Self::open(&Source::memory("the built-in English analyser", bytes))
    }

    /// Opens what [`Self::to_bytes`] wrote.
    pub fn open(source: &Source) -> Result<Self> {
        let file = Packed::open(source, FILE)?;
        let tagger = file.labeller(1, WIDTH)?.ok_or_else(|| file.malformed())?;
        Self::new(file.parsed(0, Lexicon::parse)?, tagger).ok_or_else(|| file.malformed())
    }

    /// Its file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        pack(
            FILE,
            LEVEL,
            &[self.lexicon.to_text().as_bytes(), &self.tagger.to_bytes()?],
        )
    }

    pub(super) fn new(lexicon: Lexicon, tagger: SequenceModel) -> Option<Self> {
        let labels = tagger.labels().iter().map(|label| {
            let (pos, inflection) = label.split_once('+').unwrap_or((label, ""));
            Some((Upos::from_name(pos)?, Affix::from_tag(inflection)))
        });
        Some(Self {
            labels: labels.collect::<Option<_>>()?,
            lexicon,
            tagger,
        })
    }

    /// Fills `sentence` from a raw line: with a scheme's tokens, or else with every morpheme.
    pub fn analyse(
        &self,
        line: &str,
        scheme: Option<&Scheme>,
        workspace: &mut Workspace,
        sentence: &mut Sentence,
    ) -> Result<()> {
        let Workspace {
            text,
            tagger,
            analysis,
        } = workspace;
        words::normalise(line, text);
        let words = words::words(text);
        analysis.clear();
        for stretch in stretches(words.len(), |index| words[index]) {
            let words = &words[stretch];
            let lower: Vec<String> = words.iter().map(|w| w.to_ascii_lowercase()).collect();
            let mut cells = Vec::with_capacity(words.len() * WIDTH);
            for (word, lower) in words.iter().zip(&lower) {
                features::push_cells(&self.lexicon, word, lower, &mut cells);
            }
            let labels = self
                .tagger
                .lattice(Rows::new(&cells, WIDTH), tagger)?
                .best_labels();
            for ((word, lower), label) in words.iter().zip(&lower).zip(labels) {
                self.push_word((word, lower), label, range_in(text, word), analysis);
            }
        }
        analysis.fill((Language::English, text), scheme, sentence);
        Ok(())
    }

    fn push_word(
        &self,
        (word, lower): (&str, &str),
        label: usize,
        span: Range<usize>,
        analysis: &mut Analysis,
    ) {
        let (pos, affix) = self.labels[label];
        match affix.and_then(|affix| Some((affix, self.lexicon.stem(lower, affix)?))) {
            None => analysis.push(pos, ["", word, ""], &[], span),
            Some((affix, stem)) => {
                // `best` has no seam, so the whole word serves as the bound stem.
                let part = Part {
                    written: "",
                    fuses: true,
                    ..Part::new(affix, spelling::suffix(affix))
                };
                analysis.push(
                    pos,
                    ["", &spelling::in_case_of(word, &stem), word],
                    &[part],
                    span,
                );
            }
        }
    }
}
