//! The CRF's weights: looking them up, listing them, and putting them together.

use morphcut_features::key_table::{KeyTable, KeyTableWriter};
use morphcut_features::{FeatureKey, Order, Templates, Widths};
use morphcut_runtime::container::Bytes;
use morphcut_runtime::{Error, Result};
use rayon::slice::ParallelSliceMut;
use std::io::{BufRead, BufReader, Read};

/// No feature's name is longer, since training limits the length of a word.
const MAX_NAME_BYTES: u64 = 64 << 20;
/// All the names unpack to that much at most, and this many times their packed size besides.
const NAMES_RATIO: u64 = 1000;

/// A linear-chain CRF, used straight from the bytes of its file.
/// The perceptron and the context-free tagger are CRFs whose weights were found in other ways.
pub struct Crf {
    pub(crate) templates: Templates,
    pub(crate) widths: Widths,
    /// From a key to its row; or to the weight itself, where a row has only one.
    pub(crate) table: Bytes,
    /// The table as its file has it, if that is [packed](crate::packing).
    pub(crate) packed_table: Option<Bytes>,
    /// The rows of each order, as `f32`.
    pub(crate) rows: [Bytes; 2],
    /// zstd frames of the features' names, one a line.
    pub(crate) names: Bytes,
}

/// The CRF's bytes, resolved once for many look-ups.
#[derive(Clone, Copy)]
pub struct Weights<'a> {
    pub(crate) table: KeyTable<'a>,
    pub(crate) rows: [&'a [[u8; 4]]; 2],
    pub(crate) widths: Widths,
}

impl<'a> Weights<'a> {
    /// The weights of a feature, if the model has it.
    #[inline]
    pub fn of(&self, key: FeatureKey) -> Option<impl Iterator<Item = f32> + use<'a>> {
        let value = self.table.get(key)?;
        let (inline, row) = match self.widths.of(key.order()) {
            1 => (Some(f32::from_bits(value)), &[][..]),
            _ => (None, self.row(key.order(), value)?),
        };
        Some(
            inline
                .into_iter()
                .chain(row.iter().map(|&bytes| f32::from_le_bytes(bytes))),
        )
    }

    #[inline]
    pub(crate) fn row(&self, order: Order, row: u32) -> Option<&'a [[u8; 4]]> {
        let width = self.widths.of(order);
        self.rows[order as usize]
            .get(row as usize * width..)?
            .get(..width)
    }
}

impl Crf {
    /// Its templates.
    pub fn templates(&self) -> &Templates {
        &self.templates
    }

    /// Its weights.
    pub fn weights(&self) -> Weights<'_> {
        Weights {
            table: match self.packed_table {
                Some(_) => KeyTable::of_short_keys(&self.table),
                None => KeyTable::new(&self.table),
            },
            rows: self.rows.each_ref().map(|rows| rows.as_chunks().0),
            widths: self.widths,
        }
    }

    /// Calls `visit` with each feature's name and its row of weights.
    pub fn for_each_feature(
        &self,
        mut visit: impl FnMut(&str, &[f32]) -> Result<()>,
    ) -> Result<()> {
        let weights = self.weights();
        let mut row = Vec::new();
        // A few packed bytes could otherwise repeat one name for hours.
        let mut names_left = weights.table.capacity();
        let mut bytes_left = MAX_NAME_BYTES + NAMES_RATIO * self.names.len() as u64;
        for_each_name(&self.names, |name| {
            names_left = names_left.checked_sub(1).ok_or_else(damaged_names)?;
            bytes_left = bytes_left
                .checked_sub(name.len() as u64)
                .ok_or_else(damaged_names)?;
            row.clear();
            row.extend(weights.of(FeatureKey::of(name)).ok_or_else(damaged_names)?);
            visit(name, &row)
        })
    }
}

/// Calls `visit` with each line of some zstd frames.
pub fn for_each_name(frames: &[u8], mut visit: impl FnMut(&str) -> Result<()>) -> Result<()> {
    if frames.is_empty() {
        return Ok(());
    }
    let decoder = zstd::Decoder::with_buffer(frames).map_err(|_| damaged_names())?;
    let mut reader = BufReader::new(decoder);
    let mut line = String::new();
    loop {
        line.clear();
        match reader.by_ref().take(MAX_NAME_BYTES).read_line(&mut line) {
            Ok(0) => return Ok(()),
            Ok(_) => visit(line.strip_suffix('\n').ok_or_else(damaged_names)?)?,
            Err(_) => return Err(damaged_names()),
        }
    }
}

fn damaged_names() -> Error {
    Error::model("the model's feature names are malformed", "train it again")
}

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Entry {
    key: FeatureKey,
    value: u32,
}

/// Puts a [`Crf`] together.
pub struct CrfBuilder {
    widths: Widths,
    entries: Vec<Entry>,
    rows: [Vec<u8>; 2],
    frames: Vec<u8>,
    unpacked_names: String,
}

impl CrfBuilder {
    /// A builder with room for `features` features.
    pub fn new(labels: usize, features: usize) -> Self {
        Self {
            widths: Widths::new(labels),
            entries: Vec::with_capacity(features),
            rows: Default::default(),
            frames: Vec::new(),
            unpacked_names: String::new(),
        }
    }

    /// Stores a row of weights, and returns the value by which features name it.
    pub fn add_row(&mut self, order: Order, weights: &[f32]) -> u32 {
        if let [only] = weights {
            return only.to_bits();
        }
        let rows = &mut self.rows[order as usize];
        let row = rows.len() / size_of_val(weights);
        rows.extend(weights.iter().flat_map(|weight| weight.to_le_bytes()));
        row as u32
    }

    /// Adds a feature, whose name must be added too.
    pub fn add_key(&mut self, key: FeatureKey, value: u32) {
        self.entries.push(Entry { key, value });
    }

    /// Adds a zstd frame of names, one a line.
    pub fn add_packed_names(&mut self, frame: &[u8]) {
        self.frames.extend_from_slice(frame);
    }

    /// Adds one name.
    pub fn add_name(&mut self, name: &str) {
        self.unpacked_names.extend([name, "\n"]);
        if self.unpacked_names.len() > 1 << 20 {
            self.pack_names();
        }
    }

    /// Adds a feature with its name and a row of its own.
    pub fn add_feature(&mut self, name: &str, weights: &[f32]) {
        let key = FeatureKey::of(name);
        let value = self.add_row(key.order(), weights);
        self.add_key(key, value);
        self.add_name(name);
    }

    /// How many features it has.
    pub fn features(&self) -> u64 {
        self.entries.len() as u64
    }

    /// The CRF.
    pub fn finish(mut self, templates: Templates) -> Crf {
        self.pack_names();
        self.entries
            .par_sort_unstable_by_key(|entry| (entry.key, entry.value));
        let mut table = KeyTableWriter::new(self.entries.len());
        for entry in self.entries {
            table.push(entry.key, entry.value);
        }
        Crf {
            templates,
            widths: self.widths,
            table: Bytes::new(table.finish()),
            packed_table: None,
            rows: self.rows.map(Bytes::new),
            names: Bytes::new(self.frames),
        }
    }

    fn pack_names(&mut self) {
        if !self.unpacked_names.is_empty() {
            let names = std::mem::take(&mut self.unpacked_names);
            let packed = zstd::stream::copy_encode(names.as_bytes(), &mut self.frames, 1);
            packed.expect("compressing from memory to memory cannot fail");
        }
    }
}
