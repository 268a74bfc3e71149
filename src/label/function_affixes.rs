//! Finding the affixes that stand for an English word although no tag says so, as discovered ones
//! can. They are never deleted.

use morphcut_corpus::{Links, Role, Sentence};
use morphcut_morph::affixes::{affix_kind, is_negation};
use morphcut_morph::analysis::AffixKind;
use morphcut_morph::english;
use rustc_hash::FxHashMap;

/// An affix negates if at least one use in ten is linked to an English negation. The share is low
/// because a discovered affix is often cut by mistake.
const USES_PER_NEGATION: u64 = 10;
const FEWEST_NEGATIONS: u64 = 2;
/// It is a pronoun or preposition if one use in three is linked to one. Aligners often give those
/// words to a chance neighbour, so more evidence is needed.
const USES_PER_FUNCTION_WORD: u64 = 3;
const FEWEST_FUNCTION_WORDS: u64 = 5;

/// How often a form occurs, and how often it is linked to each kind of English word.
#[derive(Clone, Copy, Default)]
struct Uses {
    all: u64,
    negations: u64,
    function_words: u64,
}

#[derive(Default)]
pub(crate) struct FunctionAffixTally(FxHashMap<String, Uses>);

impl FunctionAffixTally {
    pub fn add(&mut self, sentence: &Sentence, target: &[&str], links: &Links) {
        let affixes = sentence.morphemes().filter(|m| m.role != Role::Stem);
        for affix in affixes.filter(|&affix| !is_negation(affix)) {
            let linked = links.of_source(affix.position).iter();
            let mut linked = linked.map(|link| target[link.target as usize]);
            let uses = match self.0.get_mut(affix.form) {
                Some(uses) => uses,
                None => self.0.entry(affix.form.to_owned()).or_default(),
            };
            uses.all += 1;
            uses.negations += u64::from(linked.clone().any(english::is_negation));
            uses.function_words += u64::from(
                linked.any(english::is_pronoun_or_preposition)
                    && affix_kind(affix) == AffixKind::Other,
            );
        }
    }

    pub fn merge(&mut self, other: Self) {
        for (form, more) in other.0 {
            let uses = self.0.entry(form).or_default();
            uses.all += more.all;
            uses.negations += more.negations;
            uses.function_words += more.function_words;
        }
    }

    /// The forms that negate and, with `safeguards`, those that are pronouns or prepositions; sorted.
    pub fn forms(self, safeguards: bool) -> Vec<String> {
        let found = self.0.into_iter().filter(|(_, uses)| {
            let is_often =
                |count, fewest, uses_per| count >= fewest && count * uses_per >= uses.all;
            is_often(uses.negations, FEWEST_NEGATIONS, USES_PER_NEGATION)
                || safeguards
                    && is_often(
                        uses.function_words,
                        FEWEST_FUNCTION_WORDS,
                        USES_PER_FUNCTION_WORD,
                    )
        });
        let mut forms: Vec<String> = found.map(|(form, _)| form).collect();
        forms.sort_unstable();
        forms
    }
}
