//! Where a space stands for a half-space: two tokens are one word only if one of them cannot be a
//! word in its place.

use super::grammar::Grammar;
use super::lexicon::{ADJECTIVE, ADVERB, class};
use super::nominals::is_plural_or_degree;
use super::normalise::{HAMZA, bit_at, joins_next, key};
use super::spelling::present_stem;
use super::verbs::PREVERBS;
use crate::analysis::Affix;
use morphcut_corpus::Upos;

/// The names of Latin letters, as in ام اس and بی بی سی, less those that are common words.
const LETTER_NAMES: &str = "ای بی سی دی اف جی اچ آی ال ام ان پی کیو آر اس تی یو دبلیو ایکس";
/// Present stems that often stand as verbs with no prefix, as in دوست داری.
const BARE_VERBS: [&str; 6] = ["دار", "کن", "شو", "باش", "رو", "ده"];

/// A second person such as کپی, of a verb that only the published lexicons have, costs this much.
const RARE_SECOND_PERSON: f32 = 4.5;

/// Two neighbouring tokens, and those around them.
pub(super) struct Gap<'a> {
    /// The keys of the two, end to end.
    pub pair: &'a str,
    /// Where the second starts in the pair.
    pub seam: usize,
    pub before: &'a str,
    pub following: &'a str,
}

