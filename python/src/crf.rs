//! The CRF over attributes: training it, and applying it to batches.

use crate::errors::guard;
use crate::features::{attributes, instance};
use crate::jobs::{feed, quickly, quickly_on, watch};
use crate::objects::stored_class;
use crate::options::read_crf;
use crate::values::each;
use morphcut::{AttributeTagger, Context};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use rayon::prelude::*;

type Listener<'a, 'py> = &'a Bound<'py, PyAny>;
type Labels<'py> = Vec<Bound<'py, PyString>>;

stored_class! {
    Crf(AttributeTagger) {
        #[staticmethod]
        fn train(py: Python<'_>, sentences: &Bound<'_, PyAny>, held_out: &Bound<'_, PyAny>, earlier: Option<&Self>, options: &str, listener: Listener<'_, '_>) -> PyResult<Self> {
            let (job, mut training) = read_crf(options)?;
            training.earlier = earlier.map(|earlier| earlier.0.clone());
            training.held_out = each(held_out, instance)?.collect::<PyResult<_>>()?;
            feed(py, &job, Some(listener), each(sentences, instance)?, |all, context| training.train(all.map(Ok), context)).map(Self)
        }

        fn save_crfsuite(&self, py: Python<'_>, path: std::path::PathBuf) -> PyResult<()> {
            quickly(py, || self.0.save_crfsuite(&path))
        }

        fn to_crfsuite(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
            quickly(py, || self.0.to_crfsuite())
        }

        fn labels<'py>(&self, py: Python<'py>) -> Labels<'py> {
            self.0.labels().iter().map(|label| PyString::intern(py, label)).collect()
        }

        fn predict<'py>(&self, py: Python<'py>, sentences: &Bound<'_, PyAny>, threads: Option<usize>) -> PyResult<Vec<Labels<'py>>> {
            let paths = self.on_each(sentences, threads, |sentence| self.0.best_path(sentence))?;
            let labels = self.labels(py);
            Ok(paths.iter().map(|path| named(path, &labels)).collect())
        }

        fn best_paths<'py>(&self, py: Python<'py>, sentences: &Bound<'_, PyAny>, count: usize, threads: Option<usize>) -> PyResult<Vec<Vec<(Labels<'py>, f64)>>> {
            let lists = self.on_each(sentences, threads, |sentence| self.0.best_paths(sentence, count))?;
            let labels = self.labels(py);
            Ok(lists.iter().map(|paths| paths.iter().map(|(path, p)| (named(path, &labels), *p)).collect()).collect())
        }

        fn marginals<'py>(&self, py: Python<'py>, sentences: &Bound<'_, PyAny>, threads: Option<usize>) -> PyResult<Vec<Vec<Bound<'py, PyDict>>>> {
            let lattices = self.on_each(sentences, threads, |sentence| self.0.exact_lattice(sentence))?;
            let labels = self.labels(py);
            let by_label = |row: &[f64]| pyo3::types::IntoPyDict::into_py_dict(labels.iter().zip(row), py);
            lattices.iter().map(|lattice| lattice.marginals().map(by_label).collect()).collect()
        }

        fn state_features(&self) -> Vec<((&str, &str), f64)> {
            let [weights, _] = self.0.exact_weights();
            self.0.state_features().map(|(name, label, _)| (name, label)).zip(weights).collect()
        }

        fn transition_features(&self) -> Vec<((&str, &str), f64)> {
            let [_, weights] = self.0.exact_weights();
            self.0.transition_features().map(|(before, after, _)| (before, after)).zip(weights).collect()
        }
    }
}

impl Crf {
    pub fn tagger(&self) -> &AttributeTagger {
        &self.0
    }

    /// Does `work` on each sentence. A single one is not worth waking other threads.
    fn on_each<T: Send>(
        &self,
        sentences: &Bound<'_, PyAny>,
        threads: Option<usize>,
        work: impl Fn(&morphcut::Attributes) -> morphcut::Result<T> + Sync,
    ) -> PyResult<Vec<T>> {
        let py = sentences.py();
        let sentences = each(sentences, attributes)?.collect::<PyResult<Vec<_>>>()?;
        if sentences.len() == 1 {
            return py.detach(|| guard(|| sentences.iter().map(&work).collect()));
        }
        quickly_on(py, threads, || sentences.par_iter().map(&work).collect())
    }
}

fn named<'py>(path: &[usize], labels: &Labels<'py>) -> Labels<'py> {
    path.iter().map(|&label| labels[label].clone()).collect()
}

/// The sentences that a trainer has been given.
#[pyclass(module = "morphcut._native")]
pub struct Instances(morphcut::crfsuite::Instances);

#[pymethods]
impl Instances {
    #[new]
    fn new() -> Self {
        Self(morphcut::crfsuite::Instances::new(
            &Context::default().budget,
        ))
    }

    fn append(&mut self, pair: &Bound<'_, PyAny>, group: i32) -> PyResult<()> {
        let (sentence, labels) = instance(pair)?;
        crate::features::check_lengths(sentence.len(), labels.len())?;
        guard(|| self.0.push(&sentence, &labels, group))
    }

    fn train(
        &self,
        py: Python<'_>,
        holdout: Option<i32>,
        options: &str,
        listener: Listener<'_, '_>,
    ) -> PyResult<Crf> {
        let (job, mut training) = read_crf(options)?;
        let trained = watch(py, &job, Some(listener), |context| {
            if let Some(holdout) = holdout {
                training.held_out = self
                    .0
                    .read(|group| group == holdout)
                    .collect::<Result<_, _>>()?;
            }
            training.train(self.0.read(|group| Some(group) != holdout), context)
        });
        trained.map(Crf)
    }
}
