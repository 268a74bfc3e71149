//! Precision, recall and F1.

use serde::Serialize;
use std::ops::AddAssign;

/// `part / whole`, or 0 where there is no whole.
pub fn ratio(part: u64, whole: u64) -> f64 {
    if whole == 0 {
        0.0
    } else {
        part as f64 / whole as f64
    }
}

/// How many things were expected, how many were found, and how many were both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Matches {
    /// How many the gold data has.
    pub gold: u64,
    /// How many the output has.
    pub found: u64,
    /// How many are in both.
    pub right: u64,
}

/// Precision, recall and their harmonic mean, each from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Rates {
    /// The share of what was found that is right.
    pub precision: f64,
    /// The share of what is right that was found.
    pub recall: f64,
    /// Their harmonic mean.
    pub f1: f64,
}

impl Matches {
    /// Compares two sorted lists without repeats.
    pub fn between<T: Ord>(gold: &[T], found: &[T]) -> Self {
        let right = found.iter().filter(|item| gold.binary_search(item).is_ok());
        Self {
            gold: gold.len() as u64,
            found: found.len() as u64,
            right: right.count() as u64,
        }
    }

    /// The precision, recall and F1 of these counts.
    pub fn rates(self) -> Rates {
        Rates {
            precision: ratio(self.right, self.found),
            recall: ratio(self.right, self.gold),
            f1: ratio(2 * self.right, self.gold + self.found),
        }
    }
}

impl AddAssign for Matches {
    fn add_assign(&mut self, other: Self) {
        self.gold += other.gold;
        self.found += other.found;
        self.right += other.right;
    }
}
