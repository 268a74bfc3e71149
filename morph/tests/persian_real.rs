//! The figures of `docs/persian.md`, measured on the corpora in the folder `MORPHCUT_DATA`.
//!
//! `cargo test --release -p morphcut-morph --test persian_real -- --ignored --nocapture`

mod calls;
mod persian_figures;

use calls::Calls;
use morphcut_corpus::Sentence;
use morphcut_morph::analysis::{Affix, Person};
use morphcut_morph::english::{English, inflect};
use morphcut_morph::join_table::{JoinBy, JoinTable};
use morphcut_morph::persian::Persian;
use morphcut_morph::schemes::Scheme;
use morphcut_morph::tokenise::tokens;
use morphcut_morph::{Analyser, Workspace};
use std::collections::HashSet;
use std::path::Path;

fn data(name: &str) -> String {
    let folder = std::env::var("MORPHCUT_DATA").expect("set MORPHCUT_DATA to the data folder");
    std::fs::read_to_string(Path::new(&folder).join(name)).unwrap()
}

fn report(name: &str, share: f64) -> f64 {
    println!("{name}: {:.2}%", 100.0 * share);
    share
}

fn forms(sentence: &Sentence) -> Vec<String> {
    sentence
        .morphemes()
        .map(|morpheme| morpheme.form.to_owned())
        .collect()
}

/// Each line's tokens under a scheme.
fn split(persian: &Persian, text: &str, scheme: &Scheme) -> Vec<Vec<String>> {
    let mut workspace = Workspace::default();
    let line = |line| forms(&persian.split(line, Some(scheme), &mut workspace));
    text.lines().map(line).collect()
}

/// The fewest insertions, deletions and substitutions that turn one line into the other.
fn distance<T: PartialEq>(first: &[T], second: &[T]) -> usize {
    let mut row: Vec<usize> = (0..=second.len()).collect();
    for token in first {
        let mut diagonal = row[0];
        row[0] += 1;
        for (index, other) in second.iter().enumerate() {
            let best =
                (diagonal + usize::from(token != other)).min(row[index].min(row[index + 1]) + 1);
            diagonal = std::mem::replace(&mut row[index + 1], best);
        }
    }
    row[second.len()]
}

fn share_changed(before: &[Vec<String>], after: &[Vec<String>]) -> f64 {
    let changes: usize = before.iter().zip(after).map(|(a, b)| distance(a, b)).sum();
    changes as f64 / before.iter().map(Vec::len).sum::<usize>() as f64
}

