//! The runs of affixes that training has shown, and the ways in which they can cut a word.

use super::Orthography;
use super::cells::CommonCell;
use super::gold::Word;
use morphcut_corpus::Role;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// No language needs longer words cut, and the limit keeps the work for a token constant.
pub(super) const MAX_WORD_BYTES: usize = 120;
/// A run's tags are taken for a slip if others are this many times as common on the same forms.
const SLIP_RATIO: usize = 25;
/// The most runs that may share a spelling, which bounds the readings of a word.
const MAX_HOMOGRAPHS: usize = 6;

/// All the affixes on one side of a stem.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Run {
    /// The key of the letters that it takes from the word.
    pub surface: String,
    /// The stem's letters that the spelling hides, such as the e of bake in baking.
    pub hidden: String,
    /// Each affix's form and tag, in reading order.
    pub morphemes: Vec<(String, String)>,
}

impl Run {
    fn new(
        surface: &str,
        hidden: &str,
        morphemes: &[(String, String)],
        rules: Orthography,
    ) -> Self {
        let keys = morphemes.iter().map(|(f, tag)| (rules.key(f), tag.clone()));
        let mut run = Self {
            surface: surface.to_owned(),
            hidden: hidden.to_owned(),
            morphemes: keys.collect(),
        };
        if !run.is_literal() {
            run.morphemes = morphemes.to_vec();
        }
        run
    }

    /// Whether it is a case ending alone.
    pub fn is_case_ending(&self) -> bool {
        matches!(&self.morphemes[..], [(_, tag)] if tag == "CASE")
    }

    /// Whether its forms are just its letters in the word.
    pub fn is_literal(&self) -> bool {
        let mut forms = self.morphemes.iter().map(|(form, _)| form);
        forms.try_fold(&*self.surface, |rest, form| rest.strip_prefix(form)) == Some("")
    }

    /// Whether its letters follow from its forms, as they stand or by the rules of spelling.
    fn is_regular(&self, rules: Orthography) -> bool {
        self.hidden.is_empty()
            && (self.is_literal() || rules.joined(&self.morphemes) == self.surface)
    }

    fn forms(&self) -> (&str, &str, Vec<&str>) {
        let forms = self.morphemes.iter().map(|(form, _)| &**form);
        (&self.surface, &self.hidden, forms.collect())
    }
}

/// The prefixes and suffixes of a word, around the longest part of its stem that it shows.
pub(super) fn runs_of(word: &Word, rules: Orthography) -> [Run; 2] {
    let (prefixes, rest) = word.morphemes.split_at(word.stem);
    let stem = &rest[0].0;
    let suffixes = &rest[1..];
    if word.morphemes.len() == 1 {
        return Default::default();
    }
    let key = rules.key(&word.surface);
    let stem_key = rules.key(stem);
    let expected: usize = prefixes.iter().map(|(form, _)| form.len()).sum();
    let mut best = (0, usize::MAX, 0, 0);
    // Affixes take at least one letter each side.
    let last = key.chars().next_back().filter(|_| !suffixes.is_empty());
    let inner = &key[..key.len() - last.map_or(0, char::len_utf8)];
    for (start, _) in inner.char_indices().skip(usize::from(!prefixes.is_empty())) {
        for (offset, _) in stem_key.char_indices() {
            let pairs = inner[start..].chars().zip(stem_key[offset..].chars());
            let shared = pairs.take_while(|(a, b)| a == b);
            let length = shared.map(|(c, _)| c.len_utf8()).sum();
            let distance = start.abs_diff(expected + offset);
            if length > best.0 || (length == best.0 && distance < best.1) {
                best = (length, distance, start, offset);
            }
        }
    }
    let (length, _, start, offset) = best;
    [
        Run::new(&key[..start], &stem[..offset], prefixes, rules),
        Run::new(
            &key[start + length..],
            &stem[offset + length..],
            suffixes,
            rules,
        ),
    ]
}

/// The runs of one side, as files store them. The first is the empty run.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Runs {
    pub all: Vec<Run>,
    /// How many, from the first, are tried on new words. The others are exceptions.
    pub productive: usize,
}

