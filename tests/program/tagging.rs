//! `train`, `tag`, `reduce`, `eval` and `inspect`.

use crate::sandbox::{Sandbox, number};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

#[test]
fn training_logs_each_iteration_and_why_it_stopped() {
    let sandbox = Sandbox::trained();
    let (_, log) = sandbox.ends(0, "train train.cols -o watched.model --dev train.cols");
    assert!(
        log.contains("the deletion task") && log.lines().last().unwrap().contains("converged"),
        "{log}"
    );
    let accuracy = number(&sandbox.json("eval -m tagger.model train.cols")["affix_accuracy"]);
    let last = log
        .lines()
        .rfind(|line| line.starts_with("iteration"))
        .unwrap();
    assert!(
        last.contains("gradient norm") && last.ends_with(&format!("{:.2}%", 100.0 * accuracy)),
        "{last}"
    );
    assert!(sandbox.bytes("watched.model") == sandbox.bytes("tagger.model"));
    let (_, log) = sandbox.ends(0, "train train.cols -o short.model --max-iterations 2");
    assert!(log.lines().last().unwrap().contains("iteration limit"));
}

#[test]
fn stems_survive_any_threshold_and_lines_stay_in_place() {
    let sandbox = Sandbox::trained();
    sandbox.ok("train train.cols -o plain.model --task plain");
    sandbox.write(
        "text",
        "\nو|CONJ ال|DET مدرس|NOUN ة|NSUFF\n  \nة|NSUFF\n<&>|PUNC",
    );
    for model in ["tagger.model", "plain.model"] {
        let reduce = |flags: &str| sandbox.ok(&format!("reduce -m {model} text {flags}"));
        assert_eq!(reduce("--threshold 0"), "\nمدرس\n\nة\n<&>\n");
        assert_eq!(
            reduce("--threshold 1 --escape-moses"),
            "\nو ال مدرس ة\n\nة\n&lt;&amp;&gt;\n"
        );
    }
}

#[test]
fn reduce_keeps_what_tag_retains() {
    let sandbox = Sandbox::trained();
    let tagged = sandbox.ok("tag -m tagger.model train.cols");
    assert_eq!(
        tagged.lines().count(),
        sandbox.read("train.cols").lines().count()
    );
    let retained = |rows: &str| {
        let kept = rows.lines().filter(|row| row.ends_with("Retained"));
        kept.filter_map(|row| row.split('\t').next())
            .collect::<Vec<_>>()
            .join(" ")
            + "\n"
    };
    let expected: String = tagged.trim_end().split("\n\n").map(retained).collect();
    assert_eq!(sandbox.ok("reduce -m tagger.model train.ana"), expected);
}

#[test]
fn all_paths_of_a_sentence_sum_to_one_and_give_its_marginals() {
    let sandbox = Sandbox::trained();
    sandbox.write("word", "و CONJ prefix\nال DET prefix\nبيت NOUN stem\n");
    let listed = sandbox.ok("tag -m tagger.model word --nbest 10");
    let paths: Vec<Vec<&str>> = listed
        .split("\n\n")
        .map(|path| path.lines().collect())
        .collect();
    let probability =
        |path: &Vec<&str>| path[0].rsplit(' ').next().unwrap().parse::<f64>().unwrap();
    assert_eq!(paths.len(), 4);
    assert!((paths.iter().map(probability).sum::<f64>() - 1.0).abs() < 1e-5);
    let expected: f64 = paths
        .iter()
        .filter(|path| path[1].ends_with("Retained"))
        .map(probability)
        .sum();
    let marginals = sandbox.ok("tag -m tagger.model word --marginals");
    let found: f64 = marginals
        .lines()
        .nth(1)
        .unwrap()
        .rsplit('/')
        .next()
        .unwrap()
        .parse()
        .unwrap();
    assert!((found - expected).abs() < 1e-5);
}

