//! How a word's ending is spelt alone, which is its base form, and how before a pronoun.

/// The prepositions whose ى becomes ي. In any other word it becomes ا.
const PREPOSITIONS: [(&str, &str); 4] = [
    ("على", "علي"),
    ("إلى", "إلي"),
    ("الى", "الي"),
    ("لدى", "لدي"),
];
/// The words whose own last letter is a full alef. Most have three letters, and a و in their root.
const WITH_FULL_ALEF: &str = "دعا رجا غزا محا تلا نجا علا عفا كسا شكا دنا بدا خلا سما عدا عصا قفا \
    حشا جفا طها هجا غدا جلا بلا رشا حدا حذا شذا صبا رضا ربا كلا كلتا أبا ابا أخا اخا فا ذا إيا ايا \
    يدا عينا أذنا اذنا قدما رجلا والدا ابنا ساقا ذراعا جناحا كتفا كفا طرفا كاميرا";
/// The nouns whose final hamza follows no long vowel, and yet is seated by their case.
const WITH_SEATED_HAMZA: &str = "مبدأ خطأ ملجأ نبأ مخبأ مرفأ ظمأ صدأ جزء عبء بدء دفء ملء بطء";

/// The case of a noun, which decides the seat of its final hamza before a pronoun.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Case {
    Nominative,
    Accusative,
    Genitive,
}

fn is_listed(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// `word` with another ending for its last letter.
pub(super) fn with_ending(word: &str, ending: &str) -> String {
    let mut letters = word.chars();
    letters.next_back();
    [letters.as_str(), ending].concat()
}

/// The base form of a preposition, as it is written before a pronoun.
pub(super) fn of_preposition(written: &str) -> Option<&'static str> {
    let row = PREPOSITIONS.iter().find(|row| row.1 == written);
    row.map(|row| row.0)
}

/// The base form of a stem that is written so before a pronoun, if that differs.
pub(super) fn of_stem(written: &str, is_verb: bool) -> Option<String> {
    let ends = |endings: &[&str]| endings.iter().any(|ending| written.ends_with(ending));
    let ending = match written.chars().next_back()? {
        'ي' => return of_preposition(written).map(String::from),
        'آ' => "أى",
        // After ي an alef stays full, as in دنيا, and تا is mostly an uncut dual.
        'ا' if ends(&["يا", "تا"]) && !ends(&["أتا", "آتا", "فتا"]) => return None,
        'ا' if is_listed(WITH_FULL_ALEF, written) || written.chars().count() < 2 => return None,
        'ا' => "ى",
        'ئ' | 'ؤ' if ends(&["اوئ", "سيئ", "هيئ"]) => return None,
        'ئ' | 'ؤ' if ends(&["ائ", "اؤ", "وئ", "وؤ", "يئ"]) => "ء",
        'ؤ' if is_verb && written.starts_with(['ي', 'ت', 'ن', 'أ']) => "أ",
        'ئ' | 'ؤ' if !is_verb => {
            let mut bases = ["أ", "ء"]
                .map(|hamza| with_ending(written, hamza))
                .into_iter();
            return bases.find(|base| is_listed(WITH_SEATED_HAMZA, base));
        }
        _ => return None,
    };
    Some(with_ending(written, ending))
}

/// How a base form that ends in ى is written before `pronoun`.
pub(super) fn without_maqsura(base: &str, pronoun: &str) -> Option<String> {
    let start = base.strip_suffix('ى')?;
    Some(if PREPOSITIONS.iter().any(|row| row.0 == base) {
        // The two ي of عليّ are written as one.
        [start, if pronoun == "ي" { "" } else { "ي" }].concat()
    } else if start.ends_with('أ') {
        with_ending(start, "آ")
    } else {
        [start, "ا"].concat()
    })
}

/// Whether the spelling of a base form before a pronoun shows its case.
pub(super) fn shows_case(base: &str) -> bool {
    base.ends_with("اء") || base.ends_with("وء") || is_listed(WITH_SEATED_HAMZA, base)
}

/// How such a form is written in a case.
pub(super) fn in_case(base: &str, case: Case) -> String {
    match case {
        Case::Nominative => with_ending(base, "ؤ"),
        Case::Accusative => base.to_owned(),
        Case::Genitive => with_ending(base, "ئ"),
    }
}
