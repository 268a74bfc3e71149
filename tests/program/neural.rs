//! Training the BiLSTM-CRF.

use crate::real_data::{data, labelled};
use crate::sandbox::{Sandbox, number};
use std::io::{BufRead, BufReader};
use std::process::Stdio;

const TRAIN: &str = "train --kind bilstm --hidden 16";

/// Sentences whose first label follows their last word, and whose last label their first.
fn mirrored(fillers: &[&str]) -> String {
    let mut text = String::new();
    for (first, last) in [("a", "a"), ("a", "b"), ("b", "a"), ("b", "b")] {
        for filler in fillers {
            text += &format!(
                "{first} before-{last}\n{}{last} after-{first}\n\n",
                format!("{filler} O\n").repeat(filler.len())
            );
        }
    }
    text
}

#[test]
fn it_learns_labels_that_depend_on_the_far_past_and_the_far_future() {
    let sandbox = Sandbox::new();
    sandbox.write("train", mirrored(&["x", "yy", "zzz", "xxxx"]).repeat(3));
    sandbox.write("test", mirrored(&["xxx", "zzzz"]));
    sandbox.ok(&format!(
        "{TRAIN} train --learning-rate 0.02 --dropout 0 -o model"
    ));
    assert_eq!(number(&sandbox.json("eval -m model test")["accuracy"]), 1.0);
}

#[test]
fn it_tags_unseen_forms_by_their_letters() {
    let sandbox = Sandbox::new();
    let words = |stems: &str| -> String {
        stems
            .split(' ')
            .map(|stem| format!("{stem}ing V\n\n{stem}ness N\n\n"))
            .collect()
    };
    sandbox.write(
        "train",
        words("walk dark kind read soft talk calm look bold work"),
    );
    sandbox.write("test", words("jump mild fix"));
    sandbox.ok(&format!("{TRAIN} train -o model"));
    assert_eq!(number(&sandbox.json("eval -m model test")["accuracy"]), 1.0);
}

#[test]
fn it_learns_the_probabilities_of_soft_labels() {
    let sandbox = Sandbox::new();
    let word =
        |affix, kept| format!("{affix} P prefix {kept} Deleted\nx NOUN stem 1.000 Retained\n\n");
    sandbox.write(
        "train",
        (word("a", "0.100") + &word("b", "0.400")).repeat(12),
    );
    sandbox.ok(&format!(
        "{TRAIN} train --learning-rate 0.03 --dropout 0 --max-iterations 1 -o model"
    ));
    sandbox.write("text", "a|P x|NOUN\nb|P x|NOUN\n");
    let explained = sandbox.ok("reduce -m model text --explain");
    for (line, expected) in explained.lines().zip([0.9, 0.6]) {
        assert!(
            (line[3..7].parse::<f64>().unwrap() - expected).abs() < 0.05,
            "{explained}"
        );
    }
}

#[test]
fn it_stops_when_dev_stops_improving_and_keeps_the_best_weights() {
    let sandbox = Sandbox::trained();
    let (_, log) = sandbox.ends(
        0,
        &format!("{TRAIN} train.cols --dev checkpoint-v1.cols --patience 2 -o model"),
    );
    let scores = log
        .lines()
        .filter_map(|line| line.strip_suffix('%')?.rsplit(' ').next()?.parse().ok());
    let scores: Vec<f64> = scores.collect();
    let best = scores.iter().copied().fold(0.0, f64::max);
    assert_eq!(
        scores.iter().position(|&score| score == best),
        Some(scores.len() - 3),
        "{log}"
    );
    let kept = number(&sandbox.json("eval -m model checkpoint-v1.cols")["affix_accuracy"]);
    assert!((100.0 * kept - best).abs() < 0.006 && log.contains("stopped improving"));
}

