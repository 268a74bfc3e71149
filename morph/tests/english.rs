//! English split and joined again.

mod calls;

use calls::Calls;
use morphcut_corpus::Sentence;
use morphcut_corpus::analysed::write_analysed;
use morphcut_morph::analysis::Affix;
use morphcut_morph::english::{English, inflect};
use morphcut_morph::join_table::{JoinBy, JoinTable};
use morphcut_morph::schemes::Scheme;
use morphcut_morph::{Analyser, Workspace};
use morphcut_runtime::Source;
use proptest::prelude::*;
use std::sync::LazyLock;

static ENGLISH: LazyLock<English> = LazyLock::new(|| English::built_in().unwrap());

fn analyse(line: &str, scheme: Option<&str>) -> (Sentence, JoinTable) {
    let scheme = scheme.map(|name| Scheme::built_in(name).unwrap());
    let mut workspace = Workspace::default();
    let sentence = ENGLISH.split(line, scheme.as_ref(), &mut workspace);
    let mut table = JoinTable::default();
    table.record(&workspace.analysis);
    (sentence, table)
}

fn split(line: &str, scheme: &str) -> String {
    let sentence = analyse(line, Some(scheme)).0;
    sentence
        .morphemes()
        .map(|morpheme| morpheme.form)
        .collect::<Vec<_>>()
        .join(" ")
}

fn join(line: &str, by: JoinBy<'_>) -> String {
    ENGLISH.joined(line, None, by)
}

#[test]
fn the_published_examples_come_out() {
    for (word, tokens) in [
        ("takes", "take *TPs"),
        ("ideas", "idea *Plu"),
        ("best", "good *SAdj"),
    ] {
        assert_eq!(split(word, "cs"), tokens);
    }
    assert_eq!(
        split("takes, ideas, best", "cs"),
        "take *TPs , idea *Plu , good *SAdj"
    );
}

#[test]
fn the_part_of_speech_decides_the_split() {
    assert_eq!(
        split("She leaves when the leaves fall.", "cs"),
        "She leave *TPs when the leaf *Plu fall ."
    );
    assert_eq!(
        split("The teacher is older.", "cs"),
        "The teacher be *TPs old *CAdj ."
    );
    assert_eq!(
        split("They are hoping for news this morning.", "cg"),
        "They are hope *ing for news this morning ."
    );
    assert_eq!(split("He reads books.", "c"), "He read *TPs books .");
    assert_eq!(split("I saw the zxqvs.", "cs"), "I saw the zxqvs .");
}

#[test]
fn irregular_forms_and_capitals_come_back() {
    let line = "Women and children have better teeth than the worst policemen .";
    let tokens = split(line, "cs");
    assert_eq!(
        tokens,
        "Woman *Plu and child *Plu have good *CAdj tooth *Plu than the bad *SAdj policeman *Plu ."
    );
    assert_eq!(join(&tokens, JoinBy::Rules), line);
}

#[test]
fn contractions_come_apart_and_abbreviations_do_not() {
    let tokens = split("Mr. Lee doesn’t like the U.S. army's plan.", "n");
    assert_eq!(tokens, "Mr. Lee does n't like the U.S. army 's plan .");
    assert_eq!(split(&tokens, "n"), tokens);
}

#[test]
fn the_full_analysis_has_tags_and_joins_again() {
    let sentence = analyse("She was running to the cities", None).0;
    let (mut text, mut joined) = (String::new(), String::new());
    write_analysed(&sentence, &mut text);
    assert_eq!(
        text,
        "She|PRON ||| was|AUX ||| run|VERB ing|ING ||| to|ADP ||| the|DET ||| city|NOUN s|PL"
    );
    ENGLISH.join(&sentence, JoinBy::Rules, &mut joined);
    assert_eq!(joined, "She was running to the cities");
}

#[test]
fn each_spelling_rule_applies() {
    for (stem, affix, word) in [
        ("stop", Affix::Ing, "stopping"),
        ("visit", Affix::Ing, "visiting"),
        ("make", Affix::Ing, "making"),
        ("see", Affix::Ing, "seeing"),
        ("die", Affix::Ing, "dying"),
        ("panic", Affix::Ing, "panicking"),
        ("box", Affix::Plural, "boxes"),
        ("crisis", Affix::Plural, "crises"),
        ("day", Affix::Plural, "days"),
        ("happy", Affix::Superlative, "happiest"),
        ("big", Affix::Comparative, "bigger"),
    ] {
        assert_eq!(inflect(stem, affix), word);
    }
}

#[test]
fn a_known_word_overrules_the_likelier_rule() {
    assert_eq!(inflect("worship", Affix::Ing), "worshipping");
    assert_eq!(join("worship *ing", JoinBy::Rules), "worshiping");
}

#[test]
fn the_table_backs_off_to_the_rules() {
    let table = JoinTable::read(&Source::memory(
        "table",
        "cow\tPL\tkine\t3\ncow PL cows 1\n",
    ))
    .unwrap();
    let line = "*Plu cow *Plu and fox *Plu *Plu , *ing";
    assert_eq!(join(line, JoinBy::Table(&table)), "kine and fox ,");
    assert_eq!(join(line, JoinBy::Rules), "cows and foxes ,");
    assert_eq!(
        join(line, JoinBy::TableThenRules(&table)),
        "kine and foxes ,"
    );
}

#[test]
fn a_table_is_the_same_however_it_was_gathered_and_stored() {
    let tables = || {
        ["The dogs are travelling.", "Two dogs were traveling."].map(|line| analyse(line, None).1)
    };
    let ([mut forwards, second], [first, mut backwards]) = (tables(), tables());
    forwards.merge(second);
    backwards.merge(first);
    let text = forwards.to_text();
    assert_eq!(
        text,
        "dog\tPL\tdogs\t2\ntravel\tING\ttraveling\t1\ntravel\tING\ttravelling\t1\n"
    );
    assert_eq!(
        JoinTable::read(&Source::memory("table", text)).unwrap(),
        backwards
    );
    let error = JoinTable::read(&Source::memory("table", "dog PL dogs 1\ndog dogs\n")).unwrap_err();
    assert_eq!(error.line(), Some(2));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_line_gives_clean_tokens_that_join(line in "(\\PC{0,6}|[a-zA-Zé'.*-]{1,9}(s|ing|er)| ){0,12}") {
        let sentence = analyse(&line, Some("cs")).0;
        prop_assert!(sentence.morphemes().all(|m| !m.form.is_empty() && !m.form.contains(char::is_whitespace)));
        let joined = join(&split(&line, "cs"), JoinBy::Rules);
        prop_assert_eq!(joined.split_whitespace().count(), sentence.word_ranges().count());
        let joined = join(&format!("{line} *ing"), JoinBy::Rules);
        prop_assert!(!joined.ends_with(" *ing"));
    }
}
