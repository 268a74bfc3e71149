//! However writing fails, earlier outputs stay whole and nothing is left beside them.
#![cfg(target_os = "linux")]

use super::jobs::{self, JOBS, assert_refused, call_after};
use crate::sandbox::Sandbox;
use std::fs::{Permissions, set_permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Command;

const FILE_TOO_LARGE: i32 = 25;
const NOBODY: u32 = 65534;

/// One job for each command.
fn commands() -> impl Iterator<Item = &'static str> {
    JOBS.chunk_by(|a, b| a.split(' ').next() == b.split(' ').next())
        .map(|jobs| jobs[jobs.len() - 1])
}

fn with_earlier_outputs() -> Sandbox {
    let sandbox = jobs::sandbox();
    let names =
        "result tagger.model ana.reduced report.html comparison.csv schemes.csv ana tok links";
    for name in names.split(' ') {
        sandbox.write(&format!("out/{name}"), "earlier");
    }
    sandbox
}

/// A limit on the size of files stands in for the disk, and its signal for a kill at the first write.
#[test]
fn a_full_disk_or_a_kill_during_writing_changes_nothing() {
    let sandbox = with_earlier_outputs();
    let before = jobs::outputs(&sandbox);
    for job in commands() {
        let full = call_after(&sandbox, "trap '' XFSZ; ulimit -f 0", job);
        assert_refused(&full, job, &["the disk is full"]);
        let killed = call_after(&sandbox, "ulimit -c 0; ulimit -f 0", job);
        assert_eq!(killed.status.signal(), Some(FILE_TOO_LARGE), "{job}");
        // Where the file system has no nameless files, a kill leaves a hidden draft.
        let mut after = jobs::outputs(&sandbox);
        after.retain(|name, _| !name.starts_with(".morphcut-"));
        assert!(after == before, "{job}");
    }
}

#[test]
fn a_disk_that_fills_late_in_a_run_leaves_all_of_the_earlier_run() {
    let sandbox = with_earlier_outputs();
    let before = jobs::outputs(&sandbox);
    sandbox.write("long", sandbox.read("train.ana").repeat(20));
    let job = "run --source ana --target tok --links links --apply long --out out";
    let full = call_after(&sandbox, "trap '' XFSZ; ulimit -f 200", job);
    assert_refused(&full, job, &["out/long.reduced", "the disk is full"]);
    // It is kept on purpose, for --resume.
    std::fs::remove_file(sandbox.path("out/tagger.model.checkpoint")).unwrap();
    assert!(jobs::outputs(&sandbox) == before);
}

#[test]
fn a_read_only_folder_is_refused() {
    let sandbox = with_earlier_outputs();
    let before = jobs::outputs(&sandbox);
    let allow = |name: &str, mode| {
        set_permissions(sandbox.path(name), Permissions::from_mode(mode)).unwrap()
    };
    // Root may write anywhere, so it calls a copy that any user can reach, as another user.
    let is_root = sandbox.path("").metadata().unwrap().uid() == 0;
    let copied = Command::new("cp")
        .arg(crate::sandbox::program().to_str().unwrap())
        .arg(sandbox.path("morphcut"))
        .status();
    assert!(copied.unwrap().success());
    sandbox.list("").iter().for_each(|name| allow(name, 0o555));
    before
        .keys()
        .for_each(|name| allow(&format!("out/{name}"), 0o666));
    allow("", 0o755);
    for job in commands() {
        let mut command = Command::new(sandbox.path("morphcut"));
        command.args(job.split(' ')).current_dir(sandbox.path(""));
        if is_root {
            command.uid(NOBODY);
        }
        assert_refused(&command.output().unwrap(), job, &["out/", "cannot write"]);
    }
    allow("out", 0o755);
    assert!(jobs::outputs(&sandbox) == before);
}

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    let sandbox = with_earlier_outputs();
    for job in commands() {
        let call = job.replace("out/result", "-") + " --quiet";
        let (_, closed) = std::io::pipe().unwrap();
        let output = sandbox.command(&call).stdout(closed).output().unwrap();
        let log = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.success() && log.lines().all(|line| line.starts_with("warning")),
            "{call}\n{log}"
        );
    }
    assert_eq!(sandbox.read("out/result"), "earlier");
}

#[test]
fn two_outputs_cannot_share_a_path() {
    let sandbox = with_earlier_outputs();
    for call in ["align bitext --save", "segment --lang en en --table"] {
        sandbox.fails(
            1,
            &format!("{call} out/result -o ./out/result"),
            &["two outputs"],
        );
    }
    assert_eq!(sandbox.read("out/result"), "earlier");
}
