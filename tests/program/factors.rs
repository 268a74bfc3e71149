//! Reduction that loses nothing: factors and JSON Lines.

use crate::real_data::data;
use crate::sandbox::Sandbox;
use morphcut::{Language, Layout, ReduceOptions, Tagger, join_factors};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value;
use std::sync::LazyLock;

static TAGGERS: LazyLock<[Tagger; 2]> = LazyLock::new(|| {
    [Language::Arabic, Language::Persian].map(|one| Tagger::built_in(one).unwrap())
});

/// Words that are respelt, glued or cut in unusual ways, and all that the format must escape.
const PARTS: [&str; 34] = [
    "للغة",
    "سيارتها",
    "أصدقائه",
    "وبالأخص",
    "عليهم",
    "كتاباً",
    "جداً",
    "وَكَتَبُوهُ",
    "الجديدة",
    "لله",
    "برمی‌گردد",
    "نمی‌خوانیم",
    "می رود",
    "کتاب‌هایم",
    "بچگان",
    "نیامدند",
    "خانهٔ",
    "ها",
    "ی",
    "<a href=\"x y\">",
    "%(n)s",
    "a_b:c#d",
    "|",
    "|||",
    "|d~|p0",
    "\\",
    "&amp;",
    "&ppe;",
    "~",
    "+",
    "-",
    "۵٪",
    "\u{200c}",
    "😀",
];

fn reduced(tagger: &Tagger, line: &str, to: Layout) -> String {
    let mut options = ReduceOptions::default();
    options.to = to;
    options.format = Some(morphcut::Format::Tokens);
    tagger.reduce_batch(&[line], &options).unwrap().remove(0)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 500, ..Default::default() })]

    #[test]
    fn any_line_comes_back_from_its_factors(
        parts in prop::collection::vec((prop::sample::select(&PARTS[..]), "[ ]{0,2}|[ا-يa.،]{1,5} | \\PC "), 0..10),
    ) {
        let line: String = parts.iter().flat_map(|(part, between)| [part, &**between]).collect();
        for tagger in &*TAGGERS {
            let segmenter = tagger.segmenter().unwrap();
            let factored = reduced(tagger, &line, Layout::Factors);
            prop_assert_eq!(join_factors(&factored).unwrap(), segmenter.join(&segmenter.segment(&line).unwrap()));
            prop_assert!(!factored.contains(['#', ':', '_', '\\']));
            prop_assert!(factored.split_whitespace().all(|token| token.matches('|').count() == 2));
            let plain = reduced(tagger, &line, Layout::Text);
            prop_assert_eq!(factored.split_whitespace().count(), plain.split_whitespace().count());
        }
    }
}

#[test]
fn the_positions_give_the_reordered_text_and_the_spans_the_raw_one() {
    let sandbox = Sandbox::with_sample();
    sandbox.ok("run --lang ar --reorder --source train.ar --target train.en --out out");
    let reduce = |flags: &str| sandbox.ok(&format!("reduce -m out/tagger.model test.ar {flags}"));
    let [text, unordered, factors, json] =
        ["", "--no-reorder", "--to factors", "--to jsonl"].map(reduce);
    assert_ne!(text, unordered);
    let raw = sandbox.read("test.ar");
    let mut dropped = 0;
    for (number, line) in raw.lines().enumerate() {
        let of = |output: &str| output.lines().nth(number).unwrap().to_owned();
        let mut tokens = serde_json::from_str::<Value>(&of(&json)).unwrap()["tokens"]
            .as_array()
            .unwrap()
            .clone();
        let forms = |tokens: &[Value]| {
            tokens
                .iter()
                .map(|token| token["form"].as_str().unwrap())
                .collect::<Vec<_>>()
                .join(" ")
        };
        assert_eq!(forms(&tokens), of(&unordered));
        for (token, factored) in tokens.iter().zip(of(&factors).split(' ')) {
            assert!(
                factored.ends_with(&format!("|p{}", token["position"])),
                "{factored}"
            );
            let [start, end] = ["start", "end"].map(|key| token[key].as_u64().unwrap() as usize);
            let typed: String = line.chars().take(end).skip(start).collect();
            let first = token["form"].as_str().unwrap().chars().next().unwrap();
            assert!(
                typed.starts_with(first) || typed == "ل",
                "{typed} in {line}"
            );
            dropped += token["dropped"].as_array().unwrap().len();
        }
        tokens.sort_by_key(|token| token["position"].as_u64());
        assert_eq!(forms(&tokens), of(&text));
    }
    assert!(dropped > 10);
    sandbox.write("factors", factors);
    sandbox.ok("segment -m out/tagger.model test.ar -o split");
    assert_eq!(
        sandbox.ok("join --lang ar --format factors factors"),
        sandbox.ok("join --lang ar split")
    );
    sandbox.fails(
        1,
        "join --format factors test.ar",
        &["test.ar:1", "--to factors"],
    );
    sandbox.fails(
        2,
        "reduce --lang ar --to jsonl --explain test.ar",
        &["--explain"],
    );
}

#[test]
fn analysed_text_comes_back_too_and_has_no_spans() {
    let sandbox = Sandbox::new();
    sandbox.ok("reduce -m tagger-v1.model test.ana --to factors -o factors");
    assert_eq!(
        sandbox.ok("join --format factors factors"),
        sandbox.ok("join --lang ar test.ana")
    );
    assert!(
        sandbox
            .ok("reduce -m tagger-v1.model test.ana --to jsonl")
            .contains("\"start\":null")
    );
}

#[test]
#[ignore = "needs the corpora"]
fn so_does_every_line_of_the_news_and_of_a_vowelled_text() {
    let sandbox = Sandbox::new();
    for (language, name) in [("ar", "news"), ("ar", "bible"), ("fa", "news")] {
        let text = data(&format!("{language}-en/{name}/test.{language}"));
        sandbox.ok(&format!(
            "reduce --lang {language} --to factors {text} -o factors"
        ));
        sandbox.ok(&format!("segment --lang {language} {text} -o split"));
        assert!(
            sandbox.ok("join --format factors factors")
                == sandbox.ok(&format!("join --lang {language} split"))
        );
    }
}
