//! The sides of a corpus that come as iterables of sentences.

use crate::errors::{convert, exception};
use morphcut::{Corpus, Job, ScratchText, Source, compress_scratch};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

const PIECE_BYTES: usize = 1 << 18;

/// The source and the target, each unless it is a file.
pub type Iterables<'py> = [Option<Bound<'py, PyAny>>; 2];

/// Reads each iterable into a scratch file with no name, which even a kill does not leave behind.
pub fn read_into(corpus: &mut Corpus, sides: &Iterables<'_>, job: &Job) -> PyResult<()> {
    for (side, file) in sides.iter().zip([&mut corpus.source, &mut corpus.target]) {
        if let Some(sentences) = side {
            *file = spool(sentences, file.name(), job)?;
        }
    }
    Ok(())
}

fn spool(sentences: &Bound<'_, PyAny>, name: &str, job: &Job) -> PyResult<Source> {
    let mut scratch = ScratchText::new(&job.context().budget).map_err(|error| convert(&error))?;
    let mut flush = |text: &mut String| {
        sentences.py().check_signals()?;
        scratch
            .append(&compress_scratch(&std::mem::take(text)))
            .map_err(|error| convert(&error))
    };
    let mut text = String::new();
    for (sentence, number) in sentences.try_iter()?.zip(1..) {
        let sentence = sentence?;
        let Ok(line) = sentence.extract::<PyBackedStr>() else {
            let cause = format!("{name}:{number}: the sentence is {}", sentence.repr()?);
            let remedy = "give a str of whole characters for each sentence, even an empty one";
            return Err(exception(
                "InputError",
                &cause,
                remedy,
                (Some(name), Some(number)),
            ));
        };
        // A line break inside a sentence would shift all that follow.
        text += &line.strip_suffix('\n').unwrap_or(&line).replace('\n', " ");
        text.push('\n');
        if text.len() > PIECE_BYTES {
            flush(&mut text)?;
        }
    }
    flush(&mut text)?;
    Ok(scratch.into_source(name))
}
