//! Persian words come out as they were typed, apart from the changes that `docs/persian.md` lists.

mod calls;

use calls::Calls;
use morphcut_corpus::analysed::{write_analysed, write_plus, write_tokens};
use morphcut_corpus::{Sentence, Word};
use morphcut_morph::join_table::JoinBy;
use morphcut_morph::persian::{Persian, normalise};
use morphcut_morph::schemes::Scheme;
use morphcut_morph::{Analyser, Language, Options, Workspace};
use morphcut_runtime::Source;
use std::collections::{BTreeSet, HashMap};
use std::sync::LazyLock;
use unicode_normalization::UnicodeNormalization;

static PERSIAN: LazyLock<Persian> = LazyLock::new(|| Persian::built_in().unwrap());

fn written(line: &str, scheme: Option<&str>, write: fn(&Sentence, &mut String)) -> String {
    let scheme = scheme.map(|name| Scheme::built_in(name).unwrap());
    let mut text = String::new();
    write(
        &PERSIAN.split(line, scheme.as_ref(), &mut Workspace::default()),
        &mut text,
    );
    text
}

fn cut(line: &str) -> String {
    written(line, None, write_plus)
}

fn tagged(line: &str) -> String {
    written(line, None, write_analysed)
}

fn joined(sentence: &Sentence) -> String {
    let mut text = String::new();
    PERSIAN.join(sentence, JoinBy::Rules, &mut text);
    text
}

fn respelt(line: &str) -> String {
    joined(&PERSIAN.split(line, None, &mut Workspace::default()))
}

fn assert_unchanged(lines: &[&str]) {
    assert_eq!(
        lines.iter().map(|line| respelt(line)).collect::<Vec<_>>(),
        lines
    );
}

#[test]
fn a_right_half_space_stays() {
    assert_unchanged(&[
        "برنامه‌ریزی",
        "حیات‌وحش",
        "پیش‌بینی",
        "میلی‌متر",
        "سرمایه‌گذاری",
        "لپ‌تاپ",
        "آنتی‌ویروس",
        "رفت‌وآمد",
        "سخن‌گویان",
        "آن‌ها",
        "هیدروکسی‌کلروکین",
        "حرف‌های او",
        "درخواست‌های او",
    ]);
    assert_eq!(
        written("هدف‌شان بیش‌تر است", Some("n"), write_tokens),
        "هدف‌شان بیش‌تر است"
    );
}

#[test]
fn no_wrong_half_space_is_added() {
    assert_eq!(cut("کلینیکی"), "کلینیک+ی");
    assert_unchanged(&[
        "مانیتور",
        "ذرات میکروسکوپی",
        "او بستری شد",
        "یک زلزله ریشتری",
        "مکانیکی",
        "کاندید",
        "آبجو",
        "دستگیری",
        "تیم هافنهایم",
        "برایشان",
        "ویندوزی",
        "اون فردا میاد",
        "موهاش",
    ]);
}

#[test]
fn two_spellings_of_a_word_become_the_right_one() {
    for (typed, right) in [
        ("برنامهریزی", "برنامه‌ریزی"),
        ("برنامه ریزی", "برنامه‌ریزی"),
        ("پیشبینی", "پیش‌بینی"),
        ("پیش بینی", "پیش‌بینی"),
        ("میلیمتر", "میلی‌متر"),
        ("سرمایهگذاری", "سرمایه‌گذاری"),
        ("مصرف کننده", "مصرف‌کننده"),
        ("آنها", "آن‌ها"),
        ("آن ها", "آن‌ها"),
        ("مدرس‌ه", "مدرسه"),
    ] {
        assert_eq!(cut(typed), cut(right));
        assert_eq!(respelt(typed), right);
    }
}

#[test]
fn separate_words_stay_separate() {
    assert_unchanged(&[
        "احتمال ام اس",
        "بیماری ام اس",
        "موری ست نخست را باخت",
        "بسم الله",
        "انتهایی بالی",
        "شبکه بی بی سی",
        "شرکت بیمه ای آی جی",
        "مردانگی سمی",
        "یک روز کاری",
        "توماس مان",
        "او را در بر گرفت",
        "ترزا می برای او",
        "یک کپی",
        "تو ما را بیرون آوردی و رفتی",
    ]);
}

#[test]
fn a_word_is_not_cut_down_to_a_stem_that_it_only_starts_with() {
    assert_eq!(cut("قسمت انتهایی"), "قسمت انتها+یی");
    assert_eq!(cut("در انتها"), "در انتها");
    assert_eq!(cut("در بالی"), "در بالی");
    assert_unchanged(&["وبستر", "نهنگ‌ها پستاندارند", "اومده"]);
    assert_eq!(cut("بله ، با باخت تیم"), "بله ، با باخت تیم");
    assert_eq!(cut("این کتاب شماست ."), "این کتاب شما+ست .");
}

