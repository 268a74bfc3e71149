//! The best order that swapping neighbouring spans can reach (Tromble and Eisner, 2009).
//!
//! Every pair of words is parted at exactly one node of a binary tree over the sentence, and is
//! swapped if that node is. So a span's best gain is, over its splits, that of its two parts, plus
//! the gain of all pairs across the split if that is positive. Prefix sums give the last in
//! constant time, and the whole search takes cubic time.

/// The order of `length` words with the greatest sum of `gain(left, right)` over swapped pairs.
pub fn best_order(length: usize, mut gain: impl FnMut(usize, usize) -> f64) -> Vec<usize> {
    let at = |row: usize, column: usize| row * (length + 1) + column;
    let mut sums = vec![0.0; at(length, length) + 1];
    for left in 0..length {
        let mut row = 0.0;
        for right in 0..length {
            row += if left < right { gain(left, right) } else { 0.0 };
            sums[at(left + 1, right + 1)] = sums[at(left, right + 1)] + row;
        }
    }
    let across = |start, split, end| {
        sums[at(split, end)] - sums[at(start, end)] - sums[at(split, split)]
            + sums[at(start, split)]
    };
    let mut best = vec![(0.0, 0); sums.len()];
    for end in 2..=length {
        for start in (0..end - 1).rev() {
            let mut found = (f64::MIN, start + 1);
            for split in start + 1..end {
                let parts = best[at(start, split)].0 + best[at(split, end)].0;
                let total = parts + f64::max(across(start, split, end), 0.0);
                if total > found.0 {
                    found = (total, split);
                }
            }
            best[at(start, end)] = found;
        }
    }
    let mut order = Vec::with_capacity(length);
    let mut pending = vec![(0, length)];
    while let Some((start, end)) = pending.pop() {
        if end - start <= 1 {
            order.extend(start..end);
            continue;
        }
        let split = best[at(start, end)].1;
        // The part pushed last is written first.
        pending.extend(if across(start, split, end) > 0.0 {
            [(start, split), (split, end)]
        } else {
            [(split, end), (start, split)]
        });
    }
    order
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    fn reachable(start: usize, end: usize) -> Vec<Vec<usize>> {
        let mut orders = vec![(start..end).collect()];
        for split in start + 1..end {
            for left in reachable(start, split) {
                for right in reachable(split, end) {
                    orders.extend([[&left[..], &right].concat(), [&right[..], &left].concat()]);
                }
            }
        }
        orders.sort();
        orders.dedup();
        orders
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn no_reachable_order_gains_more(length in 0..7usize, gains in any::<[[i8; 6]; 6]>()) {
            let gain = |left: usize, right: usize| f64::from(gains[left][right]);
            let total = |order: &Vec<usize>| -> i32 {
                let pairs = (0..length).flat_map(|i| (i..length).map(move |j| (order[j], order[i])));
                pairs.filter(|(a, b)| a < b).map(|(a, b)| i32::from(gains[a][b])).sum()
            };
            let found = super::best_order(length, gain);
            let all = reachable(0, length);
            prop_assert!(all.contains(&found));
            prop_assert_eq!(Some(total(&found)), all.iter().map(total).max());
        }
    }
}
