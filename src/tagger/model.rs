//! A tagger as the library's users hold it.

use crate::{Kind, Reorderer, Result, Segmenter, Source, Task, Training};
use morphcut_align::glue::Glue;
#[cfg(feature = "neural")]
use morphcut_encoder::open as open_encoder;
#[cfg(not(feature = "neural"))]
use morphcut_models::refuse_encoder as open_encoder;
use morphcut_models::{CarriedAnalyser, Model, Parts, Preparation};
use morphcut_morph::splitter::Splitter;
use morphcut_runtime::output::{self, Output};
use std::path::Path;
use std::sync::{Arc, OnceLock};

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
    /// With none, the tagger takes analysed text.
    segmenter: Option<Arc<StoredSegmenter>>,
    pub(crate) glue: Option<Arc<Glue>>,
    pub(crate) reorderer: Option<Reorderer>,
}

/// A segmenter with its stored form. That is slow to compress, so it is made once, when first needed.
struct StoredSegmenter {
    segmenter: Segmenter,
    stored: OnceLock<Result<CarriedAnalyser>>,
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
        self.set_segmenter(Some(Segmenter::of(splitter)));
        Ok(self)
    }

    /// Makes it take raw text, through `segmenter`, or else analysed text.
    pub(crate) fn set_segmenter(&mut self, segmenter: Option<Segmenter>) {
        let stored = OnceLock::new();
        self.segmenter = segmenter.map(|segmenter| StoredSegmenter { segmenter, stored }.into());
    }

    /// The tagger with newly trained weights, which prepares and reduces text as before.
    pub(crate) fn retrained(&self, mut model: Model) -> Self {
        *model.preparation_mut() = self.model.settings().preparation.clone();
        Self {
            model: model.into(),
            ..self.clone()
        }
    }

    /// What the model file holds beside the weights.
    pub(crate) fn parts(&self) -> Result<Parts> {
        let stored = |held: &StoredSegmenter| {
            held.stored
                .get_or_init(|| held.segmenter.0.to_carried())
                .clone()
        };
        Ok(Parts {
            analyser: self.segmenter.as_deref().map(stored).transpose()?,
            glue: self.glue.as_deref().map(Glue::to_bytes),
            reorderer: (self.reorderer.as_ref().map(Reorderer::to_bytes)).transpose()?,
        })
    }

    /// Writes the model file. The caller commits the output.
    pub(crate) fn write(&self, output: &mut Output) -> Result<()> {
        self.model.write_with_parts(&self.parts()?, output)
    }

    /// The segmenter that it carries, if it takes raw text.
    pub fn segmenter(&self) -> Option<&Segmenter> {
        self.segmenter.as_ref().map(|held| &held.segmenter)
    }

    /// The kind of tagger: a CRF, a perceptron, and so on.
    pub fn kind(&self) -> Kind {
        self.model.settings().kind
    }

    /// What it decides.
    pub fn task(&self) -> Task {
        self.model.settings().task
    }

    /// The labels that it chooses among.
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
    /// A transformer also needs its pretrained encoder, which is downloaded if it came from the hub.
    pub fn open(source: &Source) -> Result<Self> {
        let (model, parts) = Model::open_with_parts(source, open_encoder)?;
        let segmenter = Splitter::of_parts(&parts, source.name())?.map(Segmenter::of);
        let segmenter = segmenter.zip(parts.analyser.map(|stored| Ok(stored).into()));
        let reorderer =
            (parts.reorderer).map(|file| Reorderer::open(&Source::memory(source.name(), file)));
        Ok(Self {
            model: model.into(),
            segmenter: segmenter
                .map(|(segmenter, stored)| StoredSegmenter { segmenter, stored }.into()),
            glue: parts.glue.map(|table| Glue::from_bytes(&table).into()),
            reorderer: reorderer.transpose()?,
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
        output::save(path.as_ref(), |output| self.write(output))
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
        Output::collect(|output| self.write(output))
    }
}

impl std::fmt::Debug for Tagger {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_tuple("Tagger")
            .field(self.model.settings())
            .finish()
    }
}
