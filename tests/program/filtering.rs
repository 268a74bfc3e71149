//! `filter`.

use crate::real_data::data;
use crate::sandbox::{Sandbox, number};
use std::collections::BTreeSet;

/// A made-up language pair whose words translate one for one.
fn invented(pairs: usize) -> [Vec<String>; 2] {
    let word = |side: usize, number: usize| {
        let digits = [number % 7, number / 7 % 7, number / 49];
        String::from_iter(digits.map(|digit| char::from([b"abcdefg", b"tuvwxyz"][side][digit])))
    };
    let mut state = 1u64;
    let mut draw = || {
        state = state
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (state >> 33) as usize % 200
    };
    let sentences: Vec<Vec<usize>> = (0..pairs)
        .map(|_| (0..8).map(|_| draw()).collect())
        .collect();
    [0, 1].map(|side| {
        let spelt =
            |numbers: &Vec<usize>| Vec::from_iter(numbers.iter().map(|&n| word(side, n))).join(" ");
        sentences.iter().map(spelt).collect()
    })
}

/// Gives every tenth line the text of the next, and returns their numbers, from 1.
fn shift_a_tenth(lines: &mut [String]) -> BTreeSet<usize> {
    let wrong = (3..lines.len() - 1).step_by(10);
    wrong
        .inspect(|&index| lines[index] = lines[index + 1].clone())
        .map(|index| index + 1)
        .collect()
}

fn dropped(sandbox: &Sandbox, reason: &str) -> BTreeSet<usize> {
    let table = sandbox.read("kept/dropped.tsv");
    let rows = table
        .lines()
        .skip(1)
        .map(|row| row.split('\t').collect::<Vec<_>>());
    rows.inspect(|cells| assert_eq!(cells.len(), 5))
        .filter(|cells| cells[1] == reason)
        .map(|cells| cells[0].parse().unwrap())
        .collect()
}

#[test]
fn each_pair_is_kept_as_it_was_or_listed_with_its_reason() {
    let sandbox = Sandbox::new();
    let [mut source, mut target] = invented(600);
    let wrong = shift_a_tenth(&mut target);
    source[0] = format!("={}\t{}", source[0], source[0]);
    target[0].clear();
    target[1] = source[1].clone();
    sandbox.write("s", source.join("\n"));
    sandbox.write("t", target.join("\n"));
    let report =
        sandbox.json("filter --source s --target t --out kept --scores scores --threads 3");
    assert_eq!(dropped(&sandbox, "unrelated"), wrong);
    assert_eq!(
        [
            dropped(&sandbox, "empty"),
            dropped(&sandbox, "untranslated")
        ],
        [[1].into(), [2].into()]
    );
    assert!(!sandbox.read("kept/dropped.tsv").contains("\t="));
    assert_eq!(
        (
            number(&report["kept"]),
            number(&report["dropped"]["unrelated"])
        ),
        (538.0, 60.0)
    );
    for (name, lines) in [("kept/s", &source), ("kept/t", &target)] {
        let kept = (1..)
            .zip(lines)
            .filter(|(line, _)| *line > 2 && !wrong.contains(line));
        assert_eq!(
            sandbox.read(name),
            kept.map(|(_, text)| format!("{text}\n"))
                .collect::<String>()
        );
    }
    let scores = sandbox.read("scores");
    let low = (1..)
        .zip(scores.lines())
        .skip(2)
        .filter(|(_, score)| score.parse::<f64>().unwrap() < number(&report["threshold"]));
    assert_eq!(low.map(|(line, _)| line).collect::<BTreeSet<_>>(), wrong);
    assert_eq!(
        sandbox.json("filter --source s --target t --out again --threads 1"),
        report
    );
    sandbox.fails(
        1,
        "filter --source s --target t --out .",
        &["also an input"],
    );
}

#[test]
fn a_corpus_that_teaches_nothing_is_refused_unless_an_aligner_is_given() {
    let sandbox = Sandbox::new();
    let [source, mut target] = invented(600);
    sandbox.write("s", source.join("\n"));
    sandbox.write("t", target.join("\n"));
    sandbox.ok("align --source s --target t --save aligner -o links");
    assert_eq!(
        sandbox.json("filter --source s --target t --out clean")["kept"],
        600
    );
    target[10..].rotate_left(77);
    sandbox.write("t", target.join("\n"));
    sandbox.fails(
        1,
        "filter --source s --target t --out kept",
        &["no better than mismatched", "--model"],
    );
    assert!(sandbox.list("kept").is_empty());
    assert_eq!(
        sandbox.json("filter --source s --target t --out kept -m aligner --threshold 2")["kept"],
        10
    );
}

#[test]
#[ignore = "needs the corpora"]
fn most_pairs_with_a_neighbours_english_are_found() {
    let sandbox = Sandbox::new();
    let english = std::fs::read_to_string(data("fa-en/prose/train.en")).unwrap();
    let mut lines: Vec<String> = english.lines().map(String::from).collect();
    let wrong = shift_a_tenth(&mut lines);
    sandbox.write("en", lines.join("\n"));
    sandbox.ok(&format!(
        "filter --lang fa --source {} --target en --out kept",
        data("fa-en/prose/train.fa")
    ));
    let found = dropped(&sandbox, "unrelated");
    assert!(100 * found.intersection(&wrong).count() >= 85 * wrong.len());
    assert!(100 * found.difference(&wrong).count() <= 3 * (lines.len() - wrong.len()));
}
