//! The frozen layers' states of the windows that training has seen, so that later passes skip them.

use crate::matrix::{Matrix, Row};
use morphcut_runtime::store::{ReadBuffer, Store};
use morphcut_runtime::{Budget, Result};
use rustc_hash::FxHashMap;

/// The most scratch space that it takes. States that are not kept are computed again, to the same bits.
const MOST_BYTES: u64 = 8 << 30;

pub struct StateCache {
    budget: Budget,
    states: Store,
    /// The record of each window, by its pieces.
    records: FxHashMap<Box<[u32]>, usize>,
}

impl StateCache {
    pub fn new(budget: &Budget) -> Self {
        Self {
            budget: budget.clone(),
            states: Store::new(budget, 0),
            records: FxHashMap::default(),
        }
    }

    pub fn get(&self, window: &[u32], width: usize) -> Result<Option<Matrix>> {
        let Some(&record) = self.records.get(window) else {
            return Ok(None);
        };
        let mut buffer = ReadBuffer::default();
        let rows: &[Row] = bytemuck::cast_slice(self.states.get(record, &mut buffer)?);
        Ok(Some(Matrix::new([window.len(), width], rows.to_vec())))
    }

    /// Keeps the states, unless the cache would then hold more than the disk has left.
    pub fn add(&mut self, window: &[u32], states: &Matrix) -> Result<()> {
        let taken = self.states.disk_bytes();
        if taken < MOST_BYTES && self.budget.require_scratch(taken + (1 << 26)).is_ok() {
            self.records.insert(window.into(), self.states.len());
            self.states.push(bytemuck::cast_slice(&states.data))?;
        }
        Ok(())
    }
}
