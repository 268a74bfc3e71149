//! A list of records that stays in memory while it is small and spills to disk after.

use crate::container::{Container, ContainerWriter};
use crate::positioned::Positioned;
use crate::values::{SCRATCH_LEVEL, Values};
use crate::{Budget, Result, Source};
use bytemuck::Pod;
use std::fs::File;
use std::io::{Read, Write};
use std::ops::Range;

/// If the disk has room, a store keeps at most this much in memory. The system's file cache is as
/// fast, and gives way when another program needs the memory.
const MOST_IN_MEMORY: usize = 384 << 20;

/// Records of bytes, appended by one thread and then read by many.
pub struct Store {
    budget: Budget,
    memory_left: usize,
    records: Vec<Record>,
    file: Option<File>,
    disk_bytes: u64,
}

enum Record {
    Memory { words: Vec<u64>, length: usize },
    Disk { offset: u64, length: usize },
}

/// A thread's buffer for a record read from disk.
#[derive(Default)]
pub struct ReadBuffer(Vec<u64>);

impl Store {
    /// A store that keeps at most `percent` of the budget in memory.
    pub fn new(budget: &Budget, percent: u64) -> Self {
        let share = budget.share(percent);
        let can_spare = share > MOST_IN_MEMORY && budget.require_scratch(budget.memory).is_ok();
        Self {
            budget: budget.clone(),
            memory_left: if can_spare { MOST_IN_MEMORY } else { share },
            records: Vec::new(),
            file: None,
            disk_bytes: 0,
        }
    }

    /// Appends a record.
    pub fn push(&mut self, bytes: &[u8]) -> Result<()> {
        self.budget.proceed()?;
        let length = bytes.len();
        if length <= self.memory_left {
            self.memory_left -= length;
            let mut words = vec![0; length.div_ceil(8)];
            bytemuck::cast_slice_mut(&mut words)[..length].copy_from_slice(bytes);
            self.records.push(Record::Memory { words, length });
            return Ok(());
        }
        let file = match &mut self.file {
            Some(file) => file,
            empty => empty.insert(self.budget.scratch_file()?),
        };
        file.write_all(bytes)
            .map_err(|error| self.budget.scratch_error(&error))?;
        let offset = self.disk_bytes;
        self.records.push(Record::Disk { offset, length });
        self.disk_bytes += length as u64;
        Ok(())
    }

    /// Record `index`, aligned to 8 bytes so that it can be cast to numbers.
    pub fn get<'a>(&'a self, index: usize, buffer: &'a mut ReadBuffer) -> Result<&'a [u8]> {
        self.budget.proceed()?;
        let (offset, length) = match &self.records[index] {
            Record::Memory { words, length } => return Ok(&bytemuck::cast_slice(words)[..*length]),
            Record::Disk { offset, length } => (*offset, *length),
        };
        if buffer.0.len() * 8 < length {
            buffer.0.resize(length.div_ceil(8), 0);
        }
        let bytes = &mut bytemuck::cast_slice_mut(&mut buffer.0)[..length];
        // Read, not mapped: mapped pages would count against the budget.
        let file = self.file.as_ref().expect("a spilled record has a file");
        let read = Positioned::new(file, offset).read_exact(bytes);
        read.map_err(|error| self.budget.scratch_error(&error))?;
        Ok(bytes)
    }

    /// Record `index`, which [`Values::compressed`] made.
    pub fn values(&self, index: usize) -> Result<Values> {
        let values = Values::decompressed(self.get(index, &mut ReadBuffer::default())?);
        values.map_err(|error| self.budget.scratch_error(&error))
    }

    /// Writes all its records as one section, each after its length.
    pub fn write(&self, file: &mut ContainerWriter<'_>) -> Result<()> {
        let mut buffer = ReadBuffer::default();
        for index in 0..self.len() {
            let record = self.get(index, &mut buffer)?;
            file.append(&(record.len() as u64).to_le_bytes())?;
            file.append(record)?;
        }
        file.end_section();
        Ok(())
    }

    /// Opens what [`Self::write`] wrote, for reading alone. Records in a file stay where they are.
    pub fn read(file: &Container, section: usize, budget: &Budget) -> Result<Self> {
        let mut store = Self::new(budget, 0);
        let in_place = file.file().transpose();
        let in_place = in_place.map_err(|error| budget.scratch_error(&error))?;
        let Range { mut start, end } = file.range(section)?;
        let mut length = [0; 8];
        while file.reader(start..end).read_exact(&mut length).is_ok() {
            start += length.len();
            let length = usize::try_from(u64::from_le_bytes(length)).ok();
            let length = length.filter(|&length| length <= end - start);
            let length = length.ok_or_else(|| file.malformed())?;
            if in_place.is_some() {
                let offset = start as u64;
                store.records.push(Record::Disk { offset, length });
            } else {
                store.push(&file.part(start..start + length)?)?;
            }
            start += length;
        }
        store.file = in_place.or(store.file);
        Ok(store)
    }

    /// How many records there are.
    pub fn len(&self) -> usize {
        self.records.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    /// How much has stayed in memory.
    pub fn memory_bytes(&self) -> u64 {
        let lengths = self.records.iter().map(|record| match record {
            Record::Memory { length, .. } => *length as u64,
            Record::Disk { .. } => 0,
        });
        lengths.sum()
    }

    /// How much has gone to disk.
    pub fn disk_bytes(&self) -> u64 {
        self.disk_bytes
    }
}

/// Appends an array to a record, keeping the next one aligned.
pub fn pack<T: Pod>(values: &[T], record: &mut Vec<u8>) {
    record.extend((size_of_val(values) as u64).to_ne_bytes());
    record.extend_from_slice(bytemuck::cast_slice(values));
    record.resize(record.len().next_multiple_of(8), 0);
}

/// Takes the next array off a record that [`pack`] built and a [`Store`] returned.
pub fn unpack<'a, T: Pod>(record: &mut &'a [u8]) -> &'a [T] {
    let length = bytemuck::pod_read_unaligned::<u64>(&record[..8]) as usize;
    let values = bytemuck::cast_slice(&record[8..8 + length]);
    *record = &record[8 + length.next_multiple_of(8)..];
    values
}

/// Compresses text that will soon be read again, for speed rather than size.
pub fn compress_scratch(text: &str) -> Vec<u8> {
    zstd::bulk::compress(text.as_bytes(), SCRATCH_LEVEL).expect("compressing in memory cannot fail")
}

/// Text that one step writes for the next, in a scratch file.
pub struct ScratchText {
    budget: Budget,
    file: File,
}

impl ScratchText {
    /// An empty text.
    pub fn new(budget: &Budget) -> Result<Self> {
        Ok(Self {
            budget: budget.clone(),
            file: budget.scratch_file()?,
        })
    }

    /// Appends what [`compress_scratch`] gave.
    pub fn append(&mut self, packed: &[u8]) -> Result<()> {
        self.file
            .write_all(packed)
            .map_err(|error| self.budget.scratch_error(&error))
    }

    /// The text, under the name that messages are to give it.
    pub fn into_source(self, name: &str) -> Source {
        Source::scratch(name, self.file)
    }
}
