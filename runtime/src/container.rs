//! The binary envelope of models and checkpoints: a kind, a version, sections and a checksum.
//!
//! ```text
//! "MORPHCUT"  kind[12]  version:u32  section…  length:u64…  sections:u32  crc32:u32  "MORPHEND"
//! ```
//!
//! The table stands last so that a file is written in one pass. All is little-endian.

use crate::Budget;
use crate::output::Output;
use crate::positioned::Positioned;
use crate::{Error, Result, Source};
use rayon::prelude::*;
use std::fs::File;
use std::io::{self, Read};
use std::ops::{Deref, Range};
use std::sync::Arc;

const MAGIC: &[u8] = b"MORPHCUT";
const END_MAGIC: &[u8] = b"MORPHEND";
const HEADER_BYTES: usize = 24;
const TRAILER_BYTES: usize = 16;
const CHECKED_PIECE: usize = 1 << 18;
const READ_PIECE: usize = 4 << 20;
const MAX_SECTIONS: usize = 1024;
/// A compressed model may unpack to this many bytes plus [`MAX_RATIO`] times its size.
const FREE_BYTES: u64 = 16 << 20;
const MAX_RATIO: u64 = 100;

/// What a file holds, and the newest version of it that this build knows.
#[derive(Clone, Copy, Debug)]
pub struct Kind {
    /// At most 12 bytes, such as `tagger`.
    pub name: &'static str,
    /// The format version, from 1.
    pub version: u32,
}

/// Writes a container, section by section.
pub struct ContainerWriter<'a> {
    output: &'a mut Output,
    checksum: crc32fast::Hasher,
    lengths: Vec<u64>,
    open_length: u64,
}

impl<'a> ContainerWriter<'a> {
    /// Writes the header.
    pub fn new(output: &'a mut Output, kind: Kind) -> Result<Self> {
        let mut writer = Self {
            output,
            checksum: crc32fast::Hasher::new(),
            lengths: Vec::new(),
            open_length: 0,
        };
        let name = format!("{:<12}", kind.name);
        writer.append(&[MAGIC, name.as_bytes(), &kind.version.to_le_bytes()].concat())?;
        writer.open_length = 0;
        Ok(writer)
    }

    /// Adds to the open section.
    pub fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.checksum.update(bytes);
        self.open_length += bytes.len() as u64;
        self.output.write(bytes)
    }

    /// Adds numbers to the open section.
    pub fn append_floats(&mut self, values: &[f32]) -> Result<()> {
        values.chunks(1 << 16).try_for_each(|chunk| {
            let bytes: Vec<[u8; 4]> = chunk.iter().map(|value| value.to_le_bytes()).collect();
            self.append(bytes.as_flattened())
        })
    }

    /// Closes the open section and opens the next.
    pub fn end_section(&mut self) {
        self.lengths.push(std::mem::take(&mut self.open_length));
    }

    /// Writes a whole section.
    pub fn section(&mut self, bytes: &[u8]) -> Result<()> {
        self.append(bytes)?;
        self.end_section();
        Ok(())
    }

    /// Writes a whole section of any size, which `fill` makes as a file of its own.
    pub fn nest(
        &mut self,
        budget: &Budget,
        fill: impl FnOnce(&mut Output) -> Result<()>,
    ) -> Result<()> {
        let file = Arc::new(budget.scratch_file()?);
        fill(&mut Output::stream("scratch", file.clone()))?;
        self.copy(Positioned::new(file, 0), budget)
    }

    /// Writes a scratch file as a section, without unpacking it.
    pub fn nest_scratch(&mut self, scratch: &Source, budget: &Budget) -> Result<()> {
        let input = scratch
            .raw()
            .map_err(|error| budget.scratch_error(&error))?;
        self.copy(input, budget)
    }

    fn copy(&mut self, mut input: impl Read, budget: &Budget) -> Result<()> {
        let mut buffer = vec![0; CHECKED_PIECE];
        let failed = |error| budget.scratch_error(&error);
        while let count @ 1.. = input.read(&mut buffer).map_err(failed)? {
            self.append(&buffer[..count])?;
        }
        self.end_section();
        Ok(())
    }

    /// Writes the table and the checksum. The caller then commits the output.
    pub fn finish(mut self) -> Result<()> {
        let mut table: Vec<u8> = self.lengths.iter().flat_map(|n| n.to_le_bytes()).collect();
        table.extend((self.lengths.len() as u32).to_le_bytes());
        self.append(&table)?;
        let checksum = self.checksum.finalize().to_le_bytes();
        self.output.write(&[&checksum, END_MAGIC].concat())
    }
}

