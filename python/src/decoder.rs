//! Tagging one sentence at a time, on the caller's thread, and then answering questions about it.

use crate::crf::Crf;
use crate::errors::{exception, guard};
use crate::features::{Reader, check_lengths, label};
use crate::values::each;
use morphcut::crfsuite::ExactLattice;
use morphcut::{AttributeTagger, Attributes};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};
use std::cell::Cell;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// From so many tokens on, other threads of the interpreter may run meanwhile.
const LONG_SENTENCE: usize = 64;

thread_local! {
    static READER: Cell<Reader> = Cell::default();
}

/// The sentence that was last given.
#[derive(Default)]
struct Current {
    sentence: Attributes,
    /// Its probabilities, once they have been asked for.
    lattice: Option<ExactLattice>,
}

#[pyclass(frozen, module = "morphcut._native")]
pub struct Decoder {
    tagger: AttributeTagger,
    labels: Vec<Py<PyString>>,
    /// No Python code runs while this is locked, so threads can share a decoder.
    current: Mutex<Current>,
}

#[pymethods]
impl Decoder {
    #[new]
    fn new(py: Python<'_>, model: &Crf) -> Self {
        let labels = model.tagger().labels().iter();
        Self {
            tagger: model.tagger().clone(),
            labels: labels
                .map(|label| PyString::intern(py, label).unbind())
                .collect(),
            current: Mutex::default(),
        }
    }

    fn set(&self, xseq: &Bound<'_, PyAny>) -> PyResult<()> {
        self.with_new(xseq, |sentence| guard(|| sentence.check()))
    }

    /// The best labels of `xseq`, or with None of the current sentence.
    fn tag<'py>(
        &self,
        py: Python<'py>,
        xseq: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyList>> {
        let tag = |sentence: &Attributes| {
            let work = || guard(|| self.tagger.best_path(sentence));
            if sentence.len() < LONG_SENTENCE {
                work()
            } else {
                py.detach(work)
            }
        };
        let path = match xseq {
            Some(xseq) => self.with_new(xseq, tag)?,
            None => {
                let sentence = self.current().sentence.clone();
                tag(&sentence)?
            }
        };
        PyList::new(py, path.iter().map(|&label| &self.labels[label]))
    }

    fn probability(&self, yseq: &Bound<'_, PyAny>) -> PyResult<f64> {
        let path = each(yseq, |name| self.number(name))?.collect::<PyResult<Vec<_>>>()?;
        let (tokens, probability) =
            self.ask(|lattice| (lattice.marginals().len(), lattice.probability(&path)))?;
        check_lengths(tokens, path.len()).map(|()| probability)
    }

    fn marginal(&self, y: &Bound<'_, PyAny>, pos: isize) -> PyResult<f64> {
        let label = self.number(y)?;
        let found =
            self.ask(|lattice| Some(lattice.marginals().nth(pos.try_into().ok()?)?[label]))?;
        found.ok_or_else(|| {
            let cause = format!("the current sentence has no position {pos}");
            exception(
                "InputError",
                &cause,
                "call `set` first, and count from 0",
                (None, None),
            )
        })
    }
}

impl Decoder {
    fn current(&self) -> MutexGuard<'_, Current> {
        self.current.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does `work` on a sentence, which then becomes the current one.
    fn with_new<T>(
        &self,
        xseq: &Bound<'_, PyAny>,
        work: impl FnOnce(&Attributes) -> PyResult<T>,
    ) -> PyResult<T> {
        let mut reader = READER.take();
        reader.read(xseq)?;
        let result = work(&reader.attributes)?;
        let mut current = self.current();
        std::mem::swap(&mut current.sentence, &mut reader.attributes);
        current.lattice = None;
        READER.set(reader);
        Ok(result)
    }

    fn ask<T>(&self, question: impl FnOnce(&ExactLattice) -> T) -> PyResult<T> {
        guard(|| {
            let mut current = self.current();
            let lattice = match current.lattice.take() {
                Some(known) => known,
                None => self.tagger.exact_lattice(&current.sentence)?,
            };
            Ok(question(current.lattice.insert(lattice)))
        })
    }

    fn number(&self, name: &Bound<'_, PyAny>) -> PyResult<usize> {
        if let Some(number) = self.labels.iter().position(|label| label.is(name)) {
            return Ok(number);
        }
        let name = label(name)?;
        let number = self.tagger.labels().iter().position(|label| *label == name);
        number.ok_or_else(|| PyRuntimeError::new_err(format!("the model has no label `{name}`")))
    }
}
