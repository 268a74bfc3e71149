//! Analysed text in each form, and the choice of stems.

use morphcut_corpus::analysed::{
    AnalysedReader, Format, Parser, StemRules, write_analysed, write_plus,
};
use morphcut_corpus::{Role, Sentence};
use morphcut_runtime::Source;
use morphcut_runtime::values::Values;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Words joined by spaces and morphemes by `+`, with each stem in brackets.
fn show(sentence: &Sentence) -> String {
    let morpheme = |index| match sentence.morpheme(index) {
        stem if stem.role == Role::Stem => format!("[{}]", stem.form),
        affix => affix.form.to_owned(),
    };
    let words = sentence
        .word_ranges()
        .map(|word| word.map(morpheme).collect::<Vec<_>>().join("+"));
    words.collect::<Vec<_>>().join(" ")
}

fn parser(rules: &StemRules) -> Parser {
    let is_affix = |form: &str, role| match role {
        Role::Prefix => ["و", "ل", "ال", "Al", "bi"].contains(&form),
        _ => ["ه", "ها", "هما", "ة", "ني", "u", "ap"].contains(&form),
    };
    Parser {
        spacing: Default::default(),
        rules: rules.clone(),
        is_affix,
    }
}

fn read_with(text: &str, rules: &StemRules) -> (Option<Format>, Vec<Sentence>) {
    let mut reader = AnalysedReader::open(&Source::memory("text", text), None).unwrap();
    let mut sentences = Vec::new();
    while let Some(batch) = reader.next_batch().unwrap() {
        for line in batch.lines().iter() {
            let mut sentence = Sentence::default();
            batch.parse(line, &parser(rules), &mut sentence);
            sentences.push(sentence);
        }
    }
    (reader.format(), sentences)
}

fn read(text: &str) -> Sentence {
    read_with(text, &StemRules::default()).1.remove(0)
}

#[test]
fn every_form_is_detected_and_gives_the_same_words() {
    let conllu = "# text\n1-3\tوكتبها\t_\t_\t_\t_\t_\t_\t_\t_\n1\tو\t_\tCCONJ\t_\t_\t_\t_\t_\t_\n\
        2\tكتب\t_\tVERB\t_\t_\t_\t_\t_\t_\n3\tها\t_\tPRON\t_\t_\t_\t_\t_\t_\n3.1\tx\t_\tX\t_\t_\t_\t_\t_\t_\n\
        4-5\tالأب\t_\t_\t_\t_\t_\t_\t_\t_\n4\tال\t_\tDET\t_\t_\t_\t_\t_\t_\n5\tأب\t_\tNOUN\t_\t_\t_\t_\t_\t_\n\n";
    let forms = [
        (Format::Analysed, "و|CONJ كتب|V ها|PRON ||| ال|DET أب|NOUN"),
        (Format::Analysed, "و كتب ها ||| ال أب"),
        (Format::Plus, "و+كتب+ها ال+أب"),
        (Format::Tagged, "و+كتب+ها/CONJ+V+PRON ال+أب/DET+NOUN"),
        (
            Format::Tagged,
            "S/S و+/CONJ كتب/V +ها/PRON ال+ أب/DET+NOUN-MS E/E",
        ),
        (Format::Camel, "و+_كتب_+ها ال+_أب"),
        (Format::Spaced, "و+ كتب +ها ال+ أب"),
        (Format::Conllu, conllu),
    ];
    for (format, text) in forms {
        let (found, sentences) = read_with(text, &StemRules::default());
        assert_eq!(found, Some(format), "{text}");
        assert_eq!(
            sentences.iter().map(show).collect::<Vec<_>>(),
            ["و+[كتب]+ها ال+[أب]"],
            "{text}"
        );
    }
}

#[test]
fn each_word_has_the_stem_that_the_rules_name() {
    let words = [
        ("من|PREP ه|PRON", "[من]+ه"),
        ("ب|PREP هم|PRON", "ب+[هم]"),
        ("و|CONJ هو|PRON", "و+[هو]"),
        ("و|CONJ لكن|PART هما|PRON", "و+[لكن]+هما"),
        ("أم|NOUN هما|PRON", "[أم]+هما"),
        ("ما|NOUN زال|V", "ما+[زال]"),
        ("bi|PREP hi|PRON_3MS", "bi+[hi]"),
        (
            "sa|FUT_PART nu|IV1P riyd|IV u|IVSUFF_MOOD:I",
            "sa+nu+[riyd]+u",
        ),
        ("katab|PV at|PVSUFF_SUBJ:3FS", "[katab]+at"),
        ("في|ADP ها|PRON", "[في]+ها"),
        ("و|conj كتاب|noun_prop", "و+[كتاب]"),
        (
            "nu riyd u ||| mA}id ap ||| bi jAnib ||| Al nAfi* ap ||| .",
            "nu+[riyd]+u [mA}id]+ap bi+[jAnib] Al+[nAfi*]+ap [.]",
        ),
        ("أم+هما ل+ه", "[أم]+هما ل+[ه]"),
        ("ل+_ان_+ني", "ل+[ان]+ني"),
    ];
    for (text, expected) in words {
        assert_eq!(show(&read(text)), expected);
    }
}

