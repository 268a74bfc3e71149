//! The spelling rules of English inflection, forwards and backwards, for lower-case words.

use crate::analysis::Affix;

/// Ends of longer verbs that bear the stress, and so double their consonant.
#[rustfmt::skip]
const STRESSED_ENDS: &[&str] = &[
    "mit", "fer", "cur", "pel", "trol", "tol", "cel", "bel", "gin", "get", "set", "let", "gret",
    "bid", "but", "cut", "put", "run", "win", "pin", "tan", "man", "plan", "span", "scan", "hit",
    "sit", "fit", "quit", "knit", "wet", "bet", "net", "hor", "bar", "mar", "stir", "deter", "ter",
];
/// Longer ends that overrule those.
#[rustfmt::skip]
const UNSTRESSED_ENDS: &[&str] = &[
    "limit", "vomit", "ffer", "lfer", "afer", "argin", "rket", "dget", "arget", "osit", "isit",
    "nsit", "ofit", "efit", "chor", "thor", "ster", "lter", "nter", "tter", "ater", "iter", "oter",
    "uter", "rter", "pter", "fter", "hter", "cter", "meter", "eeter", "elop", "llop", "ossip",
];

/// The usual spelling of an affix.
pub(super) fn suffix(affix: Affix) -> &'static str {
    match affix {
        Affix::Ing => "ing",
        Affix::Comparative => "er",
        Affix::Superlative => "est",
        _ => "s",
    }
}

/// A lower-case stem with an affix, by the spelling rules and no list of words.
pub fn inflect(stem: &str, affix: Affix) -> String {
    spellings(stem, affix).swap_remove(0)
}

/// The spellings that the rules allow, the likeliest first. There is always one.
pub(super) fn spellings(stem: &str, affix: Affix) -> Vec<String> {
    let suffix = suffix(affix);
    let with =
        |dropped: usize, joint: &str| [&stem[..stem.len() - dropped], joint, suffix].concat();
    let ends = |ends: &[&str]| ends.iter().any(|end| stem.ends_with(end));
    let either = |first_wins: bool, first: String, second: String| {
        if first_wins {
            vec![first, second]
        } else {
            vec![second, first]
        }
    };
    let after_consonant = stem.len() > 1 && !is_vowel(stem.as_bytes(), stem.len() - 2);
    if stem.ends_with('y') && after_consonant && affix != Affix::Ing {
        return vec![with(1, if suffix == "s" { "ie" } else { "i" }), with(0, "")];
    }
    if suffix == "s" {
        return if affix == Affix::Plural && stem.ends_with("sis") {
            vec![with(2, "e")]
        } else if ends(&["s", "z"]) && is_closed(stem) {
            let doubled = with(0, &[&stem[stem.len() - 1..], "e"].concat());
            either(stem.ends_with('z'), doubled, with(0, "e"))
        } else if ends(&["s", "z", "x", "sh", "ch"]) {
            vec![with(0, "e"), with(0, "")]
        } else if stem.ends_with('o') && after_consonant {
            either(affix != Affix::Plural, with(0, "e"), with(0, ""))
        } else {
            vec![with(0, "")]
        };
    }
    if stem.ends_with('e') {
        match affix {
            Affix::Ing if stem.ends_with("ie") => vec![with(2, "y"), with(0, "")],
            Affix::Ing => either(ends(&["ee", "oe", "ye"]), with(0, ""), with(1, "")),
            _ => vec![with(1, "")],
        }
    } else if ends(&["ic", "ac"]) {
        vec![with(0, "k"), with(0, "")]
    } else if is_closed(stem) {
        let stressed = syllables(stem) == 1
            || !ends(UNSTRESSED_ENDS) && (ends(STRESSED_ENDS) || ends(&["b", "g", "p", "ed"]));
        either(stressed, with(0, &stem[stem.len() - 1..]), with(0, ""))
    } else {
        vec![with(0, "")]
    }
}

/// The stems from which the rules can make `word`.
pub(super) fn stems(word: &str, affix: Affix) -> impl Iterator<Item = String> {
    // How many letters a rule may have added before the suffix, and what it took away.
    const UNDOINGS: [(usize, &str); 8] = [
        (0, ""),
        (0, "e"),
        (1, ""),
        (1, "y"),
        (1, "ie"),
        (1, "is"),
        (2, ""),
        (2, "y"),
    ];
    let body = word.strip_suffix(suffix(affix));
    let stems = UNDOINGS.into_iter().filter_map(move |(added, taken)| {
        let kept = body?.get(..body?.len().checked_sub(added)?)?;
        Some([kept, taken].concat())
    });
    stems.filter(|stem| stem.len() > 1)
}

/// `word`, with the capitals of `model` as far as the two agree.
pub(super) fn in_case_of(model: &str, word: &str) -> String {
    let letters = || model.bytes().filter(u8::is_ascii_alphabetic);
    // Shorter runs of capitals are mostly abbreviations, which take a small s.
    if letters().count() > 3 && letters().all(|letter| letter.is_ascii_uppercase()) {
        return word.to_ascii_uppercase();
    }
    let mut model = model.chars();
    let cased = word.chars().map(|c| match model.next() {
        Some(other) if other.is_ascii_uppercase() => c.to_ascii_uppercase(),
        _ => c,
    });
    cased.collect()
}

fn is_vowel(word: &[u8], index: usize) -> bool {
    match word[index] {
        b'u' => index == 0 || word[index - 1] != b'q',
        letter => b"aeio".contains(&letter),
    }
}

/// Whether it ends in one vowel and one consonant that can be doubled.
fn is_closed(stem: &str) -> bool {
    let word = stem.as_bytes();
    let vowel_from_end = |back: usize| word.len() >= back && is_vowel(word, word.len() - back);
    let can_double = word.last().is_some_and(|c| b"bdfgklmnprstvz".contains(c));
    can_double && vowel_from_end(2) && !vowel_from_end(3)
}

/// The syllables after any hyphen.
fn syllables(stem: &str) -> usize {
    let word = stem.rsplit('-').next().unwrap_or(stem).as_bytes();
    let sounds = |index: usize| is_vowel(word, index) || index > 0 && word[index] == b'y';
    (0..word.len())
        .filter(|&index| sounds(index) && (index == 0 || !sounds(index - 1)))
        .count()
}
