//! Whatever a corpus or a file's name holds stays text, in every page and every table.

use super::jobs::{self, TEXTS};

#[test]
fn markup_and_formulas_stay_text_in_every_report() {
    let sandbox = jobs::sandbox();
    let marks = ["=", "+", "-", "@"].map(|mark| format!("{mark}<x>\"'"));
    let words = marks
        .clone()
        .map(|mark| format!("{mark}|{mark} <x>stem|NOUN"));
    sandbox.write("=<x>", format!("{}\n", words.join(" ||| ")).repeat(30));
    sandbox.write("target", "<x> <x>\n".repeat(30));
    sandbox.write("links", "0-0 1-1\n".repeat(30));
    let corpus = "--source =<x> --target target --links links";
    sandbox.ok(&format!("run {corpus} --apply ana --out out"));
    sandbox.ok(&format!("label {corpus} -o +<x>"));
    sandbox.write("template", "# =<x>\nU<x>:%x[0,0]\n\n# @<x>\nU1:%x[0,1]\n");
    sandbox.write("@<x>", sandbox.bytes("context-free-v1.model"));
    sandbox.ok("compare --train +<x> --test +<x> --kinds crf -m @<x> --template template --ablation --learning-curve --out out");
    sandbox.write("<x>", &TEXTS["fa"]);
    sandbox.write("=<x>", &TEXTS["scheme"]);
    sandbox.ok("schemes --source <x> --target fa.en --schemes =<x> --out out");

    let read = |name| sandbox.read(&format!("out/{name}"));
    for page in ["report.html", "comparison.html", "schemes.html"] {
        assert!(
            read(page).contains("&lt;x&gt;") && !read(page).contains("<x>"),
            "{page}"
        );
    }
    for table in [
        "comparison.csv",
        "affixes.csv",
        "ablation.csv",
        "schemes.csv",
    ] {
        let text = read(table);
        let cells = text
            .split([',', '\n'])
            .map(|cell| cell.trim_start_matches('"'));
        let own: Vec<&str> = cells.filter(|cell| cell.contains("<x>")).collect();
        assert!(
            !own.is_empty() && own.iter().all(|cell| cell.starts_with('\'')),
            "{text}"
        );
    }
}
