//! Training on CRFsuite's files: resuming, continuing from a model, and a dev file.

use crate::sandbox::{Sandbox, number};
use morphcut_runtime::random::Random;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

/// Sentences in which a token's word, which starts with `language`, mostly tells its label.
fn corpus(language: &str, labels: &[&str], sentences: usize, seed: u64) -> String {
    let mut random = Random::new(seed);
    let mut text = String::new();
    for _ in 0..sentences {
        for _ in 0..=random.below(8) {
            let word = random.below(60);
            let is_noise = random.below(20) == 0;
            let label = labels[(word + usize::from(is_noise)) % labels.len()];
            let size = 1.0 + random.within(1.0);
            text += &format!("{label}\tbias\tword={language}{word}\tsize:{size}\n");
        }
        text.push('\n');
    }
    text
}

fn accuracy(sandbox: &Sandbox, model: &str, file: &str) -> f64 {
    number(&sandbox.json(&format!("eval -m {model} {file}"))["accuracy"])
}

#[test]
fn a_killed_run_resumes_to_the_same_bytes_and_refuses_other_input() {
    let sandbox = Sandbox::new();
    let data = corpus("a", &["A", "B", "C"], 4000, 1);
    sandbox.write("data", &data);
    let train = "train data --tolerance 0 --variance 1000 --max-iterations 60 -o";
    sandbox.ok(&format!("{train} unbroken"));
    let mut command = sandbox.command(&format!("{train} model --checkpoint-every 0"));
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().starts_with("iteration   3")));
    child.kill().unwrap();
    child.wait().unwrap();

    let resume = format!("{train} model --resume");
    sandbox.fails(1, &format!("{resume} --l1 1"), &["prior changed"]);
    sandbox.write("data", data.replacen("\tbias\t", "\tbias:2\t", 1));
    sandbox.fails(1, &resume, &["model.checkpoint", "input changed"]);
    sandbox.write("data", &data);
    let (_, log) = sandbox.ends(0, &format!("{resume} --threads 1"));
    assert!(!log.contains("iteration   1 "), "{log}");
    assert!(sandbox.bytes("model") == sandbox.bytes("unbroken"));
    assert!(!sandbox.path("model.checkpoint").exists());
}

#[test]
fn init_goes_on_from_a_model_on_the_same_data() {
    let sandbox = Sandbox::new();
    sandbox.write("data", corpus("a", &["A", "B", "C"], 200, 1));
    let first = sandbox.json("train data --variance 3 --max-iterations 4 -o first");
    let start = sandbox.json("train data --init first --max-iterations 0 -o start");
    assert_eq!(start["objective"], first["objective"]);
    assert_eq!(number(&start["variance"]), 3.0);
    let [continued, whole] = ["--init first", "--variance 3"]
        .map(|flags| number(&sandbox.json(&format!("train data {flags} -o model"))["objective"]));
    assert!(continued < number(&first["objective"]) && (continued / whole - 1.0).abs() < 1e-4);
}

#[test]
fn init_adds_new_words_and_labels_and_keeps_the_old() {
    let sandbox = Sandbox::new();
    for (name, labels) in [
        ("old", &["A", "B", "C"][..]),
        ("new", &["D", "C", "B", "A"]),
    ] {
        sandbox.write(name, corpus(name, labels, 300, 1));
        sandbox.write(&format!("{name}-test"), corpus(name, labels, 100, 2));
    }
    sandbox.ok("train old -o first");
    let (_, log) = sandbox.ends(0, "train new --init first --dev old-test -o model");
    let [old, new] = ["old-test", "new-test"].map(|file| accuracy(&sandbox, "model", file));
    assert!(old > 0.85 && new > 0.85, "{old} {new}");
    sandbox.ok("train new -o alone");
    assert!(accuracy(&sandbox, "alone", "old-test") < 0.5);
    assert!((last_dev_score(&log) - old).abs() < 1e-4, "{old} {log}");
    sandbox.fails(
        1,
        "train new --init tagger-v1.model -o other",
        &["tagger-v1.model"],
    );
}

fn last_dev_score(log: &str) -> f64 {
    let mut lines = log.lines().filter(|line| line.starts_with("iteration"));
    let percent = lines.next_back().unwrap().rsplit(' ').next().unwrap();
    percent.trim_end_matches('%').parse::<f64>().unwrap() / 100.0
}

#[test]
fn dev_is_scored_at_each_iteration_and_changes_no_model() {
    let sandbox = Sandbox::new();
    sandbox.write("data", corpus("a", &["A", "B", "C"], 30, 1));
    sandbox.write("dev", corpus("a", &["A", "B", "C"], 100, 2));
    for kind in ["crf", "perceptron"] {
        let train = format!("train data --kind {kind} --max-iterations 3 -o");
        sandbox.ok(&format!("{train} plain"));
        let (_, log) = sandbox.ends(0, &format!("{train} model --dev dev"));
        assert!(sandbox.bytes("model") == sandbox.bytes("plain"));
        assert!(log.matches('%').count() >= 3, "{log}");
        assert!((last_dev_score(&log) - accuracy(&sandbox, "model", "dev")).abs() < 1e-4);
    }
    sandbox.write("columns", "a b A\n");
    sandbox.fails(
        1,
        "train data --dev columns -o other",
        &["columns:1", "no tab"],
    );
}

#[test]
fn a_limit_of_1000_iterations_is_not_taken_for_the_default() {
    let sandbox = Sandbox::new();
    // No weights get both sentences right, so the perceptron never converges.
    sandbox.write("data", "A\tx\n\nB\tx\n\n");
    for (flag, passes) in [("", 100), ("--max-iterations 1000", 1000)] {
        let train = format!("train data --format crfsuite --kind perceptron {flag} -o model");
        assert_eq!(sandbox.json(&train)["iterations"], passes);
    }
}

#[test]
fn weights_escapes_and_odd_values_are_read_as_crfsuite_reads_them() {
    let sandbox = Sandbox::new();
    let weights = |text: &str| {
        sandbox.write("data", text);
        let log = sandbox.ends(0, "train data --format crfsuite -o model").1;
        (sandbox.json("inspect model"), log)
    };
    let [once, other] = ["D\tw=the\nN\tw=dog\n\n", "D\tw=the\nV\tw=dog\n\n"];
    let (weighted, _) = weights(&format!("@weight:3\n{once}{other}"));
    assert_eq!(weighted["labels"], serde_json::json!(["D", "N", "V"]));
    assert!(
        sandbox
            .ok("tag -m model data")
            .starts_with("@weight:3\nD\tw=the\tD\n")
    );
    let (repeated, _) = weights(&(once.repeat(3) + other));
    let objective = |model: &serde_json::Value| number(&model["training"]["objective"]);
    assert!((objective(&weighted) - objective(&repeated)).abs() < 1e-3);

    let (model, log) = weights("\\:\tw=;\nN\tw=:\n\n");
    assert_eq!(model["labels"], serde_json::json!([":", "N"]));
    assert!(
        model["strongest"]
            .as_array()
            .unwrap()
            .iter()
            .any(|row| row["feature"] == "w=")
    );
    assert!(
        log.contains("warning: data:2: what follows a colon"),
        "{log}"
    );
    assert_eq!(sandbox.json("eval -m model data")["accuracy"], 1.0);
    sandbox.write("data", "@weight:much\nD\tw=the\n");
    sandbox.fails(
        1,
        "train data --format crfsuite -o model",
        &["data:1", "weight"],
    );
}
