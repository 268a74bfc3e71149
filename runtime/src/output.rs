//! Output that appears whole or not at all.

pub use crate::draft::discard_unfinished;

use crate::draft::Draft;
use crate::{Error, Result, Source};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

const UNNAMED: &str = "the output";

/// A file that replaces its path only on [`Output::commit`], or a stream.
pub struct Output {
    name: String,
    sink: Sink,
}

enum Sink {
    Stream(Box<dyn Write + Send>),
    Draft(Draft),
    Memory(Vec<u8>),
}

impl Output {
    /// Opens `path`, or standard output for `-`, refusing a path that is also an input.
    pub fn create<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a Source>) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::stream("stdout", io::stdout()));
        }
        let name = path.to_string_lossy().into_owned();
        if inputs.into_iter().any(|input| is_same_file(path, input)) {
            let error = Error::input("this output is also an input", "write to another path");
            return Err(error.in_file(&name));
        }
        let sink = open(path).map_err(|error| Error::writing(&name, &error))?;
        Ok(Self { name, sink })
    }

    /// Refuses an output that would replace `other`, of the same command.
    pub fn apart_from(self, other: &Self) -> Result<Self> {
        if self.destination().is_some() && self.destination() == other.destination() {
            let error = Error::input("two outputs have this path", "write one to another path");
            return Err(error.in_file(&self.name));
        }
        Ok(self)
    }

    /// Writes straight to `writer`.
    pub fn stream(name: &str, writer: impl Write + Send + 'static) -> Self {
        Self {
            name: name.to_owned(),
            sink: Sink::Stream(Box::new(writer)),
        }
    }

    /// The bytes that `fill` writes.
    pub fn collect(fill: impl FnOnce(&mut Self) -> Result<()>) -> Result<Vec<u8>> {
        let mut output = Self {
            name: "memory".to_owned(),
            sink: Sink::Memory(Vec::new()),
        };
        fill(&mut output)?;
        match output.sink {
            Sink::Memory(bytes) => Ok(bytes),
            _ => Ok(Vec::new()),
        }
    }

    /// Writes `bytes` at once, unbuffered: callers write whole batches.
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let written = self.write_all(bytes);
        written.map_err(|error| Error::writing(&self.name, &error))
    }

    /// Puts this output's name on an error that [`write_all`] met in it.
    pub fn claim(&self, error: Error) -> Error {
        match error.file() {
            Some(UNNAMED) => error.in_file(&self.name),
            _ => error,
        }
    }

    /// The path that a commit replaces, unless this is a stream.
    pub fn destination(&self) -> Option<&Path> {
        match &self.sink {
            Sink::Draft(draft) => Some(&draft.destination),
            _ => None,
        }
    }

    /// Puts the finished file in place.
    pub fn commit(self) -> Result<()> {
        let Sink::Draft(draft) = self.sink else {
            return Ok(());
        };
        let committed = draft.commit();
        committed.map_err(|error| Error::writing(&self.name, &error))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.sink {
            Sink::Stream(stream) => stream.write_all(bytes).and_then(|()| stream.flush()),
            Sink::Draft(draft) => draft.append(bytes),
            Sink::Memory(memory) => memory.write_all(bytes),
        }?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes a batch of text to a caller's writer.
pub fn write_all(out: &mut impl Write, text: &str) -> Result<()> {
    let written = out.write_all(text.as_bytes()).and_then(|()| out.flush());
    written.map_err(|error| Error::writing(UNNAMED, &error))
}

/// Makes a folder for outputs, unless it exists.
pub fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|error| Error::writing(&path.to_string_lossy(), &error))
}

fn open(path: &Path) -> io::Result<Sink> {
    let existing = fs::metadata(path).ok();
    if let Some(metadata) = &existing {
        // Renaming would get round a read-only file, and would replace a device.
        let file = File::options().append(true).open(path)?;
        if !metadata.is_file() || path.starts_with("/dev/fd") || path == Path::new("/dev/stdout") {
            return Ok(Sink::Stream(Box::new(file)));
        }
    }
    if path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    Draft::create(path, existing.map(|metadata| metadata.permissions())).map(Sink::Draft)
}

fn is_same_file(path: &Path, input: &Source) -> bool {
    let redirected = input.is_stdin().then_some(Path::new("/dev/stdin"));
    let resolved = |path: &Path| fs::canonicalize(path).ok().filter(|path| path.is_file());
    let input = input.path().or(redirected).and_then(resolved);
    input.is_some() && input == resolved(path)
}

/// Writes a file with `fill`. An earlier file stays whole until the new one is.
pub fn save(path: &Path, fill: impl FnOnce(&mut Output) -> Result<()>) -> Result<()> {
    let mut output = Output::create(path, [])?;
    fill(&mut output)?;
    output.commit()
}
