//! The shipped Arabic analyser, and the spelling rules around it.

use morphcut_corpus::analysed::{Format, StemRules, write_analysed, write_plus};
use morphcut_corpus::{Role, Sentence};
use morphcut_morph::Language;
use morphcut_morph::affixes;
use morphcut_morph::arabic::{buckwalter, fold, join, normalise};
use morphcut_morph::detection::language_of;
use morphcut_morph::tokenise::tokens;
use morphcut_morph::trainable::{Analyser, Options, Workspace};
use morphcut_runtime::Source;
use proptest::prelude::*;
use std::sync::LazyLock;
use unicode_normalization::UnicodeNormalization;

static SHIPPED: LazyLock<Analyser> = LazyLock::new(|| Analyser::shipped().unwrap());

fn analyse(line: &str, options: Options) -> Sentence {
    let mut sentence = Sentence::default();
    SHIPPED.analyse(line, options, &mut Workspace::default(), &mut sentence);
    sentence
}

fn written(sentence: &Sentence, write: fn(&Sentence, &mut String)) -> String {
    let mut text = String::new();
    write(sentence, &mut text);
    text
}

fn plus(line: &str) -> String {
    written(&analyse(line, Options::default()), write_plus)
}

fn tagged(line: &str) -> String {
    written(&analyse(line, Options::default()), write_analysed)
}

fn joined(line: &str, format: Format) -> String {
    let mut sentence = Sentence::default();
    affixes::parser(StemRules::default()).parse(line, format, &mut sentence);
    written(&sentence, join)
}

/// Checks that each word, without its plus signs, is cut at them.
fn assert_cuts(words: &str) {
    for word in words.split_whitespace() {
        assert_eq!(plus(&joined(word, Format::Plus)), word);
    }
}

#[test]
fn stacked_clitics_come_apart() {
    assert_eq!(plus("للمدرسة"), "ل+ال+مدرس+ة");
    assert_cuts("و+ب+ال+مدرس+ين أعلن+ت ف+ب+ال+صبر و+ل+ال+مهندس+ات و+س+يكتب+ون+ها ب+سيار+ت+هم");
}

#[test]
fn words_that_only_look_prefixed_stay_whole() {
    assert_cuts("وزير بيت فرنسا كتاب فندق لبنان بريطانيا و+وزير ب+بيت+ه ل+فرنسا");
}

#[test]
fn context_chooses_the_tag_and_the_cut() {
    assert!(tagged("ذهب الولد إلى المدرسة").starts_with("ذهب|V"));
    assert!(tagged("هذا خاتم من ذهب .").contains("ذهب|NOUN"));
}

#[test]
fn morphemes_have_roles_and_tags() {
    let sentence = analyse("وبمدرستهم", Options::default());
    let found: Vec<_> = sentence.morphemes().map(|m| (m.pos, m.role)).collect();
    let expected = [
        ("CONJ", Role::Prefix),
        ("PREP", Role::Prefix),
        ("NOUN", Role::Stem),
        ("NSUFF", Role::Suffix),
        ("PRON", Role::Suffix),
    ];
    assert_eq!(found, expected);
}

#[test]
fn other_scripts_numbers_and_pictures_are_tagged_by_their_kind() {
    assert_eq!(
        tagged("Zebra ٤٢ 🦓"),
        "Zebra|FOREIGN ||| 42|NUM ||| 🦓|PUNC"
    );
}

#[test]
fn ways_of_saving_a_text_do_not_change_its_morphemes() {
    let clean = "قرأت كتابا في الأسبوع 12";
    for variant in [
        "قَرَأْتُ كِتَابًا فِي الْأُسْبُوعِ ١٢",
        "قرأت كتاباً في ٱلأسبوع ۱۲",
        "\u{200f}قـــرأت\u{a0}کتابا فی الأسبوع 12 ",
        "ﻗﺮﺃﺕ ﻛﺘﺎﺑﺎ ﻓﻲ اﻷﺳﺒﻮﻉ 12",
        &"قَرَأْتُ كتابا في الأسبوع 12".nfd().collect::<String>(),
    ] {
        assert_eq!(tagged(variant), tagged(clean), "{variant}");
    }
    assert_eq!(normalise("ری\u{654}يس"), "رئيس");
}

#[test]
fn hamza_and_dotless_yeh_are_kept_but_change_no_cut() {
    let (careful, hasty) = (
        "وأعلنت الأمم أن كتابي في ألمانيا",
        "واعلنت الامم ان كتابى فى المانيا",
    );
    assert_eq!(fold(&tagged(careful)), fold(&tagged(hasty)));
    assert_eq!(joined(&tagged(hasty), Format::Analysed), hasty);
}

#[test]
fn person_prefixes_come_off_imperfect_verbs_on_request() {
    let options = Options {
        verb_agreement: true,
        ..Options::default()
    };
    let cut = |line| written(&analyse(line, options), write_plus);
    assert_eq!(cut("نريد أن يكتبوا"), "ن+ريد أن ي+كتب+وا");
    assert_eq!(cut("أعلن الوزير أنه سيسافر"), "أعلن ال+وزير أن+ه س+ي+سافر");
}

