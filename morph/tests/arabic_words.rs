//! The shipped Arabic analyser misspells no word, and heeds what the writer typed. The right values
//! are model-labelled, and none of these sentences is training data.

use morphcut_corpus::Sentence;
use morphcut_corpus::analysed::{Format, StemRules, write_analysed, write_plus};
use morphcut_morph::affixes;
use morphcut_morph::arabic::join;
use morphcut_morph::trainable::{Analyser, Options, Workspace};
use morphcut_runtime::Source;
use std::sync::LazyLock;

static SHIPPED: LazyLock<Analyser> = LazyLock::new(|| Analyser::shipped().unwrap());

fn analysed(analyser: &Analyser, line: &str, drop_case: bool) -> Sentence {
    let options = Options {
        drop_case,
        ..Options::default()
    };
    let mut sentence = Sentence::default();
    analyser.analyse(line, options, &mut Workspace::default(), &mut sentence);
    sentence
}

fn written(sentence: &Sentence, write: fn(&Sentence, &mut String)) -> String {
    let mut text = String::new();
    write(sentence, &mut text);
    text
}

/// Asserts what a tagger is shown of each line: its morphemes, without case endings.
#[track_caller]
fn assert_cuts(cases: &[(&str, &str)]) {
    let cut = |case: &(&str, &str)| written(&analysed(&SHIPPED, case.0, true), write_plus);
    let found: Vec<String> = cases.iter().map(cut).collect();
    assert_eq!(found, cases.iter().map(|case| case.1).collect::<Vec<_>>());
}

#[test]
fn no_letter_of_a_word_is_dropped_as_a_case_ending() {
    assert_cuts(&[
        ("هو أبطأ منه", "هو أبطأ من+ه"),
        ("وجد ملجأ", "وجد ملجأ"),
        ("في ولاية أريزونا", "في ولاي+ة أريزونا"),
        ("زار بوتسوانا", "زار بوتسوانا"),
        ("كلا اللاعبين", "كلا ال+لاعب+ين"),
        ("لم يجد شيئاً", "لم يجد شيئا"),
    ]);
}

#[test]
fn a_typed_hamza_or_dotless_yeh_is_no_part_of_an_affix() {
    assert_cuts(&[
        ("جبال إلسورث", "جبال إلسورث"),
        ("نيكولاس ألدين", "نيكولاس ألدين"),
        ("دعوى", "دعوى"),
        ("هذه بشرى سارة", "هذه بشرى سار+ة"),
        ("كأن الباب مفتوح", "ك+أن ال+باب مفتوح"),
        ("كان الباب مفتوحا", "كان ال+باب مفتوح"),
    ]);
}

#[test]
fn vowel_marks_settle_a_reading() {
    assert_cuts(&[
        ("كلاً", "كل"),
        ("كِلَا", "كلا"),
        ("متجهاً", "متجه"),
        ("مَلِكٌ", "ملك"),
        ("بَرِيد", "بريد"),
        ("كتابيّ", "كتابي"),
        (
            "يغادر القطار صباحا فَيْصَل إلى المدينة",
            "يغادر ال+قطار صباحا فيصل إلى ال+مدين+ة",
        ),
    ]);
}

#[test]
fn context_tells_a_name_from_a_word_with_affixes() {
    assert_cuts(&[
        ("قالت إنها رفعت الأمر", "قال+ت إن+ها رفع+ت ال+أمر"),
        ("قال رفعت ذلك", "قال رفعت ذلك"),
        (
            "يغادر القطار صباحا فيصل إلى المدينة",
            "يغادر ال+قطار صباحا ف+يصل إلى ال+مدين+ة",
        ),
        ("قال فيصل ذلك", "قال فيصل ذلك"),
    ]);
}

#[test]
fn clitics_come_off_where_they_are_easily_missed() {
    assert_cuts(&[
        ("للغتنا", "ل+لغ+ت+نا"),
        ("يارب", "يا+رب"),
        ("ياقوت", "ياقوت"),
        ("يمكن أن تساعدنا", "يمكن أن تساعد+نا"),
    ]);
}

#[test]
fn an_adverb_keeps_what_makes_it_in_raw_and_in_analysed_text() {
    let cases = [
        ("جيد جداً", "جيد جدا"),
        ("وأنا أيضاً", "و+أنا أيضا"),
        ("ارتفعت أسعارها تدريجيًا", "ارتفع+ت أسعار+ها تدريجيا"),
        ("تعال الآن", "تعال الآن"),
        ("اتخذ قراراً نهائياً", "اتخذ قرار نهائي"),
    ];
    assert_cuts(&cases);
    for (line, cut) in cases {
        let full = analysed(&SHIPPED, line, false);
        let mut read = Sentence::default();
        let text = written(&full, write_analysed);
        affixes::parser(StemRules::default()).parse(&text, Format::Analysed, &mut read);
        for sentence in [read, analysed(&SHIPPED, line, true)] {
            assert_eq!(written(&sentence, write_plus), cut);
            assert_eq!(written(&sentence, join), written(&full, join));
            assert_eq!(sentence.positions(), full.len());
        }
    }
}

#[test]
fn a_stored_analyser_of_version_3_behaves_as_it_did() {
    let path = |name| {
        format!(
            "{}/../tests/data/arabic-v3.{name}",
            env!("CARGO_MANIFEST_DIR")
        )
    };
    let analyser = Analyser::open(&Source::file(path("model"))).unwrap();
    let lines = [
        "قرأ المعلم كتاباً جديداً",
        "قال سامي إن البيتَ كبيرٌ جداً",
        "هل تذهب ليلى إلى المدرسة الآن؟",
        "وجدت بَيْتِي ومعلمتهم",
    ];
    let found = lines.map(|line| written(&analysed(&analyser, line, false), write_analysed) + "\n");
    assert_eq!(
        found.concat(),
        std::fs::read_to_string(path("expected")).unwrap()
    );
}
