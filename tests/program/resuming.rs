//! `run --resume` knows a kept step by what went into it.

use crate::sandbox::Sandbox;

const RUN: &str = "run --lang ar --target train.en --apply late --checkpoint-every 0 --out out";

/// With a run in the folder `stopped` that failed in its last step.
fn stopped() -> Sandbox {
    let sandbox = Sandbox::with_short_sample();
    let row = "1\tكتب\t_\tVERB\t_\t_\t0\t_\t_\t_\n";
    sandbox.write("late", format!("{row}2\tbroken\n"));
    sandbox.fails(1, &format!("{RUN} --source train.ar"), &["late:2"]);
    sandbox.write("late", row);
    sandbox.shell("mv out stopped");
    sandbox
}

#[test]
fn a_step_is_kept_whatever_its_files_are_called_and_whatever_does_not_reach_it() {
    let sandbox = stopped();
    sandbox.shell("sed 's/$/\\r/' train.ar | gzip > other.gz");
    for (flags, kept) in [
        ("--source ./train.ar", "training the tagger"),
        ("--source other.gz", "training the tagger"),
        (
            "--source train.ar --escape-moses --keep-case --threshold 0.6 --memory 3G",
            "training the tagger",
        ),
        ("--source train.ar --kind perceptron", "labelling"),
        ("--source train.ar --reorder", "training the aligner"),
    ] {
        sandbox.shell("rm -rf out; cp -r stopped out");
        let (_, log) = sandbox.ends(0, &format!("{RUN} {flags} --resume"));
        assert!(
            log.contains(&format!("{kept} is already done")),
            "{flags}: {log}"
        );
        let resumed = sandbox.bytes("out/tagger.model");
        sandbox.ok(&format!("{RUN} {flags}"));
        assert!(resumed == sandbox.bytes("out/tagger.model"), "{flags}");
    }
}

#[test]
fn an_option_that_would_throw_the_kept_steps_away_is_refused_first() {
    let sandbox = stopped();
    sandbox.shell("cp -r stopped out; sed 1s/^/و/ train.ar > changed.ar");
    for (flags, part) in [
        ("train.ar --fold", "--fold"),
        ("train.ar --hard", "--hard"),
        ("changed.ar", "the corpus"),
    ] {
        sandbox.fails(
            1,
            &format!("{RUN} --resume --source {flags}"),
            &[part, "--resume"],
        );
        sandbox.shell("diff -r stopped out");
    }
}

#[test]
fn a_checkpoint_for_the_labels_of_an_earlier_release_is_trained_again() {
    let sandbox = Sandbox::with_short_sample();
    let run = "run --lang ar --source train.ar --target train.en --out out";
    sandbox.ok(run);
    let unbroken = sandbox.bytes("out/tagger.model");
    let earlier = include_bytes!("../data/v1.checkpoint");
    sandbox.write("out/tagger.model.checkpoint", earlier);
    let (_, log) = sandbox.ends(0, &format!("{run} --resume"));
    assert!(log.contains("training starts again"), "{log}");
    assert!(unbroken == sandbox.bytes("out/tagger.model"));
}
