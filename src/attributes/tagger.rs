//! The tagger over attributes as the library's users hold it.

use crate::{Attributes, Result, Source, Training};
use morphcut_models::attributes::AttributeModel;
use morphcut_models::crfsuite;
use morphcut_models::lattice::{ExactLattice, Lattice};
use morphcut_runtime::output::{self, Output};
use morphcut_runtime::parallel::{map_all, with_local};
use std::cell::Cell;
use std::path::Path;
use std::sync::Arc;

thread_local! {
    static LATTICE: Cell<Option<Box<Lattice>>> = const { Cell::new(None) };
}

/// Labels tokens that are described by [`Attributes`]: any number of them, with real values.
///
/// # Examples
///
/// ```
/// use morphcut::{AttributeOptions, AttributeTagger, Attributes, Context};
///
/// let sentence = |sizes: &[f32]| {
///     let mut tokens = Attributes::default();
///     for &size in sizes {
///         tokens.push("bias", 1.0);
///         tokens.push("size", size);
///         tokens.end_token();
///     }
///     tokens
/// };
/// let corpus = vec![(sentence(&[0.5, 9.0]), ["small", "big"]); 30];
/// let tagger = AttributeTagger::train(corpus, &AttributeOptions::default(), &Context::default())?;
/// assert_eq!(tagger.predict(&sentence(&[8.0]))?, ["big"]);
/// assert!(tagger.marginals(&sentence(&[0.1]))?[0][0] > 0.5);
/// assert_eq!(tagger.transition_features().next().unwrap().0, "small");
///
/// let copy = AttributeTagger::from_bytes(&tagger.to_bytes()?)?;
/// assert_eq!(copy.predict_batch(&[sentence(&[0.2])])?, [["small"]]);
/// # Ok::<(), morphcut::Error>(())
/// ```
#[derive(Clone)]
pub struct AttributeTagger(pub(crate) Arc<AttributeModel>);

impl AttributeTagger {
    /// Its labels, in the order in which training first saw them.
    pub fn labels(&self) -> &[String] {
        &self.0.settings.labels
    }

    /// How it was trained. The counts are 0 if CRFsuite trained it.
    pub fn training(&self) -> &Training {
        &self.0.settings.training
    }

    /// The best label for each token. See the [example](Self#examples).
    ///
    /// # Errors
    ///
    /// If a value is not a number, or the tokens times the labels pass 2²⁵.
    pub fn predict(&self, sentence: &Attributes) -> Result<Vec<&str>> {
        let path = self.best_path(sentence)?;
        Ok(path
            .into_iter()
            .map(|label| &*self.labels()[label])
            .collect())
    }

    /// The same for many sentences, on all threads.
    ///
    /// # Errors
    ///
    /// As [`Self::predict`].
    pub fn predict_batch(&self, sentences: &[Attributes]) -> Result<Vec<Vec<&str>>> {
        map_all(sentences, |sentence| self.predict(sentence))
    }

    /// For each token, the probability of each of the [labels](Self::labels).
    ///
    /// # Errors
    ///
    /// As [`Self::predict`].
    pub fn marginals(&self, sentence: &Attributes) -> Result<Vec<Vec<f32>>> {
        self.decode(sentence, |lattice| {
            lattice.sum_paths();
            (0..sentence.len())
                .map(|token| lattice.marginals(token).to_vec())
                .collect()
        })
    }

    pub(super) fn decode<T: Default>(
        &self,
        sentence: &Attributes,
        read: impl FnOnce(&mut Lattice) -> T,
    ) -> Result<T> {
        if sentence.is_empty() {
            return Ok(T::default());
        }
        with_local(&LATTICE, |lattice| {
            self.0.score(sentence, lattice).map(|()| read(lattice))
        })
    }

    /// The attribute, label and size of each weight that is not zero.
    pub fn state_features(&self) -> impl Iterator<Item = (&str, &str, f32)> {
        self.0.states.iter().flat_map(move |(name, row)| {
            row.iter()
                .map(move |&(label, weight)| (name, &*self.labels()[label as usize], weight))
        })
    }

    /// The label before, the label after and the weight of each transition whose weight is not zero.
    pub fn transition_features(&self) -> impl Iterator<Item = (&str, &str, f32)> {
        let name = |label: u32| &*self.labels()[label as usize];
        let weights = self.0.transition_weights();
        weights.map(move |([before, after], weight)| (name(before), name(after), weight))
    }

    /// How many of its weights are not zero.
    pub(crate) fn weight_count(&self) -> u64 {
        (self.state_features().count() + self.transition_features().count()) as u64
    }

    /// Opens a model file: its own, or CRFsuite's.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is damaged, is of another kind, or is from a newer morphcut.
    pub fn open(source: &Source) -> Result<Self> {
        Ok(Self(AttributeModel::open(source)?.into()))
    }

    /// Writes its model file, which `morphcut tag` and `eval` apply to CRFsuite's data files.
    ///
    /// # Errors
    ///
    /// If the path cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        output::save(path.as_ref(), |output| self.0.write(output))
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
        Output::collect(|output| self.0.write(output))
    }

    /// The model as a file that CRFsuite opens. [`Self::from_bytes`] opens it too.
    ///
    /// # Errors
    ///
    /// If a name holds NUL, or the file would pass 4 GiB.
    pub fn to_crfsuite(&self) -> Result<Vec<u8>> {
        crfsuite::write(&self.0)
    }
}

/// What the Python package needs beyond the public calls. A label is its place in [`Self::labels`].
#[doc(hidden)]
impl AttributeTagger {
    pub fn best_path(&self, sentence: &Attributes) -> Result<Vec<usize>> {
        self.decode(sentence, Lattice::best_labels)
    }

    /// The `count` best paths, each with its probability.
    pub fn best_paths(
        &self,
        sentence: &Attributes,
        count: usize,
    ) -> Result<Vec<(Vec<usize>, f64)>> {
        crate::tagger::check_paths(count)?;
        let exact = self.exact_lattice(sentence)?;
        let paths = self.decode(sentence, |lattice| lattice.best_paths(count))?;
        let paths = paths.into_iter().map(|path| path.labels);
        let paths = paths.chain(sentence.is_empty().then(Vec::new));
        let with_probability = |path: Vec<usize>| {
            let probability = exact.probability(&path);
            (path, probability)
        };
        Ok(paths.map(with_probability).collect())
    }

    pub fn exact_lattice(&self, sentence: &Attributes) -> Result<ExactLattice> {
        self.0.exact_lattice(sentence)
    }

    /// The weights of [`Self::state_features`] and of [`Self::transition_features`], in full.
    pub fn exact_weights(&self) -> [Vec<f64>; 2] {
        let rows = (0..self.0.states.iter().count()).flat_map(|index| self.0.exact_row(index));
        let cells = self
            .0
            .exact_transitions()
            .into_iter()
            .zip(&self.0.transitions);
        let transitions = cells.filter(|&(_, &stored)| stored != 0.0);
        [
            rows.map(|(_, weight)| weight).collect(),
            transitions.map(|(weight, _)| weight).collect(),
        ]
    }

    pub fn save_crfsuite(&self, path: &Path) -> Result<()> {
        output::save(path, |output| output.write(&self.to_crfsuite()?))
    }
}

impl std::fmt::Debug for AttributeTagger {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_tuple("AttributeTagger")
            .field(&self.0.settings)
            .finish()
    }
}
