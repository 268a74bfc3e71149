//! How often each source term was linked with each target term: one table for both directions.
//!
//! Each source term has a hash table of its own, so a sentence touches few cache lines. A lookup
//! reads one bucket and has no branch to mispredict. The price is that a ninth pair in a bucket
//! is dropped: that is the lightest one, and about one pair in five hundred.

use super::vocabulary::{Term, UNKNOWN};
use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;
use wide::i32x8;

const SLOTS: usize = 8;
const PAIRS_PER_BUCKET: usize = 3;

/// A pair of terms with its weight.
#[derive(Clone, Copy)]
pub struct Entry {
    pub terms: [Term; 2],
    pub weight: f32,
}

/// One cache line. A free slot is [`UNKNOWN`] with no weight.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Bucket {
    pub targets: [Term; SLOTS],
    pub weights: [f32; SLOTS],
}

pub struct Lexicon {
    /// Where each source term's buckets start, and where the last one's end.
    pub starts: Vec<u32>,
    pub buckets: Vec<Bucket>,
}

/// The pairs of one source term.
#[derive(Clone, Copy)]
pub struct Row<'a>(&'a [Bucket]);

impl Lexicon {
    /// A table of distinct `entries`, whose source terms are below `source_terms`.
    pub fn new(source_terms: usize, mut entries: Vec<Entry>) -> Self {
        entries.par_sort_unstable_by_key(|entry| {
            let heaviest_first = !entry.weight.to_bits();
            (entry.terms[0], heaviest_first, entry.terms[1])
        });
        let rows = || entries.chunk_by(|a, b| a.terms[0] == b.terms[0]);
        let mut starts = vec![0; source_terms + 1];
        for row in rows() {
            starts[row[0].terms[0] as usize + 1] = row.len().div_ceil(PAIRS_PER_BUCKET) as u32;
        }
        for term in 0..source_terms {
            starts[term + 1] += starts[term];
        }
        let mut buckets = vec![Bucket::zeroed(); starts[source_terms] as usize];
        for entry in &entries {
            let [source, target] = entry.terms;
            let [start, end] = [source, source + 1].map(|term| starts[term as usize] as usize);
            let bucket = &mut buckets[start + place(target, end - start)];
            if let Some(slot) = bucket.targets.iter().position(|&term| term == UNKNOWN) {
                bucket.targets[slot] = target;
                bucket.weights[slot] = entry.weight;
            }
        }
        Self { starts, buckets }
    }

    /// How many pairs it holds.
    pub fn pairs(&self) -> usize {
        let slots = self.buckets.iter().flat_map(|bucket| bucket.targets);
        slots.filter(|&term| term != UNKNOWN).count()
    }

    #[inline(always)]
    pub fn row(&self, source: Term) -> Row<'_> {
        let source = source as usize;
        Row(&self.buckets[self.starts[source] as usize..self.starts[source + 1] as usize])
    }
}

impl<'a> Row<'a> {
    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    /// The bucket that would hold the pair with `target`. The row must not be empty.
    #[inline(always)]
    pub fn bucket(self, target: Term) -> &'a Bucket {
        &self.0[place(target, self.0.len())]
    }
}

impl Bucket {
    /// The weight of the pair with `target`, or 0.
    #[inline(always)]
    pub fn weight(&self, target: Term) -> f32 {
        // Left to itself, the compiler compares the slots one by one, and branches on each.
        let [targets, weights]: &[i32x8; 2] = bytemuck::must_cast_ref(self);
        let matching = targets.simd_eq(i32x8::splat(target as i32));
        f32::from_bits((matching & *weights).reduce_add() as u32)
    }
}

#[inline(always)]
fn place(target: Term, buckets: usize) -> usize {
    ((u64::from(target.wrapping_mul(0x9e37_79b1)) * buckets as u64) >> 32) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crowded_bucket_keeps_its_heaviest_pairs() {
        let crowd: Vec<Term> = (1..).filter(|&term| place(term, 3) == 0).take(9).collect();
        let entries = crowd.iter().map(|&target| Entry {
            terms: [2, target],
            weight: target as f32,
        });
        let lexicon = Lexicon::new(3, entries.collect());
        let row = lexicon.row(2);
        let weight = |term| row.bucket(term).weight(term);
        assert_eq!(weight(crowd[0]), 0.0);
        assert!(crowd[1..].iter().all(|&term| weight(term) == term as f32));
        assert!(lexicon.row(1).is_empty());
    }
}
