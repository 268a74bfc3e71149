//! Memory budgets and continued training, on public corpora.

use crate::real_data::{data, labelled};
use crate::sandbox::{Sandbox, number};

fn sentences(text: &str) -> Vec<&str> {
    text.split_inclusive("\n\n").collect()
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs the corpora"]
fn edge_features_with_many_labels_stay_within_the_budget() {
    let (sandbox, text) = (
        Sandbox::new(),
        std::fs::read_to_string(data("conll2000/train.txt")).unwrap(),
    );
    sandbox.write("edges", "U0:%x[0,0]\nB0:%x[0,0]\nB1:%x[-1,0]\nB\n");
    // The 42 tags, and then 100 labels.
    for label in [
        |_: &str, tag: &str| tag.to_owned(),
        |word: &str, _: &str| (word.bytes().map(usize::from).sum::<usize>() % 100).to_string(),
    ] {
        let row = |line: &str| match line.split(' ').collect::<Vec<_>>()[..] {
            [word, tag, _] => format!("{word} {}\n", label(word, tag)),
            _ => "\n".to_owned(),
        };
        sandbox.write(
            "cols",
            text.lines().take(7_000).map(row).collect::<String>(),
        );
        for mib in [100, 200, 400] {
            let script = format!(
                "/usr/bin/time -f %M -o peak morphcut train cols --template edges --memory {mib}M --max-iterations 7 -o model; cat peak"
            );
            let peak: u64 = sandbox.shell(&script).trim().parse().unwrap();
            println!("{} MiB of {mib}", peak >> 10);
            assert!(peak >> 10 <= mib, "{peak} KiB in {mib} MiB");
        }
    }
}

/// Trains on 800 of `all`, then goes on with a few more, and scores on the file `test`.
fn assert_init_keeps_up(sandbox: &Sandbox, all: &[&str], flags: &str, key: &str) {
    let score = |range: std::ops::Range<usize>, more: &str| {
        sandbox.write("part", all[range].concat());
        sandbox.ok(&format!("train part {flags} {more}"));
        100.0
            * number(
                &sandbox.json(&format!(
                    "eval -m {} test",
                    more.rsplit(' ').next().unwrap()
                ))[key],
            )
    };
    let old = score(0..800, "-o old");
    for count in [20, 100, 300] {
        let (continued, both) = (
            score(800..800 + count, "--init old -o new"),
            score(0..800 + count, "-o both"),
        );
        println!("{key} with {count}: old {old:.2}, continued {continued:.2}, both {both:.2}");
        assert!(
            continued > old - 0.3 && continued > both - 1.0,
            "{count}: {old} {continued} {both}"
        );
    }
}

#[test]
#[ignore = "needs the corpora"]
fn init_keeps_what_a_chunker_knew() {
    let (sandbox, text) = (
        Sandbox::new(),
        std::fs::read_to_string(data("conll2000/train.txt")).unwrap(),
    );
    std::fs::copy(data("conll2000/test.txt"), sandbox.path("test")).unwrap();
    assert_init_keeps_up(
        &sandbox,
        &sentences(&text),
        &format!("--template {}", data("../templates/chunking.template")),
        "chunk_f1",
    );
}

#[test]
#[ignore = "needs the corpora"]
fn init_keeps_what_a_deletion_tagger_knew() {
    let sandbox = labelled("bible");
    assert_init_keeps_up(
        &sandbox,
        &sentences(&sandbox.read("train")),
        "",
        "affix_accuracy",
    );
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs the corpora"]
fn a_run_that_reorders_stays_within_the_least_budget_that_it_takes() {
    let (sandbox, stem) = (Sandbox::new(), data("ar-en/prose/train"));
    sandbox.shell(&format!(
        "head -n 8000 {stem}.ar > ar; head -n 8000 {stem}.en > en"
    ));
    let run = "run --lang ar --reorder --source ar --target en --threads 2 --memory";
    sandbox.fails(2, &format!("{run} 149M"), &["150 MiB"]);
    let script = format!("/usr/bin/time -f %M -o peak morphcut {run} 150M > report; cat peak");
    let peak: u64 = sandbox.shell(&script).trim().parse().unwrap();
    assert!(peak >> 10 <= 150, "{peak} KiB");
}
