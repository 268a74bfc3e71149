//! The key, row and name of every kept feature, set aside until the model is written.

use crate::FeatureKey;
use morphcut_runtime::store::{ReadBuffer, Store, pack, unpack};
use morphcut_runtime::{Budget, Result};

const LIST_PERCENT: u64 = 3;
const NAMES_ZSTD: i32 = -1;

/// A kept feature and its row of weights, which it may share with the rest of its group.
#[derive(Clone, Copy, Debug)]
pub struct Feature {
    /// The hash of the feature's text.
    pub key: FeatureKey,
    /// Its row among those of its order.
    pub row: usize,
}

/// The features that first occur in one block.
#[derive(Default)]
pub(crate) struct Page {
    keys: Vec<FeatureKey>,
    /// For each feature, 2r if it has the shared row r, or 2g + 1 if it is in the block's group g.
    places: Vec<u64>,
    /// One name a line.
    pub names: String,
}

impl Page {
    pub fn add_shared(&mut self, key: FeatureKey, row: u32) {
        self.keys.push(key);
        self.places.push(2 * u64::from(row));
    }

    pub fn add_grouped(&mut self, key: FeatureKey, group: u32) {
        self.keys.push(key);
        self.places.push(2 * u64::from(group) + 1);
    }

    /// The stored form. The page is left empty.
    pub fn take_record(&mut self) -> std::io::Result<Vec<u8>> {
        let mut record = Vec::new();
        pack(&self.keys, &mut record);
        pack(&self.places, &mut record);
        pack(
            &zstd::bulk::compress(self.names.as_bytes(), NAMES_ZSTD)?,
            &mut record,
        );
        self.keys.clear();
        self.places.clear();
        self.names.clear();
        Ok(record)
    }
}

/// Every kept feature, once.
pub struct FeatureList {
    pub(crate) pages: Store,
    /// The row of each block's first group, and the end of the last block's.
    pub(crate) group_starts: Vec<usize>,
}

impl FeatureList {
    pub(crate) fn new(budget: &Budget, shared_rows: usize) -> Self {
        Self {
            pages: Store::new(budget, LIST_PERCENT),
            group_starts: vec![shared_rows],
        }
    }

    /// Calls `visit` with each page's features, and a zstd frame of their names, one a line.
    pub fn for_each_page(
        &self,
        mut visit: impl FnMut(&[Feature], &[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut buffer = ReadBuffer::default();
        let mut features = Vec::new();
        for index in 0..self.pages.len() {
            let record = &mut self.pages.get(index, &mut buffer)?;
            let (keys, places): (&[FeatureKey], &[u64]) = (unpack(record), unpack(record));
            features.clear();
            features.extend(keys.iter().zip(places).map(|(&key, &place)| Feature {
                key,
                row: (place / 2) as usize + (place % 2) as usize * self.group_starts[index],
            }));
            visit(&features, unpack(record))?;
        }
        Ok(())
    }
}
