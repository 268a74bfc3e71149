//! Keeping names, the user's words and well-attested words from a wrong cut.

use super::affixes::Cut;
use super::counts::Counts;
use super::grammar::{Grammar, Reading, scale};
use super::lexicon::Entry;
use super::orthography::{DERIVED, NAME, ROOTED};
use morphcut_runtime::hash::Fnv;
use rustc_hash::FxHashSet;

/// A cut that training showed so often outweighs a list.
const COMMON: u32 = 2;
/// So many occurrences in training settle whether a word has a suffix.
const ATTESTED: u64 = 3;
/// A name that has the article so often in raw text is a common noun first.
const WITH_ARTICLE: u32 = 8;
/// A name may have an inflection if raw text has it so often, with the article or without.
const FREQUENT_WORD: u32 = 12;
/// A name may be another word with affixes if raw text has that word's stem so often.
const FREQUENT_STEM: u32 = 20;
/// Such a reading must have this share of the likeliest one's probability.
const RIVAL: f32 = 0.1;
/// The probability, before context, that a listed name is the name.
const NAME_PRIOR: f32 = 0.6;
/// The factor for a cut that leaves a stem of which nothing is known, as cutting a name does.
const NEW_STEM: f32 = 0.02;
/// The factor for a cut that leaves a participle or a verbal noun before a plural ending.
const REGULAR_PLURAL: f32 = 10.0;

/// What an analyser knows of words, apart from its models.
#[derive(Clone, Copy)]
pub(super) struct Knowledge<'a> {
    pub grammar: &'a Grammar,
    pub counts: &'a Counts,
    /// The keys of the words that the user wants whole.
    pub user_words: &'a FxHashSet<String>,
}

