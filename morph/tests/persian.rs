//! The Persian analyser: spelling, analysis, joining, training and its file.

mod calls;

use calls::Calls;
use morphcut_corpus::analysed::write_analysed;
use morphcut_corpus::{Role, Sentence};
use morphcut_morph::join_table::JoinBy;
use morphcut_morph::persian::Persian;
use morphcut_morph::schemes::Scheme;
use morphcut_morph::{Analyser, Workspace};
use morphcut_runtime::Budget;
use morphcut_runtime::container::{Container, ContainerWriter, Kind};
use morphcut_runtime::output::Output;
use morphcut_runtime::{ErrorKind, Source};
use proptest::prelude::*;
use std::sync::LazyLock;

static PERSIAN: LazyLock<Persian> = LazyLock::new(|| Persian::built_in().unwrap());
static EN_LIKE: LazyLock<Scheme> = LazyLock::new(|| Scheme::built_in("en-like").unwrap());

const TREEBANK: &str = "\
1\tکتاب‌ها\tکتاب\tNOUN\t_\tNumber=Plur\t4\tobj\t_\t_
2\tرا\tرا\tADP\t_\t_\t1\tcase\t_\t_
3\tچاپ\tچاپ\tNOUN\t_\tNumber=Sing\t4\tcompound:lvc\t_\t_
4\tکردند\tکرد\tVERB\t_\tNumber=Plur|Person=3\t0\troot\t_\t_

1-2\tپدرم\t_\t_\t_\t_\t_\t_\t_\t_
1\tپدر\tپدر\tNOUN\t_\tNumber=Sing\t3\tnsubj\t_\t_
2\tم\tمن\tPRON\t_\t_\t1\tnmod\t_\t_
3\tرفت\tرفت\tVERB\t_\tNumber=Sing|Person=3\t0\troot\t_\t_

";

fn sentence(analyser: &Persian, line: &str, scheme: Option<&Scheme>) -> Sentence {
    analyser.split(line, scheme, &mut Workspace::default())
}

fn tokens(sentence: &Sentence) -> String {
    sentence
        .morphemes()
        .map(|morpheme| morpheme.form)
        .collect::<Vec<_>>()
        .join(" ")
}

fn split(line: &str) -> String {
    tokens(&sentence(&PERSIAN, line, Some(&EN_LIKE)))
}

fn analysed(line: &str) -> String {
    let mut text = String::new();
    write_analysed(&sentence(&PERSIAN, line, None), &mut text);
    text
}

fn join(line: &str) -> String {
    PERSIAN.joined(line, None, JoinBy::Rules)
}

fn trained(treebank: &str) -> Persian {
    Persian::train(
        &[Source::memory("small.conllu", treebank)],
        &[],
        Default::default(),
        &Budget::default(),
    )
    .unwrap()
}

#[test]
fn every_way_to_type_a_word_gives_one_analysis() {
    for spellings in [
        &[
            "می‌روم",
            "می روم",
            "میروم",
            "مي\u{200c}\u{200c}روم\u{200c}",
            "می\u{200c} روم",
            "مِی\u{200f}رَوَم",
        ][..],
        &["کتاب‌ها", "کتاب ها", "کتابها", "كتـــاب\u{a0}ها", "ﻛﺘﺎﺏ‌ﻫﺎ"],
        &["خانهٔ من", "خانۀ من", "خانه‌ی من", "خانه ی من"],
        &["رفته‌اند", "رفته اند", "رفتهاند"],
        &["رفته است", "رفته‌است", "رفتهاست"],
        &["برمی‌گردم", "بر می گردم", "برمیگردم"],
        &["بزرگ‌ترین شهر", "بزرگ ترین شهر", "بزرگترین شهر"],
        &["دانش‌آموزان", "دانش آموزان", "دانشآموزان"],
        &["آمد", "ا\u{653}مد"],
        &["سال 1402", "سال ۱۴۰۲", "سال ١٤٠٢"],
    ] {
        for spelling in &spellings[1..] {
            assert_eq!(analysed(spelling), analysed(spellings[0]), "{spelling}");
            assert_eq!(split(spelling), split(spellings[0]), "{spelling}");
        }
    }
}

