//! Keyword arguments, which come as JSON, as the library's options.

use crate::errors::{convert, exception};
use morphcut::crfsuite::{Algorithm, CrfsuiteJob};
use morphcut::{AttributeOptions, Job, Keywords};
use pyo3::PyResult;
use serde::Deserialize;
use serde_json::{Map, Value};

/// JSON has no infinity, so Python sends its largest number.
const INFINITE: f64 = 1e308;

/// The options of one step. `step` is the method of [`Keywords`] that reads them.
pub fn read<T>(json: &str, step: fn(&Keywords) -> morphcut::Result<T>) -> PyResult<T> {
    let keywords = Keywords(serde_json::from_str(json).map_err(wrong_value)?);
    step(&keywords).map_err(|error| convert(&error))
}

/// The options of the CRF over attributes, which have no flags. Python has checked their types.
#[derive(Deserialize)]
struct CrfKeywords {
    algorithm: Algorithm,
    c1: f64,
    c2: f64,
    min_freq: f64,
    max_iterations: u32,
    tolerance: f64,
    all_possible_states: bool,
    all_possible_transitions: bool,
    job: Map<String, Value>,
}

pub fn read_crf(json: &str) -> PyResult<(Job, CrfsuiteJob)> {
    let given: CrfKeywords = serde_json::from_str(json).map_err(wrong_value)?;
    let mut options = AttributeOptions::default();
    options.c1 = given.c1;
    options.c2 = given.c2;
    options.min_freq = match given.min_freq {
        least if least.abs() >= INFINITE => least * f64::INFINITY,
        least => least,
    };
    options.max_iterations = Some(given.max_iterations);
    options.tolerance = given.tolerance;
    options.all_possible_states = given.all_possible_states;
    options.all_possible_transitions = given.all_possible_transitions;
    let (job, ()) = Keywords(given.job).job().map_err(|error| convert(&error))?;
    let training = CrfsuiteJob {
        options,
        algorithm: given.algorithm,
        earlier: None,
        held_out: Vec::new(),
    };
    Ok((job, training))
}

fn wrong_value(cause: impl ToString) -> pyo3::PyErr {
    let remedy = "give it a value of the type that the manual names";
    exception("OptionsError", &cause.to_string(), remedy, (None, None))
}
