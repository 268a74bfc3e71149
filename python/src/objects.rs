//! The library's four objects. Options come as JSON.

use crate::errors::guard;
use crate::jobs::{feed, in_parts, quickly, quickly_on, watch};
use crate::options::read;
use crate::values::{self, Words, each, linked_pair};
use morphcut::{Keywords, ReduceOptions, Reduction, Source};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use std::path::PathBuf;

/// Declares a class that holds one of the library's objects, with the methods that all have.
macro_rules! stored_class {
    ($name:ident($inner:ty) { $($methods:tt)* }) => {
        #[pyclass(frozen, module = "morphcut._native")]
        pub struct $name($inner);

        #[pymethods]
        impl $name {
            #[staticmethod]
            fn load(py: Python<'_>, path: std::path::PathBuf) -> PyResult<Self> {
                quickly(py, || <$inner>::open(&morphcut::Source::file(path))).map(Self)
            }

            #[staticmethod]
            fn from_bytes(py: Python<'_>, data: &[u8]) -> PyResult<Self> {
                quickly(py, || <$inner>::from_bytes(data)).map(Self)
            }

            fn save(&self, py: Python<'_>, path: std::path::PathBuf) -> PyResult<()> {
                quickly(py, || self.0.save(path))
            }

            fn to_bytes(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
                quickly(py, || self.0.to_bytes())
            }

            $($methods)*
        }
    };
}
pub(crate) use stored_class;

