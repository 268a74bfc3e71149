//! Growing the lexicon from treebanks and raw text.

use super::gold::Gold;
use super::grammar::Grammar;
use super::labels::Shape;
use super::lexicon::{Lexicon, class};
use super::nominals::UNKNOWN;
use super::normalise::{Spelling, bit_at, half_spaces, key, normalise, with_half_spaces};
use super::reading::{MAX_WORD, Reading};
use super::verbs::Verbs;
use super::words::Words;
use crate::analysis::Affix;
use crate::dictionary::Dictionary;
use crate::tokenise::is_arabic_letter;
use morphcut_corpus::Upos;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// What is counted in running text.
#[derive(Clone)]
pub(super) struct Counts {
    /// The written lists, with the counts of whole words so far.
    grammar: Grammar,
    /// How often each key had each set of half-spaces.
    spellings: BTreeMap<(String, u64), u32>,
    is_verb: FxHashMap<String, bool>,
}

impl Counts {
    pub fn new(dictionary: Dictionary, verbs: Verbs) -> Self {
        let mut lexicon = Lexicon::listed();
        lexicon.dictionary = dictionary;
        for infinitive in verbs.infinitives() {
            lexicon.entry(&infinitive).listed |= class::INFINITIVE | Upos::Noun.bit();
        }
        Self {
            grammar: Grammar {
                lexicon,
                verbs,
                spelling: Spelling::AsTyped,
            },
            spellings: BTreeMap::new(),
            is_verb: FxHashMap::default(),
        }
    }

    pub fn add_line(&mut self, line: &str) {
        let mut text = String::new();
        let mut words = Words::default();
        normalise(line, &mut text);
        words.read(&self.grammar, &text, &[]);
        self.add_words(words.iter());
    }

    pub fn add_words<'a>(&mut self, words: impl Iterator<Item = &'a str>) {
        let mut before = String::new();
        for word in words {
            if word.len() > MAX_WORD || !word.starts_with(is_arabic_letter) {
                before.clear();
                continue;
            }
            let key = key(word).into_owned();
            let grammar = &mut self.grammar;
            let is_verb = self.is_verb.entry(key.clone());
            let is_verb = *is_verb.or_insert_with(|| grammar.readings(&key)[0].is_verb());
            let after_function =
                grammar.lexicon.get(&before).listed & Upos::Adposition.bit() != 0 && before != "را";
            let entry = grammar.lexicon.entry(&key);
            entry.seen = entry.seen.saturating_add(1);
            entry.after_function += u32::from(after_function);
            if is_verb && !before.is_empty() {
                grammar.lexicon.entry(&before).before_verb += 1;
            }
            *self
                .spellings
                .entry((key.clone(), half_spaces(word)))
                .or_default() += 1;
            before = key;
        }
    }

    /// The grammar, with each word's commonest spelling but as yet no stems beyond the lists.
    pub fn finish(mut self) -> Grammar {
        let mut commonest: BTreeMap<&str, (u32, u64)> = BTreeMap::new();
        for ((key, bits), &count) in &self.spellings {
            let best = commonest.entry(key).or_default();
            *best = (count, *bits).max(*best);
        }
        for (key, (_, bits)) in commonest {
            let entry = self.grammar.lexicon.entry(key);
            if entry.listed == 0 {
                entry.half_spaces = bits;
            }
        }
        self.grammar
    }
}

/// Adds the stems of treebank words, each with whether its treebank is the main one, and then
/// the stems of all other words.
pub(super) fn add_stems<'a>(grammar: &mut Grammar, gold: impl Iterator<Item = (&'a Gold, bool)>) {
    let mut tags: BTreeMap<&str, [u32; Upos::COUNT]> = BTreeMap::new();
    for (word, is_main) in gold {
        let Some(stem) = word
            .stem
            .as_deref()
            .filter(|stem| stem.starts_with(is_arabic_letter))
        else {
            continue;
        };
        tags.entry(stem).or_default()[word.label.pos as usize] += if is_main { 100 } else { 1 };
        let entry = grammar.lexicon.entry(stem);
        entry.listed |= match word.plural {
            Some("ان" | "یان" | "گان") => class::ANIMATE,
            Some("ات") => class::ARABIC,
            _ => 0,
        };
        if entry.seen == 0 && entry.half_spaces == 0 {
            entry.half_spaces = half_spaces(&word.word) & bit_at(stem.len()).wrapping_sub(1);
        }
    }
    tags.retain(|stem, _| !is_inflected(grammar, stem));
    for (stem, counts) in tags {
        let most = counts.iter().copied().max().unwrap_or(0);
        let entry = grammar.lexicon.entry(stem);
        // Where the main treebank has the word, its conventions hold.
        for (pos, &count) in counts
            .iter()
            .enumerate()
            .filter(|&(_, &count)| count > most / 50)
        {
            entry.tagged |= 1 << pos;
            entry.usual = if count == most { 1 << pos } else { entry.usual };
        }
    }
    // Shorter words first, so that a stem is known before its inflections are met.
    for key in grammar.lexicon.keys() {
        credit_stem(grammar, &key);
    }
}

/// Whether a treebank's stem, such as بزرگتر, is plainly a listed word with a degree or a plural.
fn is_inflected(grammar: &Grammar, stem: &str) -> bool {
    let best = &grammar.readings(stem)[0];
    let listed = grammar.lexicon.get(&best.stem).listed;
    let wanted = match best.parts.first().map(|part| (part.affix, part.form)) {
        Some((Affix::Comparative | Affix::Superlative, _)) => Upos::Adjective.bit(),
        Some((Affix::Plural, "ان" | "یان" | "گان")) => class::ANIMATE,
        Some((Affix::Plural, "ات")) => class::ARABIC,
        _ => 0,
    };
    listed & wanted != 0 && !stem.ends_with('ی')
}

/// Counts the occurrences of a word towards its likeliest stem, which may be the word itself.
fn credit_stem(grammar: &mut Grammar, key: &str) {
    let entry = grammar.lexicon.get(key);
    if entry.seen == 0 {
        return;
    }
    let readings = grammar.readings(&with_half_spaces(key, entry.half_spaces));
    let best: &Reading = &readings[0];
    // A frequent word with a rare stem, such as سلیمان, only looks inflected.
    let is_stem_itself = !entry.is_vouched()
        && !best.is_verb()
        && best.cost > UNKNOWN - (entry.seen as f32).ln()
        && !best
            .parts
            .iter()
            .any(|part| part.form == "ها" || key.ends_with('\u{654}'));
    let stem = if is_stem_itself { key } else { &best.stem };
    if is_stem_itself || !best.is_verb() && Shape::of(best) != Shape::Copula {
        let credited = grammar.lexicon.entry(stem);
        if !credited.is_stem() && credited.seen == 0 {
            credited.half_spaces = entry.half_spaces & bit_at(stem.len()).wrapping_sub(1);
        }
        credited.as_stem = credited.as_stem.saturating_add(entry.seen);
    }
}