#[test]
fn hamzas_and_letters_stay_as_typed() {
    assert_unchanged(&[
        "رأی",
        "تأثیرات",
        "سؤال",
        "سوال",
        "مؤسسه‌ها",
        "مشاهدات",
        "توجیهات",
        "فقهی",
    ]);
    assert_eq!(cut("جرأت"), "جرأت");
    assert_eq!(cut("مؤثرترین راه"), "مؤثر+ترین راه");
}

#[test]
fn vowel_marks_settle_a_reading() {
    assert!(tagged("او این کار را کرد .").contains("کرد|VERB"));
    assert!(!tagged("او این کار را کُرد .").contains("کرد|VERB"));
    assert_eq!(cut("تو او را کُشتی ."), "تو او را کشت+ی .");
    assert_eq!(cut("تو او را کَشتی ."), "تو او را کشتی .");
    assert_eq!(cut("کتابم را دید"), "کتاب+م را دید");
    assert_eq!(cut("کتابُم را دید"), "کتابم را دید");
    assert_eq!(tagged("قلباً"), "قلبا|ADV");
    assert_eq!(respelt("ترزا مِی گفت"), "ترزا می گفت");
}

#[test]
fn marks_go_as_in_arabic_and_the_percent_sign_is_ascii() {
    assert_eq!(tagged("لطفا\u{fe70} در را ببند"), tagged("لطفاً در را ببند"));
    assert_eq!(cut("لطفا\u{fe70}"), "لطفا");
    assert_eq!(cut("۵٪"), "5 %");
    let marks = [
        '\u{610}'..='\u{61a}',
        '\u{6d6}'..='\u{6dc}',
        '\u{6df}'..='\u{6e8}',
        '\u{6ea}'..='\u{6ed}',
        '\u{34f}'..='\u{34f}',
        '\u{206a}'..='\u{206f}',
    ];
    for mark in marks.into_iter().flatten() {
        assert_eq!(
            cut(&format!("کتا{mark}ب {mark} خوب{mark}")),
            "کتاب خوب",
            "{mark:?}"
        );
    }
}

#[test]
fn join_does_not_spell_another_word() {
    for (tokens, word) in [
        ("نتوان *Sshm", "نتواند"),
        ("ساز *Ashj", "سازیم"),
        ("می‌ش *Sshm", "می‌شه"),
        ("گاو *Jam *Ezafe", "گاوهای"),
    ] {
        assert_eq!(PERSIAN.joined(tokens, None, JoinBy::Rules), word);
    }
}

#[test]
fn join_puts_a_compound_verb_back_around_its_auxiliary_and_object() {
    for line in ["ما تلاش خواهیم کرد", "من دوستش دارم"] {
        let tokens = written(line, Some("en-like"), write_tokens);
        assert!(tokens.contains('_'));
        assert_eq!(PERSIAN.joined(&tokens, None, JoinBy::Rules), line);
    }
}

#[test]
fn a_users_tokens_are_neither_joined_nor_parted() {
    let options = Options {
        pretokenised: true,
        ..Options::default()
    };
    let mut workspace = Workspace::default();
    PERSIAN
        .analyse("کتاب ها رفته‌است", options, &mut workspace)
        .unwrap();
    assert_eq!(workspace.analysis.words().len(), 3);
    assert_eq!(workspace.analysis.word(1).stem, "ها");
}

#[test]
fn a_stored_analyser_spells_as_its_version_did() {
    let version2 = include_bytes!("../../tests/data/persian-v2.model");
    let version3 = include_bytes!("fixtures/persian-v3.model");
    for (bytes, expected) in [
        (&version2[..], include_str!("fixtures/persian-v2.analysed")),
        (&version3[..], include_str!("fixtures/persian-v3.analysed")),
    ] {
        let stored = Persian::open(&Source::memory("stored", bytes)).unwrap();
        let copy = Persian::open(&Source::memory("copy", stored.to_bytes().unwrap())).unwrap();
        let mut found = String::new();
        for line in include_str!("fixtures/persian-spelling.fa").lines() {
            write_analysed(
                &copy.split(line, None, &mut Workspace::default()),
                &mut found,
            );
            found.push('\n');
        }
        assert_eq!(found, expected);
    }
}

/// The Arabic-script letters of a text, in their Persian shapes.
fn letters(text: &str) -> String {
    let letters = text.nfkc().filter_map(|c| match c {
        'ي' | 'ى' | 'ئ' => Some('ی'),
        'ك' => Some('ک'),
        'ة' | 'ۀ' | 'ە' | 'ھ' => Some('ه'),
        'ٱ' => Some('ا'),
        // After ه, the first stands for the ezafe's mark. The second only stretches a word.
        'ء' | 'ـ' => None,
        'ء'..='ي' | 'پ'..='ی' => Some(c),
        _ => None,
    });
    letters.collect()
}

