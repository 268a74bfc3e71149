//! The English analyser: tags a line, then splits the words whose tags call for it.

use super::features::{self, WIDTH};
use super::lexicon::Lexicon;
use super::{spelling, words};
use crate::analysis::{Affix, Analysis, Part, Word};
use crate::join_table::JoinBy;
use crate::packed::{Packed, pack};
use crate::schemes::{Scheme, TokenLine};
use crate::sequence_model::SequenceModel;
use crate::spans::range_in;
use crate::stretch::stretches;
use crate::{Analyser, Language, Options, Workspace};
use morphcut_corpus::columns::Rows;
use morphcut_corpus::{NO_POS, Sentence, Upos};
use morphcut_runtime::container::Kind;
use morphcut_runtime::{Result, Source};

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

#[derive(Default)]
struct Buffers {
    text: String,
    tagger: morphcut_models::Workspace,
}

impl English {
    /// Opens the analyser that ships with morphcut.
    pub fn built_in() -> Result<Self> {
        let bytes = include_bytes!("../../weights/english.bin");
        Self::open(&Source::memory("the built-in English analyser", bytes))
    }

    /// Opens what [`Analyser::to_bytes`] wrote.
    pub fn open(source: &Source) -> Result<Self> {
        let file = Packed::open(source, FILE)?;
        let tagger = file.labeller(1, WIDTH)?.ok_or_else(|| file.malformed())?;
        Self::new(file.parsed(0, Lexicon::parse)?, tagger).ok_or_else(|| file.malformed())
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

    /// Adds a word, which is split if its tag calls for an `affix` and its stem is known.
    fn push_word(&self, word: Word<'_>, lower: &str, affix: Option<Affix>, out: &mut Analysis) {
        let split = affix.and_then(|affix| Some((affix, self.lexicon.stem(lower, affix)?)));
        let Some((affix, stem)) = split else {
            return out.push(word);
        };
        // `best` has no seam, so the whole word serves as the bound stem.
        let part = Part {
            written: "",
            fuses: true,
            ..Part::new(affix, spelling::suffix(affix))
        };
        out.push(Word {
            stem: &spelling::in_case_of(word.stem, &stem),
            bound_stem: word.stem,
            parts: &[part],
            ..word
        });
    }
}

impl Analyser for English {
    fn language(&self) -> Option<Language> {
        Some(Language::English)
    }

    fn normalise(&self, line: &str, out: &mut String) {
        words::normalise(line, out);
    }

    fn analyse(&self, line: &str, _: Options, workspace: &mut Workspace) -> Result<()> {
        let (Buffers { text, tagger }, analysis) = workspace.open();
        words::normalise(line, text);
        analysis.clear();
        analysis.text.push_str(text);
        let words = words::words(text);
        for stretch in stretches(words.len(), |index| words[index]) {
            let words = &words[stretch];
            let lower: Vec<String> = words.iter().map(|w| w.to_ascii_lowercase()).collect();
            let mut cells = Vec::with_capacity(words.len() * WIDTH);
            for (word, lower) in words.iter().zip(&lower) {
                features::push_cells(&self.lexicon, word, lower, &mut cells);
            }
            let lattice = self.tagger.lattice(Rows::new(&cells, WIDTH), tagger)?;
            for ((word, lower), label) in words.iter().zip(&lower).zip(lattice.best_labels()) {
                let (pos, affix) = self.labels[label];
                let word = Word::whole(pos, word, range_in(text, word));
                self.push_word(word, lower, affix, analysis);
            }
        }
        Ok(())
    }

    fn join(&self, sentence: &Sentence, by: JoinBy<'_>, out: &mut String) {
        let morphemes = sentence.words().flat_map(|word| {
            let stem = word.morphemes().next().map_or("", |first| first.form);
            word.morphemes().enumerate().map(move |(index, morpheme)| {
                let affix = if index > 0 && morpheme.pos == NO_POS {
                    self.lexicon.meaning(stem, morpheme.form)
                } else {
                    Affix::from_tag(morpheme.pos)
                };
                (morpheme.form, affix)
            })
        });
        self.lexicon.join(morphemes, by, out);
    }

    fn join_tokens(&self, line: TokenLine<'_>, by: JoinBy<'_>, out: &mut String) -> bool {
        if line.marks_words() {
            return false;
        }
        let scheme = line.scheme.unwrap_or(Scheme::union());
        let read = |token| (token, scheme.meanings(Language::English, token).next());
        let morphemes = line.text.split_whitespace().map(read);
        self.lexicon.join(morphemes, by, out);
        true
    }

    fn to_bytes(&self) -> Result<Vec<u8>> {
        let lexicon = self.lexicon.to_text();
        pack(FILE, LEVEL, &[lexicon.as_bytes(), &self.tagger.to_bytes()?])
    }
}
