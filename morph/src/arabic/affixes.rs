//! What is known of Arabic affixes without an analyser.

use super::base_forms;
use super::clitics::is_pronoun;
use crate::analysis::AffixKind;
use crate::tags::is_verb;
use morphcut_corpus::{Morpheme, Role};

/// Clitics and inflections, in Arabic script and in Buckwalter, for text with no tags.
const PREFIXES: &str = "و ف ب ك ل س ال لل w f b k l s Al wa fa bi ka li la sa {l";
const SUFFIXES: &str = "ة ت ات ان ون ين وا ا ن ي و ه ها هم هما هن ك كم كما كن نا ني تم تما تن \
    p t At An wn yn wA A n y w h hA hm hmA hn k km kmA kn nA ny tm tmA tn \
    ap at Ani ayoni uwna iyna uwA iy hu hi hum him humA hun~a ka ki kum kumA kun~a niy";
const PLURALS: &str = "ات ون ين ان At wn yn An";

/// Whether `form` is a common affix on that side of a stem.
pub fn is_common(form: &str, role: Role) -> bool {
    match role {
        Role::Prefix => is_listed(PREFIXES, form),
        _ => is_listed(SUFFIXES, form),
    }
}

/// Whether an affix negates. Many tag sets call these plain particles.
pub fn is_negation(affix: Morpheme<'_>) -> bool {
    match affix.form {
        "لا" | "لم" | "لن" | "lA" | "lm" | "lam" | "ln" | "lan" => true,
        "ما" | "mA" => affix.role == Role::Prefix,
        _ => false,
    }
}

/// Whether an affix that is tagged as a pronoun can only be a verb's subject.
pub fn marks_subject(affix: Morpheme<'_>) -> bool {
    affix.role == Role::Prefix || is_listed("ت تم تما تن و وا ون ين ان ا ن", affix.form)
}

/// What an affix with no telling tag usually does.
pub fn kind_of_form(affix: Morpheme<'_>) -> AffixKind {
    match (affix.role, affix.form) {
        (Role::Prefix, "ال") => AffixKind::Article,
        (Role::Prefix, "و" | "ف") => AffixKind::Conjunction,
        (Role::Prefix, "ب" | "ك" | "ل") => AffixKind::Preposition,
        (Role::Suffix, "ة" | "ات" | "ين" | "ون") => AffixKind::Inflection,
        (Role::Suffix, "ت" | "تم" | "وا") => AffixKind::Person,
        (Role::Suffix, "ه" | "ها" | "هم" | "هما" | "هن" | "ك" | "كم" | "نا" | "ني") => {
            AffixKind::Pronoun
        }
        _ => AffixKind::Other,
    }
}

/// Whether an affix is the ending of a plural or a dual.
pub fn is_plural(affix: Morpheme<'_>) -> bool {
    is_listed(PLURALS, affix.form) && !affix.pos.contains("PRON")
}

fn is_listed(list: &str, form: &str) -> bool {
    // No entry is longer, and most stems are.
    form.len() <= 6 && list.split(' ').any(|entry| entry == form)
}

/// The feminine ending is written ت before another suffix, and ة at the end of a word.
pub fn free_form(affix: Morpheme<'_>) -> &str {
    let is_feminine = affix.role == Role::Suffix && affix.pos.starts_with("NSUFF");
    match affix.form {
        "ت" if is_feminine => "ة",
        "t" if is_feminine => "p",
        "at" if is_feminine => "ap",
        form => form,
    }
}

/// Gives a token that ends in `last` the ending that it has with no pronoun after it, if `next` is
/// one: أعدائ becomes أعداء, and وجدو becomes وجدوا.
pub fn free_from_pronoun(last: Morpheme<'_>, next: Morpheme<'_>, token: &mut String) {
    if !is_pronoun(next.form) || !next.pos.contains("PRON") || !token.ends_with(last.form) {
        return;
    }
    let is_verb = is_verb(last.pos);
    let free = match last.role {
        // On a verb, نا and ي may be its subject.
        Role::Stem if is_verb && is_listed("نا ي", next.form) => None,
        Role::Stem => base_forms::of_stem(last.form, is_verb),
        _ => (last.form == "و" && last.pos.contains("PRON")).then(|| "وا".to_owned()),
    };
    if let Some(free) = free {
        token.replace_range(token.len() - last.form.len().., &free);
    }
}
