//! The Arabic schemes give base forms, and `join` undoes them. The right values are model-labelled.

use crate::real_data::data;
use crate::sandbox::Sandbox;
use crate::whole_words::assert_cuts;

const SCHEMES: [&str; 4] = ["d1", "d2", "atb", "d3"];
const WORDS: [(&str, &str); 22] = [
    ("مستواه", "مستوى +ه"),
    ("أصدقائه", "أصدقاء +ه"),
    ("يخشاه", "يخشى +ه"),
    ("معلموهم", "معلمو +هم"),
    ("مما", "من +ما"),
    ("منا", "من +نا"),
    ("له", "ل +ه"),
    ("تساعدنا", "تساعد +نا"),
    ("وبها", "و+ ب +ها"),
    ("عما", "عن +ما"),
    ("إليهم", "إلى +هم"),
    ("رآه", "رأى +ه"),
    ("أعطاها", "أعطى +ها"),
    ("دعاه", "دعا +ه"),
    ("قضاياهم", "قضايا +هم"),
    ("كتبوه", "كتبوا +ه"),
    ("لله", "ل+ الله"),
    ("لالتقاط", "ل+ التقاط"),
    ("على مبدئه", "على مبدأ +ه"),
    ("كان أصدقاؤه هنا", "كان أصدقاء +ه هنا"),
    ("إن أصدقاءه هنا", "إن أصدقاء +ه هنا"),
    ("نحن تحدثنا", "نحن تحدثنا"),
];

#[test]
fn a_word_before_a_pronoun_has_its_base_form() {
    for scheme in ["atb", "d3"] {
        assert_cuts(&format!("--lang ar --scheme {scheme}"), &WORDS);
    }
    assert_cuts("--lang ar --scheme atb", &[("للغاية", "ل+ الغاية")]);
    assert_cuts("--lang ar --scheme d2", &[("وله مما", "و+ له مما")]);
}

#[test]
fn join_undoes_every_scheme_in_every_format() {
    let sandbox = Sandbox::new();
    let text = WORDS.map(|row| row.0).join("\n") + "\nللغاية\n\nوللغة %+d\n";
    sandbox.write("text", &text);
    for scheme in SCHEMES {
        let flags = format!("--lang ar --scheme {scheme}");
        sandbox.ok(&format!("segment {flags} text -o cut"));
        assert_eq!(sandbox.ok("join --lang ar cut"), text, "{scheme}");
    }
    for format in ["tokens", "analysed", "plus", "spaced", "conllu"] {
        sandbox.ok(&format!(
            "segment --lang ar --scheme atb --format {format} text -o cut"
        ));
        assert_eq!(
            sandbox.ok("join --lang ar --scheme atb cut"),
            text,
            "{format}"
        );
    }
}

#[test]
fn a_stored_model_keeps_the_forms_of_its_day() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "قرأت مستواها أبناؤها %s <b>هنا</b>\n");
    assert_eq!(
        sandbox.ok("segment -m arabic-v2.model --scheme atb text"),
        "قرأت مستوا +ها أبناؤ +ها % s < b > هنا < / b >\n"
    );
    for (name, version) in [("scheme-v3", 3), ("segmenter-v2", 2), ("discovered-v2", 2)] {
        assert_eq!(sandbox.bytes(&format!("{name}.model"))[20], version);
        assert_eq!(
            sandbox.ok(&format!("segment -m {name}.model text")),
            sandbox.read(&format!("{name}.expected"))
        );
    }
}

#[test]
#[ignore = "needs MORPHCUT_DATA"]
fn join_undoes_every_scheme_on_real_text() {
    let sandbox = Sandbox::new();
    let mut text = String::new();
    for corpus in ["news", "prose", "bible", "tatoeba", "notes"] {
        text += &std::fs::read_to_string(data(&format!("ar-en/{corpus}/test.ar"))).unwrap();
    }
    sandbox.write("text", text);
    sandbox.ok("segment --lang ar text -o cut");
    let right = sandbox.ok("join --lang ar cut");
    let words = right.split_whitespace().count();
    for scheme in SCHEMES {
        sandbox.ok(&format!("segment --lang ar --scheme {scheme} text -o cut"));
        let found = sandbox.ok(&format!("join --lang ar --scheme {scheme} cut"));
        assert_eq!(found.split_whitespace().count(), words);
        let pairs = right.split_whitespace().zip(found.split_whitespace());
        let unseated = |word: &str| word.replace(['ؤ', 'ئ', 'أ'], "ء");
        let (seats, others): (Vec<_>, Vec<_>) = pairs
            .filter(|(right, found)| right != found)
            .partition(|(right, found)| unseated(right) == unseated(found));
        println!(
            "{scheme}: of {words} words, {} seats of hamza and {others:?}",
            seats.len()
        );
        // Only a cut pronoun hides the seat of a hamza, and only a cut ل the article.
        let most_seats = if matches!(scheme, "atb" | "d3") {
            words / 2000
        } else {
            0
        };
        let most_others = if scheme == "d1" { 0 } else { words / 20_000 };
        assert!(seats.len() <= most_seats, "{scheme}: {seats:?}");
        assert!(others.len() <= most_others, "{scheme}: {others:?}");
    }
}
