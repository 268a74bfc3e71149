//! Counting each host's translations, and deciding from them which affixes matter.

use super::host::{ALONE, Host, entry, outwards};
use super::{FreeForm, Glue};
use morphcut_corpus::{Links, Role, Sentence};
use morphcut_runtime::hash::Fnv;
use rustc_hash::FxHashMap;

/// A class's opinion counts as this many of a host's own translations.
const CLASS_WEIGHT: f32 = 2.0;
/// One host counts as no more than this in its class, so that a few frequent words do not rule it.
const MOST_WEIGHT: f32 = 10.0;
/// An affix matters if the two sets of translations differ by more, on a scale from 0 to 1.
const THRESHOLD: f32 = 0.65;
/// The same in a class that matters, where a host must show that the affix changes nothing.
const STRICT_THRESHOLD: f32 = 0.35;
/// A class inflects if it raises the share of one last letter by more.
const INFLECTION: f32 = 0.3;
/// What an affix counts as before any evidence: just short of mattering.
const UNKNOWN_AFFIX: f32 = 0.6;
/// A count's share of a hash table, while that grows.
const BYTES_PER_COUNT: usize = 64;
/// The translation under which a use is counted that shows none.
const UNTRANSLATED: u32 = 0;

/// A host, an affix's class, a translation, and the affix whatever its stem's tag.
type Key = [u32; 4];

/// What one thread has seen.
#[derive(Default)]
pub struct Translations(Vec<Key>);

impl Translations {
    /// Adds a pair.
    pub fn add(&mut self, sentence: &Sentence, target: &[&str], links: &Links, free: FreeForm) {
        for word in sentence.word_ranges() {
            let stem = sentence.stem_of(word.clone());
            let links_of = |index| links.of_source(sentence.morpheme(index).position);
            // Of `will go` and `of books`, the longer and later word is the stem's own.
            let linked = links_of(stem)
                .iter()
                .map(|link| target[link.target as usize]);
            let english = linked.max_by_key(|token| token.len());
            let english = english.map_or(UNTRANSLATED, translation);
            for side in [Role::Prefix, Role::Suffix] {
                let mut host = Host::of(sentence, (stem, word.end), side, free);
                for index in outwards(&word, stem, side) {
                    let affix = sentence.morpheme(index);
                    let is_unlinked = links_of(index).is_empty();
                    let class = host.class(affix, free);
                    self.0.push([
                        host.key(),
                        class,
                        if is_unlinked { english } else { UNTRANSLATED },
                        Fnv::of(free(affix)).then(affix.pos).short(),
                    ]);
                    host = host.with(class);
                }
                self.0.push([host.key(), ALONE, english, ALONE]);
            }
        }
    }
}

/// A word's hash, with its last byte as the lowest.
fn translation(token: &str) -> u32 {
    Fnv::of(token).short() << 8 | u32::from(token.bytes().last().unwrap_or_default())
}

/// The counts of a corpus, in bounded memory.
pub struct GlueTally {
    counts: FxHashMap<Key, u32>,
    limit: usize,
}

impl GlueTally {
    /// No counts yet, and room for about `bytes` of them.
    pub fn new(bytes: usize) -> Self {
        Self {
            counts: FxHashMap::default(),
            limit: (bytes / BYTES_PER_COUNT).clamp(1 << 16, 1 << 21),
        }
    }

    /// Takes in what the threads saw, which must come in the corpus's order.
    pub fn merge(&mut self, seen: &Translations) {
        for &key in &seen.0 {
            let count = self.counts.entry(key).or_default();
            *count = count.saturating_add(1);
            if self.counts.len() >= self.limit {
                let mut all: Vec<(u32, Key)> =
                    self.counts.drain().map(|(key, n)| (n, key)).collect();
                all.select_nth_unstable(self.limit / 2);
                self.counts
                    .extend(all[self.limit / 2..].iter().map(|&(n, key)| (key, n)));
            }
        }
    }

    /// Decides each affix of each host, and each class.
    pub fn finish(self) -> Glue {
        let mut counts: Vec<(Key, u32)> = self.counts.into_iter().collect();
        counts.sort_unstable();
        let mut glue = Glue::default();
        let mut evidence = Vec::new();
        let mut classes = FxHashMap::<u32, Class>::default();
        let mut affixes = FxHashMap::<u32, Mean>::default();
        for of_host in counts.chunk_by(|a, b| a.0[0] == b.0[0]) {
            let (alone, rest) = of_host.split_at(of_host.partition_point(|own| own.0[1] == ALONE));
            let host = of_host[0].0[0];
            glue.0
                .extend(alone.first().map(|_| (entry(host, ALONE), true)));
            for with in rest.chunk_by(|a, b| a.0[1] == b.0[1]) {
                let [_, class, _, affix] = with[0].0;
                let [alone, with] = [alone, with].map(translated);
                let (difference, weight) = compare(alone, with);
                let own = classes.entry(class).or_default();
                own.affix = affix;
                if weight > 0.0 {
                    own.endings.add(alone, with);
                }
                // Two single translations differ too often by chance to tell of a class.
                let share = (weight.min(MOST_WEIGHT) - 0.8).max(0.0);
                own.mean.add(difference, share);
                affixes.entry(affix).or_default().add(difference, share);
                evidence.push((host, class, difference, weight));
            }
        }
        for (&class, own) in &mut classes {
            let of_affix = affixes[&own.affix].starting_from(UNKNOWN_AFFIX);
            (own.prior, own.inflects) = (own.mean.starting_from(of_affix), own.endings.inflects());
            glue.0
                .insert(entry(0, class), own.inflects || own.prior > THRESHOLD);
        }
        for (host, class, difference, weight) in evidence {
            let Class {
                prior, inflects, ..
            } = classes[&class];
            let belief = (weight * difference + CLASS_WEIGHT * prior) / (weight + CLASS_WEIGHT);
            let threshold = if prior > THRESHOLD {
                STRICT_THRESHOLD
            } else {
                THRESHOLD
            };
            glue.0
                .insert(entry(host, class), inflects || belief > threshold);
        }
        glue
    }
}

/// What the hosts of one class show, and what follows for them all.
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
            let total: f32 = counts.iter().map(|own| own.1 as f32).sum();
            for &([_, _, english, _], count) in counts {
                *self.shifts.entry(english as u8).or_default() += sign * count as f32 / total;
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
    &sorted[sorted.partition_point(|own| own.0[2] == UNTRANSLATED)..]
}

/// One less the cosine of two sorted sets of translations, and the size of the smaller.
fn compare(first: &[(Key, u32)], second: &[(Key, u32)]) -> (f32, f32) {
    let sum = |all: &[(Key, u32)], power| {
        all.iter()
            .map(|own| (own.1 as f32).powi(power))
            .sum::<f32>()
    };
    let shared = second.iter().filter_map(|&([_, _, english, _], count)| {
        let index = first.binary_search_by_key(&english, |own| own.0[2]).ok()?;
        Some(count as f32 * first[index].1 as f32)
    });
    let cosine = shared.sum::<f32>() / (sum(first, 2) * sum(second, 2)).sqrt().max(1.0);
    (1.0 - cosine, sum(first, 1).min(sum(second, 1)))
}
