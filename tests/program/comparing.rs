//! `compare`.

use crate::kinds::kinds;
use crate::sandbox::{Sandbox, number};

const COMPARE: &str = "compare --train part --dev dev --test test --out out";

/// With the labelled sample in three parts.
fn split() -> Sandbox {
    let sandbox = Sandbox::trained();
    let columns = sandbox.read("train.cols");
    for (name, remainders) in [("part", 0..6), ("dev", 6..7), ("test", 7..10)] {
        let sentences = columns.split_inclusive("\n\n").enumerate();
        let own = sentences.filter(|(index, _)| remainders.contains(&(index % 10)));
        sandbox.write(name, own.map(|(_, text)| text).collect::<String>());
    }
    sandbox
}

#[test]
fn each_kinds_row_is_what_train_and_eval_give() {
    let sandbox = split();
    let found = sandbox.json(&format!("{COMPARE} --max-iterations 30"));
    let rows = found["taggers"].as_array().unwrap();
    assert_eq!(rows.len(), kinds().len());
    for row in rows {
        let kind = row["kind"].as_str().unwrap();
        sandbox.ok(&format!(
            "train part --dev dev --kind {kind} --max-iterations 30 -o model"
        ));
        assert!(sandbox.bytes("model") == sandbox.bytes(&format!("out/{kind}.model")));
        assert_eq!(row["model_bytes"], sandbox.bytes("model").len());
        let scores = sandbox.json("eval -m model test");
        assert_eq!(row["affix_accuracy"], scores["affix_accuracy"]);
        assert_eq!(row["deleted_f1"], scores["labels"]["Deleted"]["f1"]);
        assert_eq!(
            row["dev_accuracy"],
            sandbox.json("eval -m model dev")["affix_accuracy"]
        );
        assert!(
            (number(&row["interval_low"])..number(&row["interval_high"]))
                .contains(&number(&row["affix_accuracy"]))
        );
        assert!(number(&row["training_seconds"]) > 0.0 && number(&row["tokens_per_second"]) > 0.0);
        assert!(
            sandbox
                .read("out/comparison.csv")
                .contains(&format!("\n{kind},{kind},{},", row["affix_accuracy"]))
        );
    }
    assert!(
        sandbox
            .read("out/comparison.csv")
            .starts_with("kind,model,affix_accuracy,")
    );
}

#[test]
fn trained_models_are_scored_by_affix_and_on_unseen_stems() {
    let sandbox = Sandbox::new();
    let word = |affix: &str, stem: &str, label: &str| {
        format!("{affix} P prefix {label}\n{stem} N stem Retained\n\n")
    };
    for (name, label) in [("deleting", "Deleted"), ("keeping", "Retained")] {
        sandbox.write("part", word("a", "old", label));
        sandbox.ok(&format!("train part --kind context-free -o {name}"));
    }
    sandbox.write(
        "test",
        word("=a", "old", "Deleted").repeat(30) + &word("<script>", "new", "Retained").repeat(10),
    );
    let found =
        sandbox.json("compare -m deleting keeping deleting --train part --test test --out out");
    let column = |key: &str| [0, 1, 2].map(|row| found["taggers"][row][key].as_f64());
    assert_eq!(column("affix_accuracy"), [0.75, 0.25, 0.75].map(Some));
    assert_eq!(column("unseen_accuracy"), [0.0, 1.0, 0.0].map(Some));
    assert!(matches!(
        column("p_value_against_best"),
        [None, Some(0.0..0.01), Some(1.0)]
    ));
    assert_eq!(column("training_seconds"), [None; 3]);
    assert!(
        sandbox
            .read("out/affixes.csv")
            .contains("\n'=a,P,30,deleting,1.0\n")
    );
    let page = sandbox.read("out/comparison.html");
    assert!(
        page.contains("25 of 40") && page.contains("&lt;script&gt;") && !page.contains("<script")
    );
    assert_eq!(
        sandbox.list("out"),
        ["affixes.csv", "comparison.csv", "comparison.html"]
    );
}

#[test]
fn the_curve_and_the_ablation_train_again_on_less() {
    let sandbox = Sandbox::new();
    let sentences = (0..80).map(|index| format!("w{index} t{0} L{0}\n\n", index / 16 % 2));
    sandbox.write("part", sentences.collect::<String>());
    sandbox.write("test", "new t0 L0\n\nnew t1 L1\n\n".repeat(20));
    sandbox.write(
        "template",
        "# The form. It says nothing.\nU0:%x[0,0]\n\n# -Tag\nU1:%x[0,1]\n",
    );
    let command = "compare --train part --test test --out out --kinds crf --template template --ablation --learning-curve";
    assert!(sandbox.ok(command).contains("-50.00"));
    assert_eq!(
        sandbox.read("out/curve.csv"),
        "kind,sentences,accuracy\ncrf,10,1.0\ncrf,20,1.0\ncrf,40,1.0\ncrf,80,1.0\n"
    );
    let ablation = sandbox.read("out/ablation.csv");
    assert!(
        ablation.contains("\ncrf,The form,1.0,0.0,1.0\ncrf,'-Tag,0.5,-0.5,0.00"),
        "{ablation}"
    );
    assert_eq!(
        sandbox
            .read("out/comparison.html")
            .matches("<circle")
            .count(),
        4
    );
}

