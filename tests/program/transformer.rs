//! Taggers on a pretrained encoder. All but one use a tiny random encoder, and download nothing.

use crate::real_data::data;
use crate::sandbox::{CORPUS, Sandbox, number};
use morphcut_encoder::tiny;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::process::Stdio;

const TRAIN: &str =
    "train --kind transformer --encoder tiny --encoder-layers 1 --hidden 8 --batch-size 4";

/// With the encoder `tiny`, and `few.cols`, which has a few sentences of the sample.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with_short_sample();
    tiny::write(&sandbox.path("tiny"), 1).unwrap();
    let columns = sandbox.ok(&format!("label {CORPUS}"));
    sandbox.write(
        "few.cols",
        columns.split_inclusive("\n\n").take(12).collect::<String>(),
    );
    sandbox
}

#[test]
fn the_encoder_tells_what_the_rest_of_the_network_cannot_see() {
    let sandbox = sandbox();
    // The network's own n-grams come from the ends of a long word, so its middle is the encoder's alone.
    let ends = "1".repeat(14);
    let word = |middle: &str, label: &str| format!("{ends}-{middle}-{ends} {label}\n\n");
    sandbox.write("train", word("a", "A") + &word("b", "B"));
    let accuracy = |train: &str| {
        sandbox.ok(&format!(
            "{train} train --learning-rate 0.02 --max-iterations 2 -o model"
        ));
        number(&sandbox.json("eval -m model train")["accuracy"])
    };
    assert_eq!(
        [accuracy("train --kind bilstm"), accuracy(TRAIN)],
        [0.5, 1.0]
    );
}

#[test]
fn a_killed_run_resumes_to_the_same_bytes_on_other_threads() {
    let sandbox = sandbox();
    let train = format!("{TRAIN} few.cols --patience 99 --max-iterations 4 -o");
    sandbox.ok(&format!("{train} unbroken --threads 3"));
    let mut command = sandbox.command(&format!("{train} model --checkpoint-every 0"));
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().starts_with("iteration   2")));
    child.kill().unwrap();
    child.wait().unwrap();
    tiny::write(&sandbox.path("tiny"), 2).unwrap();
    sandbox.fails(1, &format!("{train} model --resume"), &["encoder changed"]);
    tiny::write(&sandbox.path("tiny"), 1).unwrap();
    let (_, log) = sandbox.ends(0, &format!("{train} model --resume --threads 1"));
    assert!(!log.contains("iteration   1 "), "{log}");
    assert!(sandbox.bytes("model") == sandbox.bytes("unbroken"));
}

#[test]
fn a_model_names_its_encoder_and_refuses_a_missing_or_different_one() {
    let sandbox = sandbox();
    sandbox.ok(&format!("{TRAIN} few.cols --max-iterations 1 -o model"));
    assert_eq!(
        sandbox.json("inspect model")["preparation"]["encoder"]["trained_layers"],
        1
    );
    sandbox.write(
        "long",
        sandbox.read("few.cols").replace("\n\n", "\n").repeat(4),
    );
    let tagged = sandbox.ok("tag -m model long -v1");
    assert!(tagged.lines().count() > 300);

    std::fs::create_dir(sandbox.path("moved")).unwrap();
    std::fs::rename(sandbox.path("tiny"), sandbox.path("moved/tiny")).unwrap();
    sandbox.fails(1, "tag -m model long", &["model: ", "tiny", "is not there"]);
    std::fs::rename(sandbox.path("model"), sandbox.path("moved/model")).unwrap();
    assert_eq!(sandbox.ok("tag -m moved/model long -v1"), tagged);
    tiny::write(&sandbox.path("moved/tiny"), 2).unwrap();
    sandbox.fails(1, "tag -m moved/model long", &["is not the one"]);
}

#[test]
fn the_first_stored_transformer_gives_its_recorded_output() {
    let sandbox = Sandbox::new();
    tiny::write(&sandbox.path("tiny"), 1).unwrap();
    let found = sandbox.ok("reduce -m transformer-v3.model test.ana --explain");
    assert_eq!(found, sandbox.read("transformer-v3.expected"));
}

