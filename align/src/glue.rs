//! Which unlinked affixes change how their stem is translated (after Talbot and Osborne, 2006).
//!
//! English writes a plural or a superlative inside the stem's own word, so such an affix has no
//! link although it has a meaning. An affix's *host* is its stem with the affixes between them. The
//! affix *matters* if the host has other translations with it than alone. Where the host shows
//! little, its *class* decides: the same affix on all stems with that part of speech. Where the
//! class shows little too, as when an adjective is mistagged, the affix on all stems does.

use morphcut_corpus::{Label, Links, Morpheme, Role, Sentence};
use morphcut_runtime::hash::Fnv;
use rustc_hash::FxHashMap;

/// A class's opinion counts as this many of a host's own translations.
const CLASS_WEIGHT: f32 = 2.0;
/// One host counts as no more than this in its class, so that a few frequent words do not rule it.
const MOST_WEIGHT: f32 = 10.0;
/// An affix matters if the two sets of translations differ by more, on a scale from 0 to 1.
const THRESHOLD: f32 = 0.65;
/// What an affix counts as before any evidence: just short of mattering.
const UNKNOWN_AFFIX: f32 = 0.6;
/// A count's share of a hash table, while that grows.
const BYTES_PER_COUNT: usize = 64;
/// The class under which a host's translations alone are counted.
const ALONE: u32 = 0;
/// The translation under which a use is counted that shows none.
const UNTRANSLATED: u32 = 0;

/// The spelling that an affix has at the end of a word.
pub type FreeForm = for<'a> fn(Morpheme<'a>) -> &'a str;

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
            let english = english.map_or(UNTRANSLATED, |token| Fnv::of(token).short());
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

/// A stem with some affixes on one side.
#[derive(Clone, Copy)]
struct Host {
    text: Fnv,
    tag: Fnv,
}

impl Host {
    fn of(sentence: &Sentence, (stem, end): (usize, usize), side: Role, free: FreeForm) -> Self {
        let tag = Fnv::of(sentence.morpheme(stem).pos).then_units([side as u8]);
        // A prefix is judged on one word: on مدرسة "school", and not on مدرس "teacher" as well.
        let ending =
            (side == Role::Prefix && stem + 1 < end).then(|| free(sentence.morpheme(stem + 1)));
        Self {
            text: tag
                .then(sentence.morpheme(stem).form)
                .then(ending.unwrap_or_default()),
            tag,
        }
    }

    fn class(self, affix: Morpheme<'_>, free: FreeForm) -> u32 {
        self.tag.then(free(affix)).then(" ").then(affix.pos).short() | 1
    }

    fn with(self, class: u32) -> Self {
        Self {
            text: self.text.then_units(class.to_le_bytes()),
            ..self
        }
    }

    fn key(self) -> u32 {
        self.text.short()
    }
}

fn outwards(
    word: &std::ops::Range<usize>,
    stem: usize,
    side: Role,
) -> impl Iterator<Item = usize> + use<> {
    let count = if side == Role::Prefix {
        stem - word.start
    } else {
        word.end - stem - 1
    };
    (1..=count).map(move |step| {
        if side == Role::Prefix {
            stem - step
        } else {
            stem + step
        }
    })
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
        let (mut glue, mut evidence) = (Glue::default(), Vec::new());
        let [mut classes, mut affixes] = [(); 2].map(|()| FxHashMap::<u32, Mean>::default());
        let mut affix_of = FxHashMap::default();
        for of_host in counts.chunk_by(|a, b| a.0[0] == b.0[0]) {
            let (alone, rest) = of_host.split_at(of_host.partition_point(|own| own.0[1] == ALONE));
            let host = of_host[0].0[0];
            glue.0
                .extend(alone.first().map(|_| (entry(host, ALONE), true)));
            for with in rest.chunk_by(|a, b| a.0[1] == b.0[1]) {
                let ((difference, weight), [_, class, _, affix]) =
                    (compare(alone, with), with[0].0);
                // Two single translations differ too often by chance to tell of a class.
                let share = (weight.min(MOST_WEIGHT) - 0.8).max(0.0);
                classes.entry(class).or_default().add(difference, share);
                affixes.entry(affix).or_default().add(difference, share);
                affix_of.insert(class, affix);
                evidence.push((host, class, difference, weight));
            }
        }
        let prior = |class: u32| {
            let of_affix = affixes[&affix_of[&class]].starting_from(UNKNOWN_AFFIX);
            classes[&class].starting_from(of_affix)
        };
        glue.0.extend(
            classes
                .keys()
                .map(|&class| (entry(0, class), prior(class) > THRESHOLD)),
        );
        glue.0.extend(
            evidence
                .into_iter()
                .map(|(host, class, difference, weight)| {
                    let belief = (weight * difference + CLASS_WEIGHT * prior(class))
                        / (weight + CLASS_WEIGHT);
                    (entry(host, class), belief > THRESHOLD)
                }),
        );
        glue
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

/// One less the cosine of two sorted sets of translations, and the size of the smaller.
fn compare(first: &[(Key, u32)], second: &[(Key, u32)]) -> (f32, f32) {
    let [first, second] =
        [first, second].map(|all| &all[all.partition_point(|own| own.0[2] == UNTRANSLATED)..]);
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

fn entry(host: u32, class: u32) -> u32 {
    Fnv::EMPTY
        .then_units([host, class].map(u32::to_le_bytes).concat())
        .short()
        & !1
}

/// Whether each affix matters on each host that it was seen with, and on the others of its class.
#[derive(Clone, Default)]
pub struct Glue(FxHashMap<u32, bool>);

impl Glue {
    /// Relabels each Deleted affix that matters: as Merged, or as Retained if a token stands between
    /// it and its stem, or if only its host is a known word.
    pub fn apply(&self, sentence: &Sentence, free: FreeForm, labels: &mut [Label]) {
        for word in sentence.word_ranges().filter(|word| word.len() > 1) {
            if !labels[word.clone()].contains(&Label::Deleted) {
                continue;
            }
            let stem = sentence.stem_of(word.clone());
            for side in [Role::Prefix, Role::Suffix] {
                let (mut host, mut reaches) =
                    (Host::of(sentence, (stem, word.end), side, free), true);
                for index in outwards(&word, stem, side) {
                    let class = host.class(sentence.morpheme(index), free);
                    if labels[index] == Label::Deleted {
                        let get = |host, class| self.0.get(&entry(host, class)).copied();
                        let own = get(host.key(), class);
                        let is_new_form = own.is_none() && get(host.key(), ALONE).is_some();
                        labels[index] = match own.or_else(|| get(0, class)) {
                            Some(false) => Label::Deleted,
                            _ if reaches && !is_new_form => Label::Merged,
                            _ => Label::Retained,
                        };
                    }
                    reaches &= labels[index] != Label::Retained;
                    host = host.with(class);
                }
            }
        }
    }

    /// Its sorted hashes, each with its decision as the lowest bit.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut entries: Vec<u32> = self
            .0
            .iter()
            .map(|(key, &matters)| key | u32::from(matters))
            .collect();
        entries.sort_unstable();
        entries.into_iter().flat_map(u32::to_le_bytes).collect()
    }

    /// Reads what [`Self::to_bytes`] wrote. Any bytes are some table.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        let entries = bytes
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| u32::from_le_bytes(bytes));
        Self(entries.map(|entry| (entry & !1, entry & 1 == 1)).collect())
    }
}