#[test]
fn bad_input_is_refused_and_leaves_earlier_results() {
    let sandbox = split();
    sandbox.ok(&format!("{COMPARE} --kinds context-free"));
    let before = (sandbox.list("out"), sandbox.bytes("out/comparison.csv"));
    sandbox.fails(
        2,
        &format!("{COMPARE} --kinds context-free --ablation"),
        &["--ablation"],
    );
    for (text, message) in [
        ("", "nothing to score"),
        ("a Deleted\n", "scoring needs 3"),
        ("a P prefix Deleted\nb\n", "test:2"),
    ] {
        sandbox.write("test", text);
        sandbox.fails(1, COMPARE, &[message]);
    }
    assert!(before == (sandbox.list("out"), sandbox.bytes("out/comparison.csv")));
}

#[test]
fn several_seeds_give_the_mean_and_the_spread_of_their_runs() {
    let sandbox = Sandbox::trained();
    let columns = sandbox.read("train.cols");
    let sentences: Vec<&str> = columns.split_inclusive("\n\n").collect();
    sandbox.write("first", sentences[..150].concat());
    sandbox.write("rest", sentences[150..].concat());
    let row = |flags: &str| {
        sandbox.json(&format!(
            "compare --train first --test rest --kinds perceptron --out out {flags}"
        ))["taggers"][0]
            .clone()
    };
    let [one, two] = [1, 2].map(|seed| number(&row(&format!("--seed {seed}"))["affix_accuracy"]));
    let both = row("--seeds 2");
    assert!(one != two && (number(&both["affix_accuracy"]) - (one + two) / 2.0).abs() < 1e-9);
    assert!((number(&both["spread"]) - (one - two).abs() / 2f64.sqrt()).abs() < 1e-9);
}

#[test]
fn a_corpus_is_aligned_once_and_its_models_reduce_raw_text() {
    let sandbox = Sandbox::with_sample();
    // Every sentence is there twice, and none may be on both sides of the cut.
    for name in ["train.ar", "train.en"] {
        sandbox.write(name, sandbox.read(name).repeat(2));
    }
    let compare = "compare --lang ar --source train.ar --target train.en --kinds context-free,crf --json --out out";
    let (json, log) = sandbox.ends(0, compare);
    assert_eq!(log.matches("trained the aligner").count(), 1, "{log}");
    let [train, dev, test] = ["train", "dev", "test"].map(|part| {
        let forms = |sentence: &str| {
            sentence
                .lines()
                .map(|row| row.split('\t').next().unwrap().to_owned())
                .collect::<String>()
        };
        sandbox
            .read(&format!("out/{part}.cols"))
            .split_terminator("\n\n")
            .map(forms)
            .collect::<Vec<_>>()
    });
    assert_eq!(
        train.len() + dev.len() + test.len(),
        sandbox.read("train.ar").lines().count()
    );
    assert!(
        test.iter()
            .all(|own| !train.contains(own) && !dev.contains(own))
    );
    let found: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!(
        found["taggers"][1]["affix_accuracy"],
        sandbox.json("eval -m out/crf.model out/test.cols")["affix_accuracy"]
    );
    sandbox.write("line", "شرحت المعلمة الدرس لطلابها\n");
    assert!(
        sandbox
            .ok("reduce -m out/crf.model line")
            .ends_with("ل طلاب ها\n")
    );

    sandbox.write("one.tsv", "ذهب الولد\tthe boy went\n");
    sandbox.fails(
        1,
        "compare --lang ar --corpus one.tsv --out out",
        &["too small"],
    );
    sandbox.ends(
        2,
        "compare --lang ar --train out/train.cols --test out/test.cols --out out",
    );
}

#[test]
fn a_saved_aligner_labels_a_part_as_it_labels_the_whole() {
    let sandbox = Sandbox::with_sample();
    let whole = "--lang ar --source train.ar --target train.en";
    sandbox.ok(&format!("align {whole} --save aligner"));
    sandbox.write("part.ar", sandbox.head("train.ar", 20));
    sandbox.write("part.en", sandbox.head("train.en", 20));
    let label = "label --soft --source part.ar --target part.en";
    let labels = sandbox.ok(&format!("label --soft {whole}"));
    assert!(labels.starts_with(&sandbox.ok(&format!("{label} --aligner aligner"))));
    assert!(!labels.starts_with(&sandbox.ok(&format!("{label} --lang ar"))));
}