#[test]
fn case_endings_go_but_links_still_count_them() {
    let sentence = read("kitAb|NOUN u|CASE_DEF_NOM hu|POSS_PRON_3MS ||| A|CASE");
    assert_eq!(show(&sentence), "[kitAb]+hu [A]");
    assert_eq!(
        sentence.morphemes().map(|m| m.position).collect::<Vec<_>>(),
        [0, 2, 3]
    );
}

#[test]
fn users_can_name_stem_and_case_tags() {
    let mut rules = StemRules::default();
    rules.stem_tags = vec!["ROOT*".into()];
    rules.case_tags = vec!["K".into()];
    let (_, sentences) = read_with("longer|NOUN x|ROOT2 u|K i|CASE", &rules);
    assert_eq!(show(&sentences[0]), "longer+[x]+i");
}

#[test]
fn buckwalter_bars_and_literal_marks_are_text() {
    assert_eq!(show(&read("Al|DET |n|NOUN ||| ||||PUNC")), "Al+[|n] [|||]");
    assert_eq!(show(&read("Al qr|n ||| |xr")), "Al+[qr|n] [|xr]");
    assert_eq!(
        show(&read("ال+لغ+ة C++ + 1/2 \\+")),
        "ال+[لغ]+ة [C++] [+] [1/2] [+]"
    );
}

#[test]
fn marks_that_nobody_sees_change_nothing() {
    let clean = read("ال|DET أب|NOUN ||| لا|PART");
    assert_eq!(
        read("\u{200f}ﺍﻟ|DET\u{a0}ا\u{654}ـب|NOUN |||\u{200e} ﻻ|PART \u{2028}"),
        clean
    );
    assert_eq!(read("a|NOUN ||| \u{200f}|PUNC ||| b|NOUN").len(), 3);
}

#[test]
fn raw_text_that_is_said_to_be_analysed_is_refused() {
    let first_batch = |text: &str| {
        let source = Source::memory("text", text);
        let mut reader = AnalysedReader::line_by_line(&source, Some(Format::Analysed)).unwrap();
        reader.next_batch().map(drop).map_err(|e| e.to_string())
    };
    let error = first_batch("نعم\nذهبت المعلمة إلى المدرسة\n").unwrap_err();
    assert!(
        error.starts_with("text:2: the line is not in the form"),
        "{error}"
    );
    for analysed in [
        "و ال معلم ات\n",
        "كتاب|NOUN هما|PRON\n",
        "bekle mekte ydik\nev ler ||| var\n",
    ] {
        assert_eq!(first_batch(analysed), Ok(()));
    }
}

#[test]
fn hashtags_are_not_taken_for_clitics() {
    let format = |text| read_with(text, &StemRules::default()).0;
    assert_eq!(format("و# كتب #ها"), Some(Format::Spaced));
    assert_eq!(format("تحيا #مصر C# #AI"), Some(Format::Tokens));
    assert_eq!(
        parser(&StemRules::default()).format_of("بيت #هما"),
        Format::Spaced
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_line_in_any_form_gives_words_with_one_stem(line in r"([a+|/_\\ ب]|\|\|\||NOUN|CASE|\+_){0,24}") {
        for format in [Format::Analysed, Format::Plus, Format::Tagged, Format::Camel, Format::Spaced] {
            let mut sentence = Sentence::default();
            parser(&StemRules::default()).parse(&line, format, &mut sentence);
            prop_assert!(sentence.morphemes().all(|m| !m.form.is_empty() && !m.pos.is_empty()));
            let (mut stored, mut again) = (Values::default(), Sentence::default());
            sentence.store(&mut stored);
            again.load(&mut stored.reader());
            prop_assert_eq!(&again, &sentence);
            for word in sentence.word_ranges() {
                prop_assert_eq!(word.filter(|&index| sentence.role(index) == Role::Stem).count(), 1);
            }
        }
    }

    #[test]
    fn any_token_survives_a_round_trip(words in prop::collection::vec(prop::collection::vec((r"[a+|\\/]{1,4}", "NOUN|_"), 1..4), 0..5)) {
        let mut sentence = Sentence::default();
        for word in &words {
            word.iter().for_each(|(form, pos)| sentence.push(form, pos, Role::Stem));
            sentence.end_word();
        }
        let (mut analysed, mut plus) = (String::new(), String::new());
        write_analysed(&sentence, &mut analysed);
        write_plus(&sentence, &mut plus);
        for (text, format) in [(analysed, Format::Analysed), (plus, Format::Plus)] {
            let mut again = Sentence::default();
            parser(&StemRules::default()).parse(&text, format, &mut again);
            prop_assert!(again.word_ranges().eq(sentence.word_ranges()), "{}", text);
            prop_assert!(again.morphemes().map(|m| m.form).eq(sentence.morphemes().map(|m| m.form)), "{}", text);
        }
    }
}

#[test]
fn a_sentence_with_another_appended_is_the_two_read_as_one() {
    let (first, second) = (
        "Al|DET byt|NOUN u|CASE",
        "ktAb|NOUN i|CASE hA|PRON ||| .|PUNC",
    );
    let [mut joined, second, whole] =
        [first, second, &format!("{first} ||| {second}")].map(|line| {
            let mut sentence = Sentence::default();
            parser(&StemRules::default()).parse(line, Format::Analysed, &mut sentence);
            sentence
        });
    joined.append(&second);
    assert_eq!(joined, whole);
}
