//! The native half of the Python package. `python/morphcut/` wraps it in documented classes.

mod crf;
mod decoder;
mod errors;
mod features;
mod jobs;
mod objects;
mod options;
mod sides;
mod values;

use morphcut::Keywords;
use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: morphcut::HugePages = morphcut::HugePages;

/// Does the whole job, and returns the report as JSON.
#[pyfunction]
fn run(
    py: Python<'_>,
    options: &str,
    sides: sides::Iterables<'_>,
    listener: &Bound<'_, PyAny>,
) -> PyResult<String> {
    let (job, (mut corpus, options)) = options::read(options, Keywords::run)?;
    sides::read_into(&mut corpus, &sides, &job)?;
    let report = jobs::watch(py, &job, Some(listener), |context| {
        morphcut::run(&corpus, &options, context)
    })?;
    Ok(serde_json::to_string(&report).expect("a report is plain data"))
}

/// Compares taggers, and returns the tables as JSON.
#[pyfunction]
fn compare(
    py: Python<'_>,
    options: &str,
    sides: sides::Iterables<'_>,
    listener: &Bound<'_, PyAny>,
) -> PyResult<String> {
    let (job, mut plan) = options::read(options, Keywords::compare)?;
    if let Some(corpus) = plan.corpus_mut() {
        sides::read_into(corpus, &sides, &job)?;
    }
    let tables = jobs::watch(py, &job, Some(listener), |context| plan.run(context))?;
    Ok(tables.to_string())
}

/// The scores of each sentence's labels against its right ones, as JSON.
#[pyfunction]
fn score_labels(sentences: Vec<[Vec<String>; 2]>) -> String {
    let mut tally = morphcut::Tally::default();
    for sides in &sentences {
        let [gold, found] = sides
            .each_ref()
            .map(|labels| Vec::from_iter(labels.iter().map(String::as_str)));
        tally.add(&gold, &found, None);
    }
    serde_json::to_string(&tally.scores()).expect("scores are plain data")
}

/// The sentence that a line of factored tokens came from.
#[pyfunction]
fn join_factors(line: &str) -> PyResult<String> {
    errors::guard(|| morphcut::join_factors(line))
}

/// Runs the program with these arguments, and returns its exit status.
#[pyfunction]
fn command_line(py: Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| morphcut::run_command_line(arguments))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(run, module)?)?;
    module.add_function(wrap_pyfunction!(compare, module)?)?;
    module.add_function(wrap_pyfunction!(score_labels, module)?)?;
    module.add_function(wrap_pyfunction!(command_line, module)?)?;
    module.add_function(wrap_pyfunction!(join_factors, module)?)?;
    module.add_class::<objects::Segmenter>()?;
    module.add_class::<objects::Aligner>()?;
    module.add_class::<objects::Tagger>()?;
    module.add_class::<objects::Reorderer>()?;
    module.add_class::<features::ItemSequence>()?;
    module.add_class::<decoder::Decoder>()?;
    module.add_class::<crf::Instances>()?;
    module.add_class::<crf::Crf>()
}
