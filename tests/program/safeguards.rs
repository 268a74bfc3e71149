//! Reduced text keeps who, whose and by what, and invents no word.

use crate::real_data::data;
use crate::sandbox::{Sandbox, number};
use morphcut::{Label, Language, ReduceOptions, Role, Source, Tagger};

/// Each input, with the reductions that a reader would accept. These are model-labelled.
const ARABIC: [(&str, &[&str]); 14] = [
    ("من أصدقائه", &["من أصدقاء ه"]),
    ("زرت كندا", &["زرت كندا", "زر ت كندا"]),
    (
        "وجدوا الطريق",
        &[
            "وجدوا ال طريق",
            "وجد وا ال طريق",
            "وجدوا طريق",
            "وجد وا طريق",
        ],
    ),
    ("في صندوق سيارتها", &["في صندوق سيارة ها"]),
    (
        "سافر بالطائرة",
        &["سافر ب طائرة", "سافر ب ال طائرة", "سافر بالطائرة"],
    ),
    ("يعمل بسرعة", &["يعمل بسرعة", "يعمل ب سرعة"]),
    ("جيد جداً", &["جيد جدا"]),
    ("وأنا أيضاً", &["و أنا أيضا", "أنا أيضا"]),
    ("تدريجيًا", &["تدريجيا"]),
    ("تعال الآن", &["تعال الآن"]),
    ("تقع شلالات نياجرا", &["تقع شلالات نياجرا"]),
    ("جثة", &["جثة"]),
    (
        "وبالأخص",
        &[
            "و ب أخص",
            "ب أخص",
            "و ب ال أخص",
            "ب ال أخص",
            "و بالأخص",
            "بالأخص",
            "وبالأخص",
        ],
    ),
    ("سيارة جميلة", &["سيارة جميل"]),
];
const PERSIAN: [(&str, &[&str]); 7] = [
    ("فروش دارایی", &["فروش دارایی", "فروش دارا یی"]),
    ("وقتی آمد", &["وقتی آمد", "وقت ی آمد"]),
    ("بر روی افراد", &["بر روی افراد", "بر رو ی افراد"]),
    ("او برمی‌گردد", &["او برگردد", "او برگرد د"]),
    ("دیروز رفتی", &["دیروز رفتی", "دیروز رفت ی"]),
    ("کتاب‌هایم", &["کتاب‌ها یم", "کتاب‌هایم"]),
    ("بزرگترین شهرها", &["بزرگترین شهرها", "بزرگ‌ترین شهرها"]),
];

#[track_caller]
fn check(tagger: &Tagger, rows: &[(&str, &[&str])]) {
    for (line, accepted) in rows {
        let reduced = tagger.reduce_line(line).unwrap();
        assert!(accepted.contains(&&*reduced), "{line} became {reduced}");
    }
}

#[test]
fn the_built_in_taggers_keep_what_english_needs() {
    check(&Tagger::built_in(Language::Arabic).unwrap(), &ARABIC);
    check(&Tagger::built_in(Language::Persian).unwrap(), &PERSIAN);
}

#[test]
#[ignore = "needs the corpora"]
fn so_does_a_tagger_that_has_seen_only_third_person_prose() {
    for (language, rows) in [("ar", &ARABIC[..]), ("fa", &PERSIAN)] {
        let sandbox = Sandbox::new();
        let stem = data(&format!("{language}-en/prose/train"));
        let report = sandbox.json(&format!(
            "run --lang {language} --from-scratch --source {stem}.{language} --target {stem}.en --out out"
        ));
        assert!(report["misaligned_from_line"].is_null());
        check(
            &Tagger::open(&Source::file(sandbox.path("out/tagger.model"))).unwrap(),
            rows,
        );
    }
}

#[test]
fn reduce_needs_only_a_language() {
    let sandbox = Sandbox::with_sample();
    let tagger = Tagger::built_in(Language::Arabic).unwrap();
    let text = sandbox.read("test.ar");
    let lines: Vec<&str> = text.lines().collect();
    let expected = tagger
        .reduce_batch(&lines, &ReduceOptions::default())
        .unwrap();
    assert_eq!(
        sandbox.ok("reduce --lang ar test.ar"),
        expected.join("\n") + "\n"
    );
    let copy = Tagger::from_bytes(&tagger.to_bytes().unwrap()).unwrap();
    assert_eq!(copy.reduce_line(lines[0]).unwrap(), expected[0]);
    sandbox.fails(
        2,
        "reduce --lang en test.ar",
        &["no tagger ships for English"],
    );
    sandbox.ends(2, "reduce --lang ar -m tagger-v1.model test.ar");
    sandbox.ends(2, "reduce test.ar");
}

#[test]
fn a_built_in_tagger_is_small_and_has_the_features_that_run_trains() {
    let sandbox = Sandbox::trained();
    let templates = sandbox.json("inspect tagger.model")["templates"].clone();
    for language in ["ar", "fa"] {
        let path = format!(
            "{}/src/weights/{language}.model.zst",
            env!("CARGO_MANIFEST_DIR")
        );
        sandbox.write("shipped", std::fs::read(path).unwrap());
        assert!(sandbox.bytes("shipped").len() <= 2_000_000);
        assert_eq!(sandbox.json("inspect shipped")["templates"], templates);
    }
}