type Tokens = Vec<String>;
type Listener<'a, 'py> = &'a Bound<'py, PyAny>;
/// The words, and for each morpheme its label and probability; the order; and the text.
type Explained = (Words, Vec<(&'static str, f32)>, Vec<usize>, String);

stored_class! {
    Segmenter(morphcut::Segmenter) {
        #[staticmethod]
        fn create(py: Python<'_>, options: &str) -> PyResult<Self> {
            let (job, options) = read(options, Keywords::segment)?;
            quickly_on(py, job.threads(), || morphcut::Segmenter::new(options)).map(Self)
        }

        #[staticmethod]
        fn train(py: Python<'_>, sentences: &Bound<'_, PyAny>, options: &str, listener: Listener<'_, '_>) -> PyResult<Self> {
            let (job, options) = read(options, Keywords::train_analyser)?;
            let sentences = each(sentences, |item| values::sentence(&item.extract()?))?;
            feed(py, &job, Some(listener), sentences, |all, context| morphcut::Segmenter::train(all, &options, context)).map(Self)
        }

        #[staticmethod]
        fn train_on(py: Python<'_>, paths: Vec<PathBuf>, options: &str, listener: Listener<'_, '_>) -> PyResult<Self> {
            let (job, options) = read(options, Keywords::train_analyser)?;
            let files: Vec<Source> = paths.iter().map(|path| job.file(path)).collect();
            watch(py, &job, Some(listener), |context| morphcut::Segmenter::train_on(&files, &options, context)).map(Self)
        }

        fn segment(&self, line: &str) -> PyResult<Words> {
            Ok(values::words(&guard(|| self.0.segment(line))?, line))
        }

        fn segment_batch(&self, py: Python<'_>, lines: Vec<PyBackedStr>) -> PyResult<Vec<Words>> {
            quickly(py, || Ok(self.0.segment_batch(&lines)?.iter().zip(&lines).map(|(sentence, line)| values::words(sentence, line)).collect()))
        }

        fn join(&self, words: Words) -> PyResult<String> {
            let sentence = values::sentence(&words)?;
            guard(|| Ok(self.0.join(&sentence)))
        }
    }
}

stored_class! {
    Aligner(morphcut::Aligner) {
        #[staticmethod]
        fn train(py: Python<'_>, pairs: &Bound<'_, PyAny>, options: &str, listener: Listener<'_, '_>) -> PyResult<Self> {
            let (job, options) = read(options, Keywords::train_aligner)?;
            let pairs = each(pairs, |item| item.extract::<(Tokens, Tokens)>())?;
            feed(py, &job, Some(listener), pairs, |all, context| morphcut::Aligner::train(all, &options, context)).map(Self)
        }

        fn align_batch(&self, py: Python<'_>, pairs: Vec<(Tokens, Tokens)>, options: &str) -> PyResult<Vec<Vec<(u32, u32)>>> {
            // `align` comes here for each pair, mostly with no option to parse.
            let given = (options != "{}").then(|| read(options, Keywords::align)).transpose()?;
            let (job, options) = given.unzip();
            let options = options.unwrap_or_default();
            quickly_on(py, job.and_then(|job| job.threads()), || Ok(self.0.align_batch(&pairs, &options).iter().map(values::pairs).collect()))
        }

        fn probabilities(&self, py: Python<'_>, source: Tokens, target: Tokens) -> PyResult<Vec<(u32, u32, f32)>> {
            let found = quickly(py, || Ok(self.0.probabilities(&source, &target)))?;
            Ok(found.into_iter().map(|(link, probability)| (link.source, link.target, probability)).collect())
        }
    }
}

/// Most calls on one sentence give no option, and parsing none would double their time.
fn reduce_options(json: &str) -> PyResult<ReduceOptions> {
    if json == "{}" {
        return Ok(ReduceOptions::default());
    }
    Ok(read(json, Keywords::reduce)?.1)
}

fn explained(reduction: Reduction, line: &str) -> Explained {
    let fates = reduction
        .labels
        .iter()
        .map(|label| label.name())
        .zip(reduction.probabilities);
    (
        values::words(&reduction.sentence, line),
        fates.collect(),
        reduction.order,
        reduction.text,
    )
}

stored_class! {
    Tagger(morphcut::Tagger) {
        #[staticmethod]
        fn train(py: Python<'_>, pairs: &Bound<'_, PyAny>, options: &str, listener: Listener<'_, '_>) -> PyResult<Self> {
            let (job, options) = read(options, Keywords::train)?;
            feed(py, &job, Some(listener), each(pairs, linked_pair)?, |all, context| morphcut::Tagger::train(all, &options, context)).map(Self)
        }

        #[staticmethod]
        fn train_rows(py: Python<'_>, sentences: &Bound<'_, PyAny>, options: &str, listener: Listener<'_, '_>) -> PyResult<Self> {
            let (job, options) = read(options, Keywords::train)?;
            let sentences = each(sentences, |item| item.extract::<Vec<Tokens>>())?;
            feed(py, &job, Some(listener), sentences, |all, context| morphcut::Tagger::train_rows(all, &options, context)).map(Self)
        }

        #[staticmethod]
        fn train_on(py: Python<'_>, path: PathBuf, options: &str, listener: Listener<'_, '_>) -> PyResult<Self> {
            let (job, options) = read(options, Keywords::train)?;
            watch(py, &job, Some(listener), |context| morphcut::train(&job.file(&path), &options, context)).map(Self)
        }

        #[staticmethod]
        fn built_in(py: Python<'_>, language: &str) -> PyResult<Self> {
            quickly(py, || morphcut::Tagger::built_in(language.parse()?)).map(Self)
        }

        fn with_segmenter(&self, py: Python<'_>, segmenter: &Segmenter) -> PyResult<Self> {
            quickly(py, || self.0.clone().with_segmenter(&segmenter.0)).map(Self)
        }

        fn segmenter(&self) -> Option<Segmenter> {
            self.0.segmenter().cloned().map(Segmenter)
        }

        fn kind(&self) -> String {
            self.0.kind().to_string()
        }

        fn labels(&self) -> Tokens {
            self.0.labels().to_vec()
        }

        fn reduce(&self, line: &str) -> PyResult<String> {
            guard(|| self.0.reduce_line(line))
        }

        fn reduce_batch(&self, py: Python<'_>, lines: Vec<PyBackedStr>, options: &str) -> PyResult<Tokens> {
            let (job, options) = read(options, Keywords::reduce)?;
            let tagger = self.0.clone();
            in_parts(py, job.threads(), lines, move |part| tagger.reduce_batch(part, &options))
        }

        fn explain(&self, line: &str, options: &str) -> PyResult<Explained> {
            let options = reduce_options(options)?;
            Ok(explained(guard(|| self.0.explain(line, &options))?, line))
        }

        fn decide(&self, words: Words, options: &str) -> PyResult<Explained> {
            let options = reduce_options(options)?;
            let sentence = values::sentence(&words)?;
            Ok(explained(guard(|| self.0.decide(&sentence, &options))?, ""))
        }

        fn predict(&self, rows: Vec<Tokens>) -> PyResult<Vec<&str>> {
            guard(|| self.0.predict(&rows))
        }

        fn marginals(&self, rows: Vec<Tokens>) -> PyResult<Vec<Vec<f32>>> {
            guard(|| self.0.marginals(&rows))
        }

        fn best_paths(&self, rows: Vec<Tokens>, count: usize) -> PyResult<Vec<(Vec<&str>, f64)>> {
            guard(|| self.0.best_paths(&rows, count))
        }

        fn evaluate(&self, py: Python<'_>, path: PathBuf) -> PyResult<String> {
            let scores = quickly(py, || self.0.evaluate(&Source::file(path)))?;
            Ok(serde_json::to_string(&scores).expect("scores are plain data"))
        }
    }
}

stored_class! {
    Reorderer(morphcut::Reorderer) {
        #[staticmethod]
        fn train(py: Python<'_>, pairs: &Bound<'_, PyAny>, options: &str, listener: Listener<'_, '_>) -> PyResult<Self> {
            feed(py, &read(options, Keywords::job)?.0, Some(listener), each(pairs, linked_pair)?, |all, context| morphcut::Reorderer::train(all, context)).map(Self)
        }

        fn order_batch(&self, py: Python<'_>, sentences: Vec<Words>) -> PyResult<Vec<Vec<usize>>> {
            let sentences = sentences.iter().map(values::sentence).collect::<PyResult<Vec<_>>>()?;
            quickly(py, || self.0.order_batch(&sentences))
        }
    }
}
