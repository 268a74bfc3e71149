//! A corpus in one file gives what its two plain files give.

use super::mutation::{mutate_bytes, mutate_text, seeds};
use crate::sandbox::Sandbox;
use morphcut::{Budget, Source};
use morphcut_corpus::published::{self, Wanted};
use morphcut_runtime::random::Random;
use serde_json::json;

type Pairs = Vec<(String, String)>;

fn pairs() -> Pairs {
    let sample = include_str!("../../../src/sample/train.ar")
        .lines()
        .zip(include_str!("../../../src/sample/train.en").lines());
    let awkward = [
        (
            "قال \"نعم\"، ثم ذهب.",
            "\"Yes,\" he said; <then> he & I left.",
        ),
        ("بلا ترجمة.", ""),
        ("", "No source."),
    ];
    sample
        .take(30)
        .chain(awkward)
        .map(|(ar, en)| (ar.into(), en.into()))
        .collect()
}

/// Each form's file name and text.
fn forms(pairs: &Pairs) -> Vec<(&'static str, String)> {
    let each = |head: &str, row: &dyn Fn(usize, &str, &str) -> String| {
        let rows = pairs
            .iter()
            .enumerate()
            .map(|(id, (ar, en))| row(id + 7, ar, en) + "\n");
        head.to_owned() + &rows.collect::<String>()
    };
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\"").replacen(' ', "\r\n", 1));
    let xml = |text: &str| {
        text.replace('&', "&amp;").replace('<', "&lt;").replacen(
            ' ',
            "<bpt i='1'>&lt;b></bpt> <hi></hi>",
            1,
        )
    };
    let unit = |_, ar: &str, en: &str| {
        format!(
            "<tu><note>x</note>\n<tuv xml:lang='en-US'><seg>{}</seg></tuv><tuv xml:lang='fr'><seg>oui</seg></tuv>\n<tuv xml:lang='AR-EG'><seg>{}</seg></tuv></tu>",
            xml(en),
            xml(ar)
        )
    };
    vec![
        ("plain.tsv", each("", &|_, ar, en| format!("{ar}\t{en}"))),
        (
            "tatoeba.tsv",
            each("```tsv\nSentence pairs\t\t\t\n", &|id, ar, en| {
                format!("{id}\t{en}\t{}\t{ar}", id * 3)
            }),
        ),
        (
            "codes.tsv",
            each("", &|id, ar, en| {
                format!("ara\teng\t{ar}\t{en}\tCC-BY 2.0 #{id}417 #98{id}")
            }),
        ),
        (
            "pandas.tsv",
            each("\tsource\ttarget\n", &|id, ar, en| {
                format!("{id}\t{}\t{}", quoted(ar), quoted(en))
            }),
        ),
        (
            "header.csv",
            each("id,English,Arabic,source\n", &|id, ar, en| {
                format!("{id},{},{},web page {id}", quoted(en), quoted(ar))
            }),
        ),
        (
            "excel.csv",
            each(
                "\u{feff}Our corpus;\n\nالجملة;الترجمة\n",
                &|_, ar, en| format!("{};{}", quoted(ar), quoted(en)),
            ),
        ),
        ("bars.txt", each("", &|_, ar, en| format!("{ar} ||| {en}"))),
        (
            "nested.jsonl",
            each("", &|id, ar, en| {
                json!({"id": id, "translation": {"ar": ar, "en": en}}).to_string()
            }),
        ),
        (
            "flat.jsonl",
            each("", &|_, ar, en| {
                json!({"a": en.replacen(' ', "\n", 1), "b": Some(ar).filter(|ar| !ar.is_empty())})
                    .to_string()
            }),
        ),
        (
            "memory.tmx",
            each(
                "<?xml version='1.0'?>\n<!DOCTYPE tmx SYSTEM 'tmx14.dtd'>\n<tmx><header/><body>\n",
                &unit,
            ) + "</body></tmx>\n",
        ),
    ]
}

fn sandbox() -> Sandbox {
    let (sandbox, pairs) = (Sandbox::new(), pairs());
    sandbox.write(
        "ar",
        pairs
            .iter()
            .map(|pair| format!("{}\n", pair.0))
            .collect::<String>(),
    );
    sandbox.write(
        "en",
        pairs
            .iter()
            .map(|pair| format!("{}\n", pair.1))
            .collect::<String>(),
    );
    forms(&pairs)
        .into_iter()
        .for_each(|(name, text)| sandbox.write(name, text));
    sandbox
}

#[test]
fn every_form_gives_the_model_and_texts_of_the_plain_files() {
    let sandbox = sandbox();
    let outputs = |name: &str| {
        ["tagger.model", "target.tok", &format!("{name}.reduced")]
            .map(|file| sandbox.bytes(&format!("out/{file}")))
    };
    sandbox.ok("run --lang ar --source ar --target en --out out");
    let expected = outputs("ar");
    for (name, _) in forms(&pairs()) {
        let (_, log) = sandbox.ends(0, &format!("run --lang ar --corpus {name} --out out"));
        assert!(
            log.contains("33 pairs, 2 with an empty side") && outputs(name) == expected,
            "{name}: {log}"
        );
    }
}

