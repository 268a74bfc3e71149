//! How analysers of format versions 1 and 2 join tokens and set half-spaces. Stored models must
//! behave as they did, so these rules never change.

use super::grammar::Grammar;
use super::lexicon::{Entry, class};
use super::nominals::is_plural_or_degree;
use super::normalise::{HAMZA, bit_at, half_spaces, joins_next, key, with_half_spaces};
use super::parting::RARE;
use super::reading::{MAX_WORD, Reading};
use super::verbs::PREVERBS;
use crate::analysis::Affix;
use morphcut_corpus::Upos;

/// Gives the stem of a reading of `word` the lexicon's half-spaces, however the writer set them.
pub(super) fn spell_stem(grammar: &Grammar, word: &str, reading: &mut Reading) {
    let bits = stem_half_spaces(grammar, &reading.stem, half_spaces(word));
    reading.stem = with_half_spaces(&reading.stem, bits);
    reading.bound_stem = with_half_spaces(&reading.bound_stem, bits);
}

fn stem_half_spaces(grammar: &Grammar, stem: &str, written: u64) -> u64 {
    let entry = grammar.lexicon.get(stem);
    if entry.seen > 0 || entry.is_vouched() || entry.half_spaces != 0 {
        return entry.half_spaces;
    }
    let seams = stem.char_indices().take(MAX_WORD).filter(|&(offset, _)| {
        let (start, end) = stem.split_at(offset);
        // Elsewhere a word reads the same without its half-space.
        let after_silent = start.ends_with('ه') && written & bit_at(offset) != 0;
        let is_word = |half: &str| half.len() >= 6 && grammar.lexicon.get(half).is_vouched();
        let is_bound = || {
            grammar.lexicon.get(end).listed & class::BOUND != 0
                || grammar
                    .verbs
                    .has_stem("", end.strip_suffix('ی').unwrap_or(end))
        };
        after_silent || (is_word(start) || start == "بی") && (is_word(end) || is_bound())
    });
    seams.fold(0, |bits, (offset, _)| bits | bit_at(offset))
}

/// Whether the two keys that meet at `seam` are parts of one word.
pub(super) fn is_one_word(grammar: &Grammar, pair: &str, seam: usize, following: &str) -> bool {
    let (first, second) = pair.split_at(seam);
    let lexicon = &grammar.lexicon;
    let imperfective = first.strip_suffix("نمی").or(first.strip_suffix("می"));
    if imperfective.is_some_and(|preverb| PREVERBS.contains(&preverb)) {
        let readings = grammar.readings(pair);
        return readings
            .iter()
            .any(|reading| reading.has(Affix::Imperfective));
    }
    // A preposition never stands before a finite verb, but باز can be "open" or "again".
    if PREVERBS.contains(&first) && first != "باز" {
        let readings = grammar.readings(second);
        let verb = &readings[0];
        let is_plain = verb.is_verb() && verb.preverb.is_empty() && !verb.has(Affix::Subjunctive);
        if is_plain && !lexicon.get(second).is_vouched() && grammar.verbs.takes(&verb.verb, first) {
            return true;
        }
    }
    if lexicon.get(pair).tight & bit_at(seam) != 0 || first == "بی" {
        return true;
    }
    let takes_suffix = || !lexicon.get(first).is_function_word();
    let is_addressed = || lexicon.get(&key(following)).listed & class::ADDRESSED != 0;
    match second {
        "ای" => first.ends_with(['ه', 'ی']) && takes_suffix() && !is_addressed(),
        "ی" if first.ends_with('ه') && first.len() > 4 => true,
        "ی" | "ام" | "ات" | "اش" | "ایم" | "اید" | "اند" | "مان" | "تان" | "شان" | "ست" => {
            takes_suffix()
        }
        // تر is also "wet".
        "تر" => grades(&lexicon.get(first)),
        _ if second.starts_with("ها") || second.starts_with("تر") => {
            is_plural_or_degree(pair, seam) && !lexicon.get(second).is_vouched()
        }
        _ => joins_next(first) && is_bound(grammar, second) && takes_suffix(),
    }
}

/// Whether a word is found only as the second half of compounds.
fn is_bound(grammar: &Grammar, word: &str) -> bool {
    let entry = grammar.lexicon.get(word.trim_end_matches(HAMZA));
    if entry.listed & class::BOUND != 0 || entry.seen > RARE || entry.is_vouched() {
        return entry.listed & class::BOUND != 0;
    }
    // The پوشی of چشم‌پوشی.
    word.strip_suffix('ی')
        .is_some_and(|stem| grammar.verbs.is_present(stem))
}

fn grades(entry: &Entry) -> bool {
    let kinds = Upos::Adjective.bit() | Upos::Adverb.bit();
    entry.parts_of_speech() & kinds != 0 || !entry.is_vouched()
}
