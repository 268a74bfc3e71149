//! Stored models of each format version still give what they gave.

use crate::sandbox::Sandbox;

/// With 20 lines of each language, in a file named after it.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with_sample();
    for (language, file) in [
        ("arabic", "test.ar"),
        ("persian", "train.fa"),
        ("english", "train.en"),
    ] {
        sandbox.write(language, sandbox.head(file, 20));
    }
    sandbox
}

#[test]
fn an_analyser_of_each_language_gives_its_recorded_output() {
    let sandbox = sandbox();
    for language in ["arabic", "persian", "english"] {
        assert_eq!(
            sandbox.ok(&format!("segment -m {language}-v1.model {language}")),
            sandbox.read(&format!("{language}-v1.analysed"))
        );
    }
}

#[test]
fn a_tagger_that_carries_an_analyser_gives_its_recorded_output() {
    let sandbox = sandbox();
    for language in ["arabic", "persian"] {
        assert_eq!(
            sandbox.ok(&format!(
                "reduce -m raw-{language}-v1.model {language} --explain"
            )),
            sandbox.read(&format!("raw-{language}-v1.explained"))
        );
    }
}

#[test]
fn inspect_says_what_each_model_is_for() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "aligner",
        include_bytes!("../../align/tests/fixtures/aligner-v1.model"),
    );
    sandbox.write(
        "reorderer",
        include_bytes!("../../reorder/tests/fixtures/reorderer-trees-v1.model"),
    );
    for (model, key, value) in [
        ("arabic-v1.model", "language", "Arabic"),
        ("persian-v1.model", "kind", "analyser"),
        ("english-v1.model", "command", "segment"),
        ("aligner", "command", "align"),
        ("reorderer", "method", "trees"),
    ] {
        assert_eq!(sandbox.json(&format!("inspect {model}"))[key], value);
        assert!(sandbox.ok(&format!("inspect {model}")).contains(value));
    }
    sandbox.write("cut", &sandbox.bytes("aligner")[..1000]);
    sandbox.fails(1, "inspect cut", &["cut: "]);
}

#[test]
fn each_later_format_gives_its_recorded_output() {
    let sandbox = sandbox();
    sandbox.write("attributes", "BIG\tsize:4\nEND\tlast\n\n");
    sandbox.write(
        "columns",
        "w1 p0 prefix\nw2 p1 stem\nw3 p2 suffix\nw0 p1 suffix\n",
    );
    for (name, call) in [
        ("tagger-v2", "reduce arabic --explain"),
        ("tagger-v3", "reduce test.ana --explain"),
        ("pruned-v2", "tag columns -v1"),
        ("arabic-v2", "segment arabic"),
        ("persian-v2", "segment persian"),
        ("segmenter-v1", "segment arabic"),
        ("aligner-v2", "align --source arabic --target english"),
        ("reorderer-v2", "reorder arabic"),
        ("reorderer-v3", "reorder reorderer-v3.text"),
        ("attributes-v1", "tag attributes -v1"),
    ] {
        let version = format!("v{}", sandbox.bytes(&format!("{name}.model"))[20]);
        assert!(name.ends_with(&version), "{name} is {version}");
        assert_eq!(
            sandbox.ok(&format!("{call} -m {name}.model")),
            sandbox.read(&format!("{name}.expected"))
        );
    }
}
