//! The trainable analyser with the rules of Arabic, and the weights that ship.

use crate::dictionary::Dictionary;
use crate::trainable::{Analyser, Orthography};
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
}