#[test]
fn what_cannot_be_trained_is_refused_at_once() {
    let sandbox = sandbox();
    let train = "train few.cols -o model";
    for (flags, part) in [
        ("--kind transformer", "needs --encoder"),
        ("--encoder tiny", "does not apply"),
        (
            "--kind transformer --encoder tiny --encoder-layers 4",
            "0 to 3",
        ),
        (
            "--kind transformer --encoder tiny --memory 100M",
            "--memory",
        ),
        (
            "--kind transformer --encoder ./absent",
            "neither a folder nor",
        ),
        ("--kind bilstm --memory 40M", "--memory"),
    ] {
        sandbox.fails(2, &format!("{train} {flags}"), &[part]);
    }
    let train = format!("{train} --kind transformer --encoder tiny");
    let weights = sandbox.bytes("tiny/model.safetensors");
    sandbox.write("tiny/model.safetensors", &weights[..weights.len() / 2]);
    sandbox.fails(1, &train, &["model.safetensors: "]);
    sandbox.write("tiny/config.json", r#"{"model_type": "gpt2"}"#);
    sandbox.fails(1, &train, &["config.json: ", "`gpt2`"]);
    std::fs::remove_file(sandbox.path("tiny/tokenizer.json")).unwrap();
    sandbox.fails(1, &train, &["no tokenizer.json", "save_pretrained"]);
}

#[test]
fn a_named_encoder_is_downloaded_once() {
    let sandbox = sandbox();
    let hub = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", hub.local_addr().unwrap());
    let folder = sandbox.path("tiny");
    let server = std::thread::spawn(move || {
        let answer = |stream: std::io::Result<std::net::TcpStream>| {
            let mut stream = stream.unwrap();
            let lines = BufReader::new(&stream).lines().map(Result::unwrap);
            let request = lines
                .take_while(|line| !line.is_empty())
                .collect::<Vec<_>>()
                .remove(0);
            let path = request.split(' ').nth(1).unwrap();
            let body = std::fs::read(folder.join(path.rsplit('/').next().unwrap())).unwrap();
            let head =
                "HTTP/1.1 200 OK\r\nconnection: close\r\nx-repo-commit: abc123\r\ncontent-length";
            write!(stream, "{head}: {}\r\n\r\n", body.len()).unwrap();
            if request.starts_with("GET") {
                stream.write_all(&body).unwrap();
            }
            path.to_owned()
        };
        hub.incoming().take(4).map(answer).collect::<Vec<_>>()
    });
    let call = |arguments: &str, cache: &str, offline: &str| {
        let mut command = sandbox.command(arguments);
        let variables = [
            ("HF_ENDPOINT", &*address),
            ("HF_HUB_CACHE", cache),
            ("HF_HUB_OFFLINE", offline),
            ("NO_PROXY", "*"),
        ];
        command.envs(variables).output().unwrap()
    };
    let train = "train few.cols --kind transformer --encoder some/one --encoder-layers 0 --max-iterations 1 -o model";
    let trained = call(train, "cache", "0");
    assert!(trained.status.success(), "{trained:?}");
    assert_eq!(
        server.join().unwrap()[3],
        "/some/one/resolve/abc123/model.safetensors"
    );
    assert!(
        call(train, "cache", "1").status.success()
            && call("tag -m model few.cols", "cache", "1").status.success()
    );
    let message = String::from_utf8(call("tag -m model few.cols", "empty", "1").stderr).unwrap();
    assert!(
        message.contains("cannot download the encoder some/one"),
        "{message}"
    );
}

#[test]
fn run_and_compare_give_transformers_that_reduce_raw_text() {
    let sandbox = sandbox();
    let flags = "--lang ar --source train.ar --target train.en --encoder tiny --encoder-layers 1 --batch-size 2 --max-iterations 1";
    sandbox.ok(&format!(
        "run {flags} --kind transformer --apply test.ar --out ran"
    ));
    assert_eq!(
        sandbox.ok("reduce -m ran/tagger.model test.ar"),
        sandbox.read("ran/test.ar.reduced")
    );
    let found = sandbox.json(&format!(
        "compare {flags} --kinds crf,transformer --out compared"
    ));
    let scores = sandbox.json("eval -m compared/transformer.model compared/test.cols");
    assert_eq!(
        found["taggers"][1]["affix_accuracy"],
        scores["affix_accuracy"]
    );
    assert!(
        sandbox
            .ok("reduce -m compared/transformer.model test.ar")
            .contains("ال ")
    );
}

#[test]
#[ignore = "needs the corpora, and downloads MiniLM"]
fn with_minilm_few_sentences_teach_more_than_without() {
    let sandbox = Sandbox::new();
    let text = std::fs::read_to_string(data("conll2000/train.txt")).unwrap();
    // Parts of speech from words alone, of which many in the test are unseen.
    let rows = text
        .lines()
        .map(|row| row.rsplit_once(' ').unwrap_or_default().0.to_owned() + "\n");
    let rows = rows.take(8000).collect::<String>();
    let sentences: Vec<&str> = rows.split_inclusive("\n\n").collect();
    sandbox.write("train", sentences[..100].concat());
    sandbox.write("dev", sentences[100..110].concat());
    sandbox.write("test", sentences[200..300].concat());
    let [with, without] = [
        "transformer --encoder sentence-transformers/all-MiniLM-L6-v2 --encoder-layers 2",
        "bilstm",
    ]
    .map(|kind| {
        sandbox.ok(&format!(
            "train train --dev dev --kind {kind} --batch-size 8 --max-iterations 2 -o model"
        ));
        number(&sandbox.json("eval -m model test")["accuracy"])
    });
    assert!(with > without + 0.02, "{with} {without}");
}