/// Bytes that are cheap to share: part of a file's copy in memory, or of a vector.
#[derive(Clone)]
pub struct Bytes {
    whole: Arc<dyn AsRef<[u8]> + Send + Sync>,
    range: Range<usize>,
}

impl Bytes {
    /// Takes over any run of bytes.
    pub fn new(whole: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        Self {
            range: 0..whole.as_ref().len(),
            whole: Arc::new(whole),
        }
    }
}

impl Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &(*self.whole).as_ref()[self.range.clone()]
    }
}

/// An opened container whose checksum is right.
pub struct Container {
    name: String,
    contents: Contents,
    version: u32,
    sections: Vec<Range<usize>>,
}

enum Contents {
    Memory(Bytes),
    /// An open file, and its size.
    File(File, usize),
}

impl Container {
    /// Opens a container of `kind`, naming a foreign, newer, truncated or damaged file as such.
    ///
    /// It is copied to memory, and not mapped, so that what then happens to the file cannot matter.
    pub fn open(source: &Source, kind: Kind) -> Result<Self> {
        Self::check(source, Contents::Memory(load(source)?), kind)
    }

    /// Opens a container without copying it to memory, for a large file that is read once.
    pub fn open_large(source: &Source, kind: Kind) -> Result<Self> {
        match plain_file(source)? {
            Some((file, size)) => Self::check(source, Contents::File(file, size), kind),
            None => Self::open(source, kind),
        }
    }

    fn check(source: &Source, contents: Contents, kind: Kind) -> Result<Self> {
        let mut container = Self {
            name: source.name().to_owned(),
            contents,
            version: 0,
            sections: Vec::new(),
        };
        let named = |error: Error| error.in_file(source.name());
        container.version = container.check_header(kind).map_err(named)?;
        container.sections = container.read_table().map_err(named)?;
        Ok(container)
    }

    /// The name of the kind that `source` holds, if it starts as a container does.
    pub fn kind_of(source: &Source) -> Result<Option<String>> {
        let start = read_start(source)?.1;
        let name = start.strip_prefix(MAGIC).map(String::from_utf8_lossy);
        Ok(name.map(|name| name.trim_end().to_owned()))
    }

    /// The format version of the container that `source` holds, or 0 if it is too short for one.
    pub fn version_of(source: &Source) -> Result<u32> {
        let mut version = [0; 4];
        let _ = read_start(source)?.0.read_exact(&mut version);
        Ok(u32::from_le_bytes(version))
    }

    /// The format version that it was written in.
    pub fn version(&self) -> u32 {
        self.version
    }

    fn size(&self) -> usize {
        match &self.contents {
            Contents::Memory(bytes) => bytes.len(),
            Contents::File(_, size) => *size,
        }
    }

    /// The bytes of section `index`.
    pub fn section(&self, index: usize) -> Result<Bytes> {
        self.part(self.range(index)?)
    }

    pub(crate) fn range(&self, index: usize) -> Result<Range<usize>> {
        let range = self.sections.get(index).cloned();
        range.ok_or_else(|| self.malformed())
    }

    /// Another handle on its file, unless it is in memory.
    pub(crate) fn file(&self) -> Option<io::Result<File>> {
        match &self.contents {
            Contents::File(file, _) => Some(file.try_clone()),
            Contents::Memory(_) => None,
        }
    }

    pub(crate) fn part(&self, range: Range<usize>) -> Result<Bytes> {
        if let Contents::Memory(bytes) = &self.contents {
            let whole = bytes.whole.clone();
            return Ok(Bytes { whole, range });
        }
        let mut bytes = vec![0; range.len()];
        let read = self.reader(range).read_exact(&mut bytes);
        read.map_err(|error| Error::reading(&self.name, &error))?;
        Ok(Bytes::new(bytes))
    }

