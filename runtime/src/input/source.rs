//! Where input comes from: a file, standard input or memory, compressed or not.

use super::decode::{Encoding, Guess, TextDecoder};
use super::reader::LineReader;
use crate::compression::{self, Compression, SIGNATURE_BYTES};
use crate::positioned::Positioned;
use crate::{Budget, Error, Result};
use std::fs::File;
use std::io::{self, Cursor, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Text to read: a file, standard input or a string. It may be gzip, zstd, xz or bzip2.
#[derive(Clone)]
pub struct Source {
    name: Arc<str>,
    origin: Origin,
    encoding: Option<Encoding>,
    /// Clones share the detected encoding, so that they decode alike and the caller is told once.
    guess: Arc<Guess>,
    /// The lines after this one are not read.
    last_line: u64,
}

#[derive(Clone)]
enum Origin {
    Stdin,
    Path(PathBuf),
    Memory(Arc<[u8]>),
    Scratch(Arc<File>),
}

impl std::fmt::Debug for Source {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_tuple("Source")
            .field(&self.name)
            .field(&self.encoding)
            .finish()
    }
}

impl Source {
    fn new(name: &str, origin: Origin) -> Self {
        Self {
            name: name.into(),
            origin,
            encoding: None,
            guess: Arc::default(),
            last_line: u64::MAX,
        }
    }