#[test]
fn a_tiny_corpus_keeps_what_the_built_in_tagger_knew() {
    let sandbox = Sandbox::with_sample();
    // No pair here has an adjective, or an article that English lacks.
    sandbox.write("s", "الباب\nالقلم\nالبيت\n".repeat(3));
    sandbox.write("t", "the door\nthe pen\nthe house\n".repeat(3));
    sandbox.write("new", "في الولايات المتحدة الأمريكية\n");
    let articles = |flags: &str| {
        sandbox.ok(&format!(
            "run --lang ar --source s --target t --apply new --out out {flags}"
        ));
        sandbox.read("out/new.reduced").matches(" ال ").count()
    };
    assert_eq!([articles(""), articles("--from-scratch")], [1, 3]);
}

#[test]
fn whatever_the_threshold_no_inflection_is_a_token_and_every_token_is_a_piece_of_its_word() {
    let sandbox = Sandbox::with_sample();
    sandbox.ok("run --from-scratch --out out");
    let tagger = Tagger::open(&Source::file(sandbox.path("out/tagger.model"))).unwrap();
    let mut options = ReduceOptions::default();
    let nouns = tagger.reduce_line("خريطة للمدينة من المحطة").unwrap();
    assert_eq!(nouns.matches('ة').count(), 3, "{nouns}");
    for threshold in [0.0, 0.5, 1.0] {
        options.threshold = Some(threshold);
        for line in sandbox.read("train.ar").lines() {
            let reduction = tagger.explain(line, &options).unwrap();
            let mut labels = reduction.labels.iter().copied();
            for word in reduction.sentence.words() {
                let fates: Vec<_> = word.morphemes().zip(labels.by_ref()).collect();
                let stem = fates
                    .iter()
                    .position(|(m, _)| m.role == Role::Stem)
                    .unwrap();
                for (index, (affix, label)) in fates.iter().enumerate() {
                    assert!(affix.pos != "NSUFF" || *label != Label::Retained, "{line}");
                    let mut between = fates[index.min(stem)..index.max(stem)].iter().skip(1);
                    assert!(
                        *label != Label::Merged || between.all(|fate| fate.1 == Label::Merged),
                        "{line}"
                    );
                }
            }
        }
    }
}

#[test]
fn the_published_method_has_no_safeguards() {
    let sandbox = Sandbox::with_sample();
    sandbox.write("new", "زرت مدينتها\n");
    let reduced = |flags: &str| {
        sandbox.ok(&format!("run --threshold 0 --apply new --out out {flags}"));
        sandbox.read("out/new.reduced")
    };
    assert_eq!(reduced("--hard --no-glue"), "زر مدين\n");
    assert!(reduced("").ends_with("ت مدينة ها\n"));
}

#[test]
fn an_english_ending_is_glued_as_english_spells_it() {
    let sandbox = Sandbox::with_sample();
    sandbox.write("new", "He goes.\nShe tries the boxes.\n");
    sandbox.ok(
        "run --lang en --source train.en --target train.ar --threshold 0 --apply new --out out",
    );
    assert_eq!(
        sandbox.read("out/new.reduced"),
        "He goes .\nShe tries the boxes .\n"
    );
}

#[test]
fn an_explanation_shows_a_dropped_case_ending() {
    let sandbox = Sandbox::new();
    sandbox.write("new", "اشترى كتاباً جديداً\n");
    let explained = sandbox.ok("reduce --lang ar --explain new");
    assert_eq!(explained, "اشترى كتاب [ا:1.00] جديد [ا:1.00]\n");
}

#[test]
fn an_untagged_affix_that_english_says_as_a_preposition_is_kept() {
    // The aligner has missed `in` two times in five, and always after `ev`.
    let sandbox = Sandbox::new();
    let pairs = [
        ("ev", "house", "0-1"),
        ("ev", "house", "0-1"),
        ("yol", "road", "0-1 1-0"),
        ("tas", "stone", "0-1 1-0"),
        ("kol", "arm", "0-1 1-0"),
    ];
    sandbox.write(
        "s",
        pairs
            .map(|pair| format!("{}|NOUN de|X\n", pair.0))
            .concat()
            .repeat(9),
    );
    sandbox.write(
        "t",
        pairs
            .map(|pair| format!("in {}\n", pair.1))
            .concat()
            .repeat(9),
    );
    sandbox.write(
        "l",
        pairs.map(|pair| format!("{}\n", pair.2)).concat().repeat(9),
    );
    let first = |flags: &str| {
        sandbox.ok(&format!(
            "run --source s --target t --links l --out out {flags}"
        ));
        sandbox.head("out/s.reduced", 1)
    };
    assert_eq!([first(""), first("--no-glue")], ["ev de\n", "ev\n"]);
}

#[test]
fn the_report_counts_what_is_deleted_although_linked() {
    let sandbox = Sandbox::new();
    let lost = |flags: &str, kind: &str| {
        let report = sandbox.json(&format!("run --threshold 0 --out out {flags}"));
        let mut rows = report["lost"].as_array().unwrap().iter();
        let row = rows.find(|row| row["kind"] == kind).unwrap();
        number(&row["deleted"]) / number(&row["linked"])
    };
    assert_eq!(
        [lost("--no-glue", "pronoun"), lost("", "pronoun")],
        [1.0, 0.0]
    );
    assert!(sandbox.read("out/report.html").contains("What is lost"));
}

#[test]
fn an_explained_adverb_keeps_its_ending_as_a_reduced_one_does() {
    let tagger = Tagger::built_in(Language::Arabic).unwrap();
    let line = "سنسافر غداً وهذا جيد جداً";
    let reduction = tagger.explain(line, &ReduceOptions::default()).unwrap();
    assert_eq!(reduction.text, tagger.reduce_line(line).unwrap());
    assert!(reduction.text.ends_with(" جدا"));
    assert_eq!(reduction.labels.last(), Some(&Label::Merged));
}
