//! Threads, budgets, checkpoints and signals, none of which may change a model.

use crate::sandbox::{Sandbox, grown, number};
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

fn large() -> Sandbox {
    let sandbox = Sandbox::trained();
    sandbox.write("large.cols", grown(&sandbox.read("train.cols"), 24));
    std::fs::create_dir(sandbox.path("scratch")).unwrap();
    sandbox
}

/// Starts training, and returns once it has logged its third iteration.
fn start(sandbox: &Sandbox, arguments: &str) -> Child {
    let mut child = sandbox
        .command(arguments)
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().starts_with("iteration   3")));
    child
}

#[test]
fn any_number_of_threads_gives_the_same_bytes() {
    let sandbox = large();
    for flags in ["", "--task plain", "--l1 0.2"] {
        let [one, two, five] = [1, 2, 5].map(|threads| {
            sandbox.ok(&format!(
                "train large.cols -o model --max-iterations 8 --threads {threads} {flags}"
            ));
            sandbox.bytes("model")
        });
        assert!(one == two && one == five, "{flags}");
    }
}

#[test]
fn a_small_budget_raises_the_cut_off_and_spills_to_the_same_model() {
    let sandbox = large();
    let (json, log) = sandbox.ends(
        0,
        "train large.cols -o spilled --memory 2M --tmp-dir scratch --json",
    );
    let min_count = number(&serde_json::from_str::<serde_json::Value>(&json).unwrap()["min_count"]);
    assert!(
        min_count > 1.0 && log.contains("raised --min-count") && log.contains("scratch files"),
        "{log}"
    );
    assert_eq!(
        number(&sandbox.json("inspect spilled")["min_count"]),
        min_count
    );
    sandbox.ok(&format!(
        "train large.cols -o resident --min-count {min_count}"
    ));
    assert!(sandbox.bytes("spilled") == sandbox.bytes("resident"));
    assert!(sandbox.list("scratch").is_empty());
}

#[test]
fn a_killed_run_resumes_to_the_same_model_and_refuses_changed_input() {
    let sandbox = large();
    let train =
        "train large.cols --task plain --tolerance 0 --max-iterations 60 --tmp-dir scratch -o";
    sandbox.ok(&format!("{train} unbroken"));
    let mut child = start(&sandbox, &format!("{train} model --checkpoint-every 0"));
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(!sandbox.path("model").exists() && sandbox.list("scratch").is_empty());

    if cfg!(target_os = "linux") {
        assert!(sandbox.list("").iter().all(|name| !name.starts_with('.')
            || name.starts_with(".morphcut-") && sandbox.bytes(name).ends_with(b"MORPHEND")));
    }

    let columns = sandbox.read("large.cols");
    sandbox.write("large.cols", columns.replacen("Deleted", "Retained", 1));
    sandbox.fails(
        1,
        &format!("{train} model --resume"),
        &["model.checkpoint", "input changed"],
    );
    sandbox.write("large.cols", columns);
    sandbox.fails(
        1,
        &format!("{train} model --resume --variance 3"),
        &["prior changed"],
    );
    let (_, log) = sandbox.ends(0, &format!("{train} model --resume --threads 1"));
    assert!(!log.contains("iteration   1 "), "{log}");
    assert!(sandbox.bytes("model") == sandbox.bytes("unbroken"));
    assert!(!sandbox.path("model.checkpoint").exists());
}

#[test]
fn the_checkpoint_of_format_version_1_resumes() {
    let sandbox = Sandbox::new();
    let train = "train checkpoint-v1.cols --template checkpoint-v1.template --variance 1";
    let unbroken = sandbox.json(&format!("{train} -o unbroken"));
    let (_, log) = sandbox.ends(0, &format!("{train} -o v1 --resume"));
    assert!(!log.contains("iteration   0 "), "{log}");
    let resumed = number(&sandbox.json("inspect v1")["training"]["objective"]);
    assert!((resumed / number(&unbroken["objective"]) - 1.0).abs() < 1e-3);
}

#[cfg(unix)]
#[test]
fn ctrl_c_saves_the_model_so_far_and_leaves_no_draft() {
    let sandbox = large();
    let mut child = start(
        &sandbox,
        "train large.cols --task plain --tolerance 0 --variance 1000 -o scratch/model",
    );
    let signal = format!("kill -INT {}", child.id());
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &signal])
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(
        sandbox.json("inspect scratch/model")["training"]["stop"],
        "interrupted"
    );
    assert_eq!(sandbox.list("scratch"), ["model", "model.checkpoint"]);
}