#[test]
fn dropped_case_endings_are_hidden_but_join_back() {
    let options = Options {
        drop_case: true,
        ..Options::default()
    };
    let sentence = analyse("قرأ كتاباً جديداً", options);
    assert_eq!(written(&sentence, write_plus), "قرأ كتاب جديد");
    assert_eq!(written(&sentence, join), "قرأ كتابا جديدا");
}

#[test]
fn join_restores_spelling() {
    let cut = "ل+ال+بيت ل+ال+لغ+ة ل+الله ل+التقاط مدرس+ة+هم مدرسة+نا من+ما عن+من كن+نا سكن+نا";
    let spelt = "للبيت للغة لله لالتقاط مدرستهم مدرستنا مما عمن كنا سكننا";
    assert_eq!(joined(cut, Format::Plus), spelt);
    let universal = "ل|ADP البيت|NOUN ||| على|ADP ه|PRON";
    assert_eq!(joined(universal, Format::Analysed), "للبيت عليه");
}

#[test]
fn buckwalter_goes_both_ways() {
    let (arabic, ascii) = ("آمَنَ بِشَيْءٍ، 3 أَذِنَّ", "|mana bi$ayo'K، 3 >a*in~a");
    let arabic = arabic.replace("\u{64e}\u{651}", "\u{651}\u{64e}");
    assert_eq!(buckwalter::from_arabic(&arabic), ascii);
    assert_eq!(buckwalter::to_arabic(ascii), arabic);
    let letters: String = ('ء'..='غ').chain('ـ'..='\u{652}').collect();
    assert!(buckwalter::from_arabic(&letters).is_ascii());
    assert_eq!(
        buckwalter::to_arabic(&buckwalter::from_arabic(&letters)),
        letters
    );
}

#[test]
fn languages_are_told_apart() {
    for (sample, language) in [
        ("ذهب الولد إلى المدرسة", Some(Language::Arabic)),
        (
            "شلونچ؟ چان عندي پاچة و ڨالولي مش باهي",
            Some(Language::Arabic),
        ),
        ("ثبت Docker على Linux", Some(Language::Arabic)),
        ("من به مدرسه می‌روم", Some(Language::Persian)),
        ("اين كتاب را خواندم", Some(Language::Persian)),
        ("The word كتاب means a book.", Some(Language::English)),
        ("یہ میری کتاب ہے", None),
        ("Это книга", None),
        ("12 + 3 !", None),
        ("باران", None),
        ("علی آمد", None),
    ] {
        assert_eq!(language_of(sample), language, "{sample}");
    }
}

#[test]
fn a_users_text_teaches_new_stems_and_is_stored() {
    let word = "بجماس";
    let text = "الجماس جماس والجماس جماسه جماسها للجماس جماسا\n".repeat(5);
    let adapted = SHIPPED.adapted(&Source::memory("text", text)).unwrap();
    let stored = Analyser::open(&Source::memory("stored", adapted.to_bytes().unwrap())).unwrap();
    // One workspace serves all three, so it must notice the change of analyser.
    let (mut workspace, mut sentence) = (Workspace::default(), Sentence::default());
    let cuts = [&*SHIPPED, &adapted, &stored].map(|analyser| {
        analyser.analyse(word, Options::default(), &mut workspace, &mut sentence);
        written(&sentence, write_plus)
    });
    assert_eq!(cuts, ["بجماس", "ب+جماس", "ب+جماس"]);
}

#[test]
fn a_book_on_one_line_loses_no_word() {
    let line = "وقال الملك لعبيده اذهبوا . ".repeat(20_000) + &"و".repeat(100_000);
    assert_eq!(written(&analyse(&line, Options::default()), join), line);
}

#[test]
fn a_known_word_in_another_spelling_still_joins_back() {
    for word in ["لآل", "لال"] {
        assert_eq!(written(&analyse(word, Options::default()), join), word);
    }
}

#[test]
fn the_weights_are_small() {
    assert!(include_bytes!("../weights/arabic.analyser").len() <= 4_000_000);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_line_joins_back_with_one_stem_a_word(
        line in "([وفبكل]|ال|لل|[ء-ي]{1,4}|[ةتهىآ]|نا|ما| | |\\PC){0,30}",
        verb_agreement: bool,
    ) {
        let sentence = analyse(&line, Options { verb_agreement, ..Options::default() });
        for word in sentence.word_ranges() {
            let stems = word.filter(|&index| sentence.morpheme(index).role == Role::Stem);
            prop_assert_eq!(stems.count(), 1);
        }
        let normal = normalise(&line);
        prop_assert_eq!(written(&sentence, join), tokens(&normal).collect::<Vec<_>>().join(" "));
    }
}
