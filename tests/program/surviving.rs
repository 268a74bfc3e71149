//! What befalls a long job: a closed terminal, a replaced model, a kill, a tight budget.

use crate::sandbox::{Sandbox, grown};
use morphcut::{Source, Tagger};

#[test]
fn a_model_that_is_overwritten_while_in_use_still_gives_its_own_output() {
    let sandbox = Sandbox::trained();
    let tagger = Tagger::open(&Source::file(sandbox.path("tagger.model"))).unwrap();
    let expected = sandbox.ok("reduce -m tagger.model test.ana");
    sandbox.write("tagger.model", "");
    assert!(
        sandbox
            .read("test.ana")
            .lines()
            .map(|line| tagger.reduce_line(line).unwrap())
            .eq(expected.lines())
    );
}

#[cfg(unix)]
#[test]
fn an_ignored_hangup_stays_ignored() {
    let sandbox = Sandbox::trained();
    // The program has answered a line, so its handlers are set, when the signal comes.
    let script = "mkfifo in out; nohup morphcut reduce -m tagger.model <in >out 2>log & exec 3>in 4<out
        head -1 test.ana >&3; read first <&4; kill -HUP $!; sleep 0.3; tail -1 test.ana >&3; exec 3>&-; cat <&4; wait $!";
    assert_eq!(
        sandbox.shell(script).lines().last(),
        sandbox.ok("reduce -m tagger.model test.ana").lines().last()
    );
}

#[cfg(unix)]
#[test]
fn a_resumed_run_skips_its_finished_steps_and_ends_with_the_same_bytes() {
    let sandbox = Sandbox::with_sample();
    let run = "run --lang ar --reorder --source train.ar --target train.en --apply late --checkpoint-every 0";
    let outputs = |folder: &str| {
        sandbox
            .list(folder)
            .into_iter()
            .map(|name| (sandbox.bytes(&format!("{folder}/{name}")), name))
            .collect::<Vec<_>>()
    };
    // A row that is no CoNLL-U stops the run in its very last step.
    let row = "1\tكتب\t_\tVERB\t_\t_\t0\t_\t_\t_\n";
    sandbox.write("late", format!("{row}2\tbroken\n"));
    sandbox.fails(1, &format!("{run} --out stopped"), &["late:2"]);
    sandbox.write("late", row);
    sandbox.ok(&format!("{run} --out whole"));

    // As if it had been killed ever earlier.
    for (lost, skipped) in [
        ("none", 4),
        ("order", 3),
        ("{order,tagger}", 2),
        ("{order,tagger,labels}", 2),
        ("{order,tagger,labels,aligner}", 1),
    ] {
        sandbox.shell(&format!(
            "rm -rf out; cp -r stopped out; rm -f out/tagger.model.checkpoint.{lost}"
        ));
        let (_, log) = sandbox.ends(0, &format!("{run} --out out --resume"));
        assert!(
            log.matches("is already done").count() == skipped && outputs("out") == outputs("whole"),
            "{lost}: {log}"
        );
    }
    sandbox.shell("rm stopped/tagger.model.checkpoint; echo Changed. >changed; tail -n +2 train.en >>changed; mv changed train.en");
    let (_, log) = sandbox.ends(0, &format!("{run} --out stopped --resume"));
    assert!(
        !log.contains("is already done")
            && sandbox.read("stopped/target.tok").starts_with("changed ."),
        "{log}"
    );
}

#[test]
fn a_run_shows_what_each_step_took_and_iterations_only_if_asked() {
    let sandbox = Sandbox::new();
    let (_, log) = sandbox.ends(0, "run");
    assert!(
        !log.contains("iteration   1")
            && ["segmenting", "labelling", "training the tagger", "in all"]
                .iter()
                .all(|step| log.contains(&format!("\n  {step} "))),
        "{log}"
    );
    assert!(sandbox.ends(0, "run --verbose").1.contains("iteration   1"));
}

#[test]
fn a_disk_that_cannot_hold_the_scratch_is_refused() {
    let budget = morphcut::Budget::default();
    assert!(budget.require_scratch(1).is_ok());
    assert!(
        budget
            .require_scratch(1 << 60)
            .unwrap_err()
            .to_string()
            .contains("MiB free")
    );
}

#[test]
fn init_with_nothing_new_to_learn_keeps_each_features_own_weight() {
    let sandbox = Sandbox::trained();
    sandbox.write("large.cols", grown(&sandbox.read("train.cols"), 3));
    sandbox.ok("train large.cols -o old");
    let sentences = sandbox.read("large.cols");
    sandbox.write(
        "few",
        sentences
            .split_inclusive("\n\n")
            .take(10)
            .collect::<String>(),
    );
    sandbox.ok("train few --init old -o new --max-iterations 0");
    assert_eq!(sandbox.ok("tag -m old few"), sandbox.ok("tag -m new few"));
}
