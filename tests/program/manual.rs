//! The README and the pages under `docs/`: their commands run, and their links lead somewhere.

use crate::real_data::data;
use crate::sandbox::Sandbox;
use std::path::{Path, PathBuf};

const README: &str = include_str!("../../README.md");
const TASKS: &str = include_str!("../../docs/tasks.md");
const WALK: &str = include_str!("../../docs/walkthrough.md");

/// A block of shell commands, and the output that the page shows after it, if any.
struct Step {
    script: String,
    shown: String,
}

fn steps(page: &str) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::new();
    for block in page.split("```").skip(1).step_by(2) {
        match (block.split_once('\n').unwrap(), steps.last_mut()) {
            (("sh", script), _) => steps.push(Step {
                script: script.to_owned(),
                shown: String::new(),
            }),
            (("", shown), Some(step)) => step.shown += shown,
            _ => {}
        }
    }
    steps
}

impl Step {
    /// Runs it, and asserts that each line shown is in its output.
    fn check(&self, sandbox: &Sandbox) {
        let output = sandbox.shell(&self.script);
        for line in self.shown.lines().filter(|line| !line.is_empty()) {
            assert!(
                output.lines().any(|found| found.trim_end() == line),
                "{}does not print `{line}`, but:\n{output}",
                self.script
            );
        }
    }
}

#[test]
fn the_readmes_commands_run_and_print_what_it_shows() {
    let sandbox = Sandbox::with_sample();
    sandbox.write("new.ar", sandbox.read("test.ar"));
    // The program under test stands in for the one that cargo would build.
    let readme = README.replace("cargo run --release --", "morphcut");
    let mut steps = steps(&readme.replace("\\\n", ""));
    for step in &mut steps {
        let lines = step.script.split_inclusive('\n');
        let is_ours = |line: &&str| line.starts_with("morphcut ") || line.contains("| morphcut ");
        step.script = lines.filter(is_ours).collect();
    }
    assert!(steps.iter().any(|step| !step.shown.is_empty()));
    steps.iter().for_each(|step| step.check(&sandbox));
}

#[test]
fn the_commands_of_each_task_run_on_the_sample() {
    let sandbox = Sandbox::with_sample();
    sandbox.write("train.cols", sandbox.read("checkpoint-v1.cols"));
    sandbox.write("test.cols", sandbox.read("checkpoint-v1.cols"));
    sandbox.write("my.template", sandbox.read("checkpoint-v1.template"));
    let steps = steps(TASKS);
    assert!(!steps.is_empty());
    steps.iter().for_each(|step| step.check(&sandbox));
}

#[test]
fn the_walk_leads_from_a_file_of_pairs_to_reduced_text() {
    let sandbox = Sandbox::with_short_sample();
    let (arabic, english) = (sandbox.read("train.ar"), sandbox.read("train.en"));
    let rows = arabic.lines().zip(english.lines()).enumerate();
    let rows = rows.map(|(id, (arabic, english))| format!("{id}\t{arabic}\t{id}\t{english}\r\n"));
    sandbox.write("pairs.tsv", rows.collect::<String>());
    for step in steps(WALK) {
        sandbox.shell(&step.script);
    }
    let lines = |name| sandbox.read(name).lines().count();
    assert_eq!(lines("out/train.tsv.reduced"), lines("out/target.tok"));
    assert_eq!(
        lines("out/train.tsv.reduced") + lines("out/test.ar.reduced"),
        arabic.lines().count()
    );
    assert_eq!(lines("test.reduced"), lines("test.tsv"));
}

#[test]
#[ignore = "needs the public corpora"]
fn the_walk_shows_what_tatoeba_gives() {
    let sandbox = Sandbox::new();
    let read =
        |name: String| std::fs::read_to_string(data(&format!("ar-en/tatoeba/{name}"))).unwrap();
    for part in ["train", "test"] {
        let [arabic, english] = ["ar", "en"].map(|side| read(format!("{part}.{side}")));
        let rows = arabic.lines().zip(english.lines()).enumerate();
        sandbox.write(
            &format!("{part}.tsv"),
            rows.map(|(id, (ar, en))| {
                format!(
                    "{id}	{ar}	{id}	{en}
"
                )
            })
            .collect::<String>(),
        );
    }
    sandbox.write("test.ar", read("test.ar".into()));
    // The first step splits the download, and this copy is split already.
    let steps = &steps(WALK)[1..];
    assert!(steps.iter().any(|step| !step.shown.is_empty()));
    steps.iter().for_each(|step| step.check(&sandbox));
}

/// The text of a page outside its blocks of code.
fn prose(page: &Path) -> String {
    let text = std::fs::read_to_string(page).unwrap();
    text.split("```").step_by(2).collect()
}

/// The anchors that a page's headings get.
fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &str| {
        let title = heading.trim_start_matches('#').trim().to_lowercase();
        let kept = title.replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "");
        kept.replace(' ', "-")
    };
    let prose = prose(page);
    let headings = prose.lines().filter(|line| line.starts_with('#'));
    headings.map(anchor).collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages: Vec<PathBuf> = ["", "docs", "morph/weights", "src/sample", "tests/data"]
        .iter()
        .flat_map(|folder| std::fs::read_dir(root.join(folder)).unwrap())
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .collect();
    let (mut links, mut broken) = (0, Vec::new());
    for page in &pages {
        let prose = prose(page);
        let targets = prose
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next());
        for target in targets.filter(|target| !target.contains("://")) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let file = match file {
                "" => page.clone(),
                _ => page.parent().unwrap().join(file),
            };
            if !file.exists() || !anchor.is_empty() && !anchors(&file).contains(&anchor.into()) {
                broken.push(format!("{}: {target}", page.display()));
            }
            links += 1;
        }
    }
    assert!(links > pages.len() && broken.is_empty(), "{broken:#?}");
}
