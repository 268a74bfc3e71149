//! An affix is redundant only where another word of its sentence says the same.

use morphcut_corpus::analysed::Format;
use morphcut_corpus::{Sentence, Word};
use morphcut_morph::affixes::{affix_kind, is_redundant, parser};

/// Whether the last morpheme with this form is redundant in an analysed line.
fn may_go(line: &str, form: &str) -> bool {
    let mut sentence = Sentence::default();
    let line = line.replace(" / ", " ||| ");
    parser(Default::default()).parse(&line, Format::Analysed, &mut sentence);
    let words: Vec<Word<'_>> = sentence.words().collect();
    let morphemes =
        (words.iter().enumerate()).flat_map(|(at, word)| word.morphemes().map(move |m| (at, m)));
    let (at, affix) = morphemes.rev().find(|(_, m)| m.form == form).unwrap();
    is_redundant(affix, affix_kind(affix), &words, at)
}

#[track_caller]
fn check(form: &str, redundant: &[&str], needed: &[&str]) {
    for line in redundant {
        assert!(may_go(line, form), "{form} is redundant in {line}");
    }
    for line in needed {
        assert!(!may_go(line, form), "{form} is needed in {line}");
    }
}

#[test]
fn an_arabic_person_is_redundant_only_beside_its_subject() {
    check(
        "ت",
        &[
            "أنا|PRON / ذهب|V ت|PRON",
            "أن|PART ها|PRON / قد|PART / رفع|V ت|PRON",
            "ال|DET معلم|NOUN ة|NSUFF / ال|DET جديد|ADJ ة|NSUFF / شرح|V ت|PRON",
            "شرح|V ت|PRON / ال|DET معلم|NOUN ة|NSUFF / ال|DET درس|NOUN",
            "ذهب|V ت|PRON / ال|DET طالب|NOUN ة|NSUFF",
        ],
        &[
            "زر|V ت|PRON / كندا|NOUN",
            "دخل|V ت|PRON / ال|DET مدين|NOUN ة|NSUFF / ال|DET قديم|ADJ ة|NSUFF",
            "أعطي|V ت|PRON / ال|DET معلم|NOUN ة|NSUFF / ال|DET كتاب|NOUN",
            "ذهب|V ت|PRON / ال|DET ليل|NOUN ة|NSUFF",
            "في|PREP / ال|DET مدرس|NOUN ة|NSUFF / تعلم|V ت|PRON",
            "ال|DET سيار|NOUN ة|NSUFF / اشتري|V ت|PRON ها|PRON",
            "ال|DET سيار|NOUN ة|NSUFF / التي|PRON / اشتري|V ت|PRON",
        ],
    );
    check(
        "وا",
        &[
            "هم|PRON / وجد|V وا|PRON",
            "ال|DET رجال|NOUN / وجد|V وا|PRON",
        ],
        &[
            "وجد|V وا|PRON / ال|DET طريق|NOUN",
            "ال|DET يوم|NOUN / وجد|V وا|PRON",
            "ل|PREP هم|PRON / قال|V وا|PRON",
        ],
    );
}

#[test]
fn a_pronoun_is_redundant_only_where_it_stands_for_nothing_new() {
    check(
        "ه",
        &[
            "الذي|PRON / قرأ|V ت|PRON ه|PRON",
            "أن|PART ه|PRON / لا|PART / يوجد|V",
        ],
        &[
            "الذي|PRON / رأ|V ه|PRON",
            "أن|PART ه|PRON / ذهب|V",
            "كتاب|NOUN ه|PRON",
        ],
    );
}

#[test]
fn a_preposition_is_redundant_only_where_its_verb_demands_it() {
    check(
        "ب",
        &["يقوم|V / ب|PREP عمل|NOUN"],
        &["سافر|V / ب|PREP ال|DET قطار|NOUN", "ب|PREP قلم|NOUN"],
    );
}

#[test]
fn a_conjunction_is_redundant_only_where_it_opens_a_clause() {
    check(
        "و",
        &["و|CONJ قال|V", "جاء|V / ،|PUNC / و|CONJ قال|V"],
        &[
            "خبز|NOUN / و|CONJ ماء|NOUN",
            "خبز|NOUN / ،|PUNC / و|CONJ ماء|NOUN",
        ],
    );
}

#[test]
fn an_ending_is_redundant_only_on_an_adjective_that_agrees() {
    check(
        "ة",
        &["بيت|NOUN / جميل|ADJ ة|NSUFF"],
        &["جث|NOUN ة|NSUFF", "في|PREP / عاصم|ADJ ة|NSUFF"],
    );
}

#[test]
fn a_persian_person_is_redundant_only_after_its_pronoun() {
    check(
        "ی",
        &[
            "تو|PRON / دیروز|ADV / رفت|VERB ی|END_2SG",
            "که|SCONJ / تو|PRON / رفت|VERB ی|END_2SG",
        ],
        &[
            "دیروز|ADV / رفت|VERB ی|END_2SG",
            "کتاب|NOUN / تو|PRON / را|ADP / برد|VERB ی|END_2SG",
            "من|PRON / رفت|VERB ی|END_2SG",
        ],
    );
}
