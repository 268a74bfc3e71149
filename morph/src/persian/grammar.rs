//! Listing all the readings of a word.

use super::lexicon::{Lexicon, class};
use super::normalise::{Spelling, half_spaces, key};
use super::reading::{MAX_WORD, Reading};
use super::verbs::Verbs;
use super::{nominals, spoken, weeding};
use crate::tokenise::is_arabic_letter;

/// All that is needed to list a word's readings.
#[derive(Clone)]
pub(super) struct Grammar {
    pub lexicon: Lexicon,
    pub verbs: Verbs,
    pub spelling: Spelling,
}

impl Grammar {
    /// The readings of a normalised word, the cheapest first. One of them is the whole word.
    pub fn readings(&self, word: &str) -> Vec<Reading> {
        let key = key(word);
        let mut readings = vec![nominals::whole(&self.lexicon, &key)];
        let is_users = self.lexicon.get(&key).listed & class::USER != 0;
        if key.len() <= MAX_WORD && key.starts_with(is_arabic_letter) && !is_users {
            // A word of the standard language is not read as slang, unless a half-space says so.
            let may_be_spoken = !self.lexicon.dictionary.is_empty()
                && (!self.lexicon.exists(&key) || word.contains("می\u{200c}"));
            self.verbs.add_readings(&key, may_be_spoken, &mut readings);
            if may_be_spoken && readings.len() == 1 {
                readings.extend(spoken::reading(&self.lexicon, &key));
            }
            nominals::add_readings(&self.lexicon, &key, half_spaces(word), &mut readings);
            if self.spelling == Spelling::AsTyped && readings.len() > 1 {
                readings.retain(|reading| weeding::spells(&self.verbs, word, &key, reading));
                let typed = half_spaces(word);
                weeding::drop_chance_cuts(&self.lexicon, &self.verbs, &key, typed, &mut readings);
            }
        }
        readings.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        readings
    }
}
