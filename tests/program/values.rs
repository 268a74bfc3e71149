//! No step misreads another: a line's result is its own, and a model keeps its settings.

use crate::sandbox::{CORPUS, Sandbox};
use morphcut::{
    Context, Event, Language, ReduceOptions, Role, Segmenter, Source, Stop, Tagger, TrainOptions,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

const FARASA: &str = "\
S/S ال+ مدرس +ة/DET+NOUN+NSUFF-FS ال+ كبير +ة/DET+ADJ+NSUFF-FS E/E
S/S ذهب/V ال+ ولد/DET+NOUN-MS إلى/PREP بيت/NOUN-MS +ه/PRON ./PUNC E/E
";

static RAW_TAGGER: LazyLock<Tagger> = LazyLock::new(|| {
    let sandbox = Sandbox::with_short_sample();
    sandbox.ok("run --lang ar --source train.ar --target train.en --out out");
    Tagger::from_bytes(&sandbox.bytes("out/tagger.model")).unwrap()
});

fn reduce(tagger: &Tagger, text: &str) -> String {
    let (text, mut out) = (Source::memory("text", text), Vec::new());
    let options = ReduceOptions::default();
    tagger
        .reduce(&text, &options, &Context::default(), &mut out)
        .unwrap();
    String::from_utf8(out).unwrap()
}

fn reduce_each(tagger: &Tagger, text: &str) -> String {
    text.split_inclusive('\n')
        .map(|line| reduce(tagger, line))
        .collect()
}

#[test]
fn a_bar_in_raw_text_is_text() {
    let text = "عاجل|CNN\nذهب الطالب إلى المدرسة في الصباح مع أخيه\n";
    let reduced = reduce(&RAW_TAGGER, text);
    assert!(
        reduced.starts_with("عاجل | CNN\nذهب ") && reduced.contains("صباح"),
        "{reduced}"
    );
    assert_eq!(reduced, reduce_each(&RAW_TAGGER, text));
}

#[test]
fn a_line_of_farasas_tagger_is_known_by_itself() {
    let tagger = Tagger::from_bytes(include_bytes!("../data/tagger-v1.model")).unwrap();
    let reduced = reduce_each(&tagger, FARASA);
    assert_eq!(reduced, reduce(&tagger, FARASA));
    assert!(
        reduced.contains("مدرس") && !reduced.contains(['/', '+']),
        "{reduced}"
    );
}

#[test]
fn an_aligner_keeps_its_case() {
    let sandbox = Sandbox::with_sample();
    let align = "align --source train.ana --target train.en";
    let links = sandbox.ok(&format!("{align} --keep-case --save model"));
    assert_eq!(sandbox.ok(&format!("{align} -m model")), links);
    assert_ne!(sandbox.ok(align), links);
}

#[test]
fn case_tags_apply_without_deletion_and_to_raw_text() {
    let sandbox = Sandbox::with_short_sample();
    sandbox.write("new.ana", "ال|DET معلم|NOUN ون|NSUFF\n");
    sandbox.write("new.ar", "المعلمون\n");
    let flags = "--no-deletion --case-tags NSUFF --out out";
    sandbox.ok(&format!("run {CORPUS} {flags} --apply new.ana"));
    assert_eq!(sandbox.read("out/new.ana.reduced"), "ال معلم\n");
    sandbox.ok(&format!(
        "run --lang ar --source train.ar --target train.en {flags}"
    ));
    assert_eq!(sandbox.ok("reduce -m out/tagger.model new.ar"), "ال معلم\n");
}

#[test]
fn a_plain_model_reduces_the_corpus_that_it_was_trained_on() {
    let sandbox = Sandbox::with_short_sample();
    sandbox.ok(&format!("run {CORPUS} --task plain --out out"));
    let reduced = sandbox.ok("reduce -m out/tagger.model train.ana");
    assert_eq!(reduced, sandbox.read("out/train.ana.reduced"));
    assert_eq!(sandbox.json("inspect out/tagger.model")["task"], "plain");
}

#[test]
fn an_interrupt_holds_for_one_job() {
    let columns = Source::file(Sandbox::data("checkpoint-v1.cols"));
    let (context, is_first) = (Context::default(), AtomicBool::new(true));
    let interrupt = context.interrupt.clone();
    let context = context.on_event(move |event| {
        if matches!(event, Event::Iteration { number: 2, .. })
            && is_first.swap(false, Ordering::Relaxed)
        {
            interrupt.store(true, Ordering::Relaxed);
        }
    });
    let train = |context| morphcut::train(&columns, &TrainOptions::default(), context).unwrap();
    assert_eq!(train(&context).training().unwrap().stop, Stop::Interrupted);
    assert!(train(&context).to_bytes().unwrap() == train(&Context::default()).to_bytes().unwrap());
}

#[test]
fn a_span_is_the_morpheme_as_it_was_typed() {
    let cases = [
        (Language::Arabic, " وَبِالْمَدْرَسَةِ  ٢٥", "وَ|بِ|الْ|مَدْرَسَ|ةِ|٢٥"),
        (
            Language::Arabic,
            "ﺍﻟﻜﺘﺎﺏ لِلطُّلَّابِ كتـــابهم",
            "ﺍﻟ|ﻜﺘﺎﺏ|لِ|ل|طُّلَّابِ|كتـــاب|هم",
        ),
        (Language::Persian, "كتاب‌ها را", "كتاب‌|ها|را"),
        (Language::English, "She’s got cars", "She|’s|got|car|s"),
    ];
    for (language, line, typed) in cases {
        let sentence = Segmenter::new(language).unwrap().segment(line).unwrap();
        let cut: Vec<&str> = sentence.morphemes().map(|m| &line[m.span()]).collect();
        assert_eq!(cut.join("|"), typed);
    }
}

static SEGMENTERS: LazyLock<[Segmenter; 3]> = LazyLock::new(|| {
    [Language::Arabic, Language::Persian, Language::English].map(|l| Segmenter::new(l).unwrap())
});

const PIECES: &str = "(الكتاب|وَذَهَبَ|مدرستها|کتاب‌ها|نمی‌روم|می |را|CNN|cars|NOUN|https://a\\.org/|www\\.|\\|\\|\\||\
[|+/_#@<>&=.\\\\]|[ه٣ـٔ‌‏ﻻ]| | ){0,12}";

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn raw_lines_reduce_together_as_alone_and_lose_no_stem(lines in prop::collection::vec(PIECES, 1..5)) {
        let text = lines.join("\n") + "\n";
        let reduced = reduce(&RAW_TAGGER, &text);
        prop_assert_eq!(&reduced, &reduce_each(&RAW_TAGGER, &text));
        prop_assert_eq!(reduced.lines().count(), lines.len());
        for (line, reduced) in lines.iter().zip(reduced.lines()) {
            prop_assert_eq!(RAW_TAGGER.reduce_line(line).unwrap(), reduced);
            let sentence = RAW_TAGGER.explain(line, &ReduceOptions::default()).unwrap().sentence;
            for stem in sentence.morphemes().filter(|m| m.role == Role::Stem) {
                // Parted from a pronoun, a final alef gets its base form.
                let base = stem.form.strip_suffix('ا').map(|start| format!("{start}ى "));
                let is_kept = reduced.contains(stem.form) || base.is_some_and(|base| reduced.contains(&base));
                prop_assert!(is_kept, "{} lacks {}", reduced, stem.form);
            }
        }
    }

    #[test]
    fn no_morpheme_is_empty_and_spans_tile_their_words(line in PIECES) {
        for segmenter in &*SEGMENTERS {
            let (sentence, mut end) = (segmenter.segment(&line).unwrap(), 0);
            for word in sentence.words() {
                prop_assert!(word.span().start >= end, "{:?}", sentence);
                end = word.span().start;
                for morpheme in word.morphemes() {
                    prop_assert!(!morpheme.form.is_empty() && morpheme.span().start == end, "{:?}", sentence);
                    prop_assert!(line.get(morpheme.span()).is_some());
                    end = morpheme.span().end;
                }
            }
        }
    }
}