#[test]
fn the_full_analysis_tags_each_affix() {
    assert_eq!(
        analysed("کتاب‌هایم را نمی‌خوانند."),
        "کتاب|NOUN ها|PL یم|CLIT_1SG ||| را|ADP ||| ن|NEG می|IPFV خوان|VERB ند|END_3PL ||| .|PUNCT"
    );
}

#[test]
fn words_that_only_look_inflected_stay_whole() {
    let words =
        "ایران خیابان تنها دختر میز نان بهار میوه میدان ستون دفتر زمستان آتش نجات بیمار نمک مردم";
    for word in words.split(' ') {
        assert_eq!(
            sentence(&PERSIAN, word, None).len(),
            1,
            "{}",
            analysed(word)
        );
    }
    assert_eq!(
        split("دختر تنها در خیابان نان خرید"),
        "دختر تنها در خیابان نان خرید"
    );
}

#[test]
fn every_plural_comes_off_its_free_stem() {
    for (word, stem) in [
        ("گل‌ها", "گل"),
        ("درختان", "درخت"),
        ("دانشجویان", "دانشجو"),
        ("پرندگان", "پرنده"),
        ("حیوانات", "حیوان"),
        ("کلمات", "کلمه"),
        ("سبزیجات", "سبزی"),
        ("انقلابیون", "انقلابی"),
        ("مسئولین", "مسئول"),
        ("پادکست‌ها", "پادکست"),
    ] {
        assert_eq!(
            split(&format!("{word} را دید")),
            format!("{stem} *Jam را دید")
        );
    }
}

#[test]
fn lines_are_split_and_joined_again() {
    for (line, expected) in [
        ("او نیامد و نیفتاد", "او +Manfi آمد و +Manfi افتاد"),
        ("توپ را بینداز", "توپ را +B انداز"),
        ("ما خسته نیستیم", "ما خسته +Manfi هست *Ashj"),
        ("آن‌ها برنمی‌گردند", "آن‌ها +Manfi برمی‌گرد *Sshj"),
        ("نامه را نوشته‌ام", "نامه را نوشته *Ashm"),
        ("شما چرا می‌ترسید ؟", "شما چرا می‌ترس *Dshj ؟"),
        ("خانه‌اش بزرگ‌تر است", "خانه *Sshmm بزرگ *St است"),
        ("کتاب‌های من اینجاست", "کتاب *Jam *Ezafe من اینجا *Sshm"),
        (
            "نویسندگان چیزهایی گفتند",
            "نویسنده *Jam چیز *Jam *Nakare گفت *Sshj",
        ),
        ("پدرم تصمیم نگرفت", "پدر *Ashmm +Manfi تصمیم_گرفت"),
        ("کشورمان را دیدیم", "کشور *Ashj را دید *Ashj"),
    ] {
        assert_eq!(split(line), expected);
        assert_eq!(join(expected), line);
        let mut joined = String::new();
        PERSIAN.join(&sentence(&PERSIAN, line, None), JoinBy::Rules, &mut joined);
        assert_eq!(joined, line);
    }
}

#[test]
fn context_tells_a_verb_from_a_noun() {
    assert_eq!(
        analysed("کشتی بزرگ رسید .").split(' ').next(),
        Some("کشتی|NOUN")
    );
    assert!(analysed("تو چرا او را کشتی ؟").contains("کشت|VERB ی|END_2SG"));
}

#[test]
fn a_compound_verb_is_joined_when_its_parts_stand_apart() {
    assert_eq!(split("ما تلاش خواهیم کرد"), "ما خواه *Ashj تلاش_کرد");
    assert_eq!(split("او کمک زیادی کرد"), "او زیادی کمک_کرد");
    assert_eq!(split("من دوستش دارم"), "من دوست_دار *Ashm *Sshmm");
}

#[test]
fn words_that_were_run_together_are_parted() {
    assert_eq!(split("پادشاه رابرگزید"), split("پادشاه را برگزید"));
}

#[test]
fn joining_drops_stray_affixes_and_leaves_other_text() {
    assert_eq!(join("*Jam file_name * + کتاب +Manfi"), "file_name * + کتاب");
}

#[test]
fn a_book_on_one_line_is_analysed_as_its_sentences_are() {
    let line = "دانشجویان کتاب‌ها را نخواندند . ";
    assert_eq!(
        split(&line.repeat(20_000)),
        vec![split(line); 20_000].join(" ")
    );
    for unit in ["ها ", "می", "بی ", "ب", ".", "ه\u{200c}"] {
        assert!(!split(&unit.repeat(100_000)).is_empty());
    }
}

