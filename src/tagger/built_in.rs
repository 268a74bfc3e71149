//! The taggers that ship with the program. `src/weights/recipe.sh` trains them.

use crate::{Error, Language, Result, Segmenter, Source, Tagger};

impl Tagger {
    /// The tagger that ships for Arabic or Persian. It takes raw text, and does not reorder.
    ///
    /// # Errors
    ///
    /// If none ships for the language.
    ///
    /// # Examples
    ///
    /// ```
    /// use morphcut::{Language, Tagger};
    ///
    /// let tagger = Tagger::built_in(Language::Arabic)?;
    /// assert_eq!(tagger.reduce_line("سيارتها الجديدة")?, "سيارة ها جديد");
    /// # Ok::<(), morphcut::Error>(())
    /// ```
    pub fn built_in(language: Language) -> Result<Self> {
        let tagger = Self::shipped(language)?.ok_or_else(|| {
            let cause = format!("no tagger ships for {language}");
            Error::options(cause, "choose ar or fa, or train one with `run`")
        })?;
        tagger.with_segmenter(&Segmenter::new(language)?)
    }

    /// The shipped weights and glue alone, which take analysed text.
    pub(crate) fn shipped(language: Language) -> Result<Option<Self>> {
        let file: &[u8] = match language {
            Language::Arabic => include_bytes!("../weights/ar.model.zst"),
            Language::Persian => include_bytes!("../weights/fa.model.zst"),
            _ => return Ok(None),
        };
        Self::open(&Source::memory("the built-in tagger", file)).map(Some)
    }
}
