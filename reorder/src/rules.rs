//! The `rules` method (Kholoosi and others, 2017): sequences of tags, each with the order that its links gave it.

use crate::line::MAX_STRETCH;
use crate::places::{UNLINKED, order_of};
use crate::tag;
use morphcut_corpus::Upos;
use rayon::prelude::*;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// A short sequence occurs everywhere, so only an even sample of this many places is consulted.
const MAX_OCCURRENCES: usize = 128;

/// Appends a sequence as rules are stored: its length, its tags and their ranks in the target.
pub fn push_sequence(tags: impl Iterator<Item = Upos>, ranks: &[u8], bytes: &mut Vec<u8>) {
    if (2..=MAX_STRETCH).contains(&ranks.len()) {
        bytes.push(ranks.len() as u8);
        bytes.extend(tags.map(|tag| tag::number(tag) as u8));
        bytes.extend_from_slice(ranks);
    }
}

/// The rest of a stored sequence, from one of its tags.
#[derive(Clone, Copy)]
struct Suffix {
    start: u32,
    length: u8,
    whole_length: u8,
}

#[derive(Default)]
pub struct Rules {
    pub bytes: Vec<u8>,
    /// In order of their tags, so that those which start alike stand together.
    suffixes: Vec<Suffix>,
}

impl Rules {
    /// Indexes what [`push_sequence`] wrote, if that is what `bytes` are.
    pub fn new(bytes: Vec<u8>) -> Option<Self> {
        let mut suffixes = Vec::new();
        let mut start = 0;
        while let Some(&whole_length) = bytes.get(start) {
            let end = start + 1 + 2 * usize::from(whole_length);
            if end > bytes.len().min(u32::MAX as usize) {
                return None;
            }
            suffixes.extend((0..whole_length.saturating_sub(1)).map(|offset| Suffix {
                start: start as u32 + 1 + u32::from(offset),
                length: whole_length - offset,
                whole_length,
            }));
            start = end;
        }
        let tags = |suffix: &Suffix| &bytes[suffix.start as usize..][..suffix.length.into()];
        suffixes.par_sort_unstable_by_key(|suffix| (tags(suffix), suffix.start));
        Some(Self { bytes, suffixes })
    }

    pub fn is_empty(&self) -> bool {
        self.suffixes.is_empty()
    }

    /// Orders the longest start of `tags` that is known, and then the rest in the same way.
    pub fn order(&self, tags: &[Upos]) -> Vec<usize> {
        let mut order = Vec::with_capacity(tags.len());
        while let rest @ [_, ..] = &tags[order.len()..] {
            let (length, found) = self.longest_match(rest);
            let start = order.len();
            match self.choose(length, found) {
                Some(target) => order.extend(deal(rest, &target).map(|word| start + word)),
                None => order.push(start),
            }
        }
        order
    }

    fn longest_match(&self, tags: &[Upos]) -> (usize, &[Suffix]) {
        let mut found = &self.suffixes[..];
        for (index, &tag) in tags.iter().enumerate() {
            let at = |suffix: &Suffix| {
                let is_inside = index < suffix.length.into();
                is_inside.then(|| self.bytes[suffix.start as usize + index])
            };
            let start = found.partition_point(|suffix| at(suffix) < Some(tag::number(tag) as u8));
            let end = found.partition_point(|suffix| at(suffix) <= Some(tag::number(tag) as u8));
            if start == end {
                return (index, found);
            }
            found = &found[start..end];
        }
        (tags.len(), found)
    }

    /// Chooses among the stored orders of a sequence: that with the most linked tags, then the
    /// commonest, then that from the shortest sentence.
    fn choose(&self, length: usize, found: &[Suffix]) -> Option<Vec<usize>> {
        if length < 2 {
            return None;
        }
        let ranks = |suffix: &Suffix| {
            &self.bytes[suffix.start as usize + usize::from(suffix.whole_length)..][..length]
        };
        let shared = |suffix: &Suffix| ranks(suffix).iter().filter(|&&r| r != UNLINKED).count();
        let sample = found.iter().step_by(found.len().div_ceil(MAX_OCCURRENCES));
        let most = sample.clone().map(shared).max()?;
        let mut merits = BTreeMap::new();
        for suffix in sample.filter(|suffix| shared(suffix) == most) {
            let shortness = Reverse(suffix.whole_length);
            let merit = merits
                .entry(order_of(ranks(suffix)))
                .or_insert((0, shortness));
            *merit = (merit.0 + 1, merit.1.max(shortness));
        }
        let best = merits.into_iter().rev().max_by_key(|(_, merit)| *merit);
        best.map(|(order, _)| order)
    }
}

/// The words in the order of the target's tags, first come first served for each tag.
fn deal(tags: &[Upos], target: &[usize]) -> impl Iterator<Item = usize> {
    let mut waiting: Vec<usize> = (0..target.len()).collect();
    target.iter().filter_map(move |&model| {
        let next = waiting.iter().position(|&word| tags[word] == tags[model])?;
        Some(waiting.remove(next))
    })
}
