//! Counting each host's translations, and deciding from them which affixes matter.

use super::host::{ALONE, FreeForm, Host, entry, outwards};
use super::table::Glue;
use morphcut_corpus::{Links, Role, Sentence};
use morphcut_runtime::hash::Fnv;
use rustc_hash::FxHashMap;

/// A host's evidence is smoothed with this many translations' worth of its class's mean.
const CLASS_WEIGHT: f32 = 2.0;
/// One host counts as no more than this in its class, so that a few frequent words do not rule it.
const MOST_WEIGHT: f32 = 10.0;
/// An affix matters if the two sets of translations differ by more, on a scale from 0 to 1.
const THRESHOLD: f32 = 0.65;
/// The lower threshold in a class that matters, where a host must show that the affix does not.
const STRICT_THRESHOLD: f32 = 0.35;
/// A class inflects if it raises the share of one last letter by more.
const INFLECTION: f32 = 0.3;
/// The difference assumed for an affix before any evidence: just below the threshold.
const UNKNOWN_AFFIX: f32 = 0.6;
/// The differences that an earlier table's decisions stand for: that an affix does not matter, and
/// that it does.
const EARLIER: [f32; 2] = [0.3, 0.9];
/// An earlier table's decision on a class counts as two well-attested hosts.
const EARLIER_CLASS_WEIGHT: f32 = 2.0 * MOST_WEIGHT;
/// The memory that one count takes while its hash table grows.
const BYTES_PER_COUNT: usize = 64;
/// Stands for the translation of a stem that has no link, or whose affix has one.
const UNTRANSLATED: u32 = 0;

/// What is counted, as hashes. Sorting by these fields groups each host's classes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Key {
    host: u32,
    class: u32,
    translation: u32,
    /// The affix alone, whatever its stem's tag.
    affix: u32,
}

/// The hosts and translations in one thread's batch of pairs, each with its count.
#[derive(Default)]
pub struct Translations(FxHashMap<Key, u32>);

impl Translations {
    fn count(&mut self, key: Key) {
        *self.0.entry(key).or_default() += 1;
    }

    /// Adds a pair.
    pub fn add(&mut self, sentence: &Sentence, target: &[&str], links: &Links, free: FreeForm) {
        for word in sentence.word_ranges() {
            let stem = sentence.stem_of(word.clone());
            let links_of = |index| links.of_source(sentence.morpheme(index).position);
            // Of `will go` and `of books`, the longer and later word translates the stem.
            let linked = links_of(stem).iter();
            let linked = linked.map(|link| target[link.target as usize]);
            let english = linked.max_by_key(|token| token.len());
            let english = english.map_or(UNTRANSLATED, translation);
            for side in [Role::Prefix, Role::Suffix] {
                let mut host = Host::of(sentence, &word, side, free);
                for index in outwards(&word, stem, side) {
                    let affix = sentence.morpheme(index);
                    let is_unlinked = links_of(index).is_empty();
                    let class = host.class(affix, free);
                    self.count(Key {
                        host: host.key(),
                        class,
                        translation: if is_unlinked { english } else { UNTRANSLATED },
                        affix: Fnv::of(free(affix)).then(affix.pos).short(),
                    });
                    host = host.with(class);
                }
                self.count(Key {
                    host: host.key(),
                    class: ALONE,
                    translation: english,
                    affix: ALONE,
                });
            }
        }
    }
}

/// Hashes a target word, keeping its last byte as the lowest so that endings can be compared.
fn translation(token: &str) -> u32 {
    Fnv::of(token).short() << 8 | u32::from(token.bytes().last().unwrap_or_default())
}

/// The counts of a corpus, in bounded memory.
pub struct GlueTally {
    counts: FxHashMap<Key, u32>,
    limit: usize,
}

impl GlueTally {
    /// An empty tally that stays within about `bytes`, by dropping its rarer half when full.
    pub fn new(bytes: usize) -> Self {
        Self {
            counts: FxHashMap::default(),
            limit: (bytes / BYTES_PER_COUNT).clamp(1 << 16, 1 << 21),
        }
    }

    /// Adds a batch. Batches must come in the corpus's order, since dropping depends on it.
    pub fn merge(&mut self, seen: &Translations) {
        if self.counts.len() + seen.0.len() >= self.limit {
            let mut all: Vec<(u32, Key)> = self.counts.drain().map(|(key, n)| (n, key)).collect();
            let dropped = all.len().saturating_sub(self.limit / 2);
            if dropped > 0 {
                all.select_nth_unstable(dropped);
            }
            self.counts
                .extend(all[dropped..].iter().map(|&(n, key)| (key, n)));
        }
        for (&key, &more) in &seen.0 {
            let count = self.counts.entry(key).or_default();
            *count = count.saturating_add(more);
        }
    }

