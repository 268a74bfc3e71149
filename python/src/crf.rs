//! The CRF over attributes, which reads features as python-crfsuite does.

use crate::jobs::{feed, quickly, quickly_on};
use crate::objects::stored_class;
use crate::options::read_crf;
use crate::values::each;
use morphcut::{AttributeTagger, Attributes};
use pyo3::exceptions::{PyRecursionError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyFrozenSet, PyList, PySet, PyString, PyTuple};

/// A dict that holds itself would otherwise overflow the stack.
const DEEPEST: usize = 64;

stored_class! {
    Crf(AttributeTagger) {
        #[staticmethod]
        fn train(py: Python<'_>, sentences: &Bound<'_, PyAny>, options: &str, listener: &Bound<'_, PyAny>) -> PyResult<Self> {
            let labelled = |item: &Bound<'_, PyAny>| {
                let given = item.get_item(1)?;
                let labels = each(&given, |label| {
                    let mut text = String::new();
                    push_text(label, &mut text).map(|()| text)
                })?;
                Ok((attributes(&item.get_item(0)?)?, labels.collect::<PyResult<Vec<String>>>()?))
            };
            let (job, options) = read_crf(options)?;
            feed(py, &job, Some(listener), each(sentences, labelled)?, |all, context| AttributeTagger::train(all, &options, context)).map(Self)
        }

        fn labels(&self) -> Vec<String> {
            self.0.labels().to_vec()
        }

        fn predict<'py>(&self, py: Python<'py>, sentences: &Bound<'_, PyAny>, threads: Option<usize>) -> PyResult<Vec<Vec<Bound<'py, PyString>>>> {
            let sentences = each(sentences, attributes)?.collect::<PyResult<Vec<_>>>()?;
            let paths = quickly_on(py, threads, || self.0.predict_batch(&sentences))?;
            Ok(paths.iter().map(|path| path.iter().map(|label| PyString::intern(py, label)).collect()).collect())
        }

        fn marginals(&self, py: Python<'_>, sentences: &Bound<'_, PyAny>, threads: Option<usize>) -> PyResult<Vec<Vec<Vec<f32>>>> {
            use rayon::prelude::*;
            let sentences = each(sentences, attributes)?.collect::<PyResult<Vec<_>>>()?;
            quickly_on(py, threads, || sentences.par_iter().map(|sentence| self.0.marginals(sentence)).collect())
        }

        fn state_features(&self) -> Vec<(&str, &str, f32)> {
            self.0.state_features().collect()
        }

        fn transition_features(&self) -> Vec<(&str, &str, f32)> {
            self.0.transition_features().collect()
        }
    }
}

fn attributes(sentence: &Bound<'_, PyAny>) -> PyResult<Attributes> {
    let mut attributes = Attributes::default();
    let mut name = String::new();
    for token in sentence.try_iter()? {
        name.clear();
        push_all(&token?, &mut name, 0, &mut attributes)?;
        attributes.end_token();
    }
    Ok(attributes)
}

/// Adds the features of a dict, or of any iterable of names. `name` holds what each starts with.
fn push_all(
    features: &Bound<'_, PyAny>,
    name: &mut String,
    depth: usize,
    out: &mut Attributes,
) -> PyResult<()> {
    let start = name.len();
    let Ok(features) = features.cast::<PyDict>() else {
        return features.try_iter()?.try_for_each(|feature| {
            name.truncate(start);
            push_text(&feature?, name).map(|()| out.push(name, 1.0))
        });
    };
    if depth == DEEPEST {
        return Err(PyRecursionError::new_err(
            "the features are nested too deeply",
        ));
    }
    for (key, value) in features {
        name.truncate(start);
        push_text(&key, name)?;
        if value.is_instance_of::<PyString>() || value.is_instance_of::<PyBytes>() {
            name.push(':');
            push_text(&value, name)?;
            out.push(name, 1.0);
        } else if is_collection(&value) {
            name.push(':');
            push_all(&value, name, depth + 1, out)?;
        } else {
            let wrong = |_| {
                PyTypeError::new_err(format!(
                    "the feature `{name}` is {value:?}; give a string, a number, a list of strings or a dict"
                ))
            };
            out.push(name, value.extract::<f64>().map_err(wrong)? as f32);
        }
    }
    Ok(())
}

fn is_collection(value: &Bound<'_, PyAny>) -> bool {
    value.is_instance_of::<PyDict>()
        || value.is_instance_of::<PyList>()
        || value.is_instance_of::<PyTuple>()
        || !value.is_instance_of::<pyo3::types::PyInt>()
            && (value.is_instance_of::<PySet>() || value.is_instance_of::<PyFrozenSet>())
}

fn push_text(value: &Bound<'_, PyAny>, out: &mut String) -> PyResult<()> {
    match (value.cast::<PyString>(), value.cast::<PyBytes>()) {
        (Ok(text), _) => out.push_str(text.to_str()?),
        (_, Ok(bytes)) => out.push_str(&String::from_utf8_lossy(bytes.as_bytes())),
        _ => {
            return Err(PyTypeError::new_err(format!(
                "a label or the name of a feature must be a string, not {value:?}"
            )));
        }
    }
    Ok(())
}
