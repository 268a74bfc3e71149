//! The segmenter as the library's users hold it.

use crate::{Budget, Language, Result, SegmentOptions, Sentence, Source};
use morphcut_morph::join_table::JoinBy;
use morphcut_morph::splitter::{Purpose, Splitter, Workspace};
use morphcut_runtime::input::check_length;
use morphcut_runtime::output;
use morphcut_runtime::parallel::{map_all, with_local};
use std::cell::Cell;
use std::path::Path;
use std::sync::Arc;

thread_local! {
    /// It remembers the words that it has met, so each is analysed once.
    static WORKSPACE: Cell<Option<Box<Workspace>>> = const { Cell::new(None) };
}

/// Splits raw text into morphemes, and joins them again.
///
/// # Examples
///
/// ```
/// use morphcut::{Language, Role, Segmenter};
///
/// let segmenter = Segmenter::new(Language::Persian)?;
/// let sentence = segmenter.segment("کتاب‌ها را نمی‌خوانیم")?;
/// let stems: Vec<&str> = sentence.words().map(|word| word.stem().form).collect();
/// assert_eq!(stems, ["کتاب", "را", "خوان"]);
/// assert_eq!(sentence.morpheme(1).role, Role::Suffix);
/// assert_eq!(segmenter.join(&sentence), "کتاب‌ها را نمی‌خوانیم");
///
/// let copy = Segmenter::from_bytes(&segmenter.to_bytes()?)?;
/// assert_eq!(copy.language(), Some(Language::Persian));
/// # Ok::<(), morphcut::Error>(())
/// ```
#[derive(Clone)]
pub struct Segmenter(pub(crate) Arc<Splitter>);

impl Segmenter {
    /// The built-in segmenter of a [`Language`], or the one that some [`SegmentOptions`] describe.
    ///
    /// # Errors
    ///
    /// If the options name no language and no analyser, do not suit the language, or name a file
    /// that cannot be read.
    ///
    /// # Examples
    ///
    /// ```
    /// use morphcut::{Language, SegmentOptions, Segmenter};
    ///
    /// let mut options = SegmentOptions::from(Language::English);
    /// options.scheme = Some("cs".into());
    /// let sentence = Segmenter::new(options)?.segment("the ideas")?;
    /// assert_eq!(sentence.morpheme(2).form, "*Plu");
    /// # Ok::<(), morphcut::Error>(())
    /// ```
    pub fn new(options: impl Into<SegmentOptions>) -> Result<Self> {
        options.into().splitter(&Budget::default()).map(Self::of)
    }

    pub(crate) fn of(splitter: Splitter) -> Self {
        Self(splitter.into())
    }

    /// Its language, unless that is one with no built-in analyser.
    pub fn language(&self) -> Option<Language> {
        self.0.analyser.language()
    }

    /// Splits one sentence. Each morpheme has its [span](crate::Morpheme::span) in `line`.
    /// See the [example](Self#examples).
    ///
    /// # Errors
    ///
    /// If the line is longer than 32 MiB.
    pub fn segment(&self, line: &str) -> Result<Sentence> {
        check_length(line)?;
        let mut sentence = Sentence::default();
        with_local(&WORKSPACE, |workspace| {
            self.0
                .split(line, Purpose::Showing, workspace, &mut sentence)
        })?;
        Ok(sentence)
    }

    /// Splits many sentences, on all threads.
    ///
    /// # Errors
    ///
    /// As [`Self::segment`].
    ///
    /// # Examples
    ///
    /// ```
    /// # use morphcut::{Language, Segmenter};
    /// let sentences = Segmenter::new(Language::Arabic)?.segment_batch(&["الكتاب", ""])?;
    /// assert_eq!((sentences[0].len(), sentences[1].len()), (2, 0));
    /// # Ok::<(), morphcut::Error>(())
    /// ```
    pub fn segment_batch(&self, lines: &[impl AsRef<str> + Sync]) -> Result<Vec<Sentence>> {
        map_all(lines, |line| self.segment(line.as_ref()))
    }

    /// The words of a sentence that it has split, in their normal spelling, with spaces between.
    /// See the [example](Self#examples).
    pub fn join(&self, sentence: &Sentence) -> String {
        let mut text = String::new();
        self.0
            .join(sentence, JoinBy::Rules, &mut Default::default(), &mut text);
        text
    }

    /// Opens a saved segmenter, an analyser, or the one that a tagger's model carries.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is damaged, is of another kind, or is from a newer morphcut.
    pub fn open(source: &Source) -> Result<Self> {
        Splitter::open(&source.rereadable(&Budget::default())?).map(Self::of)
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
    /// # use morphcut::{Language, Segmenter, Source};
    /// Segmenter::new(Language::Arabic)?.save("arabic.model")?;
    /// let segmenter = Segmenter::open(&Source::file("arabic.model"))?;
    /// # Ok::<(), morphcut::Error>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        output::save(path.as_ref(), |output| output.write(&self.to_bytes()?))
    }

    /// Opens what [`Self::to_bytes`] gave. See the [example](Self#examples).
    ///
    /// # Errors
    ///
    /// As [`Self::open`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::open(&Source::memory("the segmenter's bytes", bytes))
    }

    /// Its model file, as bytes.
    ///
    /// # Errors
    ///
    /// Only if memory runs out.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        self.0.to_bytes()
    }
}

impl std::fmt::Debug for Segmenter {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_tuple("Segmenter")
            .field(&self.language())
            .finish()
    }
}
