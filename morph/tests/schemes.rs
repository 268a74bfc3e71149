//! Scheme files, and what each built-in scheme does.

mod calls;

use calls::Calls;
use morphcut_morph::Workspace;
use morphcut_morph::join_table::JoinBy;
use morphcut_morph::persian::Persian;
use morphcut_morph::schemes::Scheme;
use morphcut_runtime::{ErrorKind, Source};
use std::sync::LazyLock;

static PERSIAN: LazyLock<Persian> = LazyLock::new(|| Persian::built_in().unwrap());

fn split(line: &str, scheme: &Scheme) -> String {
    PERSIAN
        .split(line, Some(scheme), &mut Workspace::default())
        .morphemes()
        .map(|morpheme| morpheme.form)
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn the_published_examples_come_out() {
    for (line, scheme, expected) in [
        ("پایان نیابد", "n", "پایان +Manfi یابد"),
        ("بیایند", "i", "+B آیند"),
        ("نمی‌رویم", "g", "+Manfi +Mi رویم"),
        ("نمی‌رویم", "all", "+Manfi می‌رو *Ashj"),
        ("گفتگوهایمان", "c", "گفتگوها *Ashj"),
        ("گفتگوهایمان", "p", "گفتگو *Jam *Ashj"),
        ("موثرترین", "cs", "موثر *Sa"),
        ("پایان نیابد", "cv", "پایان_نیابد"),
        ("پایان نیابد", "en-like", "+Manfi پایان_یاب *Sshm"),
        (
            "اگر گفتگوهایمان با موثرترین نتیجه پایان نیابد ، به کنفرانس بعدی نمی‌رویم و باید به ایران بیایند .",
            "en-like",
            "اگر گفتگو *Jam *Ashj با موثر *Sa نتیجه +Manfi پایان_یاب *Sshm ، به کنفرانس بعدی +Manfi می‌رو *Ashj و باید به ایران +B آی *Sshj .",
        ),
    ] {
        assert_eq!(split(line, &Scheme::built_in(scheme).unwrap()), expected);
    }
}

#[test]
fn each_built_in_scheme_cuts_its_own_affixes() {
    let line = "دوستانش نمی‌خواهند بهترین کتاب را بخرند و کار نکنند";
    let expected = [
        (
            "n",
            "دوستانش +Manfi می‌خواهند بهترین کتاب را بخرند و کار +Manfi کنند",
        ),
        ("i", "دوستانش نمی‌خواهند بهترین کتاب را +B خرند و کار نکنند"),
        (
            "g",
            "دوستانش +Manfi +Mi خواهند بهترین کتاب را بخرند و کار نکنند",
        ),
        (
            "fd",
            "دوستانش +Manfi +Mi خواهند بهترین کتاب را +B خرند و کار +Manfi کنند",
        ),
        (
            "c",
            "دوستان *Sshmm نمی‌خواه *Sshj بهترین کتاب را بخر *Sshj و کار نکن *Sshj",
        ),
        (
            "cg",
            "دوستان *Sshmm +Manfi +Mi خواه *Sshj بهترین کتاب را بخر *Sshj و کار نکن *Sshj",
        ),
        (
            "p",
            "دوست *Jam *Sshmm نمی‌خواه *Sshj بهترین کتاب را بخر *Sshj و کار نکن *Sshj",
        ),
        (
            "cs",
            "دوست *Jam *Sshmm نمی‌خواه *Sshj به *Sa کتاب را بخر *Sshj و کار نکن *Sshj",
        ),
        (
            "all",
            "دوست *Jam *Sshmm +Manfi می‌خواه *Sshj به *Sa کتاب را +B خر *Sshj و کار +Manfi کن *Sshj",
        ),
        (
            "cv",
            "دوست *Jam *Sshmm +Manfi می‌خواه *Sshj به *Sa کتاب را +B خر *Sshj و کار_نکنند",
        ),
        (
            "en-like",
            "دوست *Jam *Sshmm +Manfi می‌خواه *Sshj به *Sa کتاب را +B خر *Sshj و +Manfi کار_کن *Sshj",
        ),
    ];
    assert!(Scheme::names().eq(expected.iter().map(|row| row.0)));
    for (name, tokens) in expected {
        assert_eq!(
            split(line, &Scheme::built_in(name).unwrap()),
            tokens,
            "{name}"
        );
    }
}

#[test]
fn a_users_scheme_overrides_what_it_includes() {
    let text = "\u{feff}# Mine.\r\ninclude en-like\r\nfa plural *PL  # renamed\r\nfa negation keep\r\nfa compounds apart";
    let scheme = Scheme::read(&Source::memory("mine.scheme", text)).unwrap();
    let reloaded = Scheme::parse(scheme.name(), scheme.text()).unwrap();
    for scheme in [scheme, reloaded] {
        let tokens = split("کارگرها کار نکردند", &scheme);
        assert_eq!(tokens, "کارگر *PL کار نکرد *Sshj");
        let joined = PERSIAN.joined(&tokens, Some(&scheme), JoinBy::Rules);
        assert!(
            joined.ends_with(" کار نکردند") && !joined.contains('*'),
            "{joined}"
        );
    }
}

#[test]
fn an_affix_outside_a_cut_comes_off_in_its_own_spelling() {
    let scheme = Scheme::parse("inner", "fa plural *Jam\nfa imperfective +Mi").unwrap();
    let tokens = split("کتاب‌هایم را نمی‌خوانم", &scheme);
    assert_eq!(tokens, "کتاب *Jam *یم را +ن +Mi خوانم");
    let joined = PERSIAN.joined(&tokens, Some(&scheme), JoinBy::Rules);
    assert_eq!(joined, "کتاب‌هایم را نمی‌خوانم");
}

#[test]
fn a_bad_line_is_named_with_its_cause_and_remedy() {
    for (line, cause, remedy) in [
        ("de plural *Plu", "starts with `de`", "fa, en"),
        (
            "fa plurals *Jam",
            "no affix called `plurals`",
            "plural, ezafe",
        ),
        ("en ezafe *Ez", "English has no affix", "ing"),
        ("fa plural +Jam", "token of a suffix", "`*`"),
        ("fa negation +", "token of a prefix", "`+`"),
        (
            "fa ezafe behind plural *Ez",
            "expected a language",
            "after plural",
        ),
        ("fa compounds glued", "cannot be `glued`", "whole"),
        ("include english", "no built-in scheme", "en-like"),
        ("include n i", "takes one name", "include cs"),
    ] {
        let error = Scheme::parse("my.scheme", &format!("include n\n\n{line}\n")).unwrap_err();
        assert_eq!(
            (error.kind(), error.file(), error.line()),
            (ErrorKind::Input, Some("my.scheme"), Some(3))
        );
        assert!(error.to_string().contains(cause), "{error}");
        assert!(error.remedy().contains(remedy), "{}", error.remedy());
    }
}

#[test]
fn a_corpus_is_not_taken_for_a_scheme() {
    let error = Scheme::read(&Source::memory("big", "# comment\n".repeat(10_000))).unwrap_err();
    assert!(
        error.to_string().contains("longer than any scheme"),
        "{error}"
    );
}