#[test]
fn every_command_with_two_sides_takes_one_file() {
    let sandbox = sandbox();
    for (command, sides) in [
        ("align", "ar --target en"),
        ("label --lang ar", "ar --target en"),
        ("phrases", "ar --target en"),
        ("train-reorder -o -", "en --target ar"),
    ] {
        let output = |corpus: &str| {
            sandbox
                .command(&format!("{command} {corpus}"))
                .output()
                .unwrap()
                .stdout
        };
        let expected = output(&format!("--source {sides}"));
        assert!(
            !expected.is_empty() && output("--corpus header.csv") == expected,
            "{command}"
        );
    }
    sandbox.ok("subsample --corpus memory.tmx --cover ar --size 33 --out small");
    sandbox.ok("subsample --source ar --target en --cover ar --size 33 --out small");
    assert_eq!(
        sandbox.read("small/memory.tmx.target"),
        sandbox.read("small/en")
    );
    sandbox.write(
        "fa.tsv",
        "این کتاب است\tthis is a book\nکتاب را دیدم\ti saw the book\n",
    );
    assert!(
        sandbox
            .ok("schemes --corpus fa.tsv --schemes all --out out")
            .contains("words,6,")
    );
}

#[test]
fn unclear_sides_are_refused_and_flags_settle_them() {
    let sandbox = sandbox();
    sandbox.write(
        "two.tsv",
        "ev büyük\tthe house\nev küçük\tthe small house\n",
    );
    sandbox.fails(1, "align --corpus two.tsv", &["--source-field", "`1`, `2`"]);
    assert_eq!(
        sandbox
            .ok("align --corpus two.tsv --source-field 1")
            .lines()
            .count(),
        2
    );
    sandbox.fails(
        1,
        "align --corpus header.csv --source-field fa",
        &["`English`"],
    );
    assert!(
        sandbox
            .ok("phrases --corpus memory.tmx --source-field ar --target-field fr")
            .contains("||| oui |||")
    );
    for name in ["plain.tsv", "nested.jsonl", "header.csv"] {
        sandbox.fails(
            1,
            &format!("run --source {name} --target ./{name}"),
            &["--corpus"],
        );
    }
}

#[test]
fn a_record_that_would_shift_or_swallow_others_is_refused_at_its_line() {
    let sandbox = Sandbox::new();
    let tmx = |doctype: &str, seg: &str| {
        format!(
            "<!DOCTYPE tmx [{doctype}]>\n<tmx><body><tu>\n<tuv xml:lang='ar'><seg>{seg}</seg></tuv><tuv xml:lang='en'><seg>a</seg></tuv></tu></body></tmx>"
        )
    };
    let laughs: String = (1..30)
        .map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(9)))
        .collect();
    sandbox.write("secret", "secret");
    for (text, part) in [
        (
            "ar,en\nنعم,yes\nلا,\"no\nربما,maybe\n".into(),
            "quotation mark",
        ),
        ("ar,en\nنعم,yes\nلا,no, never\n".into(), "3 fields"),
        (
            "{\"ar\":\"نعم\",\"en\":NaN}\n\n{\"ar\":\"لا\",".into(),
            "not JSON",
        ),
        (tmx("<!ENTITY x SYSTEM 'secret'>", "&x;"), "entity `x`"),
        (
            tmx(&format!("<!ENTITY e0 'ha'>{laughs}"), "&e29;"),
            "entity `e29`",
        ),
        (tmx("", "<hi>"), "malformed"),
    ] {
        sandbox.write("bad", &text as &String);
        sandbox.fails(1, "align --corpus bad", &["bad:3: ", part]);
    }
    sandbox.write("own.tmx", tmx("<!ENTITY co 'شركة'>", "&co;"));
    assert!(sandbox.ok("label --corpus own.tmx").starts_with("شركة\t"));
}

#[test]
fn any_damage_gives_sides_of_one_length_or_an_error_with_a_remedy() {
    for (name, text) in forms(&pairs()[25..].to_vec()) {
        for seed in seeds(150) {
            let random = &mut Random::new(seed);
            let damaged = if seed % 3 == 0 {
                mutate_bytes(text.as_bytes(), random)
            } else {
                mutate_text(&text, random).into()
            };
            match published::split(
                &Source::memory(name, damaged),
                &Wanted::default(),
                Default::default(),
                &Budget::default(),
            ) {
                Ok(published::Split {
                    sides: [source, target],
                    ..
                }) => assert_eq!(
                    source.count_lines().unwrap(),
                    target.count_lines().unwrap(),
                    "{name} {seed}"
                ),
                Err(error) => assert!(
                    error.file() == Some(name) && !error.remedy().is_empty(),
                    "{name} {seed}: {error}"
                ),
            }
        }
    }
}
