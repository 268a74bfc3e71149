//! What `segment` writes for other tools, and `--pretokenised`.

use crate::sandbox::{Sandbox, number};
use crate::whole_words::assert_cuts;

#[test]
fn spaced_text_is_as_farasa_writes_it_and_joins_again() {
    for (language, line, spaced) in [
        (
            "ar",
            "وللمدرسة كتابها له +",
            "و+ ل+ ال+ مدرس +ة كتاب +ها ل+ +ه +",
        ),
        ("fa", "کتاب‌ها را نمی‌خوانند", "کتاب +ها را ن+ می+ خوان +ند"),
        (
            "en",
            "He goes to the best men",
            "He go +s to the good +est man +s",
        ),
    ] {
        let sandbox = assert_cuts(
            &format!("--lang {language} --format spaced"),
            &[(line, spaced)],
        );
        for flags in ["", "--format spaced"] {
            let joined = sandbox.ok(&format!("join --lang {language} {flags} cut"));
            assert_eq!(joined.trim_end(), line);
        }
    }
}

#[test]
fn conllu_has_range_lines_universal_tags_and_every_line() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "\nفِي الكتابِ.\n");
    let rows = [
        "# sent_id = 1\n# segmenter = morphcut\n# text =\n",
        "# sent_id = 2\n# segmenter = morphcut\n# text = فِي الكتابِ.",
        "1\tفِي\t_\tADP\tPREP\t_\t_\t_\t_\tNormalForm=في",
        "2-3\tالكتابِ\t_\t_\t_\t_\t_\t_\t_\tSpaceAfter=No",
        "2\tال\t_\tDET\tDET\t_\t_\t_\t_\t_",
        "3\tكتاب\t_\tNOUN\tNOUN\t_\t_\t_\t_\t_",
        "4\t.\t_\tPUNCT\tPUNC\t_\t_\t_\t_\t_\n\n",
    ];
    sandbox.ok("segment --lang ar --format conllu text -o cut");
    assert_eq!(sandbox.read("cut"), rows.join("\n"));
    assert_eq!(sandbox.ok("join --lang ar cut"), "\nفي الكتاب .\n");
}

#[test]
fn a_scheme_that_a_format_cannot_show_is_refused() {
    let sandbox = Sandbox::new();
    for (flags, cause) in [
        ("all --format spaced", "marks of their own"),
        ("cv --format conllu", "one token of two words"),
        ("cv --pretokenised", "one token of two words"),
    ] {
        sandbox.fails(
            2,
            &format!("segment --lang fa --scheme {flags} train.fa"),
            &[cause],
        );
    }
}

#[test]
fn a_users_tokens_are_the_words() {
    assert_cuts(
        "--lang ar --pretokenised --format plus",
        &[
            ("والكتاب، و55 1990-2000", "و+ال+كتاب، و+55 1990-2000"),
            (
                "<a href=\"x\">هنا</a>. ـ (الكتاب)",
                "<a href=\"x\">هنا</a>. ـ (الكتاب)",
            ),
        ],
    );
    assert_cuts(
        "--lang en --pretokenised --format plus",
        &[(
            "She doesn't like ideas , (books)",
            "She doesn't like idea+s , (books)",
        )],
    );
}

#[test]
fn persian_tokens_are_not_fused() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "ما کتاب ها را می خوانیم\n");
    let fused = sandbox.ok("segment --lang fa --format plus text");
    assert_eq!(fused.split(' ').count(), 4);
    let kept = sandbox.ok("segment --lang fa --format plus --pretokenised text");
    assert_eq!(kept.replace('+', ""), sandbox.read("text"));
}

#[test]
fn any_gold_set_can_be_scored() {
    let sandbox = Sandbox::new();
    let row = |id, form, tag| format!("{id}\t{form}\t_\t{tag}\t_\t_\t_\t_\t_\t_\n");
    let rows = [
        row("1-2", "وقال", "_"),
        row("1", "و", "CCONJ"),
        row("2", "قال", "VERB"),
        row("3", "1990-2000", "NUM"),
    ];
    sandbox.write("gold", rows.concat());
    sandbox.ok("join --lang ar gold -o text");
    sandbox.ok("segment --lang ar text -o found");
    sandbox.fails(1, "score segments --gold gold found", &["--pretokenised"]);
    sandbox.ok("segment --lang ar --pretokenised text -o found");
    let scores = sandbox.json("score segments --gold gold found");
    assert_eq!(
        ["word_accuracy", "pos_accuracy"].map(|key| number(&scores[key])),
        [1.0; 2]
    );
}
