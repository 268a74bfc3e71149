//! `run` and its reports.

use crate::sandbox::{CORPUS, Sandbox, number};

#[test]
fn the_sample_shows_an_affix_kept_in_one_context_and_deleted_in_another() {
    let sandbox = Sandbox::new();
    let report = sandbox.json("run --out out");
    let article = report["deleted"]
        .as_array()
        .unwrap()
        .iter()
        .find(|affix| affix["form"] == "ال")
        .unwrap();
    assert!((0.1..0.9).contains(&(number(&article["deleted"]) / number(&article["total"]))));
    assert!(
        number(&report["tagger"]["affix_accuracy"])
            > number(&report["tagger"]["baseline_accuracy"])
    );
    assert!(sandbox.ok("run --out out").contains("deleted most"));
}

#[test]
fn the_report_counts_what_the_files_hold() {
    let sandbox = Sandbox::new();
    let report = sandbox.json(&format!("run {CORPUS} --apply test.ana --out out"));
    let names = [
        "reduced.links",
        "report.html",
        "report.json",
        "tagger.model",
        "target.tok",
        "test.ana.reduced",
        "train.ana.reduced",
    ];
    assert_eq!(sandbox.list("out"), names);
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&sandbox.read("out/report.json")).unwrap(),
        report
    );
    let [train, test] =
        ["train", "test"].map(|name| sandbox.read(&format!("out/{name}.ana.reduced")));
    assert_eq!(train, sandbox.ok("reduce -m out/tagger.model train.ana"));
    let types: std::collections::HashSet<&str> = train.split_whitespace().collect();
    assert_eq!(
        report["corpus"]["reduced"]["tokens"],
        train.split_whitespace().count()
    );
    assert_eq!(report["corpus"]["reduced"]["types"], types.len());
    assert_eq!(
        report["applied"][0]["unknown"]["reduced"],
        test.split_whitespace()
            .filter(|token| !types.contains(token))
            .count()
    );
    assert_eq!(sandbox.read("out/target.tok"), sandbox.read("train.tok.en"));
    let trained_on = number(&sandbox.json("inspect out/tagger.model")["training"]["sentences"]);
    assert_eq!(
        trained_on + number(&report["tagger"]["held_out_pairs"]),
        343.0
    );
}

#[test]
fn the_threshold_can_make_the_text_as_long_as_the_english() {
    let sandbox = Sandbox::new();
    let report = sandbox.json(&format!("run {CORPUS} --match-length --out out"));
    assert!((number(&report["corpus"]["length_ratios"]["reduced"]) - 1.0).abs() < 0.005);
    assert_eq!(
        sandbox.read("out/train.ana.reduced"),
        sandbox.ok("reduce -m out/tagger.model train.ana")
    );
}

#[test]
fn markup_in_a_corpus_stays_text_in_the_page() {
    let sandbox = Sandbox::new();
    sandbox.write("s", "<script>|<B> كتابكتابكتاب|NOUN\n".repeat(30));
    sandbox.write("t", "<img>\n".repeat(30));
    sandbox.write("links", "1-0\n".repeat(30));
    sandbox.ok("run --source s --target t --links links --out out");
    let page = sandbox.read("out/report.html");
    assert!(page.contains("&lt;script&gt;</del>") && page.contains("dir=\"rtl\""));
    assert!(
        ["<script", "<img", "<B>", "http"]
            .iter()
            .all(|markup| !page.contains(markup))
    );
}
