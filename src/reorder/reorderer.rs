//! The reorderer as the library's users hold it.

use super::described::Described;
use super::view::{View, Workspace};
use crate::{Error, Result, Sentence, Source};
use morphcut_corpus::trees::Tree;
use morphcut_corpus::units::Unit;
use morphcut_morph::blocks::Vocabulary;
use morphcut_reorder::OrderModel;
use morphcut_runtime::output::{self, Output};
use morphcut_runtime::parallel::{map_all, with_local};
use std::cell::Cell;
use std::path::Path;
use std::sync::Arc;

thread_local! {
    static WORKSPACE: Cell<Option<Box<Workspace>>> = const { Cell::new(None) };
}

/// Puts the morphemes of a sentence, in any language, into the order of its translation.
///
/// Nothing crosses a bracket, a quotation mark or a tag. Names, numbers with their units, and a
/// negation with its verb each move as one.
///
/// # Examples
///
/// ```
/// use morphcut::{Context, Language, Link, LinkedPair, Reorderer, Segmenter};
///
/// let sentence = Segmenter::new(Language::English)?.segment("we eat bread")?;
/// let links = [(0, 0), (1, 2), (2, 1)].map(|(source, target)| Link { source, target });
/// let pair = LinkedPair::new(sentence.clone(), ["biz", "ekmek", "yeriz"], links.into_iter().collect());
/// let reorderer = Reorderer::train(vec![pair; 20], &Context::default())?;
/// assert_eq!(reorderer.order(&sentence)?, [0, 2, 1]);
///
/// let copy = Reorderer::from_bytes(&reorderer.to_bytes()?)?;
/// assert_eq!(copy.order_batch(&[sentence])?, [[0, 2, 1]]);
/// # Ok::<(), morphcut::Error>(())
/// ```
#[derive(Clone)]
pub struct Reorderer {
    pub(crate) model: Arc<OrderModel>,
    pub(crate) view: View,
    /// What finds walls and blocks. A model from before format version 3 has neither.
    pub(super) vocabulary: Option<Arc<Vocabulary>>,
}

impl Reorderer {
    /// The index of each of the sentence's morphemes, in the order in which they are to be written.
    /// See the [example](Self#examples).
    ///
    /// # Errors
    ///
    /// If a word is too long to tag.
    pub fn order(&self, sentence: &Sentence) -> Result<Vec<usize>> {
        let line = with_local(&WORKSPACE, |workspace| {
            self.view.of_sentence(sentence, workspace)
        })?;
        Ok(self.order_line(&line, None))
    }

    pub(crate) fn order_units(&self, sentence: &Sentence, units: &[Unit]) -> Vec<usize> {
        self.order_line(&Described::of_units(sentence, units), None)
    }

    pub(super) fn order_line(&self, line: &Described<'_>, tree: Option<&Tree>) -> Vec<usize> {
        self.model
            .order(&line.tagged(self.vocabulary.as_deref(), tree))
    }

    /// The orders of many sentences, found on all threads. See the [example](Self#examples).
    ///
    /// # Errors
    ///
    /// As [`Self::order`].
    pub fn order_batch(&self, sentences: &[Sentence]) -> Result<Vec<Vec<usize>>> {
        map_all(sentences, |sentence| self.order(sentence))
    }

    /// Opens a model file.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is damaged, is of another kind, or is from a newer morphcut.
    pub fn open(source: &Source) -> Result<Self> {
        let model = OrderModel::load(source)?;
        let unknown = || {
            Error::model(
                "the reorderer is for an unknown language",
                "upgrade morphcut",
            )
            .in_file(source.name())
        };
        let vocabulary = model.vocabulary.as_deref().map(Vocabulary::from_bytes);
        Ok(Self {
            vocabulary: vocabulary.map(Arc::new),
            view: View::of_model(&model).ok_or_else(unknown)??,
            model: model.into(),
        })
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
    /// # use morphcut::{Reorderer, Source};
    /// Reorderer::open(&Source::file("order.model"))?.save("copy.model")?;
    /// # Ok::<(), morphcut::Error>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        output::save(path.as_ref(), |output| self.write(output))
    }

    /// Opens what [`Self::to_bytes`] gave. See the [example](Self#examples).
    ///
    /// # Errors
    ///
    /// As [`Self::open`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::open(&Source::memory("the reorderer's bytes", bytes))
    }

    /// Its model file, as bytes.
    ///
    /// # Errors
    ///
    /// Only if memory runs out.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        Output::collect(|output| self.write(output))
    }

    pub(crate) fn write(&self, output: &mut Output) -> Result<()> {
        self.model.save(output)
    }
}

impl std::fmt::Debug for Reorderer {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_tuple("Reorderer")
            .field(&self.model.method())
            .finish()
    }
}
