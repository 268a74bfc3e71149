//! The Arabic analyser on real corpora, in the folder that `MORPHCUT_DATA` names.

#[path = "../examples/arabic_weights/recipe/mod.rs"]
mod recipe;

use morphcut_corpus::Sentence;
use morphcut_corpus::analysed::{Format, StemRules, write_analysed};
use morphcut_morph::Language;
use morphcut_morph::affixes;
use morphcut_morph::arabic::{join, normalise};
use morphcut_morph::detection::language_of;
use morphcut_morph::tokenise::tokens;
use morphcut_morph::trainable::{Analyser, Options, Workspace};
use morphcut_runtime::Source;
use std::path::PathBuf;
use unicode_normalization::UnicodeNormalization;

const CORPORA: [&str; 5] = [
    "bible/train.ar",
    "tatoeba/train.ar",
    "prose/train.ar",
    "notes/train.ar",
    "news/test.ar",
];

fn data() -> PathBuf {
    let folder = std::env::var_os("MORPHCUT_DATA");
    folder.expect("set MORPHCUT_DATA to the data folder").into()
}

fn read(path: &str) -> String {
    std::fs::read_to_string(data().join(path)).unwrap()
}

fn analysed(analyser: &Analyser, line: &str, workspace: &mut Workspace) -> String {
    let (mut sentence, mut text) = (Sentence::default(), String::new());
    analyser.analyse(line, Options::default(), workspace, &mut sentence);
    write_analysed(&sentence, &mut text);
    text
}

fn joined(line: &str, format: Format) -> String {
    let (mut sentence, mut text) = (Sentence::default(), String::new());
    affixes::parser(StemRules::default()).parse(line, format, &mut sentence);
    join(&sentence, &mut text);
    text
}

#[test]
#[ignore = "needs MORPHCUT_DATA"]
fn an_unseen_article_is_cut_and_tagged_well() {
    const ARTICLE: usize = 4;
    let analyser = recipe::train(&data(), &[ARTICLE]).unwrap();
    let article = &recipe::articles(&data()).unwrap()[ARTICLE - 1];
    let rows = article.lines().filter_map(|row| row.split_once('\t'));
    let spelt = rows.map(|(cut, tags)| (joined(cut, Format::Plus), cut, tags));
    let gold: Vec<_> = spelt.filter(|row| tokens(&row.0).count() == 1).collect();
    let text: Vec<&str> = gold.iter().map(|row| &*row.0).collect();
    let found = analysed(&analyser, &text.join(" "), &mut Workspace::default());
    let (mut exact, mut morphemes, mut tagged) = (0, 0, 0);
    for ((_, cut, tags), word) in gold.iter().zip(found.split(" ||| ")) {
        let ours: Vec<_> = word.split(' ').filter_map(|m| m.rsplit_once('|')).collect();
        let right: Vec<_> = cut.split('+').zip(tags.split('+')).collect();
        exact += usize::from(ours.iter().map(|m| m.0).eq(cut.split('+')));
        morphemes += right.len();
        tagged += right.iter().filter(|m| ours.contains(m)).count();
    }
    assert!(
        exact * 1000 >= gold.len() * 965,
        "{exact} of {}",
        gold.len()
    );
    assert!(tagged * 100 >= morphemes * 90, "{tagged} of {morphemes}");
}

#[test]
#[ignore = "needs MORPHCUT_DATA"]
fn the_shipped_weights_are_what_the_recipe_makes() {
    let rebuilt = recipe::train(&data(), &[]).unwrap().to_bytes().unwrap();
    assert!(rebuilt == include_bytes!("../weights/arabic.analyser"));
    assert!(Analyser::open(&Source::memory("rebuilt", rebuilt)).is_ok());
}

#[test]
#[ignore = "needs MORPHCUT_DATA"]
fn every_word_is_spelt_as_it_was_typed() {
    let analyser = Analyser::shipped().unwrap();
    let mut workspace = Workspace::default();
    for corpus in CORPORA {
        let text = read(&format!("ar-en/{corpus}"));
        // Each typed word is tried once, beside the other new words of its line.
        let mut seen = std::collections::HashSet::new();
        for line in text.lines() {
            let new: Vec<&str> = line.split(' ').filter(|&word| seen.insert(word)).collect();
            let line = &new.join(" ");
            let found = analysed(&analyser, line, &mut workspace);
            let words = tokens(&normalise(line)).collect::<Vec<_>>().join(" ");
            assert_eq!(joined(&found, Format::Analysed), words);
            assert_eq!(letters(&words), letters(line), "{line}");
        }
    }
}

/// The Arabic letters of a text, with the changes that docs/arabic.md lists, and apart from the
/// program's code. The dagger alef may become an alef, so no plain alef counts.
fn letters(text: &str) -> String {
    let plain = text
        .replace('ی', "ي")
        .replace('ک', "ك")
        .replace('ھ', "ه")
        .replace('ـ', "");
    plain
        .nfkc()
        .filter(|&c| ('ء'..='ي').contains(&c) && c != 'ا')
        .collect()
}

#[test]
#[ignore = "needs MORPHCUT_DATA"]
fn no_line_depends_on_those_before_it() {
    let analyser = Analyser::shipped().unwrap();
    let mut workspace = Workspace::default();
    let text = read("ar-en/bible/test.ar") + &read("ar-en/tatoeba/test.ar");
    let found = text
        .lines()
        .map(|line| (line, analysed(&analyser, line, &mut workspace)));
    // Another analyser meets the words in the opposite order.
    let other = Analyser::shipped().unwrap();
    for (line, found) in found.collect::<Vec<_>>().into_iter().rev() {
        assert_eq!(analysed(&other, line, &mut Workspace::default()), found);
    }
}

#[test]
#[ignore = "needs MORPHCUT_DATA"]
fn twenty_lines_show_their_language() {
    for (pair, side, language) in [
        ("ar-en", "ar", Language::Arabic),
        ("ar-en", "en", Language::English),
        ("fa-en", "fa", Language::Persian),
    ] {
        for corpus in ["bible", "tatoeba", "news"] {
            let text = read(&format!("{pair}/{corpus}/test.{side}"));
            for sample in text.lines().collect::<Vec<_>>().chunks_exact(20) {
                assert_eq!(
                    language_of(&sample.join("\n")),
                    Some(language),
                    "{sample:?}"
                );
            }
        }
    }
}