/// Whether a word's morphemes spell it as it was typed, up to the changes that the manual lists.
fn is_as_typed(typed: &str, spelt: &str) -> bool {
    let ezafe = typed
        .strip_suffix('ی')
        .filter(|_| spelt.ends_with('\u{654}'));
    let typed = letters(ezafe.unwrap_or(typed));
    let spelt = letters(spelt);
    let verbs = [
        ("میا", "میآ"),
        ("یآ", "یا"),
        ("بیا", "بی"),
        ("نیا", "نی"),
        ("میا", "می"),
    ];
    let is_respelt = |&(from, to): &(&str, &str)| typed.replacen(from, to, 1) == spelt;
    typed == spelt || verbs.iter().any(is_respelt)
}

/// How many words a scheme's tokens were joined into, and how many of those are as before.
#[derive(Default)]
struct Joined {
    words: usize,
    same: usize,
    by_tokens: HashMap<String, String>,
}

fn forms(word: Word<'_>) -> String {
    word.morphemes()
        .map(|m| m.form)
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
#[ignore = "needs MORPHCUT_DATA"]
fn every_corpus_is_spelt_as_typed_and_every_scheme_is_undone() {
    let folder = std::env::var("MORPHCUT_DATA").expect("set MORPHCUT_DATA to the data folder");
    let parts = ["bible", "prose", "tatoeba"]
        .map(|name| ["train", "dev", "test"].map(|part| format!("{name}/{part}")));
    let read = |name: &str| std::fs::read_to_string(format!("{folder}/fa-en/{name}.fa")).unwrap();
    let text: String = parts
        .as_flattened()
        .iter()
        .map(String::as_str)
        .chain(["news/test"])
        .map(read)
        .collect();

    let mut workspace = Workspace::default();
    let mut spelt = HashMap::<String, String>::new();
    let mut schemes: Vec<_> = Scheme::names()
        .map(|name| (Scheme::built_in(name).unwrap(), Joined::default()))
        .collect();
    let mut tokens = Sentence::default();
    let mut misspelt = BTreeSet::new();
    let mut normal = String::new();
    for (number, line) in text.lines().enumerate() {
        let sentence = PERSIAN.split(line, None, &mut workspace);
        normalise(line, &mut normal);
        assert_eq!(letters(&normal), letters(line));
        let mut words = Vec::new();
        let mut end = 0;
        for word in sentence.words() {
            let morphemes: Vec<_> = word.morphemes().map(|m| (m.form, m.pos, m.role)).collect();
            let key = morphemes.iter().flat_map(|m| [m.0, m.1]).collect();
            let spelling = spelt.entry(key).or_insert_with(|| {
                let mut alone = Sentence::default();
                alone.push_word(&morphemes).unwrap();
                joined(&alone)
            });
            // Each word answers for all the letters since the last, so that none can get lost.
            let typed = &normal[std::mem::replace(&mut end, word.span().end)..end];
            if !is_as_typed(typed, spelling) {
                misspelt.insert(format!("{typed} as {spelling}"));
            }
            words.push(spelling.clone());
        }
        assert_eq!(end, normal.len(), "{line}");
        // Eleven schemes take long, so they are tried on a tenth of the lines.
        for (scheme, tally) in schemes.iter_mut().filter(|_| number % 10 == 0) {
            scheme.apply(Language::Persian, &workspace.analysis, &mut tokens);
            for word in tokens.words() {
                let back = tally
                    .by_tokens
                    .entry(forms(word))
                    .or_insert_with_key(|tokens| {
                        PERSIAN.joined(tokens, Some(scheme), JoinBy::Rules)
                    });
                assert!(
                    word.morphemes().len() == 1 || !back.contains(['*', '+']),
                    "{back}"
                );
                for back in back.split(' ') {
                    let is_it = |word: &String| {
                        word.split('\u{200c}')
                            .flat_map(str::chars)
                            .eq(back.split('\u{200c}').flat_map(str::chars))
                    };
                    tally.words += 1;
                    tally.same += usize::from(words.iter().any(is_it));
                }
            }
        }
    }
    assert!(misspelt.is_empty(), "{misspelt:#?}");
    for (scheme, tally) in schemes {
        let share = tally.same as f64 / tally.words as f64;
        println!(
            "words that come back from {}: {:.2}%",
            scheme.name(),
            100.0 * share
        );
        // One token stands for all plural suffixes, so join must guess which was typed.
        let has_plurals = ["p", "cs", "all", "cv", "en-like"].contains(&scheme.name());
        assert!(
            share >= if has_plurals { 0.99 } else { 0.998 },
            "{}",
            scheme.name()
        );
    }
}
