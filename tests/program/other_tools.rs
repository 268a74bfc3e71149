//! Files as other tools write them, and as they need them.

use crate::sandbox::{Sandbox, number};

/// The forms of a one-pair corpus, with the stems in brackets.
fn parsed(source: &str) -> String {
    let sandbox = Sandbox::new();
    [("s", source), ("t", "x\n"), ("l", "\n")]
        .into_iter()
        .for_each(|(name, text)| sandbox.write(name, text));
    let rows = sandbox.ok("label --source s --target t --links l");
    let cells = rows
        .lines()
        .filter(|row| !row.is_empty())
        .map(|row| row.split('\t').collect::<Vec<_>>());
    let forms = cells.map(|cells| {
        if cells[2] == "stem" {
            format!("[{}]", cells[0])
        } else {
            cells[0].to_owned()
        }
    });
    forms.collect::<Vec<_>>().join(" ")
}

fn conllu(rows: &[(&str, &str, &str, &str)]) -> String {
    rows.iter()
        .map(|(id, form, tag, misc)| format!("{id}\t{form}\t_\t{tag}\t_\t_\t0\t_\t_\t{misc}\n"))
        .collect()
}

#[test]
fn analyses_are_read_as_their_tools_write_them() {
    assert_eq!(
        parsed("Al/DET+kitAb/NOUN+u/CASE_DEF_NOM katab/PV+(null)/PVSUFF_SUBJ:3MS+hu/PVSUFF_DO:3MS"),
        "Al [kitAb] [katab] hu"
    );
    assert_eq!(
        parsed("و# كتب #ها ل# الطالب في بيت #ه #مصر"),
        "و [كتب] ها ل [الطالب] [في] [بيت] ه [#مصر]"
    );
    let bound = "SpaceAfter=No";
    assert_eq!(
        parsed(&conllu(&[
            ("1", "و", "CCONJ", bound),
            ("2", "كتب", "VERB", bound),
            ("3", "ها", "PRON", bound),
            ("4", ".", "PUNCT", "_")
        ])),
        "و [كتب] ها [.]"
    );
    assert_eq!(
        parsed(&conllu(&[
            ("1", "我", "PRON", bound),
            ("2", "来", "VERB", bound)
        ])),
        "[我] [来]"
    );
    for (whole, pronoun, rest, tag) in [("مرا", "م", "را", "ADP"), ("oydu", "o", "ydu", "AUX")]
    {
        assert_eq!(
            parsed(&conllu(&[
                ("1-2", whole, "_", "_"),
                ("1", pronoun, "PRON", "_"),
                ("2", rest, tag, "_")
            ])),
            format!("[{pronoun}] {rest}")
        );
    }
}

#[test]
fn buckwalter_for_xml_has_its_hamzas() {
    let sandbox = Sandbox::new();
    sandbox.write("xml", "Okl Alwld fy IjAzp mWtmr\n");
    assert_eq!(
        sandbox
            .ok("segment --lang ar --from-buckwalter --format plus xml")
            .replace('+', ""),
        "أكل الولد في إجازة مؤتمر\n"
    );
}

#[test]
fn an_arabic_name_does_not_make_persian_arabic() {
    let sandbox = Sandbox::new();
    sandbox.write("fa", "البرادعی دیروز آمد\nالجزیره گزارش داد\n");
    assert!(
        !sandbox
            .ends(0, "segment --lang fa fa")
            .1
            .contains("looks like")
    );
}

#[test]
fn the_text_of_moses_keeps_its_negations_and_is_escaped_once() {
    let sandbox = Sandbox::new();
    let each = |negated: &str, other: &str| {
        (0..40)
            .map(|line| if line % 8 == 0 { negated } else { other })
            .collect::<String>()
    };
    sandbox.write("s", each("بعرف+ش\n", "بحب+ش\n"));
    sandbox.write("t", each("i don &apos;t know\n", "i hardly ever like\n"));
    sandbox.write("l", each("0-3 1-2\n", "0-3\n"));
    sandbox.ok("run --source s --target t --links l --out out");
    assert!(
        sandbox
            .ok("reduce -m out/tagger.model s")
            .lines()
            .all(|line| line.ends_with(" ش"))
    );
    let table = sandbox.ok("phrases --source s --target t --links l --escape-moses");
    assert!(table.contains("&apos;t") && !table.contains("&amp;"));
    sandbox.write("t", "he said &quot; yes . &quot;\n");
    assert!(
        !sandbox
            .ok("segment --lang en --format tokens t")
            .contains("& quot")
    );
}

