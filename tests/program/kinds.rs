//! Every kind of tagger, through every command that takes one.

use crate::sandbox::{CORPUS, Sandbox, grown, number};
use morphcut_runtime::random::Random;

/// The flags that train each kind that this build can.
pub fn kinds() -> Vec<(&'static str, &'static str)> {
    let mut kinds = vec![("crf", ""), ("perceptron", ""), ("context-free", "")];
    kinds.extend(cfg!(feature = "neural").then_some(("bilstm", "--hidden 16 --max-iterations 6")));
    kinds
}

#[test]
fn every_kind_tags_reduces_and_is_inspected() {
    let sandbox = Sandbox::trained();
    for (kind, flags) in kinds() {
        sandbox.ok(&format!("train train.cols --kind {kind} {flags} -o model"));
        assert_eq!(sandbox.json("inspect model")["kind"], kind);
        assert!(sandbox.ok("inspect model").contains(kind));
        let accuracy = number(&sandbox.json("eval -m model train.cols")["affix_accuracy"]);
        assert!(accuracy > 0.75, "{kind}: {accuracy}");
        let tagged = sandbox.ok("tag -m model train.cols");
        let retained = tagged
            .lines()
            .filter(|row| row.ends_with("Retained"))
            .count();
        let tokens = |flags| {
            sandbox
                .ok(&format!("reduce -m model train.ana {flags}"))
                .split_whitespace()
                .count()
        };
        assert_eq!(tokens(""), retained, "{kind}");
        assert_eq!(tokens("--threshold 0"), tagged.matches("\tstem\t").count());
        assert!(
            sandbox
                .ok("tag -m model train.cols --nbest 2 --marginals")
                .contains("\n# 1 ")
        );
    }
}

#[test]
fn every_kind_gives_about_the_probabilities_that_made_its_labels() {
    let sandbox = Sandbox::new();
    let affixes = [("a", 10), ("b", 35), ("c", 65), ("d", 90)];
    let mut random = Random::new(1);
    let word = |_| {
        let (affix, percent) = affixes[random.below(affixes.len())];
        let is_deleted = random.below(100) < percent;
        let label = if is_deleted { "Deleted" } else { "Retained" };
        format!("{affix} P prefix {label}\nx NOUN stem Retained\n\n")
    };
    sandbox.write("cols", (0..8000).map(word).collect::<String>());
    sandbox.write("text", "a|P x|NOUN\nb|P x|NOUN\nc|P x|NOUN\nd|P x|NOUN\n");
    for (kind, flags) in kinds() {
        sandbox.ok(&format!("train cols --kind {kind} {flags} -o model"));
        let reduce = |flags: &str| sandbox.ok(&format!("reduce -m model text {flags}"));
        let explained = reduce("--explain --threshold 0");
        assert_eq!(explained.lines().count(), affixes.len());
        for (line, (_, percent)) in explained.lines().zip(affixes) {
            let error = line[3..7].parse::<f64>().unwrap() - percent as f64 / 100.0;
            assert!(error.abs() < 0.08, "{kind}: {explained}");
        }
        assert_eq!(reduce("--threshold 0.2"), "a x\nx\nx\nx\n", "{kind}");
        assert_eq!(reduce("--threshold 0.8"), "a x\nb x\nc x\nx\n", "{kind}");
    }
}

#[test]
fn every_kind_runs_from_raw_text_with_soft_and_merged_labels() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "شرحت المعلمة\n");
    for (kind, flags) in kinds() {
        let report = sandbox.json(&format!("run --merge --kind {kind} {flags} --out {kind}"));
        assert!(number(&report["tagger"]["affix_accuracy"]) > 0.6, "{kind}");
        assert!(
            !sandbox
                .path(&format!("{kind}/tagger.model.checkpoint"))
                .exists()
        );
        assert!(
            sandbox
                .ok(&format!("reduce -m {kind}/tagger.model text"))
                .contains("معلم")
        );
    }
}