impl Runs {
    /// Learns from the run of each distinct word. The commonest come first.
    pub fn learn<'a>(runs: impl Iterator<Item = &'a Run>, side: Role, rules: Orthography) -> Self {
        let mut counts = BTreeMap::<Run, usize>::new();
        for run in runs.filter(|run| **run != Run::default()) {
            *counts.entry(run.clone()).or_default() += 1;
        }
        let mut commonest = BTreeMap::new();
        for (run, &count) in &counts {
            let highest = commonest.entry(run.forms()).or_insert(0);
            *highest = count.max(*highest);
        }
        let (mut productive, exceptions): (Vec<&Run>, Vec<&Run>) = counts.keys().partition(|run| {
            let count = counts[*run];
            let highest = commonest[&run.forms()];
            let is_attested = count > 2 || (count == highest && run.is_regular(rules));
            is_attested && !run.surface.is_empty() && count * SLIP_RATIO >= highest
        });
        productive.sort_by_key(|run| std::cmp::Reverse(counts[*run]));
        let mut all = vec![Run::default()];
        all.extend(productive.iter().copied().cloned());
        let known: BTreeSet<_> = productive.iter().map(|run| run.forms()).collect();
        let analogies = analogies(&productive, side, rules).into_iter();
        all.extend(analogies.filter(|run| !known.contains(&run.forms())));
        let productive = all.len();
        let listed: BTreeSet<Run> = all.iter().cloned().collect();
        let unlisted = exceptions.into_iter().filter(|run| !listed.contains(run));
        all.extend(unlisted.cloned());
        Self { all, productive }
    }
}

/// The stacks that no word showed but that follow from others: given and+in+the and so+for,
/// also so+in+the. An outermost affix is exchanged for each that has its tag and place elsewhere.
fn analogies(runs: &[&Run], side: Role, rules: Orthography) -> BTreeSet<Run> {
    let stacks = runs.iter().filter(|run| run.morphemes.len() > 1);
    let outer = |run: &Run| match side {
        Role::Prefix => 0,
        _ => run.morphemes.len() - 1,
    };
    let outermost = stacks.clone().map(|run| &run.morphemes[outer(run)]);
    let outermost: BTreeSet<_> = outermost
        .filter(|m| m.1 != morphcut_corpus::NO_POS)
        .collect();
    let mut found = BTreeSet::new();
    for run in stacks {
        let (form, tag) = &run.morphemes[outer(run)];
        for &other in outermost.iter().filter(|other| other.1 == *tag) {
            let surface = match side {
                Role::Prefix => (run.surface.strip_prefix(form)).map(|s| rules.key(&other.0) + s),
                _ => (run.surface.strip_suffix(form)).map(|s| s.to_owned() + &rules.key(&other.0)),
            };
            let mut morphemes = run.morphemes.clone();
            morphemes[outer(run)] = other.clone();
            found.extend(surface.map(|surface| Run::new(&surface, &run.hidden, &morphemes, rules)));
        }
    }
    found
}

/// The names by which features know a run.
pub(super) struct Names {
    /// Its forms and tags.
    pub whole: CommonCell,
    /// Its tags alone.
    pub tags: CommonCell,
    /// The affix next to the stem.
    pub inner: CommonCell,
}

/// The runs of one side, ready to be looked up.
pub(super) struct Side {
    pub runs: Runs,
    pub names: Vec<Names>,
    pub by_surface: FxHashMap<String, Vec<u32>>,
    /// Whether each run [is literal](Run::is_literal).
    pub literal: Vec<bool>,
    /// For each run, the first that takes and hides the same letters.
    spellings: Vec<usize>,
    longest: usize,
}

impl Side {
    pub fn new(runs: Runs, side: Role) -> Self {
        let mut by_surface = FxHashMap::<String, Vec<u32>>::default();
        for (run, id) in runs.all.iter().take(runs.productive).zip(0..) {
            let ids = by_surface.entry(run.surface.clone()).or_default();
            ids.extend((ids.len() < MAX_HOMOGRAPHS).then_some(id));
        }
        let mut firsts = FxHashMap::default();
        let numbered = runs.all.iter().enumerate();
        let spellings = numbered
            .map(|(id, run)| *firsts.entry((&run.surface, &run.hidden)).or_insert(id))
            .collect();
        let names = runs.all.iter().map(|run| {
            let named = || run.morphemes.iter().map(|(f, tag)| format!("{f}{tag}"));
            let inner = match side {
                Role::Prefix => named().next_back(),
                _ => named().next(),
            };
            let tags: String = run.morphemes.iter().map(|(_, tag)| &**tag).collect();
            Names {
                whole: format!("{}-{}", named().collect::<String>(), run.hidden).into(),
                tags: (tags + "-").into(),
                inner: format!("{}-{}", inner.unwrap_or_default(), run.hidden).into(),
            }
        });
        Self {
            names: names.collect(),
            literal: runs.all.iter().map(Run::is_literal).collect(),
            longest: by_surface.keys().map(String::len).max().unwrap_or(0),
            by_surface,
            spellings,
            runs,
        }
    }

