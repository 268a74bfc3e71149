//! What a writer's vowel marks and hamzas say about the readings of a word.

use super::normalise::{HALF_SPACE, Mark};
use super::reading::Reading;
use crate::analysis::Affix;
use morphcut_corpus::Role;
use std::ops::Range;

const FATHA: char = '\u{64e}';
const DAMMA: char = '\u{64f}';
const KASRA: char = '\u{650}';
const SHADDA: char = '\u{651}';
const SUKUN: char = '\u{652}';

/// The first vowels of past stems that are spelt as a noun is: کُرد is a Kurd, and مَرد a man.
const VERB_VOWELS: [(&str, char); 8] = [
    ("کرد", FATHA),
    ("گشت", FATHA),
    ("رفت", FATHA),
    ("مرد", DAMMA),
    ("برد", DAMMA),
    ("کشت", DAMMA),
    ("شست", DAMMA),
    ("سرود", DAMMA),
];

/// The marks on the letters at `span` of their line.
pub(super) fn within(marks: &[Mark], span: Range<usize>) -> &[Mark] {
    let [start, end] = [span.start, span.end].map(|at| marks.partition_point(|m| m.after <= at));
    &marks[start..end]
}

/// A word with the marks put back that stood at `span` of the normalised `line`.
pub(super) fn vocalised(word: &str, line: &str, span: Range<usize>, marks: &[Mark]) -> String {
    let is_letter = |c: char| c != ' ' && c != HALF_SPACE;
    let mut typed = line[span.clone()]
        .char_indices()
        .filter(|pair| is_letter(pair.1));
    let mut marks = marks.iter().peekable();
    let mut out = String::new();
    for c in word.chars() {
        out.push(c);
        if let Some((at, letter)) = is_letter(c).then(|| typed.next()).flatten() {
            let after = span.start + at + letter.len_utf8();
            while let Some(mark) = marks.next_if(|mark| mark.after <= after) {
                out.push(mark.sign);
            }
        }
    }
    out
}

/// The marks and hamzas of one word, each after so many bytes of the word's key.
pub(super) struct Marks {
    signs: Vec<Mark>,
    key_length: usize,
}

impl Marks {
    /// Parts a vocalised word into its letters and its marks.
    pub fn read(vocalised: &str) -> (String, Self) {
        let mut word = String::with_capacity(vocalised.len());
        let mut signs = Vec::new();
        let mut after = 0;
        for sign in vocalised.chars() {
            let is_vowel = ('\u{64b}'..=SUKUN).contains(&sign);
            if !is_vowel {
                word.push(sign);
                after += if sign == HALF_SPACE {
                    0
                } else {
                    sign.len_utf8()
                };
            }
            if is_vowel || matches!(sign, 'أ' | 'إ' | 'ؤ') {
                signs.push(Mark { after, sign });
            }
        }
        let key_length = after;
        (word, Self { signs, key_length })
    }

    /// Whether the word ends in the tanwin of an adverb, as حتماً does.
    pub fn show_adverb(&self) -> bool {
        let is_last = |mark: &Mark| mark.after + 'ا'.len_utf8() >= self.key_length;
        (self.signs.iter()).any(|mark| mark.sign == '\u{64b}' && is_last(mark))
    }

    /// Whether the word can be read so. It can always be read as a whole that is no verb.
    pub fn allow(&self, reading: &Reading) -> bool {
        let is_whole = reading.parts.is_empty() && !reading.is_verb();
        is_whole || self.signs.iter().all(|mark| self.fits(mark, reading))
    }

    fn fits(&self, mark: &Mark, reading: &Reading) -> bool {
        let stem_start = reading.prefix_length();
        let stem_end = stem_start + reading.bound_stem.len();
        let suffix = reading
            .parts
            .iter()
            .find(|part| part.affix.role() == Role::Suffix);
        let inner = suffix.map_or("", |part| part.form);
        match mark.sign {
            // Tanwin ends an Arabic word, which takes no Persian affix after it.
            '\u{64b}'..='\u{64d}' => false,
            // No Persian verb or suffix has a hamza: جرأت is no plural.
            'أ' | 'إ' | 'ؤ' => !reading.is_verb() && mark.after <= stem_end,
            SHADDA => mark.after <= stem_end,
            // This is the ezafe, which follows only a stem, a degree or a plural.
            KASRA if mark.after == self.key_length => {
                let takes_ezafe = |affix| {
                    matches!(
                        affix,
                        Affix::Plural | Affix::Comparative | Affix::Superlative | Affix::Ezafe
                    )
                };
                !reading.is_verb()
                    && reading
                        .parts
                        .last()
                        .is_none_or(|part| takes_ezafe(part.affix))
            }
            // These suffixes start with the vowel a, so مردُم and روِش have none of them.
            DAMMA | KASRA | SUKUN if mark.after == stem_end => {
                !["م", "ت", "ش", "د", "ند"].contains(&inner)
            }
            FATHA | DAMMA | KASRA if mark.after == stem_start + 2 && reading.is_verb() => {
                let past = reading.stem.trim_end_matches('ه');
                VERB_VOWELS
                    .iter()
                    .all(|&(stem, vowel)| stem != past || vowel == mark.sign)
            }
            _ => true,
        }
    }
}
