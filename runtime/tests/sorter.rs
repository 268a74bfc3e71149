//! The sorter, against sorting in memory.

use morphcut_runtime::Budget;
use morphcut_runtime::sorter::{MAX_RECORD_BYTES, Sorter};
use rayon::prelude::*;

/// Few letters, zeros among them, so that records repeat and share long starts.
fn records(count: u64) -> Vec<Vec<u8>> {
    let record = |number: u64| {
        let bits = number.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let length = [bits as usize >> 59, MAX_RECORD_BYTES][usize::from(number == 7)];
        let letter = |at: usize| if at % 4 == 3 { bits >> (at % 50) } else { 0 } as u8 % 3;
        (0..length).map(letter).collect()
    };
    (0..count).map(record).collect()
}

#[test]
fn any_budget_gives_the_order_of_the_bytes() {
    for (count, memory, spills) in [(0, 1, false), (30_000, 1, true), (30_000, 1 << 28, false)] {
        let (mut records, sorter) = (records(count), Sorter::new(&Budget::default(), memory));
        records.par_chunks(1000).for_each(|chunk| {
            let fed = sorter.feed(|feed| chunk.iter().try_for_each(|record| feed.push(record)));
            fed.unwrap();
        });
        let sorted = sorter.finish().unwrap();
        assert_eq!((sorted.records(), sorted.disk_bytes() > 0), (count, spills));
        records.sort();
        let mut merge = sorted.read().unwrap();
        let unmoved = merge.clone();
        for record in &records {
            assert_eq!(merge.peek(), Some(&record[..]));
            merge.advance().unwrap();
        }
        assert_eq!(merge.peek(), None);
        assert_eq!(unmoved.peek(), records.first().map(Vec::as_slice));
    }
}
