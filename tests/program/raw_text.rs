//! Raw Arabic, Persian and English: `segment`, `join`, `train-analyser`, `schemes` and `run --lang`.

use crate::sandbox::{Sandbox, number};

const PERSIAN: &str = "اگر گفتگوهایمان با موثرترین نتیجه پایان نیابد ، به کنفرانس بعدی نمی‌رویم و باید به ایران بیایند .\n";
const PERSIAN_SPLIT: &str = "اگر گفتگو *Jam *Ashj با موثر *Sa نتیجه +Manfi پایان_یاب *Sshm ، به کنفرانس بعدی +Manfi می‌رو *Ashj و باید به ایران +B آی *Sshj .\n";
const ENGLISH: &str =
    "If our talks do not end with the best result, we will not go to the next conference.\n";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with_sample();
    sandbox.write("fa", PERSIAN.repeat(20));
    sandbox.write("en", ENGLISH.repeat(20));
    sandbox
}

#[test]
fn arabic_is_split_in_each_format_and_joined_again() {
    let sandbox = sandbox();
    sandbox.write("text", "ذهب الوزير للمدرسة\n\n");
    assert_eq!(
        sandbox.ok("segment --lang ar text --format plus"),
        "ذهب ال+وزير ل+ال+مدرس+ة\n\n"
    );
    assert_eq!(
        sandbox.ok("segment --lang ar text --format tokens --to-buckwalter"),
        "*hb Al wzyr l Al mdrs p\n\n"
    );
    for (split, join) in [
        ("--format plus", ""),
        ("", ""),
        ("--to-buckwalter", "--from-buckwalter"),
    ] {
        sandbox.ok(&format!("segment --lang ar text {split} -o split"));
        assert_eq!(
            sandbox.ok(&format!("join --lang ar split {join}")),
            sandbox.read("text")
        );
    }
    sandbox.ok("segment --lang ar train.ar -o found");
    assert!(number(&sandbox.json("score segments --gold train.ana found")["word_accuracy"]) > 0.93);
}

#[test]
fn a_model_carries_the_analyser_of_its_training_text() {
    let sandbox = sandbox();
    sandbox.ok("train-analyser --lang ar train.ana -o analyser");
    for flags in ["--lang ar --fold", "-m analyser"] {
        sandbox.ok(&format!(
            "run {flags} --source train.ar --target train.en --out out"
        ));
        sandbox.write("moved.model", sandbox.bytes("out/tagger.model"));
        let reduced = sandbox.ok("reduce -m moved.model train.ar");
        assert_eq!(reduced, sandbox.read("out/train.ar.reduced"));
        assert_eq!(reduced.contains('أ'), !flags.contains("--fold"));
        sandbox.ok("segment -m moved.model train.ar -o split");
        assert_eq!(sandbox.ok("reduce -m moved.model split"), reduced);
    }
}

#[test]
fn another_language_and_exchanged_sides_are_named() {
    let sandbox = sandbox();
    sandbox.fails(
        1,
        "run --lang ar --source train.en --target train.ar --out out",
        &["exchanged", "swap"],
    );
    sandbox.fails(
        1,
        "run --lang ar --source fa --target en --out out",
        &["Persian", "--lang fa"],
    );
    sandbox.fails(
        1,
        "run --lang ar --source en --target en --out out",
        &["English"],
    );
    sandbox.fails(
        1,
        "run --source train.ar --target train.en --links train.links --out out",
        &["--lang"],
    );
    sandbox.fails(
        1,
        "schemes --source train.ar --target train.en --out out",
        &["looks like Arabic", "Persian in --source"],
    );
    for (file, language) in [("fa", "Persian"), ("en", "English")] {
        let (lines, log) = sandbox.ends(0, &format!("segment --lang ar {file}"));
        assert!(
            log.contains(language) && lines.lines().count() == 20,
            "{log}"
        );
    }
}

#[test]
fn a_scheme_alone_prepares_both_sides() {
    let sandbox = sandbox();
    assert_eq!(
        sandbox.ok("segment --lang fa --scheme en-like fa"),
        PERSIAN_SPLIT.repeat(20)
    );
    sandbox.ok("run --lang fa --scheme en-like --no-deletion --source fa --target en --out out");
    assert_eq!(sandbox.read("out/fa.reduced"), PERSIAN_SPLIT.repeat(20));
    assert_eq!(
        sandbox.ok("reduce -m out/tagger.model fa"),
        PERSIAN_SPLIT.repeat(20)
    );
    assert!(
        sandbox
            .read("out/target.tok")
            .starts_with("if our talk *Plu do not end with the good *SAdj result ,")
    );
}

#[test]
fn deletion_after_a_scheme_never_takes_a_negation() {
    let sandbox = sandbox();
    let run = "run --lang fa --scheme en-like --threshold 0 --source fa --target en --out out";
    sandbox.ok(&format!("{run} --no-glue"));
    let reduced = sandbox.read("out/fa.reduced");
    assert!(reduced.matches("+Manfi").count() == 40 && !reduced.contains('*'));
    sandbox.ok(run);
    let reduced = sandbox.read("out/fa.reduced");
    assert!(
        reduced.matches("+Manfi").count() == 40 && reduced.contains(" *Ashj"),
        "{reduced}"
    );
}

#[test]
fn english_and_persian_are_joined_again() {
    let sandbox = sandbox();
    sandbox.write("text", "She takes the best ideas .\n");
    let split = sandbox.ok("segment --lang en --scheme cs text --table table");
    assert_eq!(split, "She take *TPs the good *SAdj idea *Plu .\n");
    sandbox.write("split", split);
    for flags in ["", "--table table", "--table table --by table"] {
        assert_eq!(
            sandbox.ok(&format!("join --lang en split {flags}")),
            sandbox.read("text")
        );
    }
    sandbox.write("text", "ما به کتاب‌ها نمی‌رسیم تا بیایند\n");
    for flags in ["", "--scheme all", "--format plus"] {
        sandbox.ok(&format!("segment --lang fa text {flags} -o split"));
        assert_eq!(
            sandbox.ok("join --lang fa split").replace('\u{200c}', ""),
            sandbox.read("text").replace('\u{200c}', ""),
            "{flags}"
        );
    }
}

#[test]
fn one_command_tabulates_every_scheme() {
    let sandbox = sandbox();
    let table = sandbox.ok("schemes --source fa --target en --test fa --out out");
    assert_eq!(
        (table.lines().count(), &table),
        (13, &sandbox.read("out/schemes.csv"))
    );
    let tokens = 20 * PERSIAN_SPLIT.split_whitespace().count();
    assert!(table.contains(&format!("\nen-like,{tokens},")), "{table}");
    assert_eq!(
        sandbox
            .read("out/schemes.html")
            .matches("<th>en-like")
            .count(),
        3
    );
}

#[test]
fn a_few_words_that_could_be_either_language_get_no_warning() {
    let sandbox = Sandbox::new();
    for (language, text) in [
        ("fa", "بیایند"),
        ("fa", "علی آمد"),
        ("fa", "باران"),
        ("ar", "كتاب"),
    ] {
        sandbox.write("text", text);
        assert_eq!(
            sandbox
                .ends(0, &format!("segment --lang {language} text"))
                .1,
            ""
        );
    }
}
