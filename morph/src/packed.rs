//! An analyser's file: a container in which each section is a zstd frame.

use crate::dictionary::Dictionary;
use crate::sequence_model::SequenceModel;
use morphcut_runtime::container::{Container, ContainerWriter, Kind, unpack};
use morphcut_runtime::output::Output;
use morphcut_runtime::{Error, Result, Source};

/// The file of these sections, at a `level` of compression.
pub(crate) fn pack(kind: Kind, level: i32, sections: &[&[u8]]) -> Result<Vec<u8>> {
    Output::collect(|output| {
        let mut writer = ContainerWriter::new(output, kind)?;
        for section in sections {
            let packed = zstd::bulk::compress(section, level);
            writer.section(&packed.map_err(|error| Error::writing(kind.name, &error))?)?;
        }
        writer.finish()
    })
}

/// Packs some sections and, after them, a dictionary. Without one, the file is of version 1.
pub(crate) fn pack_with(
    kind: Kind,
    level: i32,
    sections: &[&[u8]],
    dictionary: &Dictionary,
) -> Result<Vec<u8>> {
    if dictionary.is_empty() {
        pack(Kind { version: 1, ..kind }, level, sections)
    } else {
        pack(kind, level, &[sections, &[&dictionary.to_bytes()]].concat())
    }
}

/// An opened file.
pub(crate) struct Packed(Container);

impl Packed {
    pub fn open(source: &Source, kind: Kind) -> Result<Self> {
        Container::open(source, kind).map(Self)
    }

    pub fn version(&self) -> u32 {
        self.0.version()
    }

    pub fn bytes(&self, index: usize) -> Result<Vec<u8>> {
        unpack(&self.0.section(index)?).ok_or_else(|| self.malformed())
    }

    /// A section of text, as `parse` reads it.
    pub fn parsed<T>(&self, index: usize, parse: impl Fn(&str) -> Option<T>) -> Result<T> {
        let text = String::from_utf8(self.bytes(index)?).ok();
        text.and_then(|text| parse(&text))
            .ok_or_else(|| self.malformed())
    }

    /// A section that is empty, or holds a labeller that reads at most `columns` columns.
    pub fn labeller(&self, index: usize, columns: usize) -> Result<Option<SequenceModel>> {
        match self.bytes(index)? {
            bytes if bytes.is_empty() => Ok(None),
            bytes => SequenceModel::from_bytes(&bytes, columns)
                .map(Some)
                .ok_or_else(|| self.malformed()),
        }
    }

    /// The dictionary in a section, which a file of version 1 lacks.
    pub fn dictionary(&self, index: usize) -> Result<Dictionary> {
        if self.0.version() == 1 {
            return Ok(Dictionary::default());
        }
        Dictionary::from_bytes(&self.bytes(index)?).ok_or_else(|| self.malformed())
    }

    pub fn malformed(&self) -> Error {
        self.0.malformed()
    }
}
