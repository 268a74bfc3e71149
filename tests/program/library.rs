//! The library gives what the commands give. A program like this one must compile in every release.

use crate::sandbox::{CORPUS, Sandbox, number};
use morphcut::{
    AlignOptions, Context, Corpus, ErrorKind, Event, Kind, LabelOptions, Language, ReduceOptions,
    Result, RunOptions, SegmentOptions, Source, Symmetrisation, TagOptions, Tagger, Task,
    TrainOptions,
};
use std::sync::mpsc;

fn written(job: impl FnOnce(&mut Vec<u8>) -> Result<()>) -> String {
    let mut out = Vec::new();
    job(&mut out).unwrap();
    String::from_utf8(out).unwrap()
}

fn corpus(sandbox: &Sandbox) -> Corpus {
    let [source, target] = ["train.ana", "train.tok.en"].map(|name| sandbox.path(name));
    Corpus::new(Source::file(source), Source::file(target))
}

#[test]
fn each_step_is_a_call_that_gives_what_its_command_gives() {
    let (sandbox, context) = (Sandbox::with_short_sample(), Context::default());
    let file = |name| Source::file(sandbox.path(name));

    let arabic = SegmentOptions::from(Language::Arabic);
    let split = written(|out| morphcut::segment(&file("test.ar"), &arabic, &context, out));
    assert_eq!(split, sandbox.ok("segment --lang ar test.ar"));

    let (mut corpus, mut aligning) = (corpus(&sandbox), AlignOptions::default());
    aligning.links_for = Symmetrisation::Union;
    let links = written(|out| morphcut::align(&corpus, &aligning, &context, out));
    let align = "align --source train.ana --target train.tok.en --links-for union";
    assert_eq!(links, sandbox.ok(align));

    corpus.links.push(file("train.links"));
    let columns = written(|out| morphcut::label(&corpus, &LabelOptions::default(), &context, out));
    assert_eq!(columns, sandbox.ok(&format!("label {CORPUS}")));
    sandbox.write("cols", columns);

    let trained = morphcut::train(&file("cols"), &TrainOptions::default(), &context).unwrap();
    trained.save(sandbox.path("saved")).unwrap();
    sandbox.ok("train cols -o model");
    assert!(sandbox.bytes("saved") == sandbox.bytes("model"));

    let tagger = Tagger::open(&file("model")).unwrap();
    assert_eq!((tagger.kind(), tagger.task()), (Kind::Crf, Task::Deletion));
    let tagged = written(|out| tagger.tag(&file("cols"), &TagOptions::default(), out));
    assert_eq!(tagged, sandbox.ok("tag -m model cols"));
    let accuracy = number(&sandbox.json("eval -m model cols")["accuracy"]);
    assert_eq!(tagger.evaluate(&file("cols")).unwrap().accuracy, accuracy);
    let (text, reducing) = (file("test.ana"), ReduceOptions::default());
    let reduced = written(|out| tagger.reduce(&text, &reducing, &context, out));
    assert_eq!(reduced, sandbox.ok("reduce -m model test.ana"));
}

#[test]
fn a_run_reports_its_iterations_and_returns_its_report() {
    let (sandbox, (sender, iterations)) = (Sandbox::with_short_sample(), mpsc::channel());
    let context = Context::default().on_event(move |event| {
        if let Event::Iteration { number, .. } = event {
            sender.send(number).unwrap();
        }
    });
    let mut options = RunOptions::default();
    options.out = sandbox.path("out");
    let report = morphcut::run(&corpus(&sandbox), &options, &context).unwrap();
    let json = sandbox.json("run --source train.ana --target train.tok.en --out other");
    assert_eq!(
        serde_json::to_string_pretty(&report).unwrap() + "\n",
        sandbox.read("other/report.json")
    );
    let (tagger, ratios) = (&json["tagger"], &json["corpus"]["length_ratios"]);
    assert_eq!(report.affix_accuracy(), tagger["affix_accuracy"].as_f64());
    assert_eq!(report.length_ratio(), number(&ratios["reduced"]));
    assert_eq!(tagger["iterations"], iterations.try_iter().last().unwrap());
}

#[test]
fn an_error_has_its_kind_place_and_remedy() {
    let (context, sink) = (Context::default(), std::io::sink);
    let mut corpus = Corpus::new(Source::memory("s", "a\nb\n"), Source::memory("t", "x\ny\n"));
    corpus.links.push(Source::memory("l", "0-0\n3-0\n"));
    let error = morphcut::label(&corpus, &LabelOptions::default(), &context, sink()).unwrap_err();
    assert_eq!(
        (error.kind(), error.file(), error.line()),
        (ErrorKind::Input, Some("l"), Some(2))
    );
    let error = morphcut::align(&corpus, &AlignOptions::default(), &context, sink()).unwrap_err();
    assert!(error.kind() == ErrorKind::Options && error.remedy() == "leave them out");
}