#[cfg(unix)]
#[test]
fn a_full_disk_is_a_clear_error() {
    let sandbox = large();
    // A limit on the size of files stands in for the disk.
    let script = format!(
        "trap '' XFSZ; ulimit -f 64; {} train large.cols -o tagger.model --memory 2M --tmp-dir scratch",
        crate::sandbox::program().to_str().unwrap()
    );
    let before = (sandbox.list(""), sandbox.bytes("tagger.model"));
    let output = std::process::Command::new("sh")
        .args(["-c", &script])
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.code() == Some(1)
            && message.contains("the disk is full")
            && message.contains("--tmp-dir"),
        "{message}"
    );
    assert!(
        before == (sandbox.list(""), sandbox.bytes("tagger.model"))
            && sandbox.list("scratch").is_empty()
    );
}

#[test]
fn init_starts_where_a_model_ended_and_keeps_what_new_data_lacks() {
    let sandbox = Sandbox::trained();
    let old = number(&sandbox.json("inspect tagger.model")["training"]["objective"]);
    let again = sandbox.json("train train.cols --init tagger.model -o again --max-iterations 0");
    assert!((number(&again["objective"]) / old - 1.0).abs() < 1e-5);

    sandbox.write("template", "U:%x[0,0]\n");
    sandbox.write("old", "a A\n\nb C\n\n");
    sandbox.write("new", "c B\n\nd A\n\n");
    sandbox.ok("train old --template template -o first");
    sandbox.ok("train new --init first -o second");
    sandbox.write("rows", "a\nb\nc\nd\n");
    assert_eq!(sandbox.ok("tag -m second rows"), "a\tA\nb\tC\nc\tB\nd\tA\n");
}

#[test]
fn subsample_covers_the_test_phrases_and_keeps_pairs_in_step() {
    let sandbox = Sandbox::new();
    sandbox.write("s", "x y\na b\na b\nz\nb c\nc\nrare x\n");
    sandbox.write("t", "1\n2\n3\n4\n5\n6\n7\n");
    sandbox.write("test", "a b c\nrare new\n");
    let report = sandbox.json("subsample --source s --target t --cover test --size 3 --out small");
    assert_eq!(
        (sandbox.read("small/s"), sandbox.read("small/t")),
        ("a b\nb c\nrare x\n".into(), "2\n5\n7\n".into())
    );
    assert_eq!(
        (
            number(&report["phrases_covered"]),
            number(&report["phrases_in_corpus"])
        ),
        (6.0, 6.0)
    );
    sandbox.ok("subsample --source s --target t --cover test --size 5 --out small");
    assert_eq!(sandbox.read("small/t"), "2\n3\n5\n6\n7\n");
}

#[test]
fn a_checkpoint_from_before_the_built_in_features_read_letters_resumes() {
    let sandbox = large();
    let earlier = |column: usize| {
        include_str!("../../src/train/templates/column.template").replace('C', &column.to_string())
    };
    sandbox.write(
        "earlier",
        [earlier(0), earlier(1), earlier(2), "B\n".into()].concat(),
    );
    let train = "train large.cols --task plain --tolerance 0 --max-iterations 40 -o model";
    let mut child = start(
        &sandbox,
        &format!("{train} --template earlier --checkpoint-every 0"),
    );
    child.kill().unwrap();
    child.wait().unwrap();
    let (_, log) = sandbox.ends(0, &format!("{train} --resume"));
    assert!(
        !log.contains("iteration   1 ") && !sandbox.ok("inspect model").contains("%shape"),
        "{log}"
    );
}

#[test]
fn a_later_run_clears_the_draft_of_a_killed_one_and_no_other() {
    let sandbox = Sandbox::trained();
    let drafts = [
        ".morphcut-killed",
        ".morphcut-active",
        ".morphcut-notes.txt",
    ]
    .map(|name| {
        let file = std::fs::File::create(sandbox.path(name)).unwrap();
        file.set_modified(std::time::UNIX_EPOCH).unwrap();
        file
    });
    drafts[1].lock().unwrap();
    sandbox.ok("train train.cols -o model");
    assert_eq!(
        sandbox.list("")[..2],
        [".morphcut-active", ".morphcut-notes.txt"]
    );
    assert!(!sandbox.path(".morphcut-killed").exists());
}

#[cfg(target_os = "linux")]
#[test]
fn the_limits_of_ulimit_and_slurm_are_the_default_budget() {
    let sandbox = Sandbox::new();
    let row = |index: usize| {
        format!(
            "w{} L{}\n{}",
            index % 50_000,
            index % 80,
            if index % 10 == 9 { "\n" } else { "" }
        )
    };
    sandbox.write("columns", (0..100_000).map(row).collect::<String>());
    for limit in ["ulimit -d 400000;", "SLURM_MEM_PER_NODE=390"] {
        let log = sandbox.shell(&format!(
            "{limit} morphcut train columns --max-iterations 1 --threads 2 -o model 2>&1"
        ));
        assert!(log.contains("to fit 195 MiB"), "{log}");
    }
}

#[test]
fn a_line_that_would_pass_the_budget_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("text", format!("قصير\n{}\n", "ذهب الولد ".repeat(200_000)));
    sandbox.fails(
        1,
        "reduce --lang ar text --memory 100M -o out",
        &["text:2: ", "--memory"],
    );
}