impl Gap<'_> {
    /// Whether the two tokens are parts of one word.
    pub fn is_within_word(&self, grammar: &Grammar) -> bool {
        let (first, second) = self.pair.split_at(self.seam);
        let lexicon = &grammar.lexicon;
        let imperfective = first.strip_suffix("نمی").or(first.strip_suffix("می"));
        if imperfective.is_some_and(|preverb| PREVERBS.contains(&preverb)) {
            // The month and the name May are spelt so too, and an unlisted verb is only a guess.
            let is_word = lexicon.exists(second) || lexicon.get(second).seen > 0;
            let readings = grammar.readings(&[first, "\u{200c}", second].concat());
            let mut verbs = readings.iter().filter(|r| r.has(Affix::Imperfective));
            return verbs.any(|verb| !is_word || grammar.verbs.knows(&verb.verb));
        }
        if PREVERBS.contains(&first) && first != "باز" && self.has_preverb(grammar) {
            return true;
        }
        if first == "بی" {
            let is_noun = lexicon.exists(&grammar.readings(second)[0].stem)
                && !lexicon.get(second).is_function_word()
                && !grammar.readings(second)[0].is_verb();
            return !self.is_in_acronym()
                && !is_letter_name(second)
                && (is_noun || lexicon.exists(self.pair));
        }
        let takes_suffix = || !lexicon.get(first).is_function_word() && !self.is_in_acronym();
        let is_known = || {
            grammar
                .readings(first)
                .iter()
                .any(|r| r.is_verb() || lexicon.exists(&r.stem))
        };
        let is_addressed = || lexicon.get(&key(self.following)).listed & class::ADDRESSED != 0;
        let ends_in_vowel = first.ends_with(['ه', 'ی']);
        match second {
            "ای" => ends_in_vowel && takes_suffix() && !is_addressed(),
            "ی" => {
                first.len() > 4 && first.ends_with('ه')
                    || first.ends_with(['ا', 'و']) && takes_suffix()
            }
            "ام" | "ات" | "اش" | "ایم" | "اید" => ends_in_vowel && takes_suffix(),
            "اند" => takes_suffix() && is_known(),
            // These are also names, and شان is "dignity".
            "مان" | "تان" | "شان" => {
                takes_suffix() && (ends_in_vowel && is_known() || lexicon.get(self.pair).seen > 0)
            }
            // A copula ends its clause. Elsewhere this is a set in tennis.
            "ست" => {
                let ends_clause =
                    self.ends_clause() || ["که", "و", "اما", "ولی"].contains(&self.following);
                first.ends_with(['ا', 'و', 'ی', 'ه']) && ends_clause && takes_suffix()
            }
            _ if second.starts_with("ها") => {
                is_plural_or_degree(self.pair, self.seam) && !lexicon.get(second).is_vouched()
            }
            // تر is also "wet", and تری a name.
            _ if second.starts_with("تر") && is_plural_or_degree(self.pair, self.seam) => {
                second == "ترین"
                    || grades(grammar, first) && (second.len() <= 6 || !lexicon.exists(second))
            }
            _ => {
                self.ends_compound(grammar)
                    && (takes_suffix() || lexicon.get(self.pair).is_vouched())
            }
        }
    }

    /// Whether the first token belongs to a verb after it. A preposition never stands before a
    /// finite verb, but در is a door in از در آمد, and بر a noun in در بر گرفت.
    fn has_preverb(&self, grammar: &Grammar) -> bool {
        let (first, second) = self.pair.split_at(self.seam);
        let is_noun = ["از", "به", "در", "دم", "پشت", "جلوی", "کنار"].contains(&self.before);
        if is_noun && ["در", "بر"].contains(&first) || grammar.lexicon.get(second).is_vouched()
        {
            return false;
        }
        let verb = &grammar.readings(second)[0];
        let is_plain = verb.is_verb() && verb.preverb.is_empty() && !verb.has(Affix::Subjunctive);
        is_plain && grammar.verbs.takes(&verb.verb, first)
    }

    /// Whether the second token is found only in compounds, or is a verb's stem in a known one.
    fn ends_compound(&self, grammar: &Grammar) -> bool {
        let (first, second) = self.pair.split_at(self.seam);
        let second = second.trim_end_matches(HAMZA);
        let entry = grammar.lexicon.get(second);
        if entry.listed & class::BOUND != 0 {
            return joins_next(first) || grammar.lexicon.exists(self.pair);
        }
        // This is the usual case, and must be quick.
        if entry.is_vouched() && !second.ends_with('ی') {
            return false;
        }
        let stem = present_stem(&grammar.verbs, second);
        if stem.is_none_or(|stem| BARE_VERBS.contains(&stem)) || second == "روی" || first == second
        {
            return false;
        }
        let pair = grammar.lexicon.get(self.pair);
        // کاری is a word in روز کاری, and سازی a verb at the end of a clause.
        let may_be_word = entry.is_vouched() || second.ends_with('ی') && self.ends_clause();
        if may_be_word && !pair.is_vouched()
            || grammar.lexicon.get(first).listed & Upos::Pronoun.bit() != 0
        {
            return false;
        }
        if joins_next(first) {
            // In mid-clause, the فرسایی of طاقت فرسایی is no verb, and it is no other word.
            let is_word = |text: &str| grammar.lexicon.exists(text);
            let is_bound = || {
                second.ends_with('ی')
                    && !second.ends_with("دی")
                    && stem != Some(second)
                    && is_word(first)
                    && !is_word(second)
                    && !stem.is_some_and(is_word)
                    && grammar.readings(second)[0].cost < RARE_SECOND_PERSON
            };
            grammar.usual_half_spaces(self.pair) & bit_at(self.seam) != 0 || is_bound()
        } else {
            grammar.lexicon.exists(self.pair)
        }
    }

    fn ends_clause(&self) -> bool {
        !self.following.starts_with(char::is_alphanumeric)
    }

    fn is_in_acronym(&self) -> bool {
        let first = &self.pair[..self.seam];
        is_letter_name(self.following) && self.following != "بی"
            || is_letter_name(first) && (first != "بی" || is_letter_name(self.before))
    }
}

fn is_letter_name(word: &str) -> bool {
    LETTER_NAMES.split(' ').any(|name| name == word)
}

/// Whether a word can be an adjective or an adverb.
fn grades(grammar: &Grammar, word: &str) -> bool {
    let kinds = Upos::Adjective.bit() | Upos::Adverb.bit();
    grammar.lexicon.get(word).parts_of_speech() & kinds != 0
        || grammar.lexicon.classes(word) & (ADJECTIVE | ADVERB) != 0
        || !grammar.lexicon.exists(word)
}