#[test]
fn a_workspace_carries_nothing_from_line_to_line_or_between_analysers() {
    let small = trained(TREEBANK);
    let mut workspace = Workspace::default();
    for (analyser, line) in [
        (&*PERSIAN, "شما کار خوب کردید"),
        (&small, "او کار خوب می‌ترسید"),
        (&*PERSIAN, "او می‌ترسید"),
        (&*PERSIAN, ""),
    ] {
        let reused = analyser.split(line, None, &mut workspace);
        assert_eq!(reused, sentence(analyser, line, None));
    }
}

#[test]
fn an_analyser_trained_on_a_users_treebank_survives_its_file() {
    let treebank = TREEBANK.repeat(12);
    let bytes = trained(&treebank).to_bytes().unwrap();
    assert!(bytes == trained(&treebank).to_bytes().unwrap());
    let opened = Persian::open(&Source::memory("mine", &bytes)).unwrap();
    let sentence = sentence(&opened, "نامه‌ها را چاپ نکردیم", Some(&EN_LIKE));
    assert_eq!(tokens(&sentence), "نامه *Jam را +Manfi چاپ_کرد *Ashj");
}

#[test]
fn a_bad_treebank_is_refused_at_its_line() {
    let train = |text: &str| {
        Persian::train(
            &[Source::memory("t.conllu", text)],
            &[],
            Default::default(),
            &Budget::default(),
        )
        .err()
        .unwrap()
    };
    assert_eq!(train(&TREEBANK.replace("ADP", "PREP")).line(), Some(2));
    assert_eq!(train(&TREEBANK.replace("\troot", "")).line(), Some(4));
    assert!(train("# nothing\n").to_string().contains("no sentences"));
}

#[test]
fn a_damaged_file_is_refused_even_with_a_right_checksum() {
    let kind = Kind {
        name: "persian",
        version: 3,
    };
    let bytes = trained(TREEBANK).to_bytes().unwrap();
    let refusal = |bytes: &[u8]| {
        Persian::open(&Source::memory("bad", bytes))
            .err()
            .map(|e| e.kind())
    };
    assert_eq!(refusal(&bytes[..bytes.len() / 2]), Some(ErrorKind::Model));
    let good = Container::open(&Source::memory("good", &bytes), kind).unwrap();
    let packed = |content: &[u8]| zstd::bulk::compress(content, 1).unwrap();
    for wrong in [
        b"not zstd".to_vec(),
        packed(b"one two\n"),
        packed(&vec![b'\n'; 32 << 20]),
    ] {
        for replaced in 0..4 {
            let forged = Output::collect(|output| {
                let mut writer = ContainerWriter::new(output, kind)?;
                for index in 0..5 {
                    let section = good.section(index)?;
                    writer.section(if index == replaced { &wrong } else { &section })?;
                }
                writer.finish()
            });
            assert!(refusal(&forged.unwrap()).is_some(), "section {replaced}");
        }
    }
}

/// Persian letters, affixes and marks in any order, with any other character among them.
const JUMBLE: &str =
    "([آ-ی]{1,4}|می|ن|بی|بر|ها|ان|ای|است|رفت|کن|ه|ٔ|\u{200c}|\u{200d}|_| |\\*Jam|\\+B|\\PC){0,24}";

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_word_of_any_line_has_one_stem_and_clean_forms(line in JUMBLE) {
        for scheme in [None, Some(&*EN_LIKE)] {
            let sentence = sentence(&PERSIAN, &line, scheme);
            for word in sentence.word_ranges() {
                prop_assert_eq!(word.filter(|&index| sentence.morpheme(index).role == Role::Stem).count(), 1);
            }
            prop_assert!(sentence.morphemes().all(|m| !m.form.is_empty() && !m.form.contains(char::is_whitespace)));
        }
    }

    #[test]
    fn no_token_is_left_after_joining_any_stem(stem in JUMBLE, suffix in "\\*(Jam|Ashj|Sshm|Ezafe|Sa)") {
        let joined = join(&format!("+Manfi +Mi {} {suffix}", stem.replace(['*', '+'], "")));
        prop_assert!(!joined.contains(['*', '+']), "{}", joined);
    }
}
