//! The heuristic table as fingerprints, to be asked about every candidate.
//!
//! It is sorted by source fingerprint and loaded a portion at a time. With each portion, a pass
//! over the corpus handles the source spans whose fingerprints fall in it.

use super::options::Options;
use crate::extract::consistent_spans;
use crate::pair::Strength;
use crate::table::{Progress, SORTER_PERCENT};
use crate::text::LinkedText;
use crate::vocabulary::Word;
use morphcut_runtime::Result;
use morphcut_runtime::parallel::{indices, map_in_order};
use morphcut_runtime::sorter::{Merge, Sorted, Sorter};
use morphcut_runtime::store::ReadBuffer;
use std::ops::RangeInclusive;

const PORTION_PERCENT: usize = 35;
/// Smaller portions would save little memory for many more passes.
const PORTION_ENTRIES: RangeInclusive<usize> = 1 << 17..=1 << 30;
const ENTRIES_PER_BUCKET: usize = 4;

/// The hash of a phrase, built up word by word.
#[derive(Clone, Copy, Default)]
pub struct Fingerprint(u64);

impl Fingerprint {
    #[inline]
    pub fn with(self, word: Word) -> Self {
        let mixed = (self.0 ^ (u64::from(word) + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Self((mixed ^ mixed >> 29).wrapping_mul(0xd6e8_feb8_6659_fd93))
    }

    fn of(phrase: &[Word]) -> Self {
        phrase.iter().copied().fold(Self::default(), Self::with)
    }

    /// The top 32 bits, which are enough to tell apart the targets of one source phrase.
    fn short(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

#[derive(Clone, Copy)]
struct Known {
    source: u64,
    target: u32,
    count: u32,
}

/// The entries of one source phrase.
#[derive(Clone, Copy)]
pub struct Translations<'a>(&'a [Known]);

impl Translations<'_> {
    pub fn entries(self) -> usize {
        self.0.len()
    }

    /// How often the source phrase was extracted with this target.
    #[inline]
    pub fn count(self, target: Fingerprint) -> u32 {
        let found = self.0.binary_search_by_key(&target.short(), |k| k.target);
        found.map_or(0, |index| self.0[index].count)
    }
}

pub struct KnownPairs {
    sorted: Sorted,
    portion_entries: usize,
    /// How many phrase pairs the heuristic extracts from the corpus.
    pub extractions: u64,
}

impl KnownPairs {
    pub fn collect(text: &LinkedText, options: &Options, progress: Progress<'_>) -> Result<Self> {
        let sorter = Sorter::new(text.budget(), text.spare_bytes(SORTER_PERCENT));
        let work = |(buffer, found): &mut (ReadBuffer, Vec<[u8; 12]>), chunk| {
            let mut extractions = 0;
            for pair in text.chunk(chunk, buffer)? {
                let links = pair.links_of(Strength::Kept);
                consistent_spans(pair.lengths(), links, options.max_words, |spans| {
                    let [sources, targets] = spans;
                    let mut record = [0; 12];
                    let source = Fingerprint::of(&pair.words[0][sources]);
                    let target = Fingerprint::of(&pair.words[1][targets]);
                    record[..8].copy_from_slice(&source.0.to_be_bytes());
                    record[8..].copy_from_slice(&target.short().to_be_bytes());
                    found.push(record);
                });
                if pair.number < options.corpus_pairs {
                    extractions += found.len() as u64;
                }
                sorter.feed(|feed| found.drain(..).try_for_each(|record| feed.push(&record)))?;
            }
            Ok((chunk, extractions))
        };
        let mut extractions = 0;
        map_in_order(indices(text.chunks()), work, |(chunk, count)| {
            extractions += count;
            progress("listing heuristic pairs", text.pairs_through(chunk));
            Ok(())
        })?;
        let entries = text.spare_bytes(PORTION_PERCENT) / (size_of::<Known>() + 1);
        Ok(Self {
            sorted: sorter.finish()?,
            extractions,
            portion_entries: entries.clamp(*PORTION_ENTRIES.start(), *PORTION_ENTRIES.end()),
        })
    }

    /// Visits portions that together cover every fingerprint.
    pub fn for_each_portion(&self, mut visit: impl FnMut(&Portion) -> Result<()>) -> Result<()> {
        let mut merge = self.sorted.read()?;
        let mut next = Some(0);
        let size = self.portion_entries.min(self.sorted.records() as usize);
        while let Some(first) = next {
            let portion = Portion::read(&mut merge, first, size)?;
            visit(&portion)?;
            next = portion.sources.end().checked_add(1);
        }
        Ok(())
    }
}

/// The entries whose source fingerprints lie in a range.
pub struct Portion {
    sources: RangeInclusive<u64>,
    entries: Vec<Known>,
    /// An index over the entries: where each equal part of the range starts, and the last ends.
    buckets: Vec<u32>,
    bucket_width: u64,
}

impl Portion {
    /// Reads `size` entries, and any more of the last source phrase.
    fn read(merge: &mut Merge<'_>, first: u64, size: usize) -> Result<Self> {
        let mut entries = Vec::<Known>::with_capacity(size + size / 8);
        let mut last = u64::MAX;
        while let Some((source, target)) = merge.peek().and_then(<[u8]>::split_first_chunk) {
            let source = u64::from_be_bytes(*source);
            let target = u32::from_be_bytes(target.as_chunks().0[0]);
            let is_full = entries.len() >= size;
            match entries.last_mut() {
                Some(known) if (known.source, known.target) == (source, target) => {
                    known.count = known.count.saturating_add(1);
                }
                Some(known) if is_full && known.source != source => {
                    last = known.source;
                    break;
                }
                _ => entries.push(Known {
                    source,
                    target,
                    count: 1,
                }),
            }
            merge.advance()?;
        }
        let count = entries.len() / ENTRIES_PER_BUCKET + 2;
        let bucket_width = (last - first) / count as u64 + 1;
        let mut buckets = vec![0; count + 1];
        for known in &entries {
            buckets[((known.source - first) / bucket_width) as usize + 1] += 1;
        }
        (0..count).for_each(|bucket| buckets[bucket + 1] += buckets[bucket]);
        Ok(Self {
            sources: first..=last,
            entries,
            buckets,
            bucket_width,
        })
    }

    /// A source phrase's entries, which may be none; or `None` if it is for another portion.
    pub fn translations(&self, Fingerprint(source): Fingerprint) -> Option<Translations<'_>> {
        self.sources.contains(&source).then(|| {
            let bucket = ((source - self.sources.start()) / self.bucket_width) as usize;
            let near = self.buckets[bucket] as usize..self.buckets[bucket + 1] as usize;
            let near = &self.entries[near];
            let start = near.partition_point(|known| known.source < source);
            Translations(&near[start..near.partition_point(|known| known.source <= source)])
        })
    }

    /// The share of all portions' work that is done when `share` of this one's is.
    pub fn share_done(&self, share: f64) -> f64 {
        let first = *self.sources.start() as f64;
        let last = *self.sources.end() as f64;
        (first + share * (last - first)) / u64::MAX as f64
    }
}