    /// Section `index` as a file of its own, in scratch.
    pub fn nested(&self, index: usize, budget: &Budget) -> Result<Source> {
        let mut copy = budget.scratch_file()?;
        io::copy(&mut self.reader(self.range(index)?), &mut copy)
            .map_err(|error| budget.scratch_error(&error))?;
        Ok(Source::scratch(&self.name, copy))
    }

    /// Copies section `index` into `values`, whose length it must have.
    pub fn read_floats(&self, index: usize, values: &mut [f32]) -> Result<()> {
        let range = self.range(index)?;
        if range.len() != size_of_val(values) {
            return Err(self.malformed());
        }
        let bytes = bytemuck::cast_slice_mut(values);
        let read = self.reader(range).read_exact(bytes);
        for value in values {
            *value = f32::from_bits(u32::from_le(value.to_bits()));
        }
        read.map_err(|error| Error::reading(&self.name, &error))
    }

    /// The error for contents that make no sense although the checksum is right.
    pub fn malformed(&self) -> Error {
        damaged("its contents are malformed").in_file(&self.name)
    }

    pub(crate) fn reader(&self, range: Range<usize>) -> Box<dyn Read + '_> {
        let offset = range.start as u64;
        match &self.contents {
            Contents::File(file, _) => {
                Box::new(Positioned::new(file, offset).take(range.len() as u64))
            }
            Contents::Memory(bytes) => Box::new(&bytes[range]),
        }
    }

    /// Returns the format version.
    fn check_header(&self, kind: Kind) -> Result<u32> {
        let header = self.part(0..self.size().min(HEADER_BYTES))?;
        let wanted = kind.name;
        if !MAGIC.starts_with(&header[..header.len().min(MAGIC.len())]) {
            let cause = format!("this is not a morphcut {wanted} file");
            return Err(Error::model(cause, "check the path"));
        }
        if self.size() < HEADER_BYTES + TRAILER_BYTES {
            return Err(truncated(self.size()));
        }
        let found = String::from_utf8_lossy(&header[8..20]);
        if found.trim_end() != wanted {
            let found = crate::quote(found.trim_end());
            let cause = format!("this is a morphcut {found} file, not a `{wanted}` file");
            return Err(Error::model(cause, "check the path"));
        }
        let version = number(&header[20..]);
        if version > kind.version {
            let cause = format!(
                "this {wanted} file is from a newer morphcut: it has format version {version}, \
                 and this one reads up to {}",
                kind.version
            );
            return Err(Error::model(cause, "upgrade morphcut"));
        }
        Ok(version)
    }

    fn read_table(&self) -> Result<Vec<Range<usize>>> {
        let trailer = self.size() - TRAILER_BYTES;
        let end = self.part(trailer..self.size())?;
        if !end.ends_with(END_MAGIC) {
            return Err(truncated(self.size()));
        }
        let checksum = self.checksum(trailer + 4);
        if checksum.map_err(|e| Error::reading(&self.name, &e))? != number(&end[4..]) {
            return Err(damaged("its checksum is wrong"));
        }
        let count = number(&end) as usize;
        if count > MAX_SECTIONS || HEADER_BYTES + 8 * count > trailer {
            return Err(self.malformed());
        }
        let table = trailer - 8 * count;
        let mut start = HEADER_BYTES;
        let lengths = self.part(table..trailer)?;
        let ranges = lengths.as_chunks().0.iter().map(|&length| {
            let length = usize::try_from(u64::from_le_bytes(length)).ok()?;
            let end = start.checked_add(length).filter(|&end| end <= table)?;
            Some(std::mem::replace(&mut start, end)..end)
        });
        let ranges: Option<_> = ranges.collect();
        ranges.ok_or_else(|| self.malformed())
    }

    /// The checksum of the first `length` bytes, taken in pieces on all threads.
    fn checksum(&self, length: usize) -> io::Result<u32> {
        let piece = |buffer: &mut Vec<u8>, index: usize| {
            let range = index * CHECKED_PIECE..length.min((index + 1) * CHECKED_PIECE);
            let mut hasher = crc32fast::Hasher::new();
            if let Contents::Memory(bytes) = &self.contents {
                hasher.update(&bytes[range]);
            } else {
                buffer.resize(range.len(), 0);
                self.reader(range).read_exact(buffer)?;
                hasher.update(buffer);
            }
            Ok(hasher)
        };
        let pieces = (0..length.div_ceil(CHECKED_PIECE)).into_par_iter();
        let whole = pieces.map_init(Vec::new, piece).try_reduce(
            crc32fast::Hasher::new,
            |mut first, second| {
                first.combine(&second);
                Ok(first)
            },
        );
        whole.map(crc32fast::Hasher::finalize)
    }
}

