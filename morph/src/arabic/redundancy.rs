//! The places where an Arabic affix only repeats what another word says.
//!
//! Each rule names a context that leaves no doubt. Anywhere else the affix may be the only sign of
//! who acts or owns, and is kept.

use crate::analysis::AffixKind;
use crate::tags::{is_adjective, is_noun, is_verb, opens_clause};
use morphcut_corpus::{Morpheme, Role, Word};

/// Each subject marker, with the free pronouns and the pronouns on أن that agree with it.
const SUBJECTS: [(&str, &str, &str); 5] = [
    ("ت", "أنا انا أنت انت هي", "ها ني ي ك"),
    ("وا و ون", "هم أنتم انتم هؤلاء أولئك الذين", "هم كم"),
    ("نا ن", "نحن", "نا"),
    ("تم", "أنتم انتم", "كم"),
    ("ي", "هو هم", "ه هم"),
];
/// The particles whose pronoun or noun is the subject of the next verb.
const COMPLEMENTISERS: &str = "أن إن ان لكن كأن لأن";
/// The particles that can stand between a subject and its verb.
const PREVERBS: &str = "قد لقد لا لم لن ما سوف";
/// Verbs with no object, so that a definite noun after them is their subject.
const INTRANSITIVES: &str = "كان صار ليس زال ظل بات تم جاء قال ذهب خرج رجع عاد جلس نام مات سقط \
    حدث وقع ظهر ضحك سافر ارتفع انخفض تحدث تكلم استيقظ";
/// The stems of nouns that say when, and so are no subject although they stand where one would.
const TIMES: &str = "يوم آن ليل بارح أمس غد سن عام أسبوع شهر مر صباح مساء ساع جمع حقيق";
/// Each relative pronoun, with the pronoun that repeats its head.
const RELATIVES: [(&str, &str); 4] = [("الذي", "ه"), ("التي", "ها"), ("الذين", "هم"), ("ما", "ه")];
/// Verbs with no subject, before which the ه of أنه stands for nothing.
const IMPERSONALS: &str = "يجب ينبغي يوجد";
/// Verbs that take ب where English takes an object, in the perfect and the imperfect.
const GOVERNING: &str = "قام قم قوم شعر التقى لتقي أمسك مسك تمتع اعترف عترف";

/// Whether the sentence says the same without `affix`, which belongs to `words[at]`.
pub fn is_redundant(affix: Morpheme<'_>, kind: AffixKind, words: &[Word<'_>], at: usize) -> bool {
    let before = at.checked_sub(1).map(|index| words[index].stem());
    match kind {
        AffixKind::Person => {
            follows_subject(affix, words, at) || precedes_subject(affix, words, at)
        }
        // نا is "we" after نحن, and may be "us" or "our" anywhere else.
        AffixKind::Pronoun if affix.form == "نا" => {
            is_verb(words[at].stem().pos) && follows_subject(affix, words, at)
        }
        AffixKind::Pronoun => is_resumptive(affix, words, at) || is_expletive(affix, words, at),
        AffixKind::Preposition => affix.form == "ب" && before.is_some_and(governs),
        // Arabic joins its sentences with و, but between two nouns it means "and".
        AffixKind::Conjunction => {
            let stem = words[at].stem().pos;
            let ends_list = before.is_some_and(|mark| [",", "،"].contains(&mark.form))
                && (is_noun(stem) || is_adjective(stem));
            affix.form == "ف" || opens_clause(words, at) && !ends_list
        }
        // An adjective repeats the gender and number of the word before it. With none, it is a noun.
        AffixKind::Inflection => {
            is_adjective(words[at].stem().pos)
                && before.is_some_and(|stem| {
                    is_noun(stem.pos) || is_adjective(stem.pos) || stem.pos == "PRON"
                })
        }
        _ => false,
    }
}

