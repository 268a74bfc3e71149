//! Templates: what they expand to, and which lines are refused.

use morphcut_corpus::columns::Rows;
use morphcut_features::key_table::{KeyTable, KeyTableWriter};
use morphcut_features::{Expander, FeatureKey, Order, Templates};
use morphcut_runtime::Source;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn read(text: &str) -> morphcut_runtime::Result<Templates> {
    Templates::read(&Source::memory("my.template", text))
}

/// The names at `row`, having checked that the keys are theirs.
fn expand(templates: &Templates, cells: &[&str], row: usize) -> Vec<String> {
    let (rows, mut expander, mut keys) = (Rows::new(cells, 3), Expander::default(), Vec::new());
    expander.load(templates, rows).unwrap();
    expander.keys(templates, Order::Node, &[row], &mut keys);
    let names = keys.iter().enumerate().map(|(index, &key)| {
        let mut name = String::new();
        expander.name(templates, Order::Node, index, rows, row, &mut name);
        assert_eq!(key, FeatureKey::of(&name), "{name}");
        name
    });
    names.collect()
}

#[rustfmt::skip]
const SENTENCE: [&str; 15] = [
    "w", "CONJ", "prefix",
    "Al", "DET", "prefix",
    "mdrs", "NOUN", "stem",
    "p", "NSUFF", "suffix",
    "hnA", "ADV", "stem",
];

#[test]
fn cells_outside_the_sentence_are_named_as_crfpp_names_them() {
    let templates =
        read("# comment\r\n\r\nU0:%x[-2,0]/%x[-1,1]/%x[0,0]!\r\nU1:%x[5,0]%x[6,1]\r\n").unwrap();
    assert_eq!(
        expand(&templates, &SENTENCE, 0),
        ["U0:_B-2/_B-1/w!", "U1:_B+1_B+2"]
    );
}

#[test]
fn word_macros_read_the_parts_of_neighbouring_words() {
    let templates = read("U:%prefixes[0,0] %stem[0,1] %suffixes[0,0] %stem[1,0] %prefixes[1,0] %stem[-1,0] %stem[2,0]").unwrap();
    assert_eq!(
        expand(&templates, &SENTENCE, 3),
        ["U:w+Al NOUN p hnA _ _B-1 _B+1"]
    );
}

#[test]
fn a_bad_line_is_named() {
    for bad in [
        "X0:%x[0,0]",
        "U0:%x[0]",
        "U0:%x[0,0",
        "U0:%y[0,0]",
        "U0:%x[0,-1]",
        "U0:x[0,0]",
        "U0:%x[999,0]",
        "u0",
    ] {
        let error = read(&format!("B\n\n{bad}\n")).unwrap_err();
        assert_eq!(
            (error.file(), error.line()),
            (Some("my.template"), Some(3)),
            "{bad}"
        );
    }
    let error = read("U0:%x[0,0]\nU1:%x[0,3]")
        .unwrap()
        .check_columns(3, "data")
        .unwrap_err();
    assert_eq!(error.line(), Some(2));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_template_is_refused_or_gives_the_key_of_its_text(
        line in r"U(:|/|ك|%(x|stem|prefixes|suffixes)\[-?[0-9],[0-2]\]){0,5}(%|\[|%x\[)?",
        rows in prop::collection::vec(("[a/ب:]{1,3}", "[A/]{1,2}", "prefix|stem|suffix"), 1..7),
    ) {
        let cells: Vec<&str> = rows.iter().flat_map(|(form, pos, role)| [&**form, pos, role]).collect();
        match read(&line) {
            Ok(templates) => (0..rows.len()).for_each(|row| assert_eq!(expand(&templates, &cells, row).len(), 1)),
            Err(error) => prop_assert_eq!(error.line(), Some(1)),
        }
    }

    #[test]
    fn a_key_table_finds_what_it_holds_and_nothing_else(count in 0..300u32) {
        let key = |number: u32| FeatureKey::of(&format!("U{number}"));
        let mut entries: Vec<_> = (0..count).map(|number| (key(number), number)).collect();
        entries.sort();
        let mut writer = KeyTableWriter::new(entries.len());
        entries.into_iter().for_each(|(key, value)| writer.push(key, value));
        let bytes = writer.finish();
        for number in 0..2 * count + 1 {
            prop_assert_eq!(KeyTable::new(&bytes).get(key(number)), (number < count).then_some(number));
        }
    }
}
