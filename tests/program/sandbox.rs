//! A folder with the small test corpus, in which to call the program.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// The flags that name the test corpus with its links.
pub const CORPUS: &str = "--source train.ana --target train.tok.en --links train.links";

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        for file in std::fs::read_dir(Self::data("")).unwrap() {
            let file = file.unwrap();
            std::fs::copy(file.path(), sandbox.0.path().join(file.file_name())).unwrap();
        }
        sandbox
    }

    /// A file of `tests/data`.
    pub fn data(name: &str) -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("tests/data")
            .join(name)
    }

    /// With the embedded sample's `train.ar`, `train.en` and `test.ar`.
    pub fn with_sample() -> Self {
        let sandbox = Self::new();
        sandbox.write("train.ar", include_str!("../../src/sample/train.ar"));
        sandbox.write("train.en", include_str!("../../src/sample/train.en"));
        sandbox.write("test.ar", include_str!("../../src/sample/test.ar"));
        sandbox
    }

    /// The same, with the training corpus cut to the 60 pairs that `train.fa` has.
    pub fn with_short_sample() -> Self {
        let sandbox = Self::with_sample();
        for ending in ["ar", "en", "ana", "tok.en", "links"] {
            let name = format!("train.{ending}");
            sandbox.write(&name, sandbox.head(&name, 60));
        }
        sandbox
    }

    /// With `train.cols`, and `tagger.model` trained on it.
    pub fn trained() -> Self {
        let sandbox = Self::new();
        sandbox.ok(&format!("label {CORPUS} -o train.cols"));
        sandbox.ok("train train.cols -o tagger.model");
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub fn head(&self, name: &str, lines: usize) -> String {
        self.read(name).split_inclusive('\n').take(lines).collect()
    }

    /// The names in a folder, hidden ones included.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(program());
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path());
        command
    }

    /// Standard output and standard error of a call that must end with `status`.
    #[track_caller]
    pub fn ends(&self, status: i32, arguments: &str) -> (String, String) {
        let Output {
            status: found,
            stdout,
            stderr,
        } = self.command(arguments).output().unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(found.code(), Some(status), "{arguments}\n{stderr}");
        (stdout, stderr)
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> String {
        self.ends(0, arguments).0
    }

    /// The standard output of a script that finds the program on its path, and must not fail.
    #[cfg(unix)]
    #[track_caller]
    pub fn shell(&self, script: &str) -> String {
        let folder = program().parent().unwrap().to_owned();
        let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
        let output = Command::new("bash")
            .args(["-e", "-o", "pipefail", "-c", script])
            .env("PATH", path)
            .env("HOME", self.0.path())
            .current_dir(self.0.path())
            .output()
            .unwrap();
        let log = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{script}\n{log}");
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{arguments} --json"))).unwrap()
    }

    /// Asserts that a call fails with a remedy, and with each of `parts` in its message.
    #[track_caller]
    pub fn fails(&self, status: i32, arguments: &str, parts: &[&str]) {
        let (_, message) = self.ends(status, arguments);
        for part in parts.iter().chain(&["error: ", "\nhelp: "]) {
            assert!(message.contains(part), "no `{part}` in: {message}");
        }
    }
}

/// The program, or the wrapper that runs it for another processor.
pub fn program() -> PathBuf {
    std::env::var_os("MORPHCUT_EMULATED")
        .map_or(env!("CARGO_BIN_EXE_morphcut").into(), PathBuf::from)
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// `columns` several times over, with other stems each time, so that its features keep growing.
pub fn grown(columns: &str, copies: usize) -> String {
    let vary = |copy: usize| {
        columns.lines().enumerate().map(move |(index, row)| {
            if row.contains("\tstem\t") {
                format!("{}{row}\n", (index * 31 + copy * copy) % (copy + 1))
            } else {
                format!("{row}\n")
            }
        })
    };
    (0..copies).flat_map(vary).collect()
}