impl Knowledge<'_> {
    /// Whether the dictionary lists `key` as a name.
    pub fn is_name(&self, key: &str) -> bool {
        self.grammar.dictionary.classes(Fnv::of(key)) & NAME != 0
    }

    /// How often raw text has the word that these parts spell.
    pub fn count(&self, parts: &[&str]) -> u32 {
        self.counts
            .of(parts.iter().fold(Fnv::EMPTY, |word, part| word.then(part)))
    }

    /// Whether the dictionary has a stem as more than a name or a possible pattern.
    fn is_listed(&self, stem: &str) -> bool {
        let Grammar {
            orthography,
            dictionary,
            ..
        } = self.grammar;
        orthography.classes(dictionary, stem) & !(NAME | ROOTED) != 0
    }

    /// If `key` is a name, or a user's word with or without affixes, keeps only the readings that
    /// leave it whole.
    pub fn keep_whole(
        &self,
        key: &str,
        token: &str,
        entries: &[Entry],
        readings: &mut Vec<Reading>,
    ) {
        let cut_entries = entries.iter().filter(|entry| entry.cut != Cut::default());
        let is_name =
            self.is_name(key) && cut_entries.map(|entry| entry.count).sum::<u32>() < COMMON;
        let is_common =
            || (self.grammar.orthography).is_common_word(key, &|word| self.counts.of(word));
        let cut = if self.user_words.contains(key) {
            Some(Cut::default())
        } else if is_name && self.grammar.is_since_3() {
            return self.share_with_name(key, token, entries, readings);
        } else if is_name && !is_common() {
            Some(Cut::default())
        } else if entries.is_empty() && !self.user_words.is_empty() {
            self.around_user_word(key, readings)
        } else {
            None
        };
        let Some(cut) = cut else { return };
        readings.retain(|reading| reading.cut == cut);
        if readings.is_empty() {
            readings.push(Reading::new(cut, 0, 1.0));
        }
    }

    /// Keeps of a name's cuts those that give a common word, for context to choose among.
    fn share_with_name(
        &self,
        key: &str,
        token: &str,
        entries: &[Entry],
        readings: &mut Vec<Reading>,
    ) {
        let rules = self.grammar.orthography;
        let best = readings.iter().map(|r| r.probability).fold(0.0, f32::max);
        let with_article = self.count(&[rules.article(), key]);
        let mut spare = String::new();
        let (mut whole, mut rivals): (Vec<Reading>, Vec<Reading>) = readings
            .iter()
            .partition(|reading| reading.cut == Cut::default());
        rivals.retain(|reading| {
            let stem = self.grammar.stem_key(key, reading.cut, &mut spare);
            let ending = &self.grammar.affixes.runs(reading.cut).1.surface;
            let is_common = if reading.cut.prefix == 0 && rules.is_inflection(ending) {
                with_article.saturating_add(self.count(&[key])) >= FREQUENT_WORD
            } else {
                // Context cannot tell a name from another noun, which has the commonest tag.
                reading.tag != 0 && self.is_listed(stem) && self.count(&[stem]) >= FREQUENT_STEM
            };
            is_common && token.ends_with(ending) && reading.probability > best * RIVAL
        });
        if with_article < WITH_ARTICLE {
            // Half of the name's share goes to the commonest tag, unless training knows better.
            if entries.is_empty() || whole.is_empty() {
                // Read as a verb, the whole word would stand in for a rival that is one.
                whole.retain(|reading| rivals.iter().all(|rival| rival.tag != reading.tag));
                scale(&mut whole, 1.0);
                whole.push(Reading::new(Cut::default(), 0, 1.0));
            }
            scale(&mut whole, NAME_PRIOR);
            scale(&mut rivals, 1.0 - NAME_PRIOR);
        }
        *readings = [whole, rivals].concat();
    }

    /// A factor for the odds of a cut, by what is known of its stem. `is_trained` says whether
    /// training showed that stem.
    pub fn support(&self, key: &str, cut: Cut, stem: &str, is_trained: bool) -> f32 {
        let Grammar {
            orthography,
            dictionary,
            affixes,
            ..
        } = self.grammar;
        // Without a dictionary, as for most languages, any stem may be new.
        if !self.grammar.is_since_3() || dictionary.is_empty() || cut == Cut::default() {
            return 1.0;
        }
        let (prefix, suffix) = affixes.runs(cut);
        let ending = &*suffix.surface;
        let classes = |text| orthography.classes(dictionary, text);
        let is_plural = ending.chars().count() > 1 && orthography.is_inflection(ending);
        if is_plural && stem.chars().count() > 3 && classes(stem) & DERIVED != 0 {
            let is_broken_plural = classes(&key[prefix.surface.len()..]) != 0;
            return if is_broken_plural {
                1.0
            } else {
                REGULAR_PLURAL
            };
        }
        if is_trained || self.is_listed(stem) || self.count(&[stem]) > 0 {
            return 1.0;
        }
        // Behind a longer prefix a new stem is likely enough, unless it ends like a run of suffixes.
        let is_doubtful = if prefix.surface.chars().count() > 1 {
            let tail = stem.char_indices().nth_back(2).map(|(at, _)| &stem[at..]);
            tail.is_some_and(|tail| !affixes.suffixes.spelt(tail).is_empty())
        } else {
            self.count(&[key]) == 0 && self.count(&[orthography.article(), stem, ending]) == 0
        };
        if is_doubtful { NEW_STEM } else { 1.0 }
    }

    /// The cut that leaves the longest of the user's words as its stem; of several, the likeliest.
    fn around_user_word(&self, key: &str, readings: &[Reading]) -> Option<Cut> {
        let mut best = (0, 0.0, None);
        let mut spare = String::new();
        self.grammar.affixes.for_each_cut(key, |cut| {
            let stem = self.grammar.stem_key(key, cut, &mut spare);
            let alike = readings.iter().filter(|reading| reading.cut == cut);
            let probability: f32 = alike.map(|reading| reading.probability).sum();
            if self.user_words.contains(stem) && (stem.len(), probability) > (best.0, best.1) {
                best = (stem.len(), probability, Some(cut));
            }
        });
        best.2
    }
}

/// Context may not take a suffix off a word that training often showed, and never cut so.
pub(super) fn keep_attested(entries: &[Entry], readings: &mut Vec<Reading>) {
    let is_attested = |reading: &Reading| {
        entries.iter().any(|entry| entry.cut == reading.cut) || reading.cut.suffix == 0
    };
    let occurrences: u64 = entries.iter().map(|entry| u64::from(entry.count)).sum();
    if occurrences >= ATTESTED && readings.first().is_some_and(is_attested) {
        readings.retain(is_attested);
    }
}
