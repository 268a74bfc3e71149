//! A corpus whose lines do not translate each other is noticed.

use crate::real_data::data;
use crate::sandbox::Sandbox;
use morphcut_runtime::random::Random;

/// The line that a run names, which must also open its summary and stand in its page.
fn line_named(sandbox: &Sandbox, flags: &str, target: &[&str]) -> Option<u64> {
    sandbox.write("t", target.join("\n") + "\n");
    let (summary, log) = sandbox.ends(
        0,
        &format!("run -q --source s --target t --out out {flags}"),
    );
    let report: serde_json::Value = serde_json::from_str(&sandbox.read("out/report.json")).unwrap();
    let line = report["misaligned_from_line"].as_u64();
    let place = line.map_or("translate each other".into(), |line| {
        format!("line {line} on")
    });
    for text in [summary.lines().next().unwrap(), &log] {
        assert_eq!(text.contains(&place), line.is_some(), "{text}");
    }
    assert_eq!(
        sandbox
            .read("out/report.html")
            .contains("translate each other"),
        line.is_some()
    );
    line
}

fn check(sandbox: &Sandbox, flags: &str, target: &str) {
    let lines: Vec<&str> = target.lines().collect();
    assert_eq!(line_named(sandbox, flags, &lines), None);

    let middle = lines.len() / 2;
    let mut shifted = lines.clone();
    shifted[middle..].rotate_left(1);
    let found = line_named(sandbox, flags, &shifted).unwrap();
    assert!(
        found.abs_diff(middle as u64 + 1) <= 10,
        "{found} for {middle}"
    );

    let mut shuffled = lines;
    Random::new(1).shuffle(&mut shuffled);
    assert_eq!(line_named(sandbox, flags, &shuffled), Some(1));
}

#[test]
fn a_shifted_or_shuffled_corpus_gets_a_warning_with_its_line() {
    let sandbox = Sandbox::new();
    let side = |spell: fn(usize) -> String, space: &str| -> String {
        let mut random = Random::new(2);
        let line = |_| [(); 5].map(|()| spell(random.below(150))).join(space) + "\n";
        (0..800).map(line).collect()
    };
    sandbox.write("s", side(|word| format!("stem{word}|NOUN a|X"), " ||| "));
    check(&sandbox, "", &side(|word| format!("word{word}"), " "));
}

#[test]
#[ignore = "needs the corpora"]
fn so_does_tatoeba() {
    let sandbox = Sandbox::new();
    let read =
        |side| std::fs::read_to_string(data(&format!("fa-en/tatoeba/train.{side}"))).unwrap();
    sandbox.write("s", read("fa"));
    check(&sandbox, "--lang fa", &read("en"));
}