    /// Whether two runs take and hide the same letters.
    pub fn spell_alike(&self, one: u32, other: u32) -> bool {
        self.spellings[one as usize] == self.spellings[other as usize]
    }

    pub fn run(&self, id: u32) -> &Run {
        &self.runs.all[id as usize]
    }

    /// The productive runs that are spelt `surface`.
    pub fn spelt(&self, surface: &str) -> &[u32] {
        let ids = (surface.len() <= self.longest).then(|| self.by_surface.get(surface));
        ids.flatten().map_or(&[], Vec::as_slice)
    }

    /// The productive run with the forms of run `id`, whatever its tags.
    fn nearest(&self, id: u32) -> Option<u32> {
        let run = self.run(id);
        let ids = self.spelt(&run.surface).iter().copied();
        let alike = ids.filter(|&other| self.run(other).forms() == run.forms());
        alike.min_by_key(|&other| other != id)
    }
}

/// One way to cut a word: a run from each side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cut {
    pub prefix: u32,
    pub suffix: u32,
}

/// The runs of both sides.
pub(super) struct Affixes {
    pub prefixes: Side,
    pub suffixes: Side,
    /// The tags that any of them has.
    pub tags: BTreeSet<String>,
}

impl Affixes {
    pub fn new([prefixes, suffixes]: [Runs; 2]) -> Self {
        let runs = prefixes.all.iter().chain(&suffixes.all);
        let morphemes = runs.flat_map(|run| &run.morphemes);
        Self {
            tags: morphemes.map(|(_, tag)| tag.clone()).collect(),
            prefixes: Side::new(prefixes, Role::Prefix),
            suffixes: Side::new(suffixes, Role::Suffix),
        }
    }

    pub fn runs(&self, cut: Cut) -> (&Run, &Run) {
        (self.prefixes.run(cut.prefix), self.suffixes.run(cut.suffix))
    }

    /// Whether `cut` names runs that `key` has, and leaves it a stem.
    pub fn fits(&self, key: &str, cut: Cut) -> bool {
        let prefix = self.prefixes.runs.all.get(cut.prefix as usize);
        let runs = prefix.zip(self.suffixes.runs.all.get(cut.suffix as usize));
        runs.is_some_and(|(prefix, suffix)| {
            let rest = key.strip_prefix(&prefix.surface);
            let core = rest.and_then(|rest| rest.strip_suffix(&suffix.surface));
            core.is_some_and(|core| core.len() + prefix.hidden.len() + suffix.hidden.len() > 0)
        })
    }

    /// The stem that a fitting cut leaves of `word`. It is built in `spare` if letters are hidden.
    pub fn stem<'a>(&self, word: &'a str, cut: Cut, spare: &'a mut String) -> &'a str {
        let (prefix, suffix) = self.runs(cut);
        let shown = &word[prefix.surface.len()..word.len() - suffix.surface.len()];
        if prefix.hidden.is_empty() && suffix.hidden.is_empty() {
            return shown;
        }
        spare.clear();
        spare.extend([&prefix.hidden, shown, &suffix.hidden]);
        spare
    }

    /// The cut by productive runs that has the forms of `cut`, whatever its tags.
    pub fn nearest(&self, cut: Cut) -> Option<Cut> {
        let prefix = self.prefixes.nearest(cut.prefix)?;
        let suffix = self.suffixes.nearest(cut.suffix)?;
        Some(Cut { prefix, suffix })
    }

    /// Whether two cuts differ only in the tags and the bounds of their affixes.
    pub fn spell_alike(&self, one: Cut, other: Cut) -> bool {
        self.prefixes.spell_alike(one.prefix, other.prefix)
            && self.suffixes.spell_alike(one.suffix, other.suffix)
    }

    /// Calls `visit` with each cut of `key` by productive runs. The first leaves it whole.
    pub fn for_each_cut(&self, key: &str, mut visit: impl FnMut(Cut)) {
        if key.len() > MAX_WORD_BYTES {
            return visit(Cut::default());
        }
        let stem_ends = key.char_indices().rev().map(|(at, c)| at + c.len_utf8());
        let endings: Vec<(usize, &[u32])> = stem_ends
            .map(|end| (end, self.suffixes.spelt(&key[end..])))
            .filter(|(_, suffixes)| !suffixes.is_empty())
            .collect();
        for (start, _) in key.char_indices() {
            let prefixes = self.prefixes.spelt(&key[..start]);
            if prefixes.is_empty() {
                continue;
            }
            for (_, suffixes) in endings.iter().take_while(|(end, _)| *end > start) {
                for &suffix in *suffixes {
                    prefixes
                        .iter()
                        .for_each(|&prefix| visit(Cut { prefix, suffix }));
                }
            }
        }
    }
}
