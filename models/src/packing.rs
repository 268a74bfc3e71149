//! The packed form of a two-label CRF's key table, in about 5 bytes a feature instead of 18.
//!
//! Keys keep 40 bits, and weights 8 significant ones. The bytes are eight of 0xff, which no plain
//! table starts with, and then a zstd frame: each entry's distance from the key before it and
//! its weight as a bfloat16. An edge feature has its row there instead.

use crate::crf::Crf;
use half::bf16;
use morphcut_features::key_table::{KeyTable, KeyTableWriter};
use morphcut_features::{FeatureKey, Order};
use morphcut_runtime::container::{self, Bytes};

const MARK: [u8; 8] = [0xff; 8];
const GAP_BYTES: usize = 5;
/// Like bytes stand together, so that each place is compressed by its own frequencies.
const PLANES: usize = GAP_BYTES + 2;
const TABLE_LEVEL: i32 = 1;
const NAMES_LEVEL: i32 = 3;

impl Crf {
    /// The same CRF as a packed table holds it, unless it has more than two labels.
    pub fn packed(&self) -> Option<Self> {
        let edge_rows = self.rows[Order::Edge as usize].len() / 4 / self.widths.edge;
        if self.widths.edge != 4 || edge_rows > usize::from(u16::MAX) {
            return None;
        }
        let names = zstd::stream::decode_all(&*self.names).ok()?;
        let stored = pack(self.weights().table);
        Some(Self {
            templates: self.templates.clone(),
            widths: self.widths,
            table: unpack(&stored)?,
            packed_table: Some(Bytes::new(stored)),
            rows: self.rows.clone(),
            names: Bytes::new(zstd::bulk::compress(&names, NAMES_LEVEL).ok()?),
        })
    }
}

/// Whether a stored table is packed.
pub(crate) fn is_packed(stored: &[u8]) -> bool {
    stored.starts_with(&MARK)
}

/// The nearest bfloat16. A tie goes away from zero, as in every stored model: setting the last bit
/// makes it no tie.
pub(crate) fn rounded(weight: f32) -> bf16 {
    bf16::from_f32(f32::from_bits(weight.to_bits() | 1))
}

/// The stored form of a table.
fn pack(table: KeyTable<'_>) -> Vec<u8> {
    let mut entries: Vec<(u64, u16)> = table
        .entries()
        .map(|(key, value)| match key.order() {
            Order::Node => (key.short(), rounded(f32::from_bits(value)).to_bits()),
            Order::Edge => (key.short(), value as u16),
        })
        .collect();
    // Keys that differ only in their dropped bits fall together, or change places.
    entries.sort_unstable();
    entries.dedup_by_key(|entry| entry.0);
    let mut planes = <[Vec<u8>; PLANES]>::default();
    let mut last = 0;
    for (key, value) in entries {
        let gap = key - std::mem::replace(&mut last, key);
        let bytes = (gap | u64::from(value) << (8 * GAP_BYTES)).to_le_bytes();
        (planes.iter_mut().zip(bytes)).for_each(|(plane, byte)| plane.push(byte));
    }
    let frame = zstd::bulk::compress(&planes.concat(), TABLE_LEVEL);
    [
        &MARK[..],
        &frame.expect("compressing in memory cannot fail"),
    ]
    .concat()
}

/// The plain table that a packed one stands for, unless it is malformed.
pub(crate) fn unpack(stored: &[u8]) -> Option<Bytes> {
    let planes = container::unpack(stored.strip_prefix(&MARK)?)?;
    let count = planes.len() / PLANES;
    let mut table = KeyTableWriter::new(count);
    let mut short = 0;
    for index in 0..count {
        let number = |places: std::ops::Range<usize>| {
            let bytes = places.rev().map(|plane| planes[plane * count + index]);
            bytes.fold(0, |number, byte| number << 8 | u64::from(byte))
        };
        short += number(0..GAP_BYTES);
        let key = FeatureKey::from_short(short)?;
        let value = number(GAP_BYTES..PLANES);
        let shift = if key.order() == Order::Node { 16 } else { 0 };
        table.push(key, (value as u32) << shift);
    }
    Some(Bytes::new(table.finish()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crf::CrfBuilder;
    use morphcut_features::Templates;
    use morphcut_runtime::Source;

    #[test]
    fn a_tie_rounds_away_from_zero() {
        let tie = 1.0 + 1.0 / 256.0f32;
        let found = [0.0, tie.next_down(), tie, -tie].map(|weight| rounded(weight).to_f32());
        assert_eq!(found, [0.0, 1.0, 1.0078125, -1.0078125]);
    }

    #[test]
    fn a_packed_table_has_every_weight_to_eight_bits_and_no_other() {
        let weight = |index: u32| (index as f32 - 2500.5) / 777.0;
        let mut builder = CrfBuilder::new(2, 0);
        (0..5000).for_each(|index| builder.add_feature(&format!("U{index}"), &[weight(index)]));
        builder.add_feature("B0", &[0.1, 0.2, 0.3, 0.4]);
        builder.add_feature("B1", &[0.5, 0.6, 0.7, 0.8]);
        let templates = Templates::read(&Source::memory("", "U")).unwrap();
        let packed = builder.finish(templates).packed().unwrap();
        let of = |name: &str| -> Option<Vec<f32>> {
            Some(packed.weights().of(FeatureKey::of(name))?.collect())
        };
        for index in 0..5000 {
            let found = of(&format!("U{index}")).unwrap()[0];
            assert!((found / weight(index) - 1.0).abs() <= 1.0 / 256.0);
            assert_eq!(of(&format!("U-{index}")), None);
        }
        assert_eq!(of("B1").unwrap(), [0.5, 0.6, 0.7, 0.8]);
        let stored = packed.packed_table.clone().unwrap();
        assert!(stored.len() < 6 * 5000);
        assert_eq!(*unpack(&stored).unwrap(), *packed.table);
        assert!(unpack(&stored[..stored.len() - 1]).is_none());
    }
}
