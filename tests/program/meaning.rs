//! What English tells apart stays apart, and what it does not express is dropped.

use crate::real_data::data;
use crate::sandbox::{Sandbox, number};

/// An invented language with its links. The plural `lar` and the gender `a` never have one, and
/// the verb comes last.
fn sandbox() -> Sandbox {
    let (sandbox, mut files) = (Sandbox::new(), [const { String::new() }; 3]);
    for line in 0..360 {
        let (noun, adjective) = (
            ["ev:house", "at:horse", "kus:bird", "yol:road", "tas:stone"][line % 5],
            ["iri:big", "ak:white", "hos:nice"][line % 3],
        );
        let ([noun, english], [adjective, quality]) = (
            noun.split(':').collect::<Vec<_>>().try_into().unwrap(),
            adjective.split(':').collect::<Vec<_>>().try_into().unwrap(),
        );
        let (plural, feminine) = (line % 2, line / 30 % 2);
        files[0] += &format!(
            "{adjective}|ADJ{} ||| {noun}|NOUN{} ||| gor|V\n",
            " a|NSUFF".repeat(feminine),
            " lar|NSUFF".repeat(plural)
        );
        files[1] += &format!("see {quality} {english}{}\n", "s".repeat(plural));
        files[2] += &format!("0-1 {}-2 {}-0\n", 1 + feminine, 2 + feminine + plural);
    }
    ["s", "t", "l"]
        .into_iter()
        .zip(files)
        .for_each(|(name, text)| sandbox.write(name, text));
    sandbox.write("new", "ak|ADJ a|NSUFF ||| ev|NOUN lar|NSUFF ||| gor|V\niri|ADJ ||| dag|NOUN lar|NSUFF ||| gor|V\n");
    sandbox
}

const RUN: &str = "run --source s --target t --links l --out out";

#[test]
fn an_affix_that_changes_its_stems_translation_is_glued_even_to_a_new_stem() {
    let sandbox = sandbox();
    let report = sandbox.json(RUN);
    assert_eq!(
        sandbox.ok("reduce -m out/tagger.model new"),
        "ak evlar gor\niri daglar gor\n"
    );
    assert!(
        report["glued"][0]["form"] == "lar" && report["deleted"][0]["form"] == "a",
        "{report}"
    );
    assert!(
        sandbox
            .ok("reduce -m out/tagger.model new --explain")
            .contains("[+lar:")
    );
    for flag in ["--no-glue", "--no-merge"] {
        sandbox.ok(&format!("{RUN} {flag}"));
        assert_eq!(
            sandbox.ok("reduce -m out/tagger.model new"),
            "ak ev gor\niri dag gor\n"
        );
    }
}

#[test]
fn names_to_keep_are_trimmed_and_one_that_fits_no_affix_gets_a_warning() {
    let sandbox = sandbox();
    let finish = |arguments: &str, names: &str| {
        let output = sandbox.command(arguments).args(["--keep", names]).output();
        let output = output.unwrap();
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
    };
    let [_, said] = finish(&format!("{RUN} --no-glue"), "NSUF, lar");
    assert_eq!(said.matches("warning: --keep").count(), 1, "{said}");
    assert!(said.contains("NSUF"), "{said}");
    let [text, said] = finish("reduce -m out/tagger.model new", "b, a ");
    assert_eq!(text, "ak a ev lar gor\niri dag lar gor\n");
    assert_eq!(said.matches("warning: --keep").count(), 1, "{said}");
}

#[test]
fn a_plural_is_glued_even_to_a_stem_whose_bare_form_is_mostly_translated_as_one() {
    let sandbox = sandbox();
    for (name, lines) in [
        ("s", "yil|NOUN ||| gor|V\nyil|NOUN lar|NSUFF ||| gor|V\n"),
        ("t", "see years\nsee years\n"),
        ("l", "0-1 1-0\n0-1 2-0\n"),
    ] {
        sandbox.write(name, sandbox.read(name) + &lines.repeat(20));
    }
    sandbox.write("new", "yil|NOUN lar|NSUFF ||| gor|V\n");
    sandbox.ok(RUN);
    assert_eq!(sandbox.ok("reduce -m out/tagger.model new"), "yillar gor\n");
}

#[test]
fn the_model_carries_the_order() {
    let sandbox = sandbox();
    let order = &sandbox.json(&format!("{RUN} --reorder"))["order"];
    assert!(
        number(&order["crossing_links_before"]) > 0.0 && number(&order["crossing_links"]) == 0.0,
        "{order}"
    );
    assert!(sandbox.read("out/report.html").contains("<svg"));
    assert_eq!(
        sandbox.ok("reduce -m out/tagger.model new"),
        "gor ak evlar\ngor iri daglar\n"
    );
    assert_eq!(
        sandbox.ok("reduce -m out/tagger.model new --no-reorder"),
        "ak evlar gor\niri daglar gor\n"
    );
    assert_eq!(
        sandbox.ok("reduce -m out/tagger.model s"),
        sandbox.read("out/s.reduced")
    );
}

#[test]
#[ignore = "needs the corpora"]
fn real_words_that_english_tells_apart_stay_apart() {
    let arabic = "أربعة أربعين خمسة خمسين سبعة سبعين مدرسة مدرس مدرسون مكتب مكتبة سيارة سيارات لغة لغات طريق طريقة";
    let persian = "کتاب کتاب‌ها بزرگ بزرگتر بزرگترین جوان جوان‌تر خانه خانه‌ها بچه بچه‌ها \
        سال سال‌ها گل گل‌ها پرنده پرندگان کار کارها کلمه کلمات";
    for (language, words) in [("ar", arabic), ("fa", persian)] {
        let (sandbox, stem) = (
            Sandbox::new(),
            data(&format!("{language}-en/tatoeba/train")),
        );
        sandbox.ok(&format!(
            "run --lang {language} --source {stem}.{language} --target {stem}.en --out out"
        ));
        sandbox.write("words", words.replace(' ', "\n"));
        let reduced = sandbox.ok("reduce -m out/tagger.model words");
        assert_eq!(
            reduced
                .lines()
                .collect::<std::collections::BTreeSet<_>>()
                .len(),
            words.split(' ').count(),
            "{reduced}"
        );
        assert!(language == "ar" || reduced.contains("کلمات"), "{reduced}");
    }
}