fn follows_subject(marker: Morpheme<'_>, words: &[Word<'_>], at: usize) -> bool {
    let Some((_, free, bound)) = SUBJECTS.iter().find(|row| is_among(row.0, marker.form)) else {
        return false;
    };
    let mut before = (0..at)
        .rev()
        .skip_while(|&index| is_among(PREVERBS, words[index].stem().form));
    let Some(nearest) = before.clone().next() else {
        return false;
    };
    let word = words[nearest];
    if is_among(free, word.stem().form) && !has_prefix(word, "ب ل ك")
        || is_among(COMPLEMENTISERS, word.stem().form) && has_suffix(word, bound)
    {
        return true;
    }
    // A noun that opens the clause is the subject, unless a pronoun on the verb stands for it.
    let Some(head) = before.find(|&index| !is_adjective(words[index].stem().pos)) else {
        return false;
    };
    let has_object = words[at]
        .morphemes()
        .any(|other| other.role == Role::Suffix && other != marker);
    let is_first =
        opens_clause(words, head) || is_among(COMPLEMENTISERS, words[head - 1].stem().form);
    let agrees = match marker.form {
        "ت" => is_feminine(words[head]),
        form => is_among("وا ون ي", form),
    };
    is_first && agrees && !has_object && is_subject_like(words[head])
}

/// A verb before its subject shows only its gender, by ت.
fn precedes_subject(marker: Morpheme<'_>, words: &[Word<'_>], at: usize) -> bool {
    let verb = words[at].stem().form;
    let Some(&next) = words
        .get(at + 1)
        .filter(|&&next| is_subject_like(next) && !has_prefix(next, "و ف"))
    else {
        return false;
    };
    // A weak verb has these stems only in the first and second person.
    let is_third_person = verb.chars().count() > 2 && !verb.ends_with(['ي', 'و']);
    let is_object =
        |&word: &Word<'_>| is_subject_like(word) && !is_feminine(word) && !has_prefix(word, "و ف");
    let has_object = words.get(at + 2).is_some_and(is_object);
    marker.form == "ت"
        && (is_among(INTRANSITIVES, verb) || is_third_person && is_feminine(next) && has_object)
}

/// In "the book that I read it", English leaves out "it". The verb must have another subject.
fn is_resumptive(pronoun: Morpheme<'_>, words: &[Word<'_>], at: usize) -> bool {
    let word = words[at];
    let has_subject = has_suffix(word, "نا تم") || pronoun.form != "ها" && has_suffix(word, "ت");
    at > 0
        && RELATIVES.contains(&(words[at - 1].stem().form, pronoun.form))
        && is_verb(word.stem().pos)
        && has_subject
}

fn is_expletive(pronoun: Morpheme<'_>, words: &[Word<'_>], at: usize) -> bool {
    let mut after = words[at + 1..].iter().map(|word| word.stem().form);
    pronoun.form == "ه"
        && is_among(COMPLEMENTISERS, words[at].stem().form)
        && (after.find(|form| !is_among(PREVERBS, form)))
            .is_some_and(|form| is_among(IMPERSONALS, form))
}

fn governs(verb: Morpheme<'_>) -> bool {
    let imperfect = verb.form.strip_prefix(['ي', 'ت', 'ن', 'أ']);
    is_verb(verb.pos)
        && (imperfect.into_iter().chain([verb.form])).any(|stem| is_among(GOVERNING, stem))
}

/// Whether a word is a definite noun with no preposition, and names no time.
fn is_subject_like(word: Word<'_>) -> bool {
    is_noun(word.stem().pos)
        && has_prefix(word, "ال")
        && !has_prefix(word, "ب ل ك")
        && !is_among(TIMES, word.stem().form)
}

fn is_feminine(word: Word<'_>) -> bool {
    has_suffix(word, "ة ات")
}

fn has_prefix(word: Word<'_>, forms: &str) -> bool {
    (word.morphemes()).any(|affix| affix.role == Role::Prefix && is_among(forms, affix.form))
}

fn has_suffix(word: Word<'_>, forms: &str) -> bool {
    (word.morphemes()).any(|affix| affix.role == Role::Suffix && is_among(forms, affix.form))
}

fn is_among(list: &str, form: &str) -> bool {
    list.split(' ').any(|entry| entry == form)
}
