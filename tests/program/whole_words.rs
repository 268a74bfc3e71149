//! No word is cut apart wrongly. The right values are model-labelled.

use crate::sandbox::Sandbox;

/// Asserts what `segment` makes of each line, and returns the sandbox with that in `cut`.
#[track_caller]
pub fn assert_cuts(flags: &str, cases: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    let text: String = cases.iter().flat_map(|case| [case.0, "\n"]).collect();
    sandbox.write("text", text);
    let cut = sandbox.ok(&format!("segment {flags} text"));
    let right: Vec<&str> = cases.iter().map(|case| case.1).collect();
    assert_eq!(cut.lines().collect::<Vec<_>>(), right);
    sandbox.write("cut", cut);
    sandbox
}

#[test]
fn arabic_grammar_and_names_rule_cuts_out() {
    assert_cuts(
        "--lang ar --format plus",
        &[
            ("حضر المتهم", "حضر ال+متهم"),
            ("ولله الحمد", "و+ل+الله ال+حمد"),
            ("جاء عبدالله وفتحالله", "جاء عبدالله و+فتحالله"),
            ("سافر للبنان", "سافر ل+لبنان"),
            ("قال فيصل ذلك", "قال فيصل ذلك"),
            ("تحدثنا عن بثينة", "تحدث+نا عن بثينة"),
            ("قلت لفاطمة وبسام", "قل+ت ل+فاطمة و+بسام"),
            ("سأعطيكها", "س+أعطي+ك+ها"),
            ("سيمنحكها", "س+يمنح+ك+ها"),
        ],
    );
}

#[test]
fn quranic_spelling_loses_no_letter() {
    let sandbox = Sandbox::new();
    let words = [
        ("تَسْـَٔلْ", "تسأل"),
        ("شَيْـًٔا", "شيئا"),
        ("أَفْـِٔدَةً", "أفئدة"),
        ("بِـَٔايَٰتِنَا", "بآياتنا"),
        ("ءَامَنُوا۟", "آمنوا"),
        ("ٱلْعَٰلَمِينَ", "العالمين"),
        ("ٱلصَّلَوٰةَ", "الصلاة"),
        ("ٱلسَّمَٰوَٰتِ", "السماوات"),
        ("أَدْرَىٰكَ", "أدراك"),
        ("عَلَىٰ هَٰذَا وَذَٰلِكَ ٱلرَّحْمَٰنِ لَٰكِنْ", "على هذا وذلك الرحمن لكن"),
    ];
    sandbox.write("text", words.map(|word| word.0).join("\n"));
    sandbox.ok("segment --lang ar text -o cut");
    assert_eq!(
        sandbox.ok("join --lang ar cut"),
        words.map(|word| word.1).join("\n") + "\n"
    );
}

#[test]
fn persian_is_cut_by_its_lexicons_and_its_context() {
    let sandbox = assert_cuts(
        "--lang fa --format plus",
        &[
            ("لطفا به خانه بروید", "لطفا به خانه ب+رو+ید"),
            ("گیاه در باغ می‌روید", "گیاه در باغ می+روی+د"),
            ("میترا آمد", "میترا آمد"),
            ("۳٫۵ درصد", "3.5 درصد"),
            ("می‌رم ولی نمی‌خوام", "می+ر+م ولی ن+می+خوا+م"),
            ("کتابو بچه‌ها رو", "کتاب+و بچه+ها رو"),
        ],
    );
    assert!(
        sandbox
            .ok("join --lang fa cut")
            .ends_with("می‌رم ولی نمی‌خوام\nکتابو بچه‌ها رو\n")
    );
    assert!(sandbox.ok("segment --lang fa text").ends_with("رو|ADP\n"));
}

