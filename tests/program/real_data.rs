//! The product's figures on public corpora, and against CRF++.
//!
//! `MORPHCUT_DATA` names the folder of corpora, with `templates` beside it.
//! `MORPHCUT_PEERS` names a folder that holds `crf_learn` and `crf_test`.

use crate::sandbox::{Sandbox, number};
use std::process::Command;

pub fn data(path: &str) -> String {
    format!(
        "{}/{path}",
        std::env::var("MORPHCUT_DATA").expect("set MORPHCUT_DATA")
    )
}

fn crfpp(sandbox: &Sandbox, program: &str, arguments: &str) -> String {
    let program = format!(
        "{}/{program}",
        std::env::var("MORPHCUT_PEERS").expect("set MORPHCUT_PEERS")
    );
    let output = Command::new(program)
        .args(arguments.split(' '))
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(
        output.stderr.is_empty(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    text
}

/// With `train`, `dev` and `test` as columns.
pub fn labelled(corpus: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for part in ["train", "dev", "test"] {
        let stem = data(&format!("ar-en/{corpus}/{part}"));
        sandbox.ok(&format!(
            "label --source {stem}.ana --target {stem}.tok.en --links {stem}.links -o {part}"
        ));
    }
    sandbox
}

fn last_cells(text: &str) -> Vec<&str> {
    text.lines()
        .filter_map(|row| row.split_whitespace().next_back())
        .collect()
}

fn agreement(first: &str, second: &str) -> f64 {
    let (first, second) = (last_cells(first), last_cells(second));
    assert_eq!(first.len(), second.len());
    first.iter().zip(&second).filter(|(a, b)| a == b).count() as f64 / first.len() as f64
}

/// Asserts that two outputs are the same but for the rounding of their probabilities.
fn assert_alike(ours: &str, theirs: &str) {
    let pieces = |text: &str| {
        text.split(['/', ' ', '\t', '\n'])
            .map(str::to_owned)
            .collect::<Vec<_>>()
    };
    assert_eq!(pieces(ours).len(), pieces(theirs).len());
    for (ours, theirs) in pieces(ours).into_iter().zip(pieces(theirs)) {
        let close = ours
            .parse::<f64>()
            .is_ok_and(|a| theirs.parse().is_ok_and(|b: f64| (a - b).abs() < 2e-5));
        assert!(ours == theirs || close, "{ours} {theirs}");
    }
}

#[test]
#[ignore = "needs the corpora and CRF++"]
fn the_plain_task_is_crfpps_model_and_models_go_both_ways() {
    let (sandbox, template) = (labelled("tatoeba"), data("../templates/deletion.template"));
    let log = crfpp(
        &sandbox,
        "crf_learn",
        &format!("-p 2 -c 1 -e 0.0000001 -t {template} train theirs"),
    );
    let last = log.rsplit("obj=").next().unwrap();
    let converged: f64 = last.split(' ').next().unwrap().parse().unwrap();
    let ours = sandbox.json(&format!(
        "train train --task plain --template {template} --variance 1 -o ours"
    ));
    let their_labels = crfpp(&sandbox, "crf_test", "-m theirs test");
    let shared = agreement(&sandbox.ok("tag -m ours test"), &their_labels);
    println!(
        "objective {} beside {converged}; labels in common {shared}",
        ours["objective"]
    );
    assert!((number(&ours["objective"]) / converged - 1.0).abs() < 1e-3);
    assert!(log.contains(&format!("act={} ", ours["weights"])));
    assert!(shared >= 0.995);

    assert_eq!(sandbox.ok("tag -m theirs.txt test"), their_labels);
    assert_alike(
        &sandbox.ok("tag -m theirs.txt test --marginals"),
        &crfpp(&sandbox, "crf_test", "-v2 -m theirs test"),
    );
    assert_alike(
        &sandbox.ok("tag -m theirs.txt test --nbest 3"),
        &crfpp(&sandbox, "crf_test", "-n 3 -m theirs test"),
    );

    sandbox.ok("train train -o deletion");
    for model in ["ours", "deletion"] {
        sandbox.ok(&format!("inspect {model} --export-crfpp exported.txt"));
        sandbox.ok(&format!("inspect {model} --export-columns test -o wide"));
        crfpp(&sandbox, "crf_learn", "-C exported.txt exported");
        assert_eq!(
            agreement(
                &sandbox.ok(&format!("tag -m {model} test")),
                &crfpp(&sandbox, "crf_test", "-m exported wide")
            ),
            1.0
        );
    }
}

/// The plain task stands in for CRF++, whose model the test above shows it to be.
#[test]
#[ignore = "needs the corpora"]
fn the_built_in_features_beat_the_published_ones_by_half_a_point() {
    for corpus in ["tatoeba", "bible"] {
        let (sandbox, template) = (labelled(corpus), data("../templates/deletion.template"));
        let [ours, published] =
            [String::new(), format!("--task plain --template {template}")].map(|flags| {
                sandbox.ok(&format!("train train -o model {flags}"));
                number(&sandbox.json("eval -m model test")["affix_accuracy"])
            });
        println!("{corpus}: affix accuracy {ours} beside {published}");
        assert!(ours >= published + 0.005);
    }
}

#[test]
#[ignore = "needs the corpora"]
fn the_bible_is_reduced_line_for_line_and_keeps_every_stem() {
    let (sandbox, bible) = (labelled("bible"), data("ar-en/bible"));
    let corpus = format!(
        "--source {bible}/train.ana --target {bible}/train.tok.en --links {bible}/train.links"
    );
    let report = sandbox.json(&format!("run {corpus} --apply {bible}/test.ana --out out"));
    assert!(
        number(&report["tagger"]["affix_accuracy"])
            > number(&report["tagger"]["baseline_accuracy"]) + 0.04
    );
    for part in ["train", "test"] {
        let (columns, reduced) = (
            sandbox.read(part),
            sandbox.read(&format!("out/{part}.ana.reduced")),
        );
        assert_eq!(columns.matches("\n\n").count(), reduced.lines().count());
        for (rows, line) in columns.split("\n\n").zip(reduced.lines()) {
            let mut tokens = line.split(' ');
            let mut stems = rows
                .lines()
                .filter(|row| row.contains("\tstem\t"))
                .filter_map(|row| row.split('\t').next())
                // A glued ل takes the alef of ال, as in للذي.
                .map(|stem| stem.strip_prefix("ال").map_or(stem, |_| &stem[2..]))
                // Parted from a pronoun, these last letters get their base form.
                .map(|stem| stem.strip_suffix(['ا', 'آ', 'ي', 'ئ', 'ؤ']).unwrap_or(stem));
            assert!(
                !line.is_empty() && stems.all(|stem| tokens.any(|token| token.contains(stem))),
                "{line}"
            );
        }
    }
}

#[test]
#[ignore = "needs the corpora"]
fn links_beat_eflomals_best_error_rate_by_a_point() {
    // eflomal's lowest test AER under any symmetrisation, rounded down; see docs/benchmarks.md.
    for (language, eflomal) in [("es", 0.24), ("it", 0.28)] {
        let sandbox = Sandbox::new();
        let read = |part| {
            std::fs::read_to_string(data(&format!("gold-links/en-{language}-{part}.tsv"))).unwrap()
        };
        let (test, all) = (read("test"), ["test", "dev", "train"].map(read).concat());
        sandbox.write(
            "both",
            all.lines()
                .map(|row| format!("{}\n", row.rsplit_once('\t').unwrap().0))
                .collect::<String>(),
        );
        sandbox.write(
            "gold",
            test.lines()
                .map(|row| format!("{}\n", row.rsplit_once('\t').unwrap().1))
                .collect::<String>(),
        );
        for kind in ["target", "intersection", "grow-diag-final-and"] {
            let links = sandbox.ok(&format!("align both --links-for {kind}"));
            sandbox.write(
                "found",
                links
                    .split_inclusive('\n')
                    .take(test.lines().count())
                    .collect::<String>(),
            );
            assert!(number(&sandbox.json("score links --gold gold found")["aer"]) < eflomal - 0.01);
        }
    }
}

#[test]
#[ignore = "needs the corpora"]
fn the_perceptron_is_within_a_point_and_a_half_of_the_crf() {
    for corpus in ["tatoeba", "bible"] {
        let command = "compare --train train --test test --kinds crf,perceptron --out out";
        let rows = &labelled(corpus).json(command)["taggers"];
        let [crf, perceptron] = [0, 1].map(|row| number(&rows[row]["affix_accuracy"]));
        assert!(perceptron > crf - 0.015, "{corpus}: {perceptron} {crf}");
    }
}

#[test]
#[ignore = "needs the corpora"]
fn pruning_makes_the_bible_tagger_small_and_keeps_its_accuracy_and_its_uses() {
    let sandbox = labelled("bible");
    sandbox.ok("train train -o pruned");
    sandbox.ok("train train --no-prune -o whole");
    let size = |model| sandbox.bytes(model).len();
    assert!(5 * size("pruned") < size("whole"));
    let accuracy = |model| number(&sandbox.json(&format!("eval -m {model} dev"))["affix_accuracy"]);
    assert!(accuracy("pruned") > accuracy("whole") - 0.002);
    assert!(sandbox.ok("inspect pruned").contains("strongest"));
    sandbox.ok("train test --init pruned -o continued");
    assert!(accuracy("continued") > accuracy("pruned") - 0.005);
}
