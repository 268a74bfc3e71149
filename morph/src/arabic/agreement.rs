//! Finding the person prefix of an imperfect verb, which the training data leaves on the stem.

use super::normalise::key_of;
use crate::trainable::{StemInContext, WordCount};
use morphcut_runtime::hash::Fnv;

/// The tag of a person prefix, which is that of the person suffixes.
pub(crate) const PERSON_TAG: &str = "PRON";

const VERB_TAGS: [&str; 3] = ["V", "VERB", "AUX"];
const BEFORE_IMPERFECT: [&str; 9] = ["س", "ل", "سوف", "لم", "ولم", "فلم", "لن", "ولن", "كي"];
const IMPERFECT_ENDINGS: [&str; 3] = ["ون", "ين", "ان"];
const PERFECT_ENDINGS: [&str; 5] = ["ت", "تم", "تما", "تن", "تمو"];
/// The few perfect verbs that start with ي.
const PERFECT_WITH_YEH: [&str; 3] = ["يئس", "يبس", "يقن"];

/// The length in bytes of the person prefix on a stem.
pub(super) fn person_prefix(verb: &StemInContext<'_>, count: WordCount<'_>) -> Option<usize> {
    if !VERB_TAGS.contains(&verb.tag) {
        return None;
    }
    let StemInContext { before, after, .. } = *verb;
    let key = key_of(verb.stem);
    let rest = key.strip_prefix(['ي', 'ت', 'ن', 'ا'])?;
    let is_imperfect = if rest.is_empty() || PERFECT_ENDINGS.contains(&after) {
        false
    } else if BEFORE_IMPERFECT.contains(&&*key_of(before)) || IMPERFECT_ENDINGS.contains(&after) {
        true
    } else if key.starts_with('ي') {
        !PERFECT_WITH_YEH.contains(&&*key)
    } else {
        // أكتب has a third person يكتب and no perfect أكتبت, whereas أعلن has أعلنت.
        let count = |before, stem, after| u64::from(count(Fnv::of(before).then(stem).then(after)));
        let imperfect = count("ي", rest, "") + count("وي", rest, "");
        let perfect = count("", &key, "ت") + count("و", &key, "ت") + count("يت", rest, "");
        imperfect > 8 * perfect
    };
    is_imperfect.then_some(key.len() - rest.len())
}
