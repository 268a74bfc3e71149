//! A tagger as the library's users hold it.

use crate::{Kind, Reorderer, Result, Segmenter, Source, Task, Training};
use morphcut_align::glue::Glue;
use morphcut_models::{Model, Preparation};
use morphcut_morph::splitter::Splitter;
use morphcut_runtime::output::{self, Output};
use std::path::Path;
use std::sync::Arc;

/// Decides the fate of each morpheme, or labels any rows of features.
///
/// It holds all that is needed to prepare text for it, so that test text is treated as training
/// text was.
///
/// # Examples
///
/// ```
/// use morphcut::{Context, Kind, Source, Tagger, Task, TrainOptions};
///
/// let columns = Source::memory("columns", "the DET\ndog NOUN\n");
/// let tagger = morphcut::train(&columns, &TrainOptions::default(), &Context::default())?;
/// assert_eq!((tagger.kind(), tagger.task()), (Kind::Crf, Task::Plain));
/// assert_eq!(tagger.training().unwrap().tokens, 2);
///
/// let copy = Tagger::from_bytes(&tagger.to_bytes()?)?;
/// assert_eq!(copy.labels(), ["DET", "NOUN"]);
/// # Ok::<(), morphcut::Error>(())
/// ```
#[derive(Clone)]
pub struct Tagger {
    pub(crate) model: Arc<Model>,
    /// What the model carries, opened.
    pub(crate) segmenter: Option<Segmenter>,
    pub(crate) glue: Option<Arc<Glue>>,
    reorderer: Option<Reorderer>,
}

impl Tagger {
    pub(crate) fn new(model: Model) -> Self {
        Self {
            model: model.into(),
            segmenter: None,
            glue: None,
            reorderer: None,
        }
    }

    pub(crate) fn preparation_mut(&mut self) -> &mut Preparation {
        Arc::make_mut(&mut self.model).preparation_mut()
    }

    /// The same tagger, made to take raw text. Its model file then carries the segmenter, which
    /// should be the one that split its training text. See [`Self::train`] for an example.
    ///
    /// # Errors
    ///
    /// Only if memory runs out.
    pub fn with_segmenter(mut self, segmenter: &Segmenter) -> Result<Self> {
        let rules = self.model.settings().preparation.rules.clone();
        let mut splitter = Splitter::clone(&segmenter.0);
        splitter.rules = rules;
        self.carry(Some(Segmenter::of(splitter)))?;
        Ok(self)
    }

    /// Makes it take raw text, through `segmenter`, or else analysed text.
    pub(crate) fn carry(&mut self, segmenter: Option<Segmenter>) -> Result<()> {
        let carried = segmenter.as_ref().map(|segmenter| segmenter.0.to_carried());
        Arc::make_mut(&mut self.model).carry(carried.transpose()?);
        self.segmenter = segmenter;
        Ok(())
    }

    pub(crate) fn carry_glue(&mut self, glue: Option<Arc<Glue>>) {
        Arc::make_mut(&mut self.model).carry_glue(glue.as_deref().map(Glue::to_bytes));
        self.glue = glue;
    }

    pub(crate) fn carry_reorderer(&mut self, reorderer: Option<Reorderer>) -> Result<()> {
        let file = reorderer.as_ref().map(Reorderer::to_bytes).transpose()?;
        Arc::make_mut(&mut self.model).carry_reorderer(file);
        self.reorderer = reorderer;
        Ok(())
    }

    pub(crate) fn reorderer(&self) -> Option<&Reorderer> {
        self.reorderer.as_ref()
    }

    /// The segmenter that it carries, if it takes raw text.
    pub fn segmenter(&self) -> Option<&Segmenter> {
        self.segmenter.as_ref()
    }

    /// Its kind.
    pub fn kind(&self) -> Kind {
        self.model.settings().kind
    }

    /// What it decides.
    pub fn task(&self) -> Task {
        self.model.settings().task
    }

    /// Its labels.
    pub fn labels(&self) -> &[String] {
        &self.model.settings().labels
    }

    /// How it was trained, unless it came from CRF++.
    pub fn training(&self) -> Option<&Training> {
        self.model.settings().training.as_ref()
    }

    /// Opens a model file: morphcut's own, or the text model of `crf_learn -t`.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is damaged, is of another kind, or is from a newer morphcut.
    pub fn open(source: &Source) -> Result<Self> {
        let model = Model::open(source)?;
        let segmenter = Splitter::of_model(&model, source.name())?.map(Segmenter::of);
        let glue = model.glue().map(|table| Glue::from_bytes(table).into());
        let reorderer = model
            .reorderer()
            .map(|file| Reorderer::open(&Source::memory(source.name(), file)));
        Ok(Self {
            segmenter,
            glue,
            reorderer: reorderer.transpose()?,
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
    /// # use morphcut::{Source, Tagger};
    /// Tagger::open(&Source::file("crfpp.txt"))?.save("tagger.model")?;
    /// # Ok::<(), morphcut::Error>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        output::save(path.as_ref(), |output| self.model.write(output))
    }

    /// Opens what [`Self::to_bytes`] gave. See the [example](Self#examples).
    ///
    /// # Errors
    ///
    /// As [`Self::open`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::open(&Source::memory("the tagger's bytes", bytes))
    }

    /// Its model file, as bytes.
    ///
    /// # Errors
    ///
    /// Only if memory runs out.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        Output::collect(|output| self.model.write(output))
    }
}

impl std::fmt::Debug for Tagger {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_tuple("Tagger")
            .field(self.model.settings())
            .finish()
    }
}