#[test]
fn addresses_dates_and_abbreviations_stay_whole_in_every_language() {
    let whole = [
        "https://example.org/المدرسة",
        "https://example.org/کتاب‌ها",
        "HTTP://example.org/wiki/Cars_(film)?q=١&lang=أ",
        "example.org/books",
        "sources.list",
        "first.last+tag@example.co.uk",
        "#المدرسة_الكبيرة",
        "#Books",
        "@user_name",
        "2026-12-24",
        "2026-12-24T10:30:00Z",
        "3.14",
        "د.",
        "ق.م.",
        "U.S.",
    ];
    let (typed, cut) = (
        whole.map(|token| format!("({token})،")),
        whole.map(|token| format!("( {token} ) ،")),
    );
    let cases: Vec<_> = typed.iter().zip(&cut).map(|(a, b)| (&**a, &**b)).collect();
    for flags in ["--lang ar --fold", "--lang fa --scheme all", "--lang en"] {
        assert_cuts(&format!("{flags} --format tokens"), &cases);
    }
    assert_cuts(
        "--lang ar --format tokens",
        &[("٢٠٢٦-١٢-٢٤ 1990-2000 &quot;", "2026-12-24 1990 - 2000 \"")],
    );
}

#[test]
fn a_model_keeps_the_users_patterns_and_words() {
    let sandbox = Sandbox::with_short_sample();
    sandbox.write("words", "# brands\nوالمدرسون\tNAME\nبرتقالات\n");
    sandbox.write("new", "{اسم_المستخدم} <b>والمدرسون</b> وبرتقالات\n");
    let flags = r"--lang ar --protect \{[^}]*\} --protect </?b> --lexicon words";
    sandbox.ok(&format!(
        "run {flags} --source train.ar --target train.en --no-deletion --out out"
    ));
    std::fs::remove_file(sandbox.path("words")).unwrap();
    assert_eq!(
        sandbox.ok("reduce -m out/tagger.model new"),
        "{اسم_المستخدم} <b> والمدرسون </b> و برتقالات\n"
    );
    sandbox.fails(
        2,
        "segment --lang ar --protect ( new",
        &["`(` is no regular expression", "--protect"],
    );

    sandbox.write("words", "کتابها\nWindows\n");
    sandbox.write("new", "کتابها کتابهایم Windows\n");
    assert!(
        sandbox
            .ok("segment --lang fa --lexicon words --format plus new")
            .starts_with("کتابها ")
    );
    assert!(
        sandbox
            .ok("segment --lang en --lexicon words --format plus new")
            .ends_with(" Windows\n")
    );
}

#[test]
fn each_arabic_scheme_cuts_its_clitics_and_joins_again() {
    let line = "وسيكتبونها للمدرسة وبمدرستهم عليه لالتزام كتبنا";
    for (scheme, tokens) in [
        ("d1", "و+ سيكتبونها للمدرسة و+ بمدرستهم عليه لالتزام كتبنا"),
        (
            "d2",
            "و+ س+ يكتبونها ل+ المدرسة و+ ب+ مدرستهم عليه ل+ التزام كتبنا",
        ),
        (
            "atb",
            "و+ س+ يكتبون +ها ل+ المدرسة و+ ب+ مدرسة +هم على +ه ل+ التزام كتبنا",
        ),
        (
            "d3",
            "و+ س+ يكتبون +ها ل+ ال+ مدرسة و+ ب+ مدرسة +هم على +ه ل+ التزام كتبنا",
        ),
    ] {
        let sandbox = assert_cuts(&format!("--lang ar --scheme {scheme}"), &[(line, tokens)]);
        sandbox.ok(&format!(
            "segment --lang ar --scheme {scheme} --format analysed text -o tagged"
        ));
        for call in [
            "cut".into(),
            "tagged".into(),
            format!("--scheme {scheme} cut"),
        ] {
            assert_eq!(
                sandbox.ok(&format!("join --lang ar {call}")),
                format!("{line}\n")
            );
        }
    }
    Sandbox::new().fails(2, "segment --lang fa --scheme d3 train.fa", &["for Arabic"]);
}

#[test]
fn context_takes_no_suffix_off_a_well_known_word() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "وهناك أسباب كثيرة\n");
    assert!(
        sandbox
            .ok("segment --lang ar --format plus text")
            .starts_with("و+هناك ")
    );
}
