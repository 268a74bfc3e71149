//! Reading a sentence's features from Python's values, as python-crfsuite does.

use crate::errors::exception;
use crate::values::each;
use morphcut::Attributes;
use morphcut::crfsuite::{Instance, push_name};
use pyo3::exceptions::{PyRecursionError, PyTypeError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{
    PyBool, PyBytes, PyDict, PyFloat, PyFrozenSet, PyList, PySet, PyString, PyTuple,
};

/// A dict that holds itself would otherwise overflow the stack.
const DEEPEST: usize = 64;

/// The features of a sentence, read once so that they can be used many times.
#[pyclass(frozen, module = "morphcut.crfsuite")]
pub struct ItemSequence {
    attributes: Attributes,
    /// The values as they were given, which `attributes` rounds.
    values: Vec<f64>,
}

#[pymethods]
impl ItemSequence {
    #[new]
    fn new(pyseq: &Bound<'_, PyAny>) -> PyResult<Self> {
        let mut reader = Reader {
            values: Some(Vec::new()),
            ..Reader::default()
        };
        reader.read(pyseq)?;
        Ok(Self {
            attributes: reader.attributes,
            values: reader.values.unwrap_or_default(),
        })
    }

    /// For each token, the value of each attribute.
    fn items<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyDict>>> {
        let mut values = self.values.iter();
        let token = |index| {
            let names = self.attributes.token(index).map(|(name, _)| name);
            pyo3::types::IntoPyDict::into_py_dict(names.zip(&mut values), py)
        };
        (0..self.attributes.len()).map(token).collect()
    }

    fn __len__(&self) -> usize {
        self.attributes.len()
    }

    fn __repr__(&self) -> String {
        format!("<ItemSequence of size {}>", self.attributes.len())
    }
}

/// The buffers for reading a sentence.
#[derive(Default)]
pub struct Reader {
    pub attributes: Attributes,
    /// The unrounded values, if they are wanted.
    values: Option<Vec<f64>>,
    /// The name that is being put together.
    name: String,
}

impl Reader {
    /// Replaces its attributes by those of `sentence`.
    pub fn read(&mut self, sentence: &Bound<'_, PyAny>) -> PyResult<()> {
        self.attributes.clear();
        if !sentence.is_instance_of::<PyList>() {
            if let Ok(sequence) = sentence.cast::<ItemSequence>() {
                self.attributes.clone_from(&sequence.get().attributes);
                (self.values.iter_mut())
                    .for_each(|values| values.clone_from(&sequence.get().values));
                return Ok(());
            }
            // python-crfsuite's own class cannot be iterated over.
            if sentence.get_type().name()? == "ItemSequence" {
                let items = sentence.call_method0(intern!(sentence.py(), "items"))?;
                return self.read(items.cast::<PyList>()?);
            }
        }
        for_each(sentence, |token| {
            self.name.clear();
            self.push_all(token, 0)?;
            self.attributes.end_token();
            Ok(())
        })
    }

    fn push(&mut self, value: f64) {
        self.attributes.push(&self.name, value as f32);
        self.values.iter_mut().for_each(|values| values.push(value));
    }

    /// Adds the features of a dict, or of any iterable of names. Each starts with the open name.
    fn push_all(&mut self, features: &Bound<'_, PyAny>, depth: usize) -> PyResult<()> {
        let start = self.name.len();
        let Ok(features) = features.cast::<PyDict>() else {
            return for_each(features, |feature| {
                self.name.truncate(start);
                push_text(feature, &mut self.name).map(|()| self.push(1.0))
            });
        };
        if depth == DEEPEST {
            return Err(PyRecursionError::new_err(
                "the features are nested too deeply",
            ));
        }
        for (key, value) in features {
            self.name.truncate(start);
            push_text(&key, &mut self.name)?;
            if let Ok(flag) = value.cast_exact::<PyBool>() {
                self.push(flag.is_true().into());
            } else if let Ok(number) = value.cast_exact::<PyFloat>() {
                self.push(number.value());
            } else if value.is_instance_of::<PyString>() || value.is_instance_of::<PyBytes>() {
                self.name.push(':');
                push_text(&value, &mut self.name)?;
                self.push(1.0);
            } else if is_collection(&value) {
                self.name.push(':');
                self.push_all(&value, depth + 1)?;
            } else {
                let number = value.extract().map_err(|_| {
                    PyTypeError::new_err(format!(
                        "the feature `{}` is {value:?}; give a string, a number, a list of strings or a dict",
                        self.name
                    ))
                })?;
                self.push(number);
            }
        }
        Ok(())
    }
}

/// Visits the items of any iterable. A list needs no iterator, which shows on a short sentence.
fn for_each<'py>(
    items: &Bound<'py, PyAny>,
    mut visit: impl FnMut(&Bound<'py, PyAny>) -> PyResult<()>,
) -> PyResult<()> {
    match items.cast_exact::<PyList>() {
        Ok(list) => list.iter().try_for_each(|item| visit(&item)),
        Err(_) => items.try_iter()?.try_for_each(|item| visit(&item?)),
    }
}

fn is_collection(value: &Bound<'_, PyAny>) -> bool {
    value.is_instance_of::<PyDict>()
        || value.is_instance_of::<PyList>()
        || value.is_instance_of::<PyTuple>()
        || !value.is_instance_of::<pyo3::types::PyInt>()
            && (value.is_instance_of::<PySet>() || value.is_instance_of::<PyFrozenSet>())
}

#[inline]
fn push_text(value: &Bound<'_, PyAny>, out: &mut String) -> PyResult<()> {
    if let Ok(text) = value.cast_exact::<PyString>().or_else(|_| value.cast()) {
        out.push_str(text.to_str()?);
    } else if let Ok(bytes) = value.cast::<PyBytes>() {
        push_name(bytes.as_bytes(), out);
    } else {
        return Err(PyTypeError::new_err(format!(
            "a label or the name of a feature must be a string, not {value:?}"
        )));
    }
    Ok(())
}

pub fn label(value: &Bound<'_, PyAny>) -> PyResult<String> {
    let mut text = String::new();
    push_text(value, &mut text).map(|()| text)
}

pub fn attributes(sentence: &Bound<'_, PyAny>) -> PyResult<Attributes> {
    let mut reader = Reader::default();
    reader.read(sentence).map(|()| reader.attributes)
}

/// Reads a sentence, its labels and perhaps its weight.
pub fn instance(item: &Bound<'_, PyAny>) -> PyResult<Instance> {
    let mut sentence = attributes(&item.get_item(0)?)?;
    let labels = each(&item.get_item(1)?, label)?.collect::<PyResult<_>>()?;
    if item.len()? > 2 {
        sentence.set_weight(item.get_item(2)?.extract()?);
    }
    Ok((sentence, labels))
}

pub fn check_lengths(tokens: usize, labels: usize) -> PyResult<()> {
    if tokens == labels {
        return Ok(());
    }
    let cause = format!("the sentence has {tokens} tokens and {labels} labels");
    Err(exception(
        "InputError",
        &cause,
        "give one label for each token",
        (None, None),
    ))
}
