//! Writing a word as it was typed, with its half-spaces mended where the right ones are known.

use super::grammar::Grammar;
use super::lexicon::class;
use super::normalise::{HALF_SPACE, bit_at, half_spaces, with_half_spaces};
use super::reading::{MAX_WORD, Reading};
use super::verbs::Verbs;

/// Prefixes and suffixes that make new words, and that writers may set off with a half-space.
const PREFIXES: &str = "بی هم به فی کم";
const SUFFIXES: &str = "ها تر ترین ای گر گری گاه مند وار سان ستان بان دان چی گین ناک آسا";

impl Grammar {
    /// Gives the stem of a reading the hamzas that `word` was typed with, and its half-spaces.
    pub fn spell_stem(&self, word: &str, reading: &mut Reading) {
        let letters = word.replace(HALF_SPACE, "");
        if letters.len() > MAX_WORD {
            (reading.stem, reading.bound_stem) = (word.to_owned(), word.to_owned());
            return;
        }
        // A negated infinitive, which alone has a prefix here, has no half-space or hamza.
        if reading.prefix_length() > 0 {
            return;
        }
        let bound = &letters[..reading.bound_stem.len()];
        let typed = half_spaces(word) & bit_at(bound.len()).wrapping_sub(1);
        let bits = self.mended_half_spaces(&reading.stem, typed);
        let free = [bound, &reading.stem[bound.len()..]].concat();
        reading.stem = with_half_spaces(&free, bits);
        reading.bound_stem = with_half_spaces(bound, bits);
    }

    /// The half-spaces of a stem that was `typed` with some, both as bits. A typed one goes only
    /// if the word is known without it, and it does not stand between two parts of the word.
    fn mended_half_spaces(&self, stem: &str, typed: u64) -> u64 {
        let usual = self.usual_half_spaces(stem);
        let is_known = self.lexicon.classes(stem) != 0 || self.lexicon.get(stem).is_listed();
        let kept = if !is_known || self.lexicon.lists(&with_half_spaces(stem, typed)) {
            typed
        } else {
            offsets(stem, typed)
                .filter(|&at| usual & bit_at(at) != 0 || self.may_part(stem, at))
                .map(bit_at)
                .sum()
        };
        if kept & !usual == 0 { usual } else { kept }
    }

    /// The half-spaces that a stem has by the lists, or else the dictionary, or else raw text.
    pub fn usual_half_spaces(&self, stem: &str) -> u64 {
        let entry = self.lexicon.get(stem);
        if entry.is_listed() || entry.listed & class::USER != 0 {
            return entry.half_spaces;
        }
        let published = self.lexicon.published_half_spaces(stem);
        if entry.half_spaces == 0 || published != 0 {
            return published;
        }
        // Raw text has stray half-spaces, and two words with only a half-space between them.
        let is_seam = |at| self.is_part(&stem[..at]) && self.is_part(&stem[at..]);
        let is_right = if self.lexicon.classes(stem) == 0 {
            offsets(stem, entry.half_spaces).all(is_seam)
        } else {
            self.lexicon
                .lists(&with_half_spaces(stem, entry.half_spaces))
        };
        if is_right { entry.half_spaces } else { 0 }
    }

    /// Whether a half-space can be right after so many bytes of a stem.
    fn may_part(&self, stem: &str, at: usize) -> bool {
        let (first, second) = stem.split_at(at);
        let is_long_part = |half: &str| half.len() >= 6 && self.is_part(half);
        let rest = second.strip_prefix('و').filter(|rest| self.is_part(rest));
        self.is_part(first) && (self.is_part(second) || rest.is_some())
            || is_long_part(first) && second.len() >= 6
            || is_long_part(second) && first.len() >= 6
            || second.starts_with('آ')
            || second.starts_with("ال")
    }

    /// Whether some letters can be one part of a compound word.
    fn is_part(&self, text: &str) -> bool {
        let is_listed = |list: &str| list.split(' ').any(|listed| listed == text);
        text.len() >= 4
            && (self.lexicon.exists(text)
                || self.lexicon.get(text).listed & class::BOUND != 0
                || is_listed(PREFIXES)
                || is_listed(SUFFIXES)
                || self.verbs.has_stem("", text)
                || present_stem(&self.verbs, text).is_some())
    }
}

/// The present stem in the second part of a compound such as پیش‌بینی or رای‌دهندگان.
pub(super) fn present_stem<'a>(verbs: &Verbs, text: &'a str) -> Option<&'a str> {
    let endings = ["", "ی", "ان", "نده", "ندگان"].into_iter();
    let mut stems = endings.filter_map(|ending| text.strip_suffix(ending));
    stems.find(|stem| verbs.is_present(stem))
}

/// The offsets in `key` that are among some bits.
fn offsets(key: &str, bits: u64) -> impl Iterator<Item = usize> {
    let starts = key.char_indices().map(|(at, _)| at);
    starts.filter(move |&at| bits & bit_at(at) != 0)
}