/// Text that training has not seen, by name.
fn unseen_texts() -> [(&'static str, String); 3] {
    let treebank = data("treebanks/fa-perdt-test.conllu");
    let lines = treebank
        .lines()
        .filter_map(|line| line.strip_prefix("# text = "));
    [
        ("PerDT", lines.flat_map(|line| [line, "\n"]).collect()),
        ("Bible", data("fa-en/bible/test.fa")),
        ("Tatoeba", data("fa-en/tatoeba/test.fa")),
    ]
}

#[test]
#[ignore = "needs MORPHCUT_DATA"]
fn the_analyser_agrees_with_an_unseen_treebank() {
    let persian = Persian::built_in().unwrap();
    let scores = persian_figures::score(&persian, &data("treebanks/fa-perdt-test.conllu"));
    let figures = [
        ("UPOS", scores.upos.recall(), 0.93),
        ("negation F1", scores.negation.f1(), 0.95),
        ("person F1", scores.person.f1(), 0.95),
        ("second person F1", scores.second_person.f1(), 0.94),
        ("plural F1, with a suffix", scores.plural.f1(), 0.92),
        (
            "plural F1, broken and collective too",
            scores.any_plural.f1(),
            0.75,
        ),
        ("compound verb F1", scores.compound.f1(), 0.80),
    ];
    assert_eq!(
        figures.map(|(name, share, floor)| report(name, share) >= floor),
        [true; 7]
    );
}

#[test]
#[ignore = "needs MORPHCUT_DATA"]
fn en_like_halves_the_unknown_tokens_of_the_bible() {
    let persian = Persian::built_in().unwrap();
    let texts = ["fa-en/bible/train.fa", "fa-en/bible/test.fa"].map(data);
    let unknown = |name: &str, cut: &dyn Fn(&str) -> Vec<String>| {
        let known: HashSet<String> = cut(&texts[0]).into_iter().collect();
        let test = cut(&texts[1]);
        let count = test.iter().filter(|token| !known.contains(*token)).count();
        println!(
            "unknown test tokens, {name}: {count} of {}, {} types",
            test.len(),
            known.len()
        );
        count
    };
    let words = unknown("words as written", &|text| {
        tokens(text).map(str::to_owned).collect()
    });
    let under = |scheme: Scheme| {
        unknown(scheme.name(), &|text| {
            split(&persian, text, &scheme).concat()
        })
    };
    under(Scheme::parse("normalised words", "").unwrap());
    under(Scheme::built_in("all").unwrap());
    assert!(2 * under(Scheme::built_in("en-like").unwrap()) <= words);
}

#[test]
#[ignore = "needs MORPHCUT_DATA"]
fn arabic_letters_and_missing_half_spaces_change_little() {
    let (persian, scheme) = (
        Persian::built_in().unwrap(),
        Scheme::built_in("en-like").unwrap(),
    );
    for (name, text) in unseen_texts() {
        let clean = split(&persian, &text, &scheme);
        let arabic = text.replace('ی', "ي").replace('ک', "ك");
        assert_eq!(split(&persian, &arabic, &scheme), clean);
        // News is rich in new compound words, which a space makes into two: it misses the 1%.
        let as_spaces = if name == "PerDT" { 0.03 } else { 0.01 };
        for (way, instead, most) in [("left out", "", 0.01), ("as spaces", " ", as_spaces)] {
            let changed = split(&persian, &arabic.replace('\u{200c}', instead), &scheme);
            let name = format!("{name}, half-spaces {way}");
            assert!(report(&name, share_changed(&clean, &changed)) <= most);
        }
    }
}

#[test]
#[ignore = "needs MORPHCUT_DATA"]
fn persian_words_come_back_when_joined() {
    let (persian, scheme) = (
        Persian::built_in().unwrap(),
        Scheme::built_in("en-like").unwrap(),
    );
    let mut workspace = Workspace::default();
    let owned = |line: &str| line.split(' ').map(str::to_owned).collect::<Vec<_>>();
    for (name, text) in unseen_texts() {
        let (mut words, mut from_analysis, mut from_tokens) = (Vec::new(), Vec::new(), Vec::new());
        for (line, tokens) in text.lines().zip(split(&persian, &text, &scheme)) {
            let sentence = persian.split(line, None, &mut workspace);
            words.push(
                workspace
                    .analysis
                    .words()
                    .map(|word| word.written())
                    .collect(),
            );
            let mut joined = String::new();
            persian.join(&sentence, JoinBy::Rules, &mut joined);
            from_analysis.push(owned(&joined));
            from_tokens.push(owned(&persian.joined(
                &tokens.join(" "),
                None,
                JoinBy::Rules,
            )));
        }
        let same = |way, joined| {
            report(
                &format!("{name}, joined from {way}"),
                1.0 - share_changed(&words, joined),
            )
        };
        assert!(same("the analysis", &from_analysis) >= 0.995);
        assert!(same("en-like", &from_tokens) >= 0.95);
    }
}

#[test]
#[ignore = "needs MORPHCUT_DATA"]
fn english_news_comes_back_when_joined() {
    let english = English::built_in().unwrap();
    let scheme = Scheme::parse("every affix", "include cs\ninclude g").unwrap();
    let mut workspace = Workspace::default();
    let (mut table, mut words, mut lines) = (JoinTable::default(), Vec::new(), Vec::new());
    for line in data("fa-en/news/test.en").lines() {
        let sentence = english.split(line, Some(&scheme), &mut workspace);
        table.record(&workspace.analysis);
        words.push(
            workspace
                .analysis
                .words()
                .map(|word| word.written())
                .collect(),
        );
        lines.push(forms(&sentence).join(" "));
    }
    let joined = |by| -> Vec<Vec<String>> {
        let join = |line: &String| {
            let joined = english.joined(line, None, by);
            joined.split(' ').map(str::to_owned).collect()
        };
        lines.iter().map(join).collect()
    };
    let empty = JoinTable::default();
    let unjoined = joined(JoinBy::Table(&empty));
    assert!(report("English tokens split", share_changed(&words, &unjoined)) > 0.05);
    for (name, by) in [
        ("rules", JoinBy::Rules),
        ("table, then rules", JoinBy::TableThenRules(&table)),
    ] {
        let name = format!("English tokens unchanged, by {name}");
        assert!(report(&name, 1.0 - share_changed(&words, &joined(by))) >= 0.998);
    }
}

#[test]
#[ignore = "needs MORPHCUT_DATA"]
fn the_rules_alone_spell_regular_forms() {
    let list = data("morphology/en-inflections.tsv").to_lowercase();
    let kinds = [
        ("v;prs;nom(3,sg)", Affix::Ending(Person::ThirdSingular)),
        ("v;v.ptcp;prs", Affix::Ing),
    ];
    for (tag, affix) in kinds {
        let rows = list
            .lines()
            .map(|line| line.split('\t').collect::<Vec<_>>());
        let rows: Vec<_> = rows.filter(|row| row[2] == tag).collect();
        let right = rows
            .iter()
            .filter(|row| inflect(row[0], affix) == row[1])
            .count();
        assert!(
            report(
                &format!("rules alone, {}", affix.name()),
                right as f64 / rows.len() as f64
            ) >= 0.95
        );
    }
}
