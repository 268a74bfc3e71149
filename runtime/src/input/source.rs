//! Where input comes from: a file, standard input or memory, compressed or not.

use super::{Encoding, LineReader};
use crate::positioned::Positioned;
use crate::{Budget, Error, Result};
use std::fs::File;
use std::io::{self, Cursor, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const GZIP: &[u8] = b"\x1f\x8b";
const ZSTD: &[u8] = b"\x28\xb5\x2f\xfd";
const UNREAD_ARCHIVES: [(&[u8], &str); 3] = [
    (b"\xfd7zXZ", "xz"),
    (b"BZh91AY", "bzip2"),
    (b"PK\x03\x04", "zip"),
];

/// Text to read: a file, standard input or a string. It may be gzip or zstd.
#[derive(Clone, Debug)]
pub struct Source {
    name: Arc<str>,
    origin: Origin,
    encoding: Option<Encoding>,
}

#[derive(Clone, Debug)]
enum Origin {
    Stdin,
    Path(PathBuf),
    Memory(Arc<[u8]>),
    Scratch(Arc<File>),
}

impl Source {
    fn new(name: &str, origin: Origin) -> Self {
        Self {
            name: name.into(),
            origin,
            encoding: None,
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

    /// Sets the encoding to use if the text turns out not to be UTF-8.
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.encoding = Some(encoding);
        self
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
        Ok(LineReader::new(self.name.clone(), input, self.encoding))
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
        loop {
            let count = input.read(&mut buffer).map_err(|e| self.failed(&e))?;
            if count == 0 {
                break;
            }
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
        let mut input = self.raw().map_err(|error| self.failed(&error))?;
        let start = read_magic(&mut input).map_err(|error| self.failed(&error))?;
        if let Some((_, name)) = UNREAD_ARCHIVES.iter().find(|(m, _)| start.starts_with(m)) {
            let cause = format!("this is a {name} archive, and only gzip and zstd are read");
            return Err(Error::input(cause, "unpack it first").in_file(&self.name));
        }
        let (gzip, zstd) = (start.starts_with(GZIP), start.starts_with(ZSTD));
        let input = Cursor::new(start).chain(input);
        Ok(if gzip {
            Box::new(flate2::read::MultiGzDecoder::new(input))
        } else if zstd {
            Box::new(zstd::Decoder::new(input).map_err(|error| self.failed(&error))?)
        } else {
            Box::new(input)
        })
    }

    fn raw(&self) -> io::Result<Box<dyn Read + Send>> {
        Ok(match &self.origin {
            Origin::Stdin => Box::new(io::stdin()),
            Origin::Path(path) => Box::new(File::open(path)?),
            Origin::Memory(bytes) => Box::new(Cursor::new(bytes.clone())),
            Origin::Scratch(file) => Box::new(Positioned {
                file: file.clone(),
                offset: 0,
            }),
        })
    }

    fn failed(&self, error: &io::Error) -> Error {
        Error::reading(&self.name, error)
    }
}

/// Reads enough to know the file's type, but never waits beyond a whole line.
fn read_magic(input: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    let mut buffer = vec![0; 1 << 16];
    while start.len() < 8 && !start.contains(&b'\n') {
        match input.read(&mut buffer)? {
            0 => break,
            count => start.extend_from_slice(&buffer[..count]),
        }
    }
    Ok(start)
}

/// Refuses parallel files, given with their numbers of sentences, that differ in length.
pub fn require_equal_lengths(first: (&str, u64), second: (&str, u64)) -> Result<()> {
    if first.1 == second.1 {
        return Ok(());
    }
    let cause = format!(
        "{} has {} lines, but {} has {}",
        first.0, first.1, second.0, second.1
    );
    let remedy = "parallel files must match line by line; look for a lost or an added line";
    let shorter = if first.1 < second.1 { first } else { second };
    Err(Error::input(cause, remedy).at(shorter.0, shorter.1 + 1))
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
        return Err(Error::options(
            "two inputs are both standard input",
            "name a file for one",
        ));
    }
    Ok(())
}
