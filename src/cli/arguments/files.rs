//! The files that a command reads and writes.

use super::global::Global;
use crate::internal::{Output, harmless, require_one_stdin};
use crate::model_kind::ModelKind;
use crate::{AttributeTagger, Budget, Error, ErrorKind, Result, Source};
use clap::Args;
use serde::Serialize;
use std::path::{Path, PathBuf};

/// The arguments of a command that applies a model to a file.
#[derive(Args)]
pub struct Applying {
    /// The model: morphcut's own, CRFsuite's, or a CRF++ text model
    #[arg(short, long, value_name = "MODEL")]
    model: PathBuf,
    #[command(flatten)]
    files: Filtering,
}

impl Applying {
    /// Gives `job` the model, the input and the output, and commits the output if it succeeds.
    pub fn apply(
        &self,
        global: &Global,
        job: impl FnOnce(&Source, &Source, &mut Output) -> Result<()>,
    ) -> Result<()> {
        let model = global.source(&self.model);
        self.files.filter(global, [&model], |input, output| {
            with_model(&model, |model| job(model, input, output))
        })
    }
}

/// Gives `job` the model as a file that can be read again, and names it in an error about a model.
pub fn with_model(model: &Source, job: impl FnOnce(&Source) -> Result<()>) -> Result<()> {
    job(&model.rereadable(&Budget::default())?).map_err(|error| match error.file() {
        None if error.kind() == ErrorKind::Model => error.in_file(model.name()),
        _ => error,
    })
}

/// The arguments of a command that turns one file into another.
#[derive(Args)]
pub struct Filtering {
    /// The input, which may be compressed; - is standard input
    #[arg(value_name = "FILE", default_value = "-")]
    file: PathBuf,
    #[command(flatten)]
    output: Destination,
}

impl Filtering {
    pub fn filter<'a>(
        &self,
        global: &Global,
        others: impl IntoIterator<Item = &'a Source>,
        job: impl FnOnce(&Source, &mut Output) -> Result<()>,
    ) -> Result<()> {
        let mut inputs = vec![global.source(&self.file)];
        inputs.extend(others.into_iter().cloned());
        self.output.write(&inputs, |output| job(&inputs[0], output))
    }
}

#[derive(Args)]
pub struct Destination {
    /// Where to write; a name that ends in .gz, .zst, .xz or .bz2 is compressed
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
}

impl Destination {
    /// Opens the output, and commits it if `job` succeeds.
    pub fn write<'a>(
        &self,
        inputs: impl IntoIterator<Item = &'a Source> + Clone,
        job: impl FnOnce(&mut Output) -> Result<()>,
    ) -> Result<()> {
        require_one_stdin(inputs.clone())?;
        let mut output = Output::create(&self.output, inputs)?;
        job(&mut output).map_err(|error| output.claim(error))?;
        output.commit()
    }
}

/// The tagger over attributes that `model` holds, if it is one.
pub fn attribute_tagger(model: &Source) -> Result<Option<AttributeTagger>> {
    let is_one = ModelKind::of(model)? == ModelKind::AttributeTagger;
    is_one.then(|| AttributeTagger::open(model)).transpose()
}

/// Writes one JSON object on a line.
pub fn write_json(value: &impl Serialize, output: &mut Output) -> Result<()> {
    let text = serde_json::to_string(value).expect("results are plain data");
    // JSON escapes only the first block of control characters, and a terminal obeys the second too.
    let mut line = String::with_capacity(text.len() + 1);
    for c in text.chars() {
        if c.is_control() {
            line += &format!("\\u{:04x}", u32::from(c));
        } else {
            line.push(c);
        }
    }
    line.push('\n');
    output.write(line.as_bytes())
}

/// Writes a command's `result` as JSON, or else as the `text` for people.
pub fn write_result(
    json: bool,
    result: &impl Serialize,
    text: &str,
    output: &mut Output,
) -> Result<()> {
    if json {
        write_json(result, output)
    } else {
        output.write(harmless(text).as_bytes())
    }
}

/// Refuses `--json` where the model goes to standard output.
pub fn require_stdout_for_json(json: bool, model: &Path) -> Result<()> {
    if json && model == Path::new("-") {
        let cause = "the model and --json would share standard output";
        return Err(Error::options(cause, "name a file for -o"));
    }
    Ok(())
}

pub fn stdout() -> Output {
    Output::stream("stdout", std::io::stdout())
}