    /// Decides each affix of each host, and each class. The decisions of an `earlier` table count
    /// as some evidence, and stand where the corpus has none.
    pub fn finish(self, earlier: &Glue) -> Glue {
        let mut counts: Vec<(Key, u32)> = self.counts.into_iter().collect();
        counts.sort_unstable();
        let mut glue = earlier.clone();
        let known = |host, class| {
            earlier
                .0
                .get(&entry(host, class))
                .map(|&matters| EARLIER[usize::from(matters)])
        };
        let mut evidence = Vec::new();
        let mut classes = FxHashMap::<u32, Class>::default();
        let mut affixes = FxHashMap::<u32, Mean>::default();
        for of_host in counts.chunk_by(|(a, _), (b, _)| a.host == b.host) {
            let (alone, rest) =
                of_host.split_at(of_host.partition_point(|(key, _)| key.class == ALONE));
            let host = of_host[0].0.host;
            if !alone.is_empty() {
                glue.0.insert(entry(host, ALONE), true);
            }
            for with in rest.chunk_by(|(a, _), (b, _)| a.class == b.class) {
                let Key { class, affix, .. } = with[0].0;
                let [alone, with] = [alone, with].map(translated);
                let (difference, weight) = compare(alone, with);
                let pooled = classes.entry(class).or_default();
                pooled.affix = affix;
                if weight > 0.0 {
                    pooled.endings.add(alone, with);
                }
                // Two single translations differ too often by chance to say much of a class.
                let share = (weight.min(MOST_WEIGHT) - 0.8).max(0.0);
                pooled.mean.add(difference, share);
                affixes.entry(affix).or_default().add(difference, share);
                evidence.push((host, class, difference, weight));
            }
        }
        for (&class, pooled) in &mut classes {
            let of_affix = affixes[&pooled.affix].starting_from(UNKNOWN_AFFIX);
            if let Some(difference) = known(0, class) {
                pooled.mean.add(difference, EARLIER_CLASS_WEIGHT);
            }
            pooled.prior = pooled.mean.starting_from(of_affix);
            pooled.inflects = pooled.endings.inflects();
            let matters = pooled.inflects || pooled.prior > THRESHOLD;
            glue.0.insert(entry(0, class), matters);
        }
        for (host, class, difference, weight) in evidence {
            let prior = classes[&class].prior;
            let expected = known(host, class).unwrap_or(prior);
            let belief = (weight * difference + CLASS_WEIGHT * expected) / (weight + CLASS_WEIGHT);
            let threshold = if prior > THRESHOLD {
                STRICT_THRESHOLD
            } else {
                THRESHOLD
            };
            let matters = classes[&class].inflects || belief > threshold;
            glue.0.insert(entry(host, class), matters);
        }
        glue
    }
}

/// The evidence of all the hosts of one class.
#[derive(Default)]
struct Class {
    affix: u32,
    mean: Mean,
    endings: Endings,
    prior: f32,
    inflects: bool,
}

/// How a class shifts the last letters of its hosts' translations.
#[derive(Default)]
struct Endings {
    shifts: FxHashMap<u8, f32>,
    hosts: f32,
}

impl Endings {
    fn add(&mut self, alone: &[(Key, u32)], with: &[(Key, u32)]) {
        self.hosts += 1.0;
        for (sign, counts) in [(-1.0, alone), (1.0, with)] {
            let total: f32 = counts.iter().map(|&(_, count)| count as f32).sum();
            for &(key, count) in counts {
                let shift = self.shifts.entry(key.translation as u8).or_default();
                *shift += sign * count as f32 / total;
            }
        }
    }

    fn inflects(&self) -> bool {
        // Two hosts with no shift are added, so that chance makes no inflection.
        let least = INFLECTION * (self.hosts + 2.0);
        self.hosts > 1.0 && self.shifts.values().any(|&shift| shift > least)
    }
}

/// A weighted mean of differences.
#[derive(Default)]
struct Mean {
    sum: f32,
    weight: f32,
}

impl Mean {
    fn add(&mut self, difference: f32, weight: f32) {
        self.sum += weight * difference;
        self.weight += weight;
    }

    /// The mean with `prior` as one more difference.
    fn starting_from(&self, prior: f32) -> f32 {
        (self.sum + prior) / (self.weight + 1.0)
    }
}

fn translated(sorted: &[(Key, u32)]) -> &[(Key, u32)] {
    &sorted[sorted.partition_point(|(key, _)| key.translation == UNTRANSLATED)..]
}

/// The cosine distance between two sorted sets of translations, and the size of the smaller.
fn compare(first: &[(Key, u32)], second: &[(Key, u32)]) -> (f32, f32) {
    let sum = |all: &[(Key, u32)], power| {
        let powers = all.iter().map(|&(_, count)| (count as f32).powi(power));
        powers.sum::<f32>()
    };
    let shared = second.iter().filter_map(|&(key, count)| {
        let found = first.binary_search_by_key(&key.translation, |(key, _)| key.translation);
        let index = found.ok()?;
        Some(count as f32 * first[index].1 as f32)
    });
    let cosine = shared.sum::<f32>() / (sum(first, 2) * sum(second, 2)).sqrt().max(1.0);
    (1.0 - cosine, sum(first, 1).min(sum(second, 1)))
}