#[test]
fn a_seed_and_not_the_threads_decides_each_kinds_bytes() {
    let sandbox = Sandbox::trained();
    sandbox.write("large.cols", grown(&sandbox.read("train.cols"), 6));
    for (kind, _) in kinds() {
        let [one, three, other] = ["--threads 1", "--threads 3", "--seed 2"].map(|flags| {
            sandbox.ok(&format!(
                "train large.cols --kind {kind} --max-iterations 1 -o model {flags}"
            ));
            sandbox.bytes("model")
        });
        assert!(one == three, "{kind}");
        assert_eq!(
            one != other,
            matches!(kind, "perceptron" | "bilstm"),
            "{kind}"
        );
    }
}

#[test]
fn the_context_free_tagger_gives_each_affix_its_own_shares() {
    let sandbox = Sandbox::new();
    let word = |affix: &str, label: &str| format!("{affix} prefix {label}\nx N stem Retained\n\n");
    let seen = [
        ("a P", "Deleted", 3),
        ("a P", "Retained", 1),
        ("a Q", "Retained", 1),
        ("b P", "Retained", 5),
    ];
    sandbox.write(
        "cols",
        seen.map(|(affix, label, count)| word(affix, label).repeat(count))
            .concat(),
    );
    sandbox.ok("train cols --kind context-free -o model");
    sandbox.write("text", "a|P y|NOUN\na|Q y|NOUN\nc|P y|NOUN\n");
    let explained = sandbox.ok("reduce -m model text --explain --threshold 0.1");
    assert_eq!(explained, "[a:0.75] y\na y\n[c:0.30] y\n");

    let report = sandbox.json(&format!("run {CORPUS} --kind context-free --out out"));
    assert_eq!(
        report["tagger"]["affix_accuracy"],
        report["tagger"]["baseline_accuracy"]
    );
}

#[test]
fn the_perceptron_learns_what_only_transitions_can_tell() {
    let sandbox = Sandbox::new();
    sandbox.write("template", "U:%x[0,0]\nB\n");
    for (labels, expected) in [("AB", "ABABABA"), ("ABC", "ABCABCA")] {
        let cycle = labels.chars().cycle().enumerate();
        let rows = cycle
            .map(|(index, label)| format!("{} {label}\n", if index == 0 { "start" } else { "x" }));
        sandbox.write(
            "cols",
            (3..7)
                .map(|length| rows.clone().take(length).collect::<String>() + "\n")
                .collect::<String>(),
        );
        sandbox.ok("train cols --kind perceptron --template template -o model");
        sandbox.write("rows", format!("start\n{}", "x\n".repeat(6)));
        let tagged = sandbox.ok("tag -m model rows");
        assert_eq!(
            tagged
                .lines()
                .map(|row| &row[row.len() - 1..])
                .collect::<String>(),
            expected
        );
    }
}

#[test]
fn a_flag_that_a_kind_has_no_use_for_is_refused() {
    let sandbox = Sandbox::trained();
    sandbox.fails(
        2,
        "train train.cols -o m --kind perceptron --variance 2",
        &["--variance", "perceptron"],
    );
    sandbox.fails(
        2,
        "train train.cols -o m --kind context-free --resume",
        &["--resume"],
    );
    sandbox.fails(2, "train train.cols -o m --hidden 8", &["BiLSTM", "crf"]);
    sandbox.fails(
        1,
        "train train.cols -o m --init bilstm-v1.model",
        &["BiLSTM"],
    );
    sandbox.fails(1, "inspect bilstm-v1.model --export-crfpp m", &["BiLSTM"]);
    assert!(!sandbox.path("m").exists());
}

#[cfg(not(feature = "neural"))]
#[test]
fn a_build_without_the_neural_feature_says_how_to_get_it() {
    let sandbox = Sandbox::trained();
    for command in [
        "train train.cols -o m --kind",
        "run --kind",
        "compare --train train.cols --test train.cols --out out --kinds",
    ] {
        sandbox.fails(1, &format!("{command} bilstm"), &["--features neural"]);
    }
}

#[test]
fn a_model_of_each_kind_in_format_version_1_gives_its_recorded_output() {
    let sandbox = Sandbox::new();
    for name in ["tagger", "perceptron", "context-free", "bilstm"] {
        let explained = sandbox.ok(&format!("reduce -m {name}-v1.model test.ana --explain"));
        assert_eq!(explained, sandbox.read(&format!("{name}-v1.explained")));
    }
}
