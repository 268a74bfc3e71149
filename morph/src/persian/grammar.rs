//! Listing all the readings of a word.

use super::lexicon::{Lexicon, class};
use super::nominals;
use super::normalise::{HALF_SPACE, HAMZA, bit_at, half_spaces, joins_next, key, with_half_spaces};
use super::reading::{MAX_WORD, Reading};
use super::spoken;
use super::verbs::Verbs;
use crate::analysis::Affix;
use crate::tokenise::is_arabic_letter;
use morphcut_corpus::{Morpheme, Role};

/// All that is needed to list a word's readings.
#[derive(Clone)]
pub(super) struct Grammar {
    pub lexicon: Lexicon,
    pub verbs: Verbs,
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
        }
        readings.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        readings
    }

    /// Gives a reading of `word` its normal half-spaces, however the writer set them.
    pub fn respell(&self, word: &str, reading: &mut Reading) {
        if !reading.is_verb() {
            let bits = self.stem_half_spaces(&reading.stem, half_spaces(word));
            reading.stem = with_half_spaces(&reading.stem, bits);
            reading.bound_stem = with_half_spaces(&reading.bound_stem, bits);
        }
        let mut before = reading.bound_stem.as_str();
        for part in &mut reading.parts {
            if part.affix == Affix::Ezafe && before.ends_with('ه') {
                part.written = HAMZA;
            }
            part.half_space = takes_half_space(before, part.affix, part.form);
            if part.affix.role() == Role::Suffix {
                before = part.written;
            }
        }
    }

    fn stem_half_spaces(&self, stem: &str, written: u64) -> u64 {
        let entry = self.lexicon.get(stem);
        if entry.seen > 0 || entry.is_vouched() || entry.half_spaces != 0 {
            return entry.half_spaces;
        }
        let seams = stem.char_indices().take(MAX_WORD).filter(|&(offset, _)| {
            let (start, end) = stem.split_at(offset);
            // Elsewhere a word reads the same without its half-space.
            let after_silent = start.ends_with('ه') && written & bit_at(offset) != 0;
            let is_word = |half: &str| half.len() >= 6 && self.lexicon.get(half).is_vouched();
            let is_bound = || {
                self.lexicon.get(end).listed & class::BOUND != 0
                    || self
                        .verbs
                        .has_stem("", end.strip_suffix('ی').unwrap_or(end))
            };
            after_silent || (is_word(start) || start == "بی") && (is_word(end) || is_bound())
        });
        seams.fold(0, |bits, (offset, _)| bits | bit_at(offset))
    }
}

/// Whether a half-space goes between an affix and the text `before` it, or after a prefix.
pub(super) fn takes_half_space(before: &str, affix: Affix, form: &str) -> bool {
    let after_silent = before.ends_with('ه') && !before.ends_with("اه") && before.len() > 4;
    match affix {
        Affix::Imperfective => true,
        Affix::Negation | Affix::Subjunctive | Affix::Ezafe => false,
        _ if !joins_next(before) => false,
        Affix::Comparative | Affix::Superlative => !["به", "بیش", "کم"].contains(&before),
        Affix::Plural => form == "ها" || form == "جات" && after_silent,
        _ if form.starts_with('ا') => true,
        _ => form.ends_with("ان") && (after_silent || before.len() > 2 && before.ends_with('ی')),
    }
}

/// Appends some adjoining morphemes as one word.
pub(crate) fn spell(morphemes: &[Morpheme<'_>], out: &mut String) {
    let start = out.len();
    let mut last = None;
    for morpheme in morphemes {
        let mut form = morpheme.form;
        // A scheme's token, or an English ending, is added as it is.
        let affix = Affix::from_tag(morpheme.pos).filter(|_| form.starts_with(is_arabic_letter));
        match (last, affix) {
            (Some((Affix::Imperfective, _)), _) => out.push(HALF_SPACE),
            (Some((_, "بی" | "نی")), None) if form.starts_with(['آ', 'ا']) => {
                out.extend(form.starts_with('آ').then_some('ا'));
                form = &form['ا'.len_utf8()..];
            }
            (_, Some(Affix::Plural)) if form == "گان" && out.ends_with('ه') => drop(out.pop()),
            // An Arabic feminine ending gives way to its plural, but a root's own ه stays.
            (_, Some(Affix::Plural))
                if form == "ات"
                    && out.ends_with(['ه', 'ت'])
                    && !out.ends_with("اه")
                    && !out.ends_with("وجه") =>
            {
                out.pop();
            }
            (_, Some(affix))
                if morpheme.role == Role::Suffix
                    && takes_half_space(&out[start..], affix, form) =>
            {
                out.push(HALF_SPACE)
            }
            _ => {}
        }
        out.push_str(form);
        last = affix.map(|affix| (affix, form));
    }
}