fn read_start(source: &Source) -> Result<(Box<dyn Read + Send>, Vec<u8>)> {
    let mut input = source.decompressed()?;
    let mut start = Vec::new();
    let mut header = input.by_ref().take(HEADER_BYTES as u64 - 4);
    let read = header.read_to_end(&mut start);
    read.map_err(|error| Error::reading(source.name(), &error))?;
    Ok((input, start))
}

fn number(bytes: &[u8]) -> u32 {
    u32::from_le_bytes(bytes.as_chunks().0[0])
}

/// The file and its size, if `source` is a container that is not compressed.
fn plain_file(source: &Source) -> Result<Option<(File, usize)>> {
    let Some(file) = source.as_file() else {
        return Ok(None);
    };
    let open = || {
        let file = file?;
        let mut start = Vec::new();
        let mut magic = Positioned::new(&file, 0).take(MAGIC.len() as u64);
        magic.read_to_end(&mut start)?;
        let size = usize::try_from(file.metadata()?.len()).map_err(io::Error::other)?;
        Ok((start == MAGIC).then_some((file, size)))
    };
    open().map_err(|error| Error::reading(source.name(), &error))
}

fn load(source: &Source) -> Result<Bytes> {
    let failed = |error: io::Error| Error::reading(source.name(), &error);
    if let Some((file, size)) = plain_file(source)? {
        let mut copy = memmap2::MmapMut::map_anon(size).map_err(failed)?;
        // Weights are looked up at random, which large pages make quicker. It is only a hint.
        #[cfg(target_os = "linux")]
        let _ = copy.advise(memmap2::Advice::HugePage);
        let read = |(index, piece): (usize, &mut [u8])| {
            Positioned::new(&file, (index * READ_PIECE) as u64).read_exact(piece)
        };
        let pieces = copy.par_chunks_mut(READ_PIECE).enumerate();
        pieces.try_for_each(read).map_err(failed)?;
        return Ok(Bytes::new(copy));
    }
    let source = &source.rereadable(&Budget::default())?;
    let (input, mut bytes) = read_start(source)?;
    if bytes.starts_with(MAGIC) {
        let mut input = input.take(allowance(source.stored_bytes()));
        input.read_to_end(&mut bytes).map_err(failed)?;
        if input.limit() == 0 {
            return Err(swollen(source));
        }
    }
    Ok(Bytes::new(bytes))
}

/// Whether `bytes` start as a container does. One inside another must, or it would be unpacked
/// as a compressed file, and each level would multiply the [`allowance`].
pub fn is_bare(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC)
}

/// The most that `packed` compressed bytes of a model may unpack to.
pub fn allowance(packed: u64) -> u64 {
    FREE_BYTES + MAX_RATIO * packed
}

/// What a zstd frame holds, unless it is malformed or passes its [`allowance`].
pub fn unpack(frame: &[u8]) -> Option<Vec<u8>> {
    let size = zstd::zstd_safe::get_frame_content_size(frame).ok()??;
    let size = Some(size).filter(|&size| size <= allowance(frame.len() as u64))?;
    zstd::bulk::decompress(frame, size as usize).ok()
}

/// The error for a compressed model that passes its [`allowance`].
pub fn swollen(source: &Source) -> Error {
    let cause = format!("the model passes the limit of {MAX_RATIO} times its compressed size");
    Error::model(cause, "if you trust the file, unpack it first").in_file(source.name())
}

const RESTORE: &str = "copy it again from the original, or train it again";

fn truncated(size: usize) -> Error {
    let cause = format!("the file is truncated: it stops after {size} bytes");
    Error::model(cause, RESTORE)
}

fn damaged(why: &str) -> Error {
    Error::model(format!("the file is damaged: {why}"), RESTORE)
}
