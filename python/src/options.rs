//! Keyword arguments, which come as JSON, as the library's options.

use crate::errors::{convert, exception};
use morphcut::{AttributeOptions, Job, Keywords, Kind};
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

/// The options of the CRF over attributes, which have the names of sklearn-crfsuite and no flags.
#[derive(Deserialize)]
struct CrfKeywords {
    kind: Option<Kind>,
    c1: Option<f64>,
    c2: Option<f64>,
    min_freq: Option<f64>,
    max_iterations: Option<u32>,
    tolerance: Option<f64>,
    #[serde(default)]
    all_possible_states: bool,
    #[serde(default)]
    all_possible_transitions: bool,
    #[serde(flatten)]
    job: Map<String, Value>,
}

pub fn read_crf(json: &str) -> PyResult<(Job, AttributeOptions)> {
    let given: CrfKeywords = serde_json::from_str(json).map_err(|error| {
        // Each is tried alone, to find the one to name.
        let all: Map<_, _> = serde_json::from_str(json).unwrap_or_default();
        let is_wrong = |(name, value): &(&String, &Value)| {
            serde_json::from_value::<CrfKeywords>(serde_json::json!({*name: value})).is_err()
        };
        match all.iter().find(is_wrong) {
            Some((name, value)) => wrong_value(format!("the option `{name}` cannot be {value}")),
            None => wrong_value(error),
        }
    })?;
    let mut options = AttributeOptions::default();
    options.kind = given.kind.unwrap_or(options.kind);
    options.c1 = given.c1.unwrap_or(options.c1);
    options.c2 = given.c2.unwrap_or(options.c2);
    options.min_freq = match given.min_freq {
        Some(least) if least.abs() >= INFINITE => least * f64::INFINITY,
        least => least.unwrap_or(options.min_freq),
    };
    options.max_iterations = given.max_iterations;
    options.tolerance = given.tolerance.unwrap_or(options.tolerance);
    options.all_possible_states = given.all_possible_states;
    options.all_possible_transitions = given.all_possible_transitions;
    let (job, ()) = Keywords(given.job).job().map_err(|error| convert(&error))?;
    Ok((job, options))
}

fn wrong_value(cause: impl ToString) -> pyo3::PyErr {
    let remedy = "give it a value of the type that the manual names";
    exception("OptionsError", &cause.to_string(), remedy, (None, None))
}
