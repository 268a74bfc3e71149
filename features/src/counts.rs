//! Counting features in hash partitions that spill to disk.

use crate::{FeatureKey, Order};
use morphcut_runtime::parallel::{indices, lock, map_in_order};
use morphcut_runtime::store::{ReadBuffer, Store};
use morphcut_runtime::{Budget, Result};
use std::sync::Mutex;

const PARTITIONS: usize = 256;
const FIRST_MERGE_AT: usize = 2048;
/// Counts from here up share the histogram's last cell.
pub(crate) const TOP_COUNT: u32 = 1 << 14;
const BUFFER_PERCENT: u64 = 35;
const TOTALS_PERCENT: u64 = 10;

/// How often a feature occurs, and the first block in which it does.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Tally {
    pub key: FeatureKey,
    pub count: u32,
    pub block: u32,
}

/// Takes tallies from any thread in any order, with the same totals.
pub(crate) struct Counter {
    partitions: Vec<Mutex<Partition>>,
    spills: Mutex<Store>,
    capacity: usize,
}

#[derive(Default)]
struct Partition {
    tallies: Vec<Tally>,
    merge_at: usize,
    spills: Vec<usize>,
}

/// The totals, in key order, of all but the node features that occur once.
pub(crate) struct Totals {
    pub partitions: Store,
    /// For each order, how many features have each count.
    pub histogram: [Vec<u64>; 2],
}

impl Counter {
    pub fn new(budget: &Budget) -> Self {
        Self {
            partitions: (0..PARTITIONS).map(|_| Mutex::default()).collect(),
            spills: Mutex::new(Store::new(budget, 0)),
            capacity: (budget.share(BUFFER_PERCENT) / PARTITIONS / size_of::<Tally>()).max(256),
        }
    }

    /// Adds one block's tallies. `by_partition` is the calling thread's buffer for them.
    pub fn add(
        &self,
        tallies: impl Iterator<Item = Tally>,
        by_partition: &mut Vec<Vec<Tally>>,
    ) -> Result<()> {
        by_partition.resize(PARTITIONS, Vec::new());
        for tally in tallies {
            by_partition[tally.key.bucket(PARTITIONS)].push(tally);
        }
        // Threads that waited for each other's merges would fall into step and stay there.
        let mut busy = Vec::new();
        for (partition, group) in self.partitions.iter().zip(by_partition) {
            match partition.try_lock() {
                Ok(mut partition) => self.take_in(&mut partition, group)?,
                Err(_) => busy.push((partition, group)),
            }
        }
        let mut busy = busy.into_iter();
        busy.try_for_each(|(partition, group)| self.take_in(&mut lock(partition), group))
    }

    fn take_in(&self, partition: &mut Partition, group: &mut Vec<Tally>) -> Result<()> {
        if partition.tallies.len() + group.len() > partition.merge_at {
            merge(&mut partition.tallies);
            if 2 * partition.tallies.len() > self.capacity {
                let mut spills = lock(&self.spills);
                partition.spills.push(spills.len());
                spills.push(bytemuck::cast_slice(&partition.tallies))?;
                partition.tallies.clear();
            }
            let wanted = (2 * partition.tallies.len()).max(FIRST_MERGE_AT);
            partition.merge_at = wanted.max(partition.merge_at).min(self.capacity);
            partition
                .tallies
                .reserve_exact(partition.merge_at - partition.tallies.len());
        }
        partition.tallies.append(group);
        Ok(())
    }

    /// The totals, and the bytes that had spilled on the way.
    pub fn finish(self, budget: &Budget) -> Result<(Totals, u64)> {
        let spills = lock(&self.spills);
        let mut totals = Totals {
            partitions: Store::new(budget, TOTALS_PERCENT),
            histogram: [0, 1].map(|_| vec![0; TOP_COUNT as usize + 1]),
        };
        let total = |buffer: &mut ReadBuffer, index: usize| {
            let mut partition = std::mem::take(&mut *lock(&self.partitions[index]));
            for &spill in &partition.spills {
                let spilled = bytemuck::cast_slice(spills.get(spill, buffer)?);
                partition.tallies.extend_from_slice(spilled);
                merge(&mut partition.tallies);
            }
            let mut tallies = partition.tallies;
            merge(&mut tallies);
            let all = tallies.len();
            tallies.retain(|tally| tally.count > 1 || tally.key.order() == Order::Edge);
            Ok((all - tallies.len(), tallies))
        };
        map_in_order(indices(PARTITIONS), total, |(singletons, tallies)| {
            totals.histogram[Order::Node as usize][1] += singletons as u64;
            for tally in &tallies {
                totals.histogram[tally.key.order() as usize]
                    [tally.count.min(TOP_COUNT) as usize] += 1;
            }
            totals.partitions.push(bytemuck::cast_slice(&tallies))
        })?;
        Ok((totals, spills.disk_bytes()))
    }
}

/// Sorts tallies and sums those of one key.
fn merge(tallies: &mut Vec<Tally>) {
    // The stable sort makes use of the part that is in order from the last merge.
    tallies.sort_by_key(|tally| tally.key);
    tallies.dedup_by(|next, kept| {
        let same = next.key == kept.key;
        if same {
            kept.count = kept.count.saturating_add(next.count);
            kept.block = kept.block.min(next.block);
        }
        same
    });
}