    /// A file, which is opened only when it is read. `-` is standard input.
    pub fn file(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Self::new("stdin", Origin::Stdin);
        }
        Self::new(&path.to_string_lossy(), Origin::Path(path.to_owned()))
    }

    /// The contents of a file, with the name that messages and outputs give it.
    pub fn memory(name: &str, contents: impl AsRef<[u8]>) -> Self {
        Self::new(name, Origin::Memory(contents.as_ref().into()))
    }

    /// Sets the encoding to use if the text turns out not to be UTF-8. Without, the two Arabic code
    /// pages are detected.
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.encoding = Some(encoding);
        self
    }

    /// Sends what reading finds out to `listener`, unless there is one already.
    #[doc(hidden)]
    pub fn notify(&self, listener: impl Fn(&str) + Send + Sync + 'static) {
        let name = self.name.clone();
        let named = move |text: &str| listener(&format!("{name}: {text}"));
        self.guess.listener.get_or_init(|| Box::new(named));
    }

    #[doc(hidden)]
    pub fn note(&self, text: &str) {
        self.guess.note(text);
    }

    pub(super) fn stop_after(&mut self, line: u64) {
        self.last_line = line;
    }

    /// Whether both name one file.
    #[doc(hidden)]
    pub fn is_same_file(&self, other: &Self) -> bool {
        let resolved = self.resolved();
        resolved.is_some() && resolved == other.resolved()
    }

    /// The canonical path, if this is an ordinary file.
    fn resolved(&self) -> Option<PathBuf> {
        let path = self.path()?.canonicalize().ok()?;
        path.is_file().then_some(path)
    }

    /// Its name without the folder.
    #[doc(hidden)]
    pub fn file_name(&self) -> String {
        let name = Path::new(self.name()).file_name();
        name.map_or("text".into(), |name| name.to_string_lossy().into_owned())
    }

    /// The name that messages give it.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn scratch(name: &str, file: File) -> Self {
        Self::new(name, Origin::Scratch(Arc::new(file)))
    }

    #[doc(hidden)]
    pub fn path(&self) -> Option<&Path> {
        match &self.origin {
            Origin::Path(path) => Some(path),
            _ => None,
        }
    }

    #[doc(hidden)]
    pub fn is_stdin(&self) -> bool {
        matches!(self.origin, Origin::Stdin)
    }

    /// Its size before any unpacking, or 0 if it can be read only once.
    #[doc(hidden)]
    pub fn stored_bytes(&self) -> u64 {
        match &self.origin {
            Origin::Stdin => 0,
            Origin::Path(path) => path.metadata().map_or(0, |file| file.len()),
            Origin::Memory(bytes) => bytes.len() as u64,
            Origin::Scratch(file) => file.metadata().map_or(0, |file| file.len()),
        }
    }

    #[doc(hidden)]
    pub fn lines(&self) -> Result<LineReader> {
        let input = self.decompressed()?;
        let decoder = TextDecoder::new(self.encoding, self.guess.clone());
        let name = self.name.clone();
        Ok(LineReader::new(name, input, decoder, self.last_line))
    }

    /// The same text, copied to scratch if it can be read only once.
    #[doc(hidden)]
    pub fn rereadable(&self, budget: &Budget) -> Result<Self> {
        let once = match &self.origin {
            Origin::Stdin => true,
            Origin::Path(path) => path.exists() && !path.is_file(),
            Origin::Memory(_) | Origin::Scratch(_) => false,
        };
        if !once {
            return Ok(self.clone());
        }
        let mut input = self.raw().map_err(|error| self.failed(&error))?;
        let mut copy = budget.scratch_file()?;
        let mut buffer = vec![0; 1 << 16];
        while let count @ 1.. = input.read(&mut buffer).map_err(|e| self.failed(&e))? {
            copy.write_all(&buffer[..count])
                .map_err(|error| budget.scratch_error(&error))?;
        }
        Ok(Self {
            origin: Origin::Scratch(Arc::new(copy)),
            ..self.clone()
        })
    }

    #[doc(hidden)]
    pub fn count_lines(&self) -> Result<u64> {
        let mut reader = self.lines()?;
        let mut count = 0;
        while let Some(lines) = reader.next_lines()? {
            count += lines.len() as u64;
        }
        Ok(count)
    }

    #[doc(hidden)]
    pub fn decompressed(&self) -> Result<Box<dyn Read + Send>> {
        let unpack = || {
            let mut input = self.raw()?;
            let mut start = read_start(&mut input)?;
            if let Some(kind) = Compression::of_start(&start) {
                input = kind.decoder(Cursor::new(start).chain(input))?;
                start = read_start(&mut input)?;
            }
            Ok((start, input))
        };
        let (start, rest) = unpack().map_err(|error| self.failed(&error))?;
        match compression::foreign(&start) {
            Some((kind, remedy)) => {
                Err(Error::input(format!("this is {kind}"), remedy).in_file(&self.name))
            }
            None => Ok(Box::new(Cursor::new(start).chain(rest))),
        }
    }

    /// Opens the underlying file, if there is one that can be read at any offset.
    pub(crate) fn as_file(&self) -> Option<io::Result<File>> {
        match &self.origin {
            Origin::Path(path) if path.is_file() => Some(File::open(path)),
            Origin::Scratch(file) => Some(file.try_clone()),
            _ => None,
        }
    }

    pub(crate) fn raw(&self) -> io::Result<Box<dyn Read + Send>> {
        Ok(match &self.origin {
            Origin::Stdin => Box::new(io::stdin()),
            Origin::Path(path) => Box::new(File::open(path)?),
            Origin::Memory(bytes) => Box::new(Cursor::new(bytes.clone())),
            Origin::Scratch(file) => Box::new(Positioned::new(file.clone(), 0)),
        })
    }

    fn failed(&self, error: &io::Error) -> Error {
        Error::reading(&self.name, error)
    }
}

/// Reads enough to know the file's type, but never waits beyond a whole line.
fn read_start(input: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    let mut buffer = vec![0; 1 << 16];
    while start.len() < SIGNATURE_BYTES && !start.contains(&b'\n') {
        match input.read(&mut buffer)? {
            0 => break,
            count => start.extend_from_slice(&buffer[..count]),
        }
    }
    Ok(start)
}

/// Calls `visit` with each line of some texts.
pub fn for_each_line(sources: &[Source], mut visit: impl FnMut(&str)) -> Result<()> {
    for source in sources {
        let mut reader = source.lines()?;
        while let Some(lines) = reader.next_lines()? {
            lines.iter().for_each(&mut visit);
        }
    }
    Ok(())
}

/// Refuses inputs of which more than one is standard input.
pub fn require_one_stdin<'a>(inputs: impl IntoIterator<Item = &'a Source>) -> Result<()> {
    if inputs.into_iter().filter(|input| input.is_stdin()).count() > 1 {
        let cause = "two inputs are both standard input";
        return Err(Error::options(cause, "name a file for one"));
    }
    Ok(())
}
