//! What is known of Arabic affixes without an analyser.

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
