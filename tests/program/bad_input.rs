//! Bad input gets its file, line and remedy, and costs no earlier output.

use crate::sandbox::{CORPUS, Sandbox};

#[test]
fn a_bad_corpus_leaves_an_earlier_run_untouched() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("run {CORPUS} --out out"));
    let snapshot = || {
        sandbox
            .list("out")
            .into_iter()
            .map(|name| (sandbox.bytes(&format!("out/{name}")), name))
            .collect::<Vec<_>>()
    };
    let before = snapshot();
    let links = sandbox.read("train.links");
    let rewrite = |change: fn(u32, u32) -> String| {
        let link = |link: &str| {
            link.split_once('-')
                .map(|(s, t)| change(s.parse().unwrap(), t.parse().unwrap()))
        };
        links
            .lines()
            .map(|line| {
                line.split(' ')
                    .filter_map(link)
                    .collect::<Vec<_>>()
                    .join(" ")
                    + "\n"
            })
            .collect::<String>()
    };
    let cases: [(String, &[&str]); 5] = [
        (format!("{links}0-0\n"), &["343", "344", "train.ana"]),
        (
            links.replacen('\n', "\n99-0 ", 1),
            &["bad.links:2", "99", "train.ana:2", "tokenisation"],
        ),
        (links.replacen('\n', "\n0:1 ", 1), &["bad.links:2", "`0:1`"]),
        (
            rewrite(|source, target| format!("{target}-{source}")),
            &["--swap-links"],
        ),
        (
            rewrite(|source, target| format!("{}-{}", source + 1, target + 1)),
            &["--links-from-one"],
        ),
    ];
    for (links, parts) in cases {
        sandbox.write("bad.links", links);
        sandbox.fails(
            1,
            "run --source train.ana --target train.tok.en --links bad.links --out out",
            parts,
        );
    }
    sandbox.fails(
        1,
        &format!("run {CORPUS} --apply missing --out out"),
        &["missing"],
    );
    assert!(snapshot() == before);
}

#[test]
fn bad_columns_and_templates_leave_an_earlier_model_untouched() {
    let sandbox = Sandbox::trained();
    let before = sandbox.bytes("tagger.model");
    sandbox.write("ragged", "a b X\n\nc d Y\ne Z\n");
    sandbox.fails(
        1,
        "train ragged -o tagger.model",
        &["ragged:4", "2 columns"],
    );
    sandbox.write("ragged", "a N stem Retained\nb Retained\n");
    sandbox.fails(1, "tag -m tagger.model ragged", &["ragged:2"]);
    sandbox.write("template", "U0:%x[0,0]\nU1:%x[0;1]\n");
    sandbox.fails(
        1,
        "train train.cols --template template -o tagger.model",
        &["template:2"],
    );
    sandbox.write("template", "U0:%x[0,3]\n");
    sandbox.fails(
        1,
        "train train.cols --template template -o tagger.model",
        &["template:1", "label"],
    );
    sandbox.write("empty", "\n\n");
    sandbox.fails(1, "train empty -o tagger.model", &["empty"]);
    assert!(sandbox.bytes("tagger.model") == before);
    assert!(sandbox.list("").iter().all(|name| !name.starts_with('.')));
}

#[test]
fn a_truncated_damaged_newer_or_foreign_model_is_named_as_such() {
    let sandbox = Sandbox::trained();
    let model = sandbox.bytes("tagger.model");
    let changed =
        |index: usize| [&model[..index], &[model[index] ^ 64], &model[index + 1..]].concat();
    let cases = [
        (model[..model.len() / 2].to_vec(), "truncated"),
        (model[..5].to_vec(), "truncated"),
        (changed(model.len() / 2), "damaged"),
        (changed(20), "newer"),
        (b"some text\n".to_vec(), "not a morphcut"),
        (b"version: 100\ncost-factor: 1\n".to_vec(), "truncated"),
        (100u32.to_le_bytes().to_vec(), "crf_learn -t"),
    ];
    sandbox.write("earlier", "kept");
    for (bytes, cause) in cases {
        sandbox.write("bad.model", bytes);
        sandbox.fails(
            1,
            "reduce -m bad.model test.ana -o earlier",
            &["bad.model", cause],
        );
    }
    assert_eq!(sandbox.read("earlier"), "kept");
}

#[test]
fn an_output_that_is_an_input_or_cannot_be_written_is_refused() {
    let sandbox = Sandbox::trained();
    let before = sandbox.read("train.cols");
    sandbox.fails(1, "train train.cols -o ./train.cols", &["also an input"]);
    sandbox.fails(1, "train train.cols -o nowhere/model", &["nowhere/model"]);
    sandbox.fails(
        1,
        "train train.cols -o model --tmp-dir nowhere",
        &["--tmp-dir"],
    );
    assert_eq!(sandbox.read("train.cols"), before);
}

#[test]
fn wrong_usage_has_status_2() {
    let sandbox = Sandbox::trained();
    for arguments in [
        "train train.cols",
        "train train.cols -o m --memory 2",
        "train train.cols -o m --variance 0",
        "reduce -m tagger.model --threshold 2",
        "run --source train.ana",
    ] {
        sandbox.ends(2, arguments);
    }
}

#[test]
fn every_help_ends_with_an_example() {
    let sandbox = Sandbox::new();
    let overview = sandbox.ok("--help");
    let listed = overview
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert!(commands.len() > 8);
    for command in commands
        .into_iter()
        .chain(["", "score links", "score segments"])
    {
        let help = sandbox.ok(&format!("{command} --help"));
        assert!(
            help.trim_end()
                .rsplit("\n\n")
                .next()
                .unwrap()
                .starts_with("Example:"),
            "{command}"
        );
    }
}