#[test]
fn a_killed_run_resumes_to_the_same_bytes_and_refuses_other_options() {
    let sandbox = Sandbox::trained();
    let train = format!("{TRAIN} train.cols --patience 99 --max-iterations 12 -o");
    sandbox.ok(&format!("{train} unbroken"));
    let mut command = sandbox.command(&format!("{train} model --checkpoint-every 0"));
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().starts_with("iteration   3")));
    child.kill().unwrap();
    child.wait().unwrap();
    sandbox.fails(
        1,
        &format!("{train} model --resume --seed 2"),
        &["--seed changed"],
    );
    sandbox.fails(
        1,
        &format!("{train} model --resume --dev train.cols"),
        &["dev file changed"],
    );
    sandbox.fails(1, "train train.cols -o model --resume", &["changed"]);
    let (_, log) = sandbox.ends(0, &format!("{train} model --resume --threads 1"));
    assert!(!log.contains("iteration   1 "), "{log}");
    assert!(sandbox.bytes("model") == sandbox.bytes("unbroken"));
}

#[test]
fn the_checkpoint_of_format_version_1_resumes() {
    let sandbox = Sandbox::new();
    let train = "train bilstm-checkpoint-v1.cols --kind bilstm --hidden 2 --dropout 0.25 --learning-rate 0.003 --batch-size 24 --patience 1000 --max-iterations 6 -o";
    sandbox.ok(&format!("{train} unbroken"));
    let (_, log) = sandbox.ends(0, &format!("{train} bilstm-v1 --resume"));
    assert!(
        !log.contains("iteration   1 ") && log.contains("iteration   6 "),
        "{log}"
    );
    let [resumed, unbroken] = ["bilstm-v1", "unbroken"]
        .map(|name| number(&sandbox.json(&format!("inspect {name}"))["training"]["objective"]));
    assert!((resumed / unbroken - 1.0).abs() < 1e-3);
}

#[test]
fn a_very_long_sentence_and_bad_input_are_handled() {
    let sandbox = Sandbox::trained();
    sandbox.write("long", sandbox.read("train.cols").replace("\n\n", "\n"));
    sandbox.ok("train long --kind bilstm --hidden 4 --batch-size 1 --max-iterations 1 -o model");
    assert_eq!(
        sandbox.ok("tag -m model long").lines().count(),
        sandbox.read("long").lines().count()
    );
    sandbox.write("ragged", "a X\nb\n");
    sandbox.fails(1, &format!("{TRAIN} ragged -o other"), &["ragged:2"]);
    sandbox.fails(
        1,
        &format!("{TRAIN} train.cols --dev ragged -o other"),
        &["ragged:"],
    );
    sandbox.fails(
        2,
        &format!("{TRAIN} train.cols --dropout 1 -o other"),
        &["--dropout"],
    );
}

#[test]
#[ignore = "needs the corpora"]
fn on_the_bibles_test_set_it_is_within_a_tenth_of_a_point_of_the_published_features() {
    let sandbox = labelled("bible");
    let template = data("../templates/deletion.template");
    // The dev set chooses the BiLSTM's weights, so only the test set can compare the two.
    let [ours, published] = [
        "--kind bilstm --dev dev --max-iterations 4".to_owned(),
        format!("--task plain --template {template}"),
    ]
    .map(|flags| {
        sandbox.ok(&format!("train train -o model {flags}"));
        number(&sandbox.json("eval -m model test")["affix_accuracy"])
    });
    assert!(ours >= published - 0.001, "{ours} {published}");
}

#[test]
#[ignore = "needs the corpora"]
fn it_chunks_conll_2000() {
    let (sandbox, folder) = (Sandbox::new(), data("conll2000"));
    sandbox.ok(&format!(
        "train {folder}/train.txt --kind bilstm --max-iterations 3 -o model"
    ));
    let f1 = number(&sandbox.json(&format!("eval -m model {folder}/test.txt"))["chunk_f1"]);
    assert!(f1 >= 0.92, "{f1}");
}
