//! The trainable analyser with the rules of Arabic, and the weights that ship.

use super::clitics;
use crate::dictionary::Dictionary;
use crate::trainable::{Analyser, Options, Orthography, Workspace};
use morphcut_corpus::Sentence;
use morphcut_runtime::{Result, Source};

fn shipped_file() -> Source {
    let bytes: &[u8] = include_bytes!("../../weights/arabic.analyser");
    Source::memory("the built-in Arabic analyser", bytes)
}

impl Analyser {
    /// The analyser for Modern Standard Arabic that is built into the program.
    pub fn shipped() -> Result<Self> {
        Self::open(&shipped_file())
    }

    /// The dictionary of the built-in analyser.
    pub fn shipped_dictionary() -> Result<Dictionary> {
        Self::dictionary_in(&shipped_file())
    }

    /// Opens a file that holds [`Self::to_bytes`].
    pub fn open(source: &Source) -> Result<Self> {
        Self::open_with(source, &[Orthography::ARABIC, Orthography::PLAIN])
    }

    /// Appends the words of an Arabic scheme's tokens.
    pub fn join_clitics<'a>(&self, tokens: impl Iterator<Item = &'a str>, out: &mut String) {
        let mut workspace = Workspace::default();
        let mut sentence = Sentence::default();
        let has_article = |word: &str| {
            self.analyse(word, Options::default(), &mut workspace, &mut sentence);
            !sentence.is_empty() && sentence.morpheme(0).form == "ال"
        };
        clitics::join(tokens, has_article, out);
    }
}