#[test]
fn links_count_a_no_break_space_as_their_aligner_did() {
    let sandbox = Sandbox::new();
    sandbox.write("s", "a b c\n");
    sandbox.write("t", "x 10\u{a0}000 z\n");
    for links in ["0-0 1-1 2-2\n", "0-0 1-1 1-2 2-3\n"] {
        sandbox.write("l", links);
        assert!(
            sandbox
                .ok("phrases --source s --target t --links l")
                .contains("\nc ||| z |||")
        );
    }
    sandbox.write("l", "# Sentence pair (1) source length 3 target length 3 alignment score : 0.1\nx 10\u{a0}000 z\nNULL ({ }) a ({ 1 }) b ({ 2 }) c ({ 3 })\n");
    assert!(
        sandbox
            .ok("phrases --source s --target t --links l")
            .contains("\nc ||| z |||")
    );
    sandbox.write("t", "x [1] z\n");
    sandbox.write("l", "0-0\n");
    let log = |flag| {
        sandbox
            .ends(
                0,
                &format!("phrases --source s --target t --links l {flag}"),
            )
            .1
    };
    assert!(log("").contains("--escape-moses") && !log("--escape-moses").contains("warning"));
}

#[test]
fn gold_links_may_stand_one_a_line() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "naacl",
        "0001 1 1 S\n0001 2 3 P 0.5\n0001 0 2 S\n0003 2 1\n",
    );
    sandbox.write("pharaoh", "0-0 1?2\n\n1-0\n\n");
    sandbox.write("found", "0-0 1-2\n0-0\n1-1\n\n");
    let scores = sandbox.json("score links --gold naacl found");
    assert!(
        scores == sandbox.json("score links --gold pharaoh found") && number(&scores["aer"]) == 0.5
    );
}

#[test]
fn an_export_works_in_crfpp_or_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("cols", "犬 x N\nが y P\n");
    let train = |template: &str| {
        sandbox.write("template", template);
        sandbox.ok("train cols --template template -o model");
    };
    for (template, cause) in [
        ("U0:%x[0,0]\t# word\nB\n", "white space"),
        ("U1:%x[-9,0]\nB\n", "only 8"),
    ] {
        train(template);
        sandbox.fails(1, "inspect model --export-crfpp out", &[cause]);
    }
    train("U0:%x[0,0]\nB\n");
    assert!(
        sandbox
            .ends(0, "inspect model --export-crfpp out")
            .1
            .contains("--encoding")
    );
    sandbox.ok("inspect model --export-crfpp out --encoding euc-jp");
    assert!(
        sandbox
            .bytes("out")
            .windows(5)
            .any(|bytes| bytes == b"U0:\xb8\xa4")
    );

    // No template reads the second column.
    sandbox.write("narrow", "犬\nが\n");
    assert_eq!(sandbox.ok("tag -m model narrow"), "犬\tN\nが\tP\n");
    assert!(sandbox.ok("tag -m model narrow -v1").contains("\n犬\tN/0."));
}

#[test]
fn a_crfsuite_file_trains_tags_and_scores_by_its_first_column() {
    let sandbox = Sandbox::new();
    let sentence = |size: f32| {
        format!(
            "{}\tbias\tsize:{size}\tw=a\\:b\nEND\tlast\n\n",
            if size > 1.0 { "BIG" } else { "SMALL" }
        )
    };
    sandbox.write(
        "data",
        [0.1, 3.0, 0.3, 2.5]
            .repeat(10)
            .into_iter()
            .map(sentence)
            .collect::<String>(),
    );
    assert!(
        sandbox
            .ends(0, "train data -o model")
            .1
            .contains("CRFsuite")
    );
    sandbox.write("test", sentence(4.0) + &sentence(0.2));
    assert_eq!(
        sandbox
            .ok("tag -m model test")
            .lines()
            .filter_map(|row| Some(row.rsplit_once('\t')?.1))
            .collect::<Vec<_>>(),
        ["BIG", "END", "SMALL", "END"]
    );
    assert_eq!(number(&sandbox.json("eval -m model test")["accuracy"]), 1.0);
}

#[test]
fn raw_text_is_not_reduced_as_analysed() {
    let sandbox = Sandbox::new();
    let model = Sandbox::data("raw-arabic-v1.model");
    sandbox.write("model", std::fs::read(model).unwrap());
    let call = "reduce -m model --format analysed text";
    for raw in ["ذهبت المعلمة إلى المدرسة\n", "ذهب الولد\n"] {
        sandbox.write("text", raw);
        sandbox.fails(1, call, &["not in the form `analysed`"]);
    }
    sandbox.write("text", "و ال معلم ات\nكتاب|NOUN هما|PRON\n");
    assert_eq!(sandbox.ok(call).lines().count(), 2);
}