#[test]
fn an_exported_model_reads_back_with_the_same_labels() {
    let sandbox = Sandbox::trained();
    sandbox.ok("inspect tagger.model --export-crfpp model.txt");
    sandbox.ok("inspect tagger.model --export-columns train.cols -o wide.cols");
    let labels = |text: String| {
        text.lines()
            .map(|row| row.rsplit('\t').next().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        labels(sandbox.ok("tag -m model.txt wide.cols")),
        labels(sandbox.ok("tag -m tagger.model train.cols"))
    );
}

#[test]
fn a_crfpp_text_model_gives_the_probabilities_of_its_weights() {
    let sandbox = Sandbox::new();
    let header = "version: 100\ncost-factor: 2\nmaxid: 6\nxsize: 1\n\nA\nB\n\nU0:%x[0,0]\nB\n\n";
    sandbox.write(
        "model.txt",
        format!("{header}0 B\n4 U0:x\n\n0\n0\n0\n0.5\n0\n0.5\n"),
    );
    sandbox.write("rows", "x\ny\n");
    // The paths AA, AB, BA and BB score 0, 0, 1 and 2.
    let best = 2f64.exp() / (2.0 + 1f64.exp() + 2f64.exp());
    assert_eq!(
        sandbox.ok("tag -m model.txt rows --nbest 1"),
        format!("# 0 {best:.6}\nx\tB\ny\tB\n")
    );
}

#[test]
fn an_l1_prior_makes_a_smaller_model_that_still_tags() {
    let sandbox = Sandbox::trained();
    let dense = number(&sandbox.json("inspect tagger.model")["features"]);
    for prior in ["--variance inf", "--variance 2"] {
        let sparse = sandbox.json(&format!(
            "train train.cols -o sparse.model --l1 0.5 {prior}"
        ));
        assert!(number(&sparse["features"]) < dense / 10.0);
        assert!(number(&sandbox.json("eval -m sparse.model train.cols")["affix_accuracy"]) > 0.85);
        assert_eq!(
            sandbox.json("inspect sparse.model --top 3")["strongest"]
                .as_array()
                .unwrap()
                .len(),
            3
        );
    }
}

#[test]
fn the_model_keeps_the_users_tags() {
    let sandbox = Sandbox::new();
    sandbox.write("s", "long|NOUN x|ROOT u|K\n");
    sandbox.write("t", "word\n");
    sandbox.write("links", "\n");
    sandbox.ok("run --source s --target t --links links --stem-tags ROOT --case-tags K --out out");
    assert_eq!(sandbox.ok("reduce -m out/tagger.model s"), "x\n");
}

#[test]
fn reduce_answers_each_line_at_once_and_ends_quietly_on_a_closed_pipe() {
    let sandbox = Sandbox::trained();
    let mut command = sandbox.command("reduce -q -m tagger.model");
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, mut answer) = (child.stdin.take().unwrap(), String::new());
    writeln!(input, "مدرس|NOUN ة|NSUFF").unwrap();
    BufReader::new(child.stdout.take().unwrap())
        .read_line(&mut answer)
        .unwrap();
    assert_eq!(answer, "مدرس\n");
    writeln!(input, "مدرس|NOUN ة|NSUFF").unwrap();
    drop(input);
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn files_may_be_compressed_or_saved_on_windows() {
    let sandbox = Sandbox::trained();
    sandbox.write(
        "windows.cols",
        format!(
            "\u{feff}{}",
            sandbox.read("train.cols").replace('\n', " \r\n")
        ),
    );
    for name in ["packed.gz", "packed.zst"] {
        sandbox.ok(&format!("label {} -o {name}", crate::sandbox::CORPUS));
        assert!(sandbox.bytes(name).len() < sandbox.bytes("train.cols").len() / 3);
    }
    for name in ["windows.cols", "packed.gz", "packed.zst"] {
        sandbox.ok(&format!("train {name} -o again.model"));
        assert!(
            sandbox.bytes("again.model") == sandbox.bytes("tagger.model"),
            "{name}"
        );
    }
}

#[test]
fn macros_read_the_letters_of_a_cell() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "template",
        "Ua:%lower[0,0]\nUb:%shape[0,0]\nUc:%first2[0,0]/%last3[0,0]\nUd:%shape[-1,0]\n",
    );
    sandbox.write("columns", "ÉCoru-19 A\nكتب B\n");
    sandbox.ok("train columns --template template -o model");
    let features = sandbox.json("inspect model")["strongest"].to_string();
    for name in [
        "Ua:écoru-19",
        "Ub:Aa-0",
        "Uc:éc/-19",
        "Ub:x",
        "Uc:كت/كتب",
        "Ud:_B-1",
        "Ud:Aa-0",
    ] {
        assert!(
            features.contains(&format!("\"{name}\"")),
            "{name}: {features}"
        );
    }
    sandbox.write("template", "U:%first0[0,0]\n");
    sandbox.fails(
        1,
        "train columns --template template -o model",
        &["template:1", "%first1"],
    );
}

#[test]
fn the_built_in_features_tag_unseen_words_by_their_letters_and_cannot_go_to_crfpp() {
    let sandbox = Sandbox::new();
    let words = |stems: &str| {
        stems
            .split(' ')
            .map(|stem| format!("{stem}ing V\n\n{stem}ness N\n\nX{stem} P\n\n"))
            .collect::<String>()
    };
    sandbox.write("train", words("walk dark kind read soft talk"));
    sandbox.write("test", words("jump mild fix"));
    sandbox.ok("train train -o model");
    assert_eq!(sandbox.json("eval -m model test")["accuracy"], 1.0);
    sandbox.fails(
        1,
        "inspect model --export-crfpp exported",
        &["CRF++ has no macros", "--template"],
    );
    assert!(!sandbox.path("exported").exists());
}
