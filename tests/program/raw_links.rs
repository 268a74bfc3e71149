//! Links between the tokens that a neural system reads, and its shortlist and target.

use crate::sandbox::Sandbox;
use std::collections::{BTreeMap, BTreeSet};

const RAW: &str = "--source train.ar --target train.en";

/// The tokens that each line's links join.
fn linked(links: &str, source: &str, target: &str) -> Vec<BTreeSet<(String, String)>> {
    assert_eq!(links.lines().count(), source.lines().count());
    let lines = links.lines().zip(source.lines().zip(target.lines()));
    let joined = lines.map(|(links, (source, target))| {
        let token = |line: &str, place: &str| {
            line.split_whitespace()
                .nth(place.parse().unwrap())
                .unwrap()
                .to_owned()
        };
        let ends = links
            .split_whitespace()
            .map(|link| link.split_once('-').unwrap());
        ends.map(|(from, to)| (token(source, from), token(target, to)))
            .collect()
    });
    joined.collect()
}

fn pairs(text: &str) -> BTreeSet<(String, String)> {
    let pairs = text.split(' ').map(|pair| pair.split_once('=').unwrap());
    pairs
        .map(|(source, target)| (source.into(), target.into()))
        .collect()
}

#[test]
fn raw_text_is_linked_by_its_words_or_by_any_pieces() {
    let sandbox = Sandbox::with_sample();
    let links = sandbox.ok(&format!("align --lang ar {RAW} --save aligner --threads 3"));
    assert_eq!(
        sandbox.ok(&format!("align -m aligner {RAW} --threads 1")),
        links
    );
    let [source, target] = [
        "فِي \u{200f} المَدرسةِ، والبيت.\n\n",
        "In the school, and the house.\nYes.\n",
    ];
    sandbox.write("s", source);
    sandbox.write("t", target);
    let found = linked(
        &sandbox.ok("align -m aligner --source s --target t"),
        source,
        target,
    );
    let words = "فِي=In المَدرسةِ،=the المَدرسةِ،=school, والبيت.=and والبيت.=the والبيت.=house.";
    assert_eq!(found, [pairs(words), BTreeSet::new()]);

    let [source, target] = [
        "▁في ▁ال مدرس ة ، ▁وال بيت .\n\n",
        "in the sch@@ ool , and the house .\nyes .\n",
    ];
    sandbox.write("s.pieces", source);
    sandbox.write("t.pieces", target);
    let onto = "align -m aligner --lang ar --source s --target t --onto";
    let found = linked(
        &sandbox.ok(&format!("{onto} s.pieces t.pieces")),
        source,
        target,
    );
    assert!(
        found[0].is_superset(&pairs("▁في=in مدرس=sch@@ مدرس=ool ▁وال=and بيت=house .=.")),
        "{found:?}"
    );
    assert!(
        found[0].is_disjoint(&pairs("▁ال=ool بيت=and ▁وال=house")),
        "{found:?}"
    );

    sandbox.fails(
        1,
        &format!("{onto} t.pieces s.pieces"),
        &["t.pieces:1", "same line of s"],
    );
    sandbox.fails(1, &format!("{onto} train.ar t.pieces"), &["has 2 lines"]);
    sandbox.fails(
        2,
        "align -m aligner --lang fa --source s --target t",
        &["--lang"],
    );
}

#[test]
fn tokens_are_linked_onto_pieces_too() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "both",
        "aa bb ||| xx yy\nbb cc ||| yy zz\ncc aa ||| zz xx\n".repeat(20),
    );
    sandbox.write("s", "▁a a ▁bb\n▁bb ▁cc\n▁cc ▁a a\n".repeat(20));
    sandbox.write("t", "xx y ##y\ny ##y zz\nzz xx\n".repeat(20));
    assert!(
        sandbox
            .ok("align both --onto s t")
            .starts_with("0-0 1-0 2-1 2-2\n0-0 0-1 1-2\n")
    );
}

#[test]
fn the_shortlist_counts_the_links_that_were_written() {
    let sandbox = Sandbox::with_sample();
    let links = sandbox.ok(&format!(
        "align --lang ar {RAW} --shortlist lex --memory 20M"
    ));
    let [source, target] = ["train.ar", "train.en"].map(|name| sandbox.read(name));
    let all: BTreeSet<_> = linked(&links, &source, &target)
        .into_iter()
        .flatten()
        .collect();
    let mut totals = BTreeMap::<String, f64>::new();
    let mut listed = BTreeSet::new();
    for row in sandbox.read("lex").lines() {
        let [target, source, probability] = row.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        *totals.entry(source.into()).or_default() += probability.parse::<f64>().unwrap();
        listed.extend((target != "NULL").then(|| (source.to_owned(), target.to_owned())));
    }
    assert_eq!(listed, all);
    assert!(totals.values().all(|total| (total - 1.0).abs() < 1e-4));
}

#[test]
fn a_saved_aligner_with_its_analyser_gives_its_recorded_links() {
    let sandbox = Sandbox::with_short_sample();
    assert_eq!(
        sandbox.ok(&format!("align -m aligner-v3.model {RAW}")),
        sandbox.read("aligner-v3.expected")
    );
}

#[test]
fn run_links_its_reduced_text_with_a_target_that_keeps_its_case() {
    let sandbox = Sandbox::with_sample();
    sandbox.ok(&format!(
        "run --lang ar --reorder {RAW} --keep-case --out cased"
    ));
    sandbox.ok(&format!("run --lang ar --reorder {RAW} --out lower"));
    let [source, target, links] = ["train.ar.reduced", "target.tok", "reduced.links"]
        .map(|name| sandbox.read(&format!("cased/{name}")));
    assert!(target.contains("The ") && target.to_lowercase() == sandbox.read("lower/target.tok"));
    assert_eq!(links, sandbox.read("lower/reduced.links"));
    let found = linked(&links, &source, &target);
    let with_book = target
        .lines()
        .zip(&found)
        .filter(|(line, _)| line.contains(" book "));
    let right: Vec<bool> = with_book
        .map(|(_, links)| {
            links
                .iter()
                .any(|(from, to)| to == "book" && from.contains("كتاب"))
        })
        .collect();
    assert!(
        right.len() > 3 && right.iter().all(|&is_right| is_right),
        "{right:?}"
    );
}

#[test]
fn a_target_in_another_language_is_not_cut_or_named_as_english() {
    let sandbox = Sandbox::new();
    sandbox.write("s", "w|CONJ x|NOUN\n".repeat(40));
    sandbox.write("t", "L'élève d'Ankara n'est pas là, Zoé.\n".repeat(40));
    let summary = sandbox.ok("run --source s --target t --keep-case --out out");
    assert!(
        sandbox
            .read("out/target.tok")
            .starts_with("L' élève d' Ankara n' est pas là , Zoé .\n")
    );
    assert!(
        summary.contains("to target")
            && !(summary + &sandbox.read("out/report.html")).contains("English")
    );
}
